"""Puts the programs' own names and lines to the addresses in a trace."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Optional

from .. import world
from ..report import instructions_of, own_place
from ..symbols import Place, Symbols
from .events import addresses_in


class Names:
    def __init__(self, executables: Mapping[str, Path], tool_prefix: str) -> None:
        self._programs = {name: Symbols(path, tool_prefix) for name, path in executables.items()}

    def _symbols(self, program: str) -> Optional[Symbols]:
        """An event has room for only the start of a long name."""
        return self._programs.get(program) or next(
            (symbols for name, symbols in self._programs.items() if name.startswith(program)), None)

    def object(self, program: str, address: int) -> Optional[str]:
        symbols = self._symbols(program)
        return world.name_of(address) or (symbols.name_object(address) if symbols else None)

    def function(self, program: str, address: int) -> str:
        symbols = self._symbols(program)
        if not (symbols and address):
            return ""
        if not symbols.places(address):
            symbols.load_places([address])
        return next((place.function for place in symbols.places(address)[::-1]), "")

    def lines(self, program: str, places: Iterable[bytes]) -> dict[bytes, Optional[Place]]:
        """For each place of an event, the program's own line."""
        chains = {place: instructions_of(addresses_in(place)) for place in places}
        symbols = self._symbols(program)
        if not symbols:
            return dict.fromkeys(chains)
        symbols.load_places({address for chain in chains.values() for address in chain})
        return {place: own_place(one for address in chain for one in symbols.places(address))
                for place, chain in chains.items()}
