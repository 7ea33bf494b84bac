"""Turns the guest's addresses and values into the program's own words."""

import functools
import re
import struct
from collections.abc import Iterable
from pathlib import Path
from typing import Optional, Union

from ...dwarf import Entry, DebugInformation
from ...symbols import Symbols
from ..table import short_path
from .records import Address, signed

PROGRAM_START = 0x400000


class TypedVariables(DebugInformation):
    """Also names locals, and keeps the type of what it named last."""

    leaf: Optional[Entry] = None
    is_volatile = False
    stop_size = 0  # A name goes no deeper than an object of this size.

    def describe_local(self, pc: int, depth: int) -> Optional[str]:
        """Names what lies `depth` bytes below the frame base of the function that holds `pc`."""
        for entry in self._entries.values():
            if entry.tag == "subprogram" and _covers(entry, pc):
                return self._find_local(entry, pc, depth)
        return None

    def _find_local(self, scope: Entry, pc: int, depth: int) -> Optional[str]:
        # DebugInformation of different blocks may share a slot, so those in scope come first.
        for child in sorted(scope.children, key=lambda child: not _covers(child, pc)):
            place = re.search(r"\(DW_OP_fbreg: (-?\d+)\)", child.attributes.get("location", ""))
            kind = self._follow(child, "type")
            offset = -depth - int(place[1]) if place else -1
            if child.name and 0 <= offset < self._size(kind):
                return child.name + self._path(kind, offset)
            if inner := self._find_local(child, pc, depth):
                return inner
        return None

    def _path(self, kind: Optional[Entry], offset: int) -> str:
        self.leaf = kind
        self.is_volatile |= kind is not None and kind.tag == "volatile_type"
        if offset == 0 and self.stop_size and self._size(kind) <= self.stop_size:
            return ""
        return super()._path(kind, offset)

    def target_size(self, pointer: Optional[Entry]) -> int:
        return self._size(self._follow(pointer, "type")) if pointer else 0


def _covers(entry: Entry, pc: int) -> bool:
    start = entry.number("low_pc")
    return start is not None and 0 <= pc - start < (entry.number("high_pc") or 0)


class Names(Symbols):
    def __init__(self, executable: Path, tool_prefix: str, pcs: Iterable[int]) -> None:
        """`pcs` are the return addresses that will be asked about."""
        super().__init__(executable, tool_prefix)
        self.load_places({pc - 1 for pc in pcs if pc})
        self.blocks: dict[int, tuple[str, Address]] = {}  # Those named so far, by their start.

    @functools.cached_property
    def _dwarf(self) -> TypedVariables:
        # The program's own files come first, and the libraries' take long to read.
        dump = self._ask(["readelf", "--debug-dump=info"])
        end = dump.find("user/explore/check/whole.c")
        return TypedVariables(dump[:end] if end > 0 else dump)

    def line(self, pc: int) -> tuple[Optional[str], Optional[int]]:
        place = next((place for place in self.places(pc - 1) if place.line), None)
        return (short_path(place.file), place.line) if place else (None, None)

    def place(self, pc: int) -> str:
        file, line = self.line(pc)
        return f"{file}:{line}" if file else ""

    def function(self, pc: int) -> str:
        places = self.places(pc - 1)
        return places[-1].function if places else ""

    def variable(self, address: Address, size: int = 0) -> str:
        """With `size`, an access to a whole structure is not named for its first member."""
        self._dwarf.stop_size = size
        name = self._name(address)
        self._dwarf.stop_size = 0
        return name or f"{address.value:#x}"

    def is_volatile(self, address: Address) -> bool:
        self._dwarf.is_volatile = False
        self._name(address)
        return self._dwarf.is_volatile

    def value(self, value: Address, address: Address, size: int) -> Union[int, str, None]:
        """What `size` bytes at `address` mean, as far as their type is known."""
        if size not in (1, 2, 4, 8):
            return None
        leaf = self._type_at(address)
        encoding = leaf.attributes.get("encoding", "") if leaf else ""
        if "float" in encoding and size >= 4:
            (number,) = struct.unpack("<d" if size == 8 else "<f",
                                      value.value.to_bytes(size, "little"))
            return f"{number:g}"
        if size == 8 and not encoding:
            if leaf and leaf.tag == "pointer_type" and value.value == 0:
                return "NULL"
            self._dwarf.stop_size = self._dwarf.target_size(leaf)
            target = self._name(value) or self.function(value.value + 1)
            self._dwarf.stop_size = 0
            if target:
                return target if target.startswith('"') else "&" + target
        if "unsigned" in encoding or (size < 4 and not encoding):
            return value.value
        return signed(value.value, size)

    def _type_at(self, address: Address) -> Optional[Entry]:
        self._dwarf.leaf = None
        self._name(address)
        return self._dwarf.leaf

    def _name(self, address: Address) -> Optional[str]:
        if address.kind == "handle":
            return address.name or f"handle {address.details[0]}"
        if address.kind == "block":
            start = address.details[0]
            name = self.blocks.get(start, (f"block{len(self.blocks) + 1}",))[0]
            self.blocks[start] = name, address
            return f"{name}+{address.value - start}" if address.value != start else name
        if address.kind == "local":
            owner, pc, depth = address.details
            return (self._dwarf.describe_local(pc - 1, depth)
                    or f"a local of thread {owner + 1}")
        if address.kind == "thread-local":
            return f"a thread-local of thread {address.details[0] + 1}"
        name_of_static = self.name_object(address.value) if address.value >= PROGRAM_START else None
        # The linker's mark has no size of its own, and string constants follow it.
        return '"..."' if (name_of_static or "").startswith("__tls_template") else name_of_static
