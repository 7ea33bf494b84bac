"""Reads what the guest sends: lines of a word and then numbers. See search/report.c there."""

import enum
from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from ..text import signed
from .address import Address
from .kernel.notes import Notes, thread_id
from .plan import STEPS_MAX, Schedule, Turn

STANDARD_OUTPUT = 1

# Endings, as in user/explore/check/main.c.
SAMPLED, EXHAUSTIVE, DIVIDED = (("done", number) for number in range(3))


class Cut(enum.IntFlag):
    TOO_LONG = 1
    AFTER_EXIT = 2
    STORE_BUFFER = 4
    THREAD_STATE = 8
    PARTIAL_WAKE = 16
    TOO_MANY_THREADS = 32
    TOO_MUCH_MEMORY = 64
    UNSEEN_WRITE = 128
    OUTCOMES = 256
    TOO_SLOW = 512


class Remark(enum.IntFlag):
    SPURIOUS = 1
    PRIORITIES = 2
    EARLY_DEADLINE = 4
    LATE_DEADLINE = 8


class Progress(NamedTuple):
    schedules: int = 0
    longest: int = 0
    threads: int = 0
    cuts: int = 0
    remarks: int = 0
    nanoseconds: int = 0
    memory: int = 0
    schedules_cut: int = 0
    shallowest_cut: int = 0
    deepest_cut: int = 0
    remark_place: int = 0
    bounds_covered: int = 0  # With --kernel: 1 more than the bound on preemptions that is covered.


class Offer(NamedTuple):
    """The rest of the budget, and how many parts it is for."""

    parts: int
    schedules: int
    work: int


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
    order: int  # Of an atomic access.
    text: str = ""  # What it printed on standard output, or the call that failed.
    before: Optional[Address] = None  # What a write replaced.
    releases: int = 0  # The mutex of a wait on a condition.


class Thread(NamedTuple):
    is_live: bool
    function: int
    name: str


class Result(NamedTuple):
    """One of the outcomes."""

    output: bytes
    status: int
    is_cut: bool  # The output is longer.
    schedule: Schedule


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
    arguments: dict[int, Address] = field(default_factory=dict)  # Each thread's.
    results: list[Result] = field(default_factory=list)
    finding: Optional[Finding] = None
    finding_task: int = 0
    output: bytes = b""
    standard_output: bytes = b""
    prints: list[tuple[int, str]] = field(default_factory=list)  # Each after a step's index.
    output_is_cut: bool = False
    visit_salt: int = 0
    missing_file: str = ""  # The first that the program could not open.
    sites: list[int] = field(default_factory=list)  # Where threads conflict. An offer follows.
    offer: Optional[Offer] = None
    place: int = 0
    busiest: tuple[int, int] = (0, 0)  # A pc, and how many steps of one schedule were there.
    ending: Optional[tuple[str, int]] = None  # None if the process died.
    kernel: Notes = field(default_factory=Notes)
    _addresses: dict[int, Address] = field(default_factory=dict)
    _spoiled: list[Address] = field(default_factory=list)  # Pointers into frames that returned.
    _partial: bytes = b""
    _latest: Schedule = field(default_factory=Schedule)  # The one that turns are added to.

    def feed(self, data: bytes) -> None:
        *lines, self._partial = (self._partial + data).split(b"\n")
        for line in lines:
            if line.strip() and not self.ending:
                word, *fields = line.decode(errors="replace").split()
                try:
                    self._take(word, fields)
                except (ValueError, TypeError, IndexError):
                    self.ending = ("garbled", 0)

    def holder(self, wait: Event) -> Optional[int]:
        """The thread that one of stuck["waits"] is waiting for, if that is known."""
        return wait.value.value + 1 if wait.value.value + 1 in self.threads else None

    def _address(self, value: int) -> Address:
        return self._addresses.get(value, Address(value))

    def _recall_local(self, value: int, owner: int) -> Address:
        """A frame that is gone can name nothing, so this goes by what was known before."""
        for known in (*reversed(self._spoiled), *reversed(self.arguments.values()),
                      self._address(value)):
            if known.kind == "local" and 0 <= value - known.value < known.details[2]:
                return Address(value, "local", (owner, known.details[1],
                                                known.details[2] - (value - known.value)))
        return Address(value, "local", (owner, 0, 0))

    def _take(self, word: str, fields: list[str]) -> None:
        data = bytes.fromhex(fields.pop()[1:]) if fields[-1].startswith("x") else b""
        text = data.decode(errors="replace")
        if word == "note" or word.startswith("kernel-"):
            self.kernel.take(word, fields, text, self._address)
            return
        name = fields.pop() if word in ("step", "earlier", "waits", "spins", "finding") else ""
        numbers = [int(number, 16) for number in fields]

        if word == "progress":
            self.progress = Progress(*numbers)
        elif word in ("schedule", "way"):
            length, limit, clock_start = numbers
            self._latest = Schedule(length, [], limit % STEPS_MAX, clock_start)
            self.schedule = self._latest if word == "schedule" else self.schedule
        elif word == "length":
            self._latest.length = numbers[0]
        elif word == "turn":
            self._latest.turns.append(Turn(*numbers))
        elif word == "outcome":
            self.results.append(Result(data, numbers[0], bool(numbers[1]), self._latest))
        elif word == "site":
            self.sites.append(numbers[0])
        elif word == "offer":
            self.offer = Offer(*numbers)
        elif word == "missing":
            self.missing_file = text
        elif word == "salt":
            self.visit_salt = numbers[0]
        elif word == "replaying":
            self.first_shown = numbers[0]
        elif word in ("block", "local", "thread-local", "handle"):
            self._addresses[numbers[0]] = Address(numbers[0], word, tuple(numbers[1:]), text)
        elif word == "spoiled":
            self._spoiled.append(Address(numbers[0], "local", tuple(numbers[1:])))
        elif word == "dead":
            self._addresses[numbers[0]] = self._recall_local(*numbers)
        elif word == "argument":
            self.arguments[numbers[0] + 1] = self._address(numbers[1])
        elif word == "releases":
            self.steps[-1].releases = numbers[0]
        elif word == "call":
            self.steps[-1].text = text
        elif word in ("step", "earlier", "waits", "spins"):
            events = {"step": self.steps, "earlier": self.earlier, **self.stuck}[word]
            events.append(self._event(name, *numbers))
        elif word == "wrote":
            last = self.steps[-1]
            last.before, last.value = last.value, self._address(numbers[0])
        elif word == "output":
            self.output += data
            self.prints.append((self.steps[-1].index if self.steps else -1, text))
            self.output_is_cut = bool(numbers[0])
            if numbers[1] == STANDARD_OUTPUT:
                self.standard_output += data
                for step in self.steps[-1:]:
                    step.text += text
        elif word == "thread":
            self.threads[numbers[0] + 1] = Thread(bool(numbers[1]), numbers[2], text)
        elif word == "finding":
            thread, pc, address, value, other = numbers
            self.finding_task = thread
            self.finding = Finding(name, thread_id(thread), pc, self._address(address), value,
                                   other, text)
        elif word == "place":
            self.place = numbers[0]
        elif word == "busiest":
            self.busiest = (numbers[0], numbers[1])
        else:
            self.ending = (word, numbers[0])

    def _event(self, action: str, *numbers: int) -> Event:
        index, thread, kind, pc, address, size, value, result, writes, order = numbers
        return Event(index, thread + 1, action, kind, pc, self._address(address), size,
                     self._address(value), signed(result, 8), bool(writes), order)
