"""Reads the kernel's trace from a stopped machine's memory, as kernel/observe/trace.c left it."""

import enum
import heapq
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Optional

from ..failure import Failure
from ..memory import KERNEL_BASE, Memory

VERSION = 1  # Of the files that are written from it.

HEADER = struct.Struct("<4Q32x")
COUNTS = struct.Struct("<2Q48x")
# By the version of the kernel's log. INTERLOCK_KERNEL may name an older kernel.
EVENTS = {1: struct.Struct("<qQiiibbbb32s0s"), 2: struct.Struct("<qQiiibbbb32s32s")}

# As in <interlock/abi.h>.
Type = enum.IntEnum("Type", "CONTEND ACQUIRE ACQUIRE_SHARED GIVE_UP RELEASE START NAME SWITCH "
                    "BLOCK WAKE PRIORITY EXIT POWER_OFF", start=0)
KINDS = ("nothing futex mutex semaphore condition rwlock barrier thread spinlock process input "
         "time work peer").split()


class Event(NamedTuple):
    time: int
    cpu: int
    object: int
    process: int
    thread: int
    wait_result: int
    type: int
    kind: int
    priority: int
    base_priority: int
    name: bytes  # Whatever follows the first NUL is stale.
    place: bytes  # Of the thread that was running: see addresses_in.


def addresses_in(place: bytes) -> list[int]:
    """An instruction of a program's, and the return addresses of its callers."""
    return [address for address, in struct.iter_unpack("<I", place) if address]


class Log:
    def __init__(self, memory_file: Path, address: Optional[int]) -> None:
        """`address` is that of the kernel's trace_log."""
        if address is None:
            raise Failure("the kernel has no symbol trace_log, so its trace cannot be found")
        with open(memory_file, "rb") as file:
            memory, header = Memory(file, "the trace"), address - KERNEL_BASE
            version, self.cpus, start, capacity = HEADER.unpack(memory.read(header, HEADER.size))
            if version not in EVENTS:
                raise Failure(f"the kernel's trace has the unknown format {version}" if version
                              else "the kernel stopped before it began to trace")
            self._event = EVENTS[version]
            counts = list(COUNTS.iter_unpack(memory.read(header + HEADER.size,
                                                         COUNTS.size * self.cpus)))
            self.recorded: int = sum(recorded for recorded, _ in counts)
            self.dropped: int = sum(dropped for _, dropped in counts)
            size = self._event.size
            self._buffers = [memory.read(start + cpu * capacity * size, recorded * size)
                             for cpu, (recorded, _) in enumerate(counts)]

    def __iter__(self) -> Iterator[Event]:
        """The events of all CPUs, in order of time."""
        yield from heapq.merge(*map(self._events, range(self.cpus)))

    def _events(self, cpu: int) -> Iterator[Event]:
        for time, *rest in self._event.iter_unpack(self._buffers[cpu]):
            yield Event(time, cpu, *rest)
