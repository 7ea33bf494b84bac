"""Makes a kernel report readable: marks become lines and names, and columns line up."""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Optional

from . import link, world
from .symbols import Place, Symbols
from .tree import ROOT, short_path

MARK = re.compile(f"{link.MARK_OPEN}([^{link.MARK_OPEN}{link.MARK_CLOSE}\n]*){link.MARK_CLOSE}?")
WELL_FORMED = re.compile(r"(code|frame|function|data) (\S+)((?: +(?:0x)?[0-9a-fA-F]+)+) *")

LIBRARY_FOLDERS = tuple(
    ROOT / folder for folder in ("user/libc", "user/include", "lib", "tools/interlocklib"))


class Reporter:
    def __init__(self, executables: Mapping[str, Path], tool_prefix: str) -> None:
        """`executables` has each module by its name, and the kernel as `kernel`."""
        self.symbols = {name: Symbols(path, tool_prefix) for name, path in executables.items()}

    def render(self, text: str) -> str:
        # One addr2line for each program, as a report may hold thousands of addresses.
        wanted: dict[str, set[int]] = {}
        for kind, program, addresses in map(_parse, MARK.findall(text)):
            if kind != "data" and program in self.symbols:
                wanted.setdefault(program, set()).update(instructions_of(addresses))
        for program, instructions in wanted.items():
            self.symbols[program].load_places(instructions)
        return align(MARK.sub(lambda match: self._replace(match[1]), text))

    def _replace(self, mark: str) -> str:
        kind, program, addresses = _parse(mark)
        if not addresses:
            return mark
        symbols = self.symbols.get(program)
        number = f"{addresses[0]:#x}"
        if symbols is None:
            return number
        if kind == "data":
            return (world.name_of(addresses[0]) or world.place_of(addresses[0])
                    or symbols.name_object(addresses[0]) or number)
        places = [place for address in instructions_of(addresses)
                  for place in symbols.places(address)]
        if kind == "function":
            return places[-1].function if places else number
        if kind == "frame":
            return ", inlined in ".join(map(_describe_frame, places)) or number
        place = own_place(places)
        return _location(place) if place else number


def own_place(places: Iterable[Place]) -> Optional[Place]:
    """Of a chain of calls, the innermost line that is not the C library's, if there is one."""
    with_lines = [place for place in places if place.line]
    return next((place for place in with_lines if not _in_library(place)),
                next(iter(with_lines), None))


def align(text: str) -> str:
    """Pads the tab-separated cells of each run of lines that have tabs."""
    lines = []
    for _, group in itertools.groupby(text.split("\n"), key=lambda line: "\t" in line):
        rows = [line.split("\t") for line in group]
        # A row's last cell needs no padding, so it does not widen its column either.
        columns = itertools.zip_longest(*(row[:-1] for row in rows), fillvalue="")
        widths = [max(map(len, column)) for column in columns]
        for *cells, last in rows:
            padded = [cell.ljust(width) for cell, width in zip(cells, widths) if width]
            lines.append(" ".join([*padded, last]).rstrip(" ") if cells else last)
    return "\n".join(lines)


def _parse(mark: str) -> tuple[str, str, list[int]]:
    match = WELL_FORMED.fullmatch(mark)
    if not match:
        return "", "", []
    return match[1], match[2], [int(word, 16) for word in match[3].split()]


def instructions_of(addresses: Sequence[int]) -> list[int]:
    """A return address lies after its call, and so perhaps on the next line."""
    return [*addresses[:1], *(address - 1 for address in addresses[1:] if address > 0)]


def _in_library(place: Place) -> bool:
    return any(map((ROOT / place.file).is_relative_to, LIBRARY_FOLDERS))


def _location(place: Place) -> str:
    return f"{short_path(place.file)}:{place.line}"


def _describe_frame(place: Place) -> str:
    if place.function and place.line:
        return f"{place.function} at {_location(place)}"
    return place.function or _location(place)
