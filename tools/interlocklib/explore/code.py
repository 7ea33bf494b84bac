"""Turns the return addresses that a search's hooks saw into the lines that called them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Optional

from ..symbols import Place, Symbols
from ..tree import short_path


class Code(Symbols):
    def __init__(self, executable: Path, tool_prefix: str, pcs: Iterable[int]) -> None:
        """`pcs` are the return addresses that will be asked about."""
        super().__init__(executable, tool_prefix)
        if calls := {pc - 1 for pc in pcs if pc}:
            self.load_places(calls)

    def line(self, pc: int) -> tuple[Optional[str], Optional[int]]:
        place = self._own_place(pc)
        return (short_path(place.file), place.line) if place else (None, None)

    def _own_place(self, pc: int) -> Optional[Place]:
        """Of the functions that are inlined there, the innermost that the user would know."""
        return next((place for place in self.places(pc - 1) if self._is_own(place)), None)

    def _is_own(self, place: Place) -> bool:
        return place.line > 0
