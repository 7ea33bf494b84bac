"""A grade as text, as Gradescope's results.json, and as a row of a spreadsheet."""

import csv
import io
import itertools
import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Optional

from ..explore.check.report import printable
from ..explore.text import paragraph
from ..printing import one_line
from . import skeleton
from .manifest import Lab, Test

FAULT_LENGTH_MAX = 12_000


class Grade(NamedTuple):
    lab: Lab
    notes: list[str]
    faults: list[tuple[Test, Optional[str]]]  # None for a test that passed.
    pages: Mapping[str, Path] = {}  # By the name of a test that failed.

    @property
    def score(self) -> int:
        return sum(test.points for test, fault in self.faults if fault is None)

    @property
    def max_score(self) -> int:
        return sum(test.points for test, _ in self.faults)

    @property
    def is_full(self) -> bool:
        return self.score == self.max_score

    def text(self) -> str:
        """The failures in full, and then the list, which is what stays on the screen."""
        parts = [printable(note) for note in self.notes]
        lines, told = [], set()
        for stage, group in itertools.groupby(self.faults, key=lambda pair: pair[0].stage):
            lines += [stage] if stage else []
            for test, fault in group:
                is_brief = fault and skeleton.NOT_WRITTEN.fullmatch(fault[:-1])
                lines.append(f"  {'FAIL' if fault else 'ok':4} {_points(test, fault):3}/"
                             f"{test.points:<3} {test.title}{f': {fault}' if is_brief else ''}")
                if fault and not is_brief and fault not in told:
                    parts.append(f"FAIL {test.name}\n"
                                 + textwrap.indent(self._feedback(test, fault), "  "))
                told.add(fault)
        return "\n\n".join([*parts, "\n".join(lines), f"Score: {self.score}/{self.max_score}"])

    def _feedback(self, test: Test, fault: Optional[str]) -> str:
        page = self.pages.get(test.name)
        return feedback(test, fault) + (
            f"\n\nTo step through it in a browser: {_shown(str(page))}" if page else "")

    def as_json(self) -> dict[str, object]:
        """Gradescope would take an output for HTML or Markdown only if it were told to."""
        return {
            "score": self.score, "output_format": "text", "test_output_format": "text",
            "test_name_format": "text", "output": printable("\n".join(self.notes)),
            "extra_data": {"lab": self.lab.name, "max_score": self.max_score},
            "tests": [{"name": test.name, "score": _points(test, fault), "max_score": test.points,
                       "status": "failed" if fault else "passed",
                       "output": self._feedback(test, fault), "visibility": test.visibility,
                       **({"extra_data": {"page": str(self.pages[test.name])}}
                          if test.name in self.pages else {})}
                      for test, fault in self.faults]}


def _points(test: Test, fault: Optional[str]) -> int:
    return test.points if fault is None else 0


def feedback(test: Test, fault: Optional[str]) -> str:
    if fault is None:
        return paragraph(f"As expected: {test.expect}")
    if len(fault) > FAULT_LENGTH_MAX:
        half = FAULT_LENGTH_MAX // 2
        fault = f"{fault[:half]}\n... and more ...\n{fault[-half:]}"
    parts = [paragraph(f"Expected: {test.expect}"), fault.rstrip()]
    if test.hint and "To see it again" in fault:  # It is of no use for code that did not run.
        parts.append(paragraph(f"Hint: {test.hint}"))
    return printable("\n\n".join(parts))


def summary(grades: Mapping[str, Grade]) -> str:
    width = max(len(_shown(name)) for name in grades)
    return "\n".join(f"{_shown(name):{width}}  Score: {grade.score}/{grade.max_score}"
                     for name, grade in grades.items())


def as_csv(grades: Mapping[str, Grade]) -> bytes:
    """With the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    tests = [test for test, _ in next(iter(grades.values())).faults]
    writer.writerow(["submission", "score", "max_score", *(_cell(test.name) for test in tests),
                     "first_fault"])
    for name, grade in grades.items():
        first = next(filter(None, [*grade.notes, *(fault for _, fault in grade.faults)]), "")
        writer.writerow([_cell(name), grade.score, grade.max_score,
                         *(_points(test, fault) for test, fault in grade.faults),
                         _cell(first.partition("\n")[0][:200])])
    return text.getvalue().encode("utf-8-sig")


def _shown(name: str) -> str:
    return one_line(os.fsencode(name).decode(errors="replace"))


def _cell(text: str) -> str:
    """A spreadsheet takes a cell that begins with one of these signs for a formula."""
    text = _shown(text)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text
