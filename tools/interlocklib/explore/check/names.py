"""Turns the guest's addresses and values into the program's own words."""

import functools
import re
import struct
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Optional, Union

from ...dwarf import Entry
from ..code import Code
from ..text import signed
from . import variables
from .address import Address

PROGRAM_START = 0x400000


class Identity(NamedTuple):
    """What tells two variables of one name apart."""

    thread: int  # Whose stack it is on, or 0.
    home: str  # Its function, or else its file.
    key: object


class Names(Code):
    def __init__(self, executable: Path, tool_prefix: str, pcs: Iterable[int]) -> None:
        super().__init__(executable, tool_prefix, pcs)
        self.blocks: dict[int, tuple[str, Address]] = {}  # Those named so far, by their start.
        self._namesakes: dict[str, dict[Identity, None]] = {}

    @functools.cached_property
    def _dwarf(self) -> variables.Variables:
        return variables.load(self._executable, self._tool_prefix)

    def place(self, pc: int) -> str:
        file, line = self.line(pc)
        return f"{file}:{line}" if file else ""

    def function(self, pc: int) -> str:
        places = self.places(pc - 1)
        return places[-1].function if places else ""

    def variable(self, address: Address, size: int = 0) -> str:
        """With `size`, an access to a whole structure is not named for its first member.

        It is told apart from the others of its name that have been named so far.
        """
        self._dwarf.stop_size = size
        name = self._name(address)
        self._dwarf.stop_size = 0
        return name + self._tell_apart(address) if name else f"{address.value:#x}"

    def whole(self, address: Address) -> str:
        """The variable that the address lies in, with no member or index."""
        return re.split(r"[.[+]", self._name(address) or f"{address.value:#x}")[0]

    def same_variable(self, one: Address, other: Address) -> bool:
        return (self.whole(one), self._identity(one)) == (self.whole(other), self._identity(other))

    def _identity(self, address: Address) -> Identity:
        home = variable = self._variable_at(address)
        while home and home.tag not in ("subprogram", "compile_unit"):
            home = home.parent
        return Identity(address.details[0] + 1 if address.kind == "local" else 0,
                        Path(home.name).name if home else "",
                        address.value if address.kind == "handle" else variable)

    def _variable_at(self, address: Address) -> Optional[Entry]:
        self._dwarf.variable = None
        self._name(address)
        return self._dwarf.variable

    def _tell_apart(self, address: Address) -> str:
        identity = self._identity(address)
        namesakes = self._namesakes.setdefault(self.whole(address), {})
        namesakes[identity] = None
        others = [other for other in namesakes if other != identity]
        if not others:
            return ""
        if all(other.thread != identity.thread for other in others):
            return f" of thread {identity.thread}" if identity.thread else ""
        if all(other.home != identity.home for other in others):
            return f" of {identity.home}" if identity.home else ""
        return f" #{list(namesakes).index(identity) + 1}"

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
                # String constants have no symbol, so addr2line gives the linker's mark before them.
                return '"..."' if target == "__tls_template" else "&" + target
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
        return self.name_object(address.value) if address.value >= PROGRAM_START else None
