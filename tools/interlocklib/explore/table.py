"""Lays an interleaving out as a table: time runs down, and each thread has a column."""

import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Optional, Union

from ..tree import ROOT

INDENT = "  "
GAP = "   "
WIDTH_MIN = 120  # Columns are given up only beyond this, or beyond the terminal if that is wider.


class Step(NamedTuple):
    """One thing that one thread did, shown as `file:line  action variable = value  (note)`."""

    thread: int
    action: str  # Such as "read", "write" or "lock".
    variable: Optional[str] = None
    value: Union[int, str, None] = None  # A string for what is no number, such as "&node".
    file: Optional[str] = None  # As short_path gives it.
    line: Optional[int] = None
    note: Optional[str] = None

    def as_json(self) -> dict[str, object]:
        return dict(self._asdict())

    def place(self) -> str:
        return f"{Path(self.file).name}:{self.line}" if self.file and self.line else ""

    def text(self) -> str:
        words = [self.action, self.variable]
        if self.value is not None:
            words.append(f"= {self.value}" if self.variable else str(self.value))
        if self.note:
            words.append(f"({self.note})")
        return " ".join(word for word in words if word)


def short_path(file: str) -> str:
    """Names a user's file from the present folder, and one of Interlock's from its root."""
    path = Path(os.path.normpath(file))
    for base in (Path.cwd(), Path(os.environ.get("PWD", ROOT)), ROOT):
        if path.is_relative_to(base):
            return str(path.relative_to(base))
    return str(path)


def render(rows: Sequence[Union[Step, str]], names: Optional[Mapping[int, str]] = None) -> str:
    """Gives the table's lines. A row that is a string stands across the columns, unnumbered.

    Only threads that take a step get a column, headed by their entry in `names` or by `thread N`.
    If the columns would be too wide, each row names its thread instead.
    """
    steps = [row for row in rows if isinstance(row, Step)]
    titles = {thread: _printable((names or {}).get(thread, f"thread {thread}"))
              for thread in sorted({step.thread for step in steps})}
    place_width = max((len(_printable(step.place())) for step in steps), default=0)

    def cell(step: Step) -> str:
        return _printable(f"{step.place():{place_width}}  {step.text()}" if place_width
                          else step.text())

    widths = {thread: max(len(title), *(len(cell(step)) for step in steps if step.thread == thread))
              for thread, title in titles.items()}
    room = max(WIDTH_MIN, shutil.get_terminal_size().columns)
    in_columns = len(titles) <= 3 or sum(width + len(GAP) for width in widths.values()) <= room

    def spread(cells: Mapping[int, str]) -> str:
        return GAP.join(cells.get(thread, "").ljust(width) for thread, width in widths.items())

    digits = len(str(len(steps)))
    title_width = max(map(len, titles.values()), default=0)
    lines = [f"{'':{digits}}  {spread(titles)}"] if in_columns and steps else []
    number = 0
    for row in rows:
        if isinstance(row, str):
            lines.append(f"{'':{digits}}  {_printable(row)}")
            continue
        number += 1
        body = (spread({row.thread: cell(row)}) if in_columns
                else f"{titles[row.thread]:{title_width}}  {cell(row)}")
        lines.append(f"{number:{digits}}  {body}")
    return "".join(f"{INDENT}{line}".rstrip() + "\n" for line in lines)


def _printable(text: str) -> str:
    """A name that a user chose must not break a row, or steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
