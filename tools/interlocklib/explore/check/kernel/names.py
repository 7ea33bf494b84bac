"""Turns the simulated kernel's addresses and values into the words of its source."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Optional, Union

from ....dwarf import Entry
from ....symbols import Place
from ....tree import ROOT, short_path
from .. import variables
from ..address import Address
from ..names import Names
from ..records import Records
from .notes import IDLE, Block, thread_id

# A row names the line that called these, as their own would tell nothing.
PLUMBING_FILES = re.compile(r"user/explore/|(^|/)lib/(list|string)\.h$")
PLUMBING = ("sched_lock", "sched_unlock", "mutex_owner", "queue_priority_at", "unlock_and_return",
            "lock_try", "lock_release")


class KernelNames(Names):
    def __init__(self, executable: Path, tool_prefix: str, pcs: Iterable[int],
                 records: Records) -> None:
        notes = self._notes = records.kernel
        self._threads = records.threads
        interrupted = (note.address.value for note in notes.notes if note.address.value < 1 << 24)
        super().__init__(executable, tool_prefix,
                         {*pcs, *interrupted, *(pc for note in notes.notes for pc in note.pcs)})

    @functools.cached_property
    def _dwarf(self) -> variables.Variables:
        return variables.load(self._executable, self._tool_prefix, with_kernel=True)

    def _is_own(self, place: Place) -> bool:
        return place.line > 0 and not PLUMBING_FILES.search(place.file)

    def place_among(self, pcs: Sequence[int], skipped: Sequence[str] = ()) -> Optional[Place]:
        """The innermost place of a chain of calls that is worth a reader's look."""
        places = [place for pc in pcs for place in self.places(pc - 1) if self._is_own(place)]
        found = next((place for place in places if place.function not in (*PLUMBING, *skipped)),
                     next(iter(places), None))
        return found._replace(file=short_path(found.file)) if found else None

    def is_users(self, pcs: Sequence[int]) -> bool:
        """Whether the innermost is in a file that stands in for one of the kernel's."""
        files = [Path(place.file) for pc in pcs[:1] for place in self.places(pc - 1)
                 if self._is_own(place)]
        return any(file.is_absolute() and not file.is_relative_to(ROOT / "kernel")
                   for file in files)

    def thread(self, thread: int) -> str:
        """Its name, with its id if another has that name too."""
        def bare(other: int) -> str:
            known = self._threads.get(other)
            name = known.name or self.function(known.function + 1) if known else ""
            return name or ("main" if other == 1 else "thread")

        if thread == IDLE:
            return "idle"
        is_shared = any(bare(other) == bare(thread) for other in self._threads if other != thread)
        return f"{bare(thread)}#{thread}" if is_shared else bare(thread)

    def label(self, block: Block) -> str:
        """Whose it is, in the program's words. Empty if that is not known."""
        if block.owner.value:
            return super().variable(block.owner)
        return next((self.thread(thread_id(task)) for task, thread in self._notes.threads.items()
                     if thread.address == block.start), block.name)

    def variable(self, address: Address, size: int = 0) -> str:
        block = self._notes.block_at(address.value)
        if not block:
            return super().variable(address, size)
        namesakes = [other for other in self._notes.blocks.values()
                     if (other.type, other.member) == (block.type, block.member)]
        whose = self.label(block) if len(namesakes) > 1 and not block.owner.value else ""
        return f"{self._name(address)} of {whose}" if whose else str(self._name(address))

    def _name(self, address: Address) -> Optional[str]:
        block = self._notes.block_at(address.value)
        if not block:
            return super()._name(address)
        offset, kind = address.value - block.start, self._dwarf.kernel_type(block.type)
        if block.owner.value:
            return self.label(block) + (self._dwarf.path_in(kind, offset) if kind else "")
        name = block.type
        inner = self._dwarf.member(kind, {"task": "thread"}.get(name, block.member))
        if inner and 0 <= offset - inner.start < inner.size:
            name, kind, offset = inner.name, inner.kind, offset - inner.start
        elif name == "object" and offset >= self._dwarf.size_of(kind) > 0:  # One of its `units`.
            offset -= self._dwarf.size_of(kind)
            name, kind = "hold", self._dwarf.kernel_type("hold")
            offset %= self._dwarf.size_of(kind) or block.size
        path = self._dwarf.path_in(kind, offset)
        return f"{name}->{path[1:]}" if path.startswith(".") else name + path

    def value(self, value: Address, address: Address, size: int) -> Union[int, str, None]:
        leaf = self._type_at(address)
        if leaf and leaf.tag == "enumeration_type":
            return _enumerator(leaf, value.value)
        if size == 8 and value.value == 2 ** 63 - 1:
            return "TIMEOUT_NEVER"
        if size == 4 and value.value >> 30 == 2 and "word" in (self._name(address) or ""):
            return f"{value.value & ~(1 << 31)} | FUTEX_WAITERS"
        return (size == 8 and self._pointer(value.value)) or super().value(value, address, size)

    def _pointer(self, value: int) -> Optional[str]:
        """The kernel keeps some pointers in numbers, with a flag in the lowest bit."""
        block = self._notes.block_at(value)
        if block and block.type == "task" and value - block.start <= 1:
            return self.label(block) + (" | CONTENDED" if value & 1 else "")
        if block:
            first_member = r"\.(next|waiters|name)( of|$)"
            return "&" + re.sub(first_member, r"\2", self.variable(Address(value)))
        cpu = re.fullmatch(r"cpus\[(\d+)\]\.index", self.name_object(value) or "")
        return f"CPU {cpu[1]}" if cpu else None


def _enumerator(kind: Entry, value: int) -> Union[int, str]:
    return next((child.name for child in kind.children if child.number("const_value") == value),
                value)
