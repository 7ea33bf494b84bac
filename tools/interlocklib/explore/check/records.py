"""Reads what the guest sends: lines of a word and then numbers. See search/report.c there."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from .plan import Schedule, Turn


class Cut(enum.IntFlag):
    TOO_LONG = 1
    AFTER_EXIT = 2
    STORE_BUFFER = 4
    THREAD_STATE = 8
    PARTIAL_WAKE = 16
    TOO_MANY_THREADS = 32
    TOO_MUCH_MEMORY = 64
    UNSEEN_WRITE = 128


class Remark(enum.IntFlag):
    SPURIOUS = 1
    PRIORITIES = 2


class Progress(NamedTuple):
    schedules: int = 0
    longest: int = 0
    threads: int = 0
    cuts: int = 0
    remarks: int = 0
    nanoseconds: int = 0
    memory: int = 0


class Address(NamedTuple):
    """With what the guest knew of it at the time: a kind of record, and that record's numbers."""

    value: int
    kind: str = ""
    details: tuple[int, ...] = ()
    name: str = ""


@dataclass
class Event:
    """A step, or the operation at which a thread is stuck."""

    index: int
    thread: int  # Ids count from 1.
    action: str
    kind: int
    pc: int
    address: Address
    size: int
    value: Address
    result: int
    writes: bool
    before: Optional[Address] = None  # What a write replaced.


class Thread(NamedTuple):
    is_live: bool
    function: int
    name: str


class Finding(NamedTuple):
    what: str
    thread: int
    pc: int = 0
    address: Address = Address(0)
    value: int = 0
    other_step: int = 0
    text: str = ""


@dataclass
class Records:
    progress: Progress = Progress()
    schedule: Optional[Schedule] = None
    first_shown: Optional[int] = None  # Set once a replay has begun.
    steps: list[Event] = field(default_factory=list)
    earlier: list[Event] = field(default_factory=list)
    stuck: dict[str, list[Event]] = field(default_factory=lambda: {"waits": [], "spins": []})
    threads: dict[int, Thread] = field(default_factory=dict)
    finding: Optional[Finding] = None
    output: bytes = b""
    output_is_cut: bool = False
    place: int = 0
    busiest: tuple[int, int] = (0, 0)  # A pc, and how many steps of one schedule were there.
    ending: Optional[tuple[str, int]] = None  # None if the process died.
    _addresses: dict[int, Address] = field(default_factory=dict)
    _partial: bytes = b""

    def feed(self, data: bytes) -> None:
        *lines, self._partial = (self._partial + data).split(b"\n")
        for line in lines:
            if line.strip() and not self.ending:
                word, *fields = line.decode(errors="replace").split()
                try:
                    self._take(word, fields)
                except (ValueError, TypeError, IndexError):
                    self.ending = ("garbled", 0)

    def _address(self, value: int) -> Address:
        return self._addresses.get(value, Address(value))

    def _take(self, word: str, fields: list[str]) -> None:
        data = bytes.fromhex(fields.pop()[1:]) if fields[-1].startswith("x") else b""
        text = data.decode(errors="replace")
        name = fields.pop() if word in ("step", "earlier", "waits", "spins", "finding") else ""
        numbers = [int(number, 16) for number in fields]

        if word == "progress":
            self.progress = Progress(*numbers)
        elif word == "schedule":
            self.schedule = Schedule(numbers[0])
        elif word == "length" and self.schedule:
            self.schedule.length = numbers[0]
        elif word == "turn" and self.schedule:
            self.schedule.turns.append(Turn(*numbers))
        elif word == "replaying":
            self.first_shown = numbers[0]
        elif word in ("block", "local", "thread-local", "handle"):
            self._addresses[numbers[0]] = Address(numbers[0], word, tuple(numbers[1:]), text)
        elif word in ("step", "earlier", "waits", "spins"):
            events = {"step": self.steps, "earlier": self.earlier, **self.stuck}[word]
            events.append(self._event(name, *numbers))
        elif word == "wrote":
            last = self.steps[-1]
            last.before, last.value = last.value, self._address(numbers[0])
        elif word == "output":
            self.output += data
            self.output_is_cut = bool(numbers[0])
        elif word == "thread":
            self.threads[numbers[0] + 1] = Thread(bool(numbers[1]), numbers[2], text)
        elif word == "finding":
            thread, pc, address, value, other = numbers
            self.finding = Finding(name, thread + 1, pc, self._address(address), value, other, text)
        elif word == "place":
            self.place = numbers[0]
        elif word == "busiest":
            self.busiest = (numbers[0], numbers[1])
        else:
            self.ending = (word, numbers[0])

    def _event(self, action: str, *numbers: int) -> Event:
        index, thread, kind, pc, address, size, value, result, writes = numbers
        return Event(index, thread + 1, action, kind, pc, self._address(address), size,
                     self._address(value), signed(result, 8), bool(writes))


def signed(value: int, size: int) -> int:
    bits = 8 * size
    return value - (1 << bits) if value >> (bits - 1) else value
