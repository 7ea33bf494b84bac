"""Turns events into what the views show: spans of each thread's states, holds and priorities."""

import collections
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Optional, Union

from .. import world
from ..memory import KERNEL_BASE
from .events import KINDS, Event, Log, Type
from .names import Names

RUNNING, READY, BLOCKED = "running", "ready", "blocked"

IDLE_PRIORITY = -1
USER_END = 1 << 47
TIMED_OUT = -110
LOCK_KINDS = ("mutex", "semaphore", "rwlock", "spinlock")
PLAIN_WAITS = {"thread": "waits for a thread to end", "time": "sleeps", "input": "waits for input",
               "work": "waits for work"}
DEEDS = {Type.CONTEND: "has to wait for", Type.ACQUIRE: "takes", Type.ACQUIRE_SHARED: "shares",
         Type.GIVE_UP: "gives up on", Type.RELEASE: "releases"}
SEMAPHORE_DEEDS = {**DEEDS, Type.ACQUIRE: "takes a unit of", Type.RELEASE: "signals"}


class State(NamedTuple):
    start: int
    end: int
    state: str
    label: str  # What a blocked thread waits for.
    cpu: int

    @property
    def text(self) -> str:
        return self.label or (f"running on CPU {self.cpu}" if self.state == RUNNING else self.state)


class Priority(NamedTuple):
    time: int
    effective: int
    base: int


@dataclass(eq=False)
class Thread:
    process: int
    id: int
    program: str
    start: int
    function: str  # The one that it started in, if that is known.
    child: int = 0  # The id of the forked process that it belongs to, if any.
    name: str = ""
    end: Optional[int] = None
    states: list[State] = field(default_factory=list)
    priorities: list[Priority] = field(default_factory=list)
    present: Optional[State] = None

    @property
    def title(self) -> str:
        return self.name or f"thread {self.id}" + (self.function and f" ({self.function})")

    def stretches(self, end: int) -> Iterator[tuple[int, int, int, int]]:
        """The start, end, effective and base priority of each. `end` is the history's."""
        ends = [time for time, _, _ in self.priorities[1:]] + [self.end or end]
        for (start, effective, base), stop in zip(self.priorities, ends):
            yield start, stop, effective, base

    def enter(self, time: int, state: str, label: str = "", cpu: int = 0) -> None:
        """With no `state`, only ends the present one."""
        if self.present:
            start, _, *rest = self.present
            self.states.append(State._make((start, time, *rest)))
        self.present = State(time, time, state, label, cpu) if state else None


class Span(NamedTuple):
    start: int
    end: int
    thread: Thread
    shared: bool = False


@dataclass(eq=False)
class Lock:
    name: str
    kind: str
    acquisitions: int = 0
    holds: list[Span] = field(default_factory=list)
    waits: list[Span] = field(default_factory=list)
    holders: dict[Thread, list[Span]] = field(default_factory=dict)
    waiters: dict[Thread, int] = field(default_factory=dict)
    released: bool = False
    signals: bool = False  # A semaphore that is not used as a lock, and so has no holds.

    def hold_text(self, hold: Span) -> str:
        return f"{'reads under' if hold.shared else 'holds'} {self.name}"

    def end_wait(self, thread: Thread, time: int) -> None:
        if thread in self.waiters:
            self.waits.append(Span(self.waiters.pop(thread), time, thread))

    def acquire(self, thread: Thread, time: int, shared: bool) -> None:
        self.acquisitions += 1
        self.end_wait(thread, time)
        self.holders.setdefault(thread, []).append(Span(time, time, thread, shared))

    def release(self, thread: Optional[Thread], time: int) -> None:
        self.released = True
        if thread not in self.holders:
            self.signals = self.kind == "semaphore"
            if self.signals or not self.holders:
                return
            thread = next(iter(self.holders))  # Any thread may unlock a normal mutex.
        assert thread
        hold = self.holders[thread].pop()
        self.holds.append(Span(hold.start, time, thread, hold.shared))
        if not self.holders[thread]:
            del self.holders[thread]

    def finish(self, end: int, stuck: set[Thread]) -> None:
        """`stuck` are the threads that still wait for this lock or any other."""
        if self.kind == "semaphore" and not self.released:
            self.signals = not self._looks_like_a_lock(stuck)
        for thread in list(self.waiters):
            self.end_wait(thread, thread.end or end)
        self.holds += [hold._replace(end=thread.end or end)
                       for thread, holds in self.holders.items() for hold in holds]
        if self.signals:
            self.holds = []

    def _looks_like_a_lock(self, stuck: set[Thread]) -> bool:
        """For a semaphore that was never posted, so that only its waits show what it is for."""
        if any(len(units) > 1 for units in self.holders.values()):
            return False  # As a producer takes the empty slots.
        waiters = {*self.waiters, *(wait.thread for wait in self.waits)}
        if len(waiters | set(self.holders)) > 1:
            return bool(waiters)
        # Its only user came back for more. That is a wait for its turn if a thread that could give
        # it one is stuck too, and otherwise a lock that is taken twice.
        return any(all(other is waiter or other.process != waiter.process for other in stuck)
                   for waiter in waiters)


class Wake(NamedTuple):
    time: int
    waker: Thread
    woken: Thread


class Deed(NamedTuple):
    """An event, in words."""

    time: int
    thread: Thread
    verb: str
    subject: Union[Lock, Thread, None]  # Whose names are final only at the end.
    place: bytes  # Empty if the event has none in that thread.

    @property
    def text(self) -> str:
        if isinstance(self.subject, Lock):
            return f"{self.verb} {self.subject.name}"
        return f"{self.verb} {self.subject.title}" if self.subject else self.verb


class History:
    """Times are nanoseconds since the first event."""

    def __init__(self, log: Log, names: Names) -> None:
        self.cpus, self.recorded, self.dropped = log.cpus, log.recorded, log.dropped
        self.end = 0
        self.wakes: list[Wake] = []
        self.deeds: list[Deed] = []
        self._names = names
        self._threads: dict[tuple[int, int], Thread] = {}
        self._objects: dict[tuple[int, int, int, int, bytes], Lock] = {}
        self._running: dict[int, Optional[Thread]] = {}

        origin = None
        for event in log:
            origin = event.time if origin is None else origin
            self.end = event.time - origin
            if event.type == Type.POWER_OFF:
                break
            self._apply(event, self.end)

        self.threads = list(self._threads.values())
        for thread in self.threads:
            thread.enter(self.end, "")
        self.locks = [lock for lock in self._objects.values() if lock.acquisitions or lock.waiters
                      or lock.waits or lock.released]
        stuck = {thread for lock in self.locks for thread in lock.waiters}
        seen: collections.Counter[str] = collections.Counter()
        for lock in self.locks:
            lock.finish(self.end, stuck)
            seen[lock.name] += 1
            lock.name += f" #{seen[lock.name]}" if seen[lock.name] > 1 else ""

    def _apply(self, event: Event, time: int) -> None:
        key = event.process, event.thread
        if event.type == Type.START:
            self._start(event, time)
        thread = None if event.priority == IDLE_PRIORITY else self._threads.get(key)
        if event.type == Type.SWITCH:
            self._switch(event, thread, time)
        # What a killed thread does on its way out would hide how the run ended.
        if not thread or thread.end is not None:
            return
        if not thread.priorities or thread.priorities[-1][1:] != event[8:10]:
            if thread.priorities:
                self._tell(event, time, thread, f"now has priority {event.priority}")
            thread.priorities.append(Priority(time, event.priority, event.base_priority))

        if event.type <= Type.RELEASE:
            self._use_lock(event, thread, time)
        elif event.type == Type.SWITCH:
            thread.enter(time, RUNNING, cpu=event.cpu)
            self._tell(event._replace(place=b""), time, thread, f"gets CPU {event.cpu}")
        elif event.type == Type.BLOCK:
            self._block(event, thread, time)
        elif event.type == Type.WAKE:
            self._wake(event, thread, time)
        elif event.type == Type.NAME:
            thread.name = _text(event.name)
        elif event.type == Type.EXIT:
            thread.enter(time, "")
            thread.end = time
            self._tell(event, time, thread, "ends")

    def _tell(self, event: Event, time: int, thread: Thread, verb: str,
              subject: Union[Lock, Thread, None] = None) -> None:
        is_own = self._running.get(event.cpu) is thread
        self.deeds.append(Deed(time, thread, verb, subject, event.place if is_own else b""))

    def _start(self, event: Event, time: int) -> None:
        program = _text(event.name)
        thread = self._threads[event.process, event.thread] = Thread(
            event.process, event.thread, program, time, self._names.function(program, event.object))
        thread.enter(time, READY)
        if creator := self._running.get(event.cpu):
            # Each thread has a function but the one that fork starts. A log of format 1 has neither
            # functions nor places.
            is_forked = creator.process == thread.process != 0 and event.place and not event.object
            if creator.process == thread.process:
                thread.child = thread.id if is_forked else creator.child
            self._tell(event, time, creator, "forks" if is_forked else "starts", thread)

    def _switch(self, event: Event, thread: Optional[Thread], time: int) -> None:
        previous = self._running.get(event.cpu)
        if previous and previous.present and previous.present.state == RUNNING:
            previous.enter(time, READY)
            self._tell(event, time, previous, f"leaves CPU {event.cpu}, and stays ready")
        self._running[event.cpu] = thread

    def _use_lock(self, event: Event, thread: Thread, time: int) -> None:
        # A nameless kernel mutex stands in for a pthread one, which the library reports.
        if event.object >= USER_END and event.name[0] == 0:
            return
        lock = self._object(event, thread)
        verbs = SEMAPHORE_DEEDS if lock.kind == "semaphore" else DEEDS
        self._tell(event, time, thread, verbs[Type(event.type)], lock)
        if event.type == Type.CONTEND:
            lock.waiters.setdefault(thread, time)
        elif event.type == Type.GIVE_UP:
            lock.end_wait(thread, time)
        elif event.type == Type.RELEASE:
            lock.release(thread, time)
        else:
            lock.acquire(thread, time, event.type == Type.ACQUIRE_SHARED)

    def _block(self, event: Event, thread: Thread, time: int) -> None:
        kind = KINDS[event.kind]
        if kind in PLAIN_WAITS:
            thread.enter(time, BLOCKED, PLAIN_WAITS[kind])
            self._tell(event, time, thread, PLAIN_WAITS[kind])
            return
        lock = self._object(event, thread)
        thread.enter(time, BLOCKED, f"waits for {lock.name}")
        self._tell(event, time, thread, "waits for" if kind == "peer" else "sleeps on", lock)
        if kind in LOCK_KINDS and _is_programs_kernel_object(event):
            lock.waiters.setdefault(thread, time)

    def _wake(self, event: Event, thread: Thread, time: int) -> None:
        thread.enter(time, READY)
        kind, waker = KINDS[event.kind], self._running.get(event.cpu)
        if event.wait_result < 0 and kind in LOCK_KINDS and _is_programs_kernel_object(event):
            self._object(event, thread).end_wait(thread, time)
        # An interrupt handler is not the thread that it interrupted.
        by_interrupt = (event.wait_result == TIMED_OUT or kind == "input"
                        or (kind == "semaphore" and event.object >= KERNEL_BASE))
        if waker and waker.end is None and not by_interrupt:
            self.wakes.append(Wake(time, waker, thread))
            self._tell(event, time, waker, "wakes", thread)
        else:
            self._tell(event._replace(place=b""), time, thread, "wakes up")

    def _object(self, event: Event, thread: Thread) -> Lock:
        in_program = event.object < USER_END
        name = event.name.partition(b"\0")[0]
        child = thread.child if in_program and event.object not in world.SHARED else 0
        key = thread.process * in_program, child, event.object, event.kind, name
        if key not in self._objects:
            kind = KINDS[event.kind]
            title = self._names.object(thread.program, event.object) if in_program else _text(name)
            place = world.place_of(event.object) or f"at {event.object:#x}"
            owner = f" of process {child}" if child else ""
            self._objects[key] = Lock((title or f"{kind} {place}") + owner, kind)
        return self._objects[key]


def _is_programs_kernel_object(event: Event) -> bool:
    """The kernel's heap lies below its image, which holds its own locks."""
    return USER_END <= event.object < KERNEL_BASE


def _text(name: bytes) -> str:
    return name.partition(b"\0")[0].decode(errors="replace")


def duration(nanoseconds: float) -> str:
    for unit, size in (("s", 1e9), ("ms", 1e6), ("µs", 1e3)):
        if nanoseconds >= size:
            value = nanoseconds / size
            return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"
    return f"{nanoseconds:.0f} ns"
