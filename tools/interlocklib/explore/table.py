"""Lays an interleaving out as a table: time runs down, and each thread has a column."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Optional, Union

from ..printing import one_line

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
    # With these two, the table has a column for each CPU, and each row names its thread.
    cpu: Optional[int] = None
    thread_name: str = ""

    def as_json(self) -> dict[str, object]:
        omitted = ("cpu", "thread_name") if self.cpu is None else ()
        return {name: value for name, value in self._asdict().items() if name not in omitted}

    def column(self) -> int:
        return self.thread if self.cpu is None else self.cpu

    def place(self) -> str:
        return f"{Path(self.file).name}:{self.line}" if self.file and self.line else ""

    def text(self) -> str:
        words = [self.action, self.variable]
        if self.value is not None:
            words.append(f"= {self.value}" if self.variable else str(self.value))
        if self.note:
            words.append(f"({self.note})")
        return " ".join(word for word in words if word)


def render(rows: Sequence[Union[Step, str]], names: Optional[Mapping[int, str]] = None) -> str:
    """Gives the table's lines. A row that is a string stands across the columns, unnumbered.

    Only threads that take a step get a column, headed by their entry in `names` or by `thread N`.
    If the columns would be too wide, each row names its thread instead.
    """
    steps = [row for row in rows if isinstance(row, Step)]
    titles = {thread: one_line((names or {}).get(thread, f"thread {thread}"))
              for thread in sorted({step.column() for step in steps})}
    files = {Path(step.file) for step in steps if step.file}

    def place(step: Step) -> str:
        """With its folder, if two files have that name."""
        path = Path(step.file or "")
        has_namesake = any(other.name == path.name and other != path for other in files)
        return step.place() and (f"{path.parent.name}/" * has_namesake).lstrip("/") + step.place()

    place_width = max((len(one_line(place(step))) for step in steps), default=0)
    name_width = max((len(step.thread_name) for step in steps), default=0)

    def cell(step: Step) -> str:
        parts = ((step.thread_name, name_width), (place(step), place_width))
        return one_line("".join(f"{text:{width}}  " for text, width in parts if width)
                        + step.text())

    widths = {column: max(len(title), *(len(cell(step)) for step in steps
                                        if step.column() == column))
              for column, title in titles.items()}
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
            lines.append(f"{'':{digits}}  {one_line(row)}")
            continue
        number += 1
        body = (spread({row.column(): cell(row)}) if in_columns
                else f"{titles[row.column()]:{title_width}}  {cell(row)}")
        lines.append(f"{number:{digits}}  {body}")
    return "".join(f"{INDENT}{line}".rstrip() + "\n" for line in lines)
