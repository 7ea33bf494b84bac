"""Gives the programs in tests/corpus/ to `interlock check`. As a script, it is `make corpus`.

Each program has one bug, which -DFIXED repairs. It opens with a comment of this form:

    /*
     * Bug: One sentence.
     * Findings: race assertion
     * With --no-races: assertion
     * Options: none
     */

The two lists hold every acceptable finding. `none` in the second says that the bug is only a race.
"""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from interlocklib.options import usable_cores
from support import harness

FOLDER = Path(__file__).resolve().parents[1] / "corpus"
DEFAULT_BUDGET = 10_000
TIME_LIMIT = 900

HEADER = re.compile(r"/\*\n \* Bug: (?:.+\n)+? \* Findings: (.+)\n"
                    r" \* With --no-races: (.+)\n \* Options: (.+)\n \*/\n")
MODES = {"bug": [], "no-races": ["--no-races"], "twin": ["-DFIXED"]}


@dataclass
class Program:
    source: Path
    acceptable: dict  # For each mode, a list of values of the field `finding`.
    options: list


def names():
    return sorted(source.stem for source in FOLDER.glob("*.c"))


def load(name):
    source = FOLDER / f"{name}.c"
    header = HEADER.match(source.read_text())
    assert header, f"{source} does not open with the comment that tests/long/corpus.py describes"
    bug, no_races, options = ([] if text == "none" else text.split() for text in header.groups())
    return Program(source, {"bug": bug, "no-races": no_races or [None], "twin": [None]}, options)


def search(name, mode, budget=None, jobs=1):
    """Checks one program in one mode, asserts that the verdict is right, and gives the report."""
    program = load(name)
    limit = ["--schedules", str(budget)] if budget else []
    result = harness.interlock("check", "--json", f"--jobs={jobs}", *program.options, *MODES[mode],
                               *limit, str(program.source), timeout=TIME_LIMIT, cwd=FOLDER)
    assert result.status in (0, 1), f"status {result.status}: {result.stderr}"
    report = json.loads(result.stdout)
    finding, acceptable = report["finding"], program.acceptable[mode]
    assert finding in acceptable, \
        f"expected one of {acceptable}, got {finding} after {report['schedules']} schedules"
    assert result.status == (1 if finding else 0), f"status {result.status} with {finding}"
    assert 1 <= report["schedules"] <= (budget or DEFAULT_BUDGET), f"over the budget: {report}"
    assert isinstance(report["exhaustive"], bool), f"`exhaustive` is no boolean: {report}"
    if finding:
        assert report["replay"] and report["steps"], f"no way to replay: {report}"
    return report


def print_row(cells):
    print("".join(f"{cell:<24}" for cell in cells).rstrip(), flush=True)


def main(chosen):
    unknown = sorted(set(chosen) - set(names()))
    if unknown:
        return f"no such program in {FOLDER}: {', '.join(unknown)}"
    failures = []
    print("Each cell is the finding and the schedules that ran; * marks an exhaustive search.")
    print_row(["program", *MODES])
    for name in chosen or names():
        cells = [name]
        for mode in MODES:
            try:
                report = search(name, mode, jobs=usable_cores())
            except (AssertionError, subprocess.TimeoutExpired) as error:
                failures.append(f"{name}, {mode}: {error}")
                cells.append("FAILED")
            else:
                mark = "*" if report["exhaustive"] else ""
                cells.append(f"{report['finding'] or 'nothing'} {report['schedules']}{mark}")
        print_row(cells)
    searches = len(chosen or names()) * len(MODES)
    print(*failures, f"{searches - len(failures)} passed, {len(failures)} failed", sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
