"""The page for `run`. web/chart.js describes its data."""

from pathlib import Path
from typing import Optional

from ..trace import window as windows
from ..trace.history import BLOCKED, READY, RUNNING, History, Lock, Span, Thread
from ..trace.names import Names
from . import page
from .page import Data

STATES = (RUNNING, READY, BLOCKED)
HOLD_ROWS_MAX = 8


class _Words(dict[str, int]):
    """Numbers each text, so that the page has it once."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def write(path: Path, history: History, names: Names, title: str, ending: str,
          window: Optional[tuple[int, int]], has_failed: bool) -> None:
    threads = [thread for thread in history.threads if thread.process]
    lanes = {thread: lane for lane, thread in enumerate(threads)}
    sources, words = page.Sources(), _Words()
    holds: dict[Thread, list[tuple[Span, Lock]]] = {thread: [] for thread in history.threads}
    for lock in history.locks:
        for hold in lock.holds:
            holds[hold.thread].append((hold, lock))
    colours = {lock: number for number, lock in enumerate(
        lock for lock in history.locks if lock.holds)}
    has_processes = len({thread.process for thread in threads}) > 1
    dropped = f"The trace filled up: {history.dropped:,} later events were dropped."

    data: Data = {
        "notes": [ending, *([dropped] if history.dropped else [])],
        "end": max(history.end, 1),
        "window": window or windows.choose(history, threads, has_failed)[:2],
        "lanes": [{"title": thread.title,
                   "subtitle": (f"process {thread.process}, " * has_processes + "priority "
                                + str(thread.priorities[0].base if thread.priorities else 0)),
                   "states": _states(thread, words), "boosts": _boosts(thread, history.end, words),
                   "holds": _holds(holds[thread], colours, words)} for thread in threads],
        "wakes": [number for time, waker, woken in history.wakes
                  if waker in lanes and woken in lanes
                  for number in (time, lanes[waker], lanes[woken])],
        "events": _events(history, lanes, names, sources, words),
    }
    page.write(path, page.render("run", title, {**data, "words": list(words)}, sources))


def _states(thread: Thread, words: _Words) -> list[int]:
    return [number for span in thread.states
            for number in (span.start, span.end, STATES.index(span.state), words[span.text])]


def _boosts(thread: Thread, end: int, words: _Words) -> list[int]:
    return [number for start, stop, effective, base in thread.stretches(end)
            if effective > base for number in (start, stop, 0, words[f"boosted to {effective}"])]


def _holds(holds: list[tuple[Span, Lock]], colours: dict[Lock, int],
           words: _Words) -> list[list[int]]:
    """Each goes in the first row that is free."""
    rows: list[list[int]] = [[] for _ in range(HOLD_ROWS_MAX)]
    for hold, lock in sorted(holds, key=lambda pair: pair[0].start):
        label = words[lock.hold_text(hold)]
        for row in [row for row in rows if not row or row[-3] <= hold.start][:1]:
            row += [hold.start, hold.end, colours[lock], label]
    return [row for row in rows if row]


def _events(history: History, lanes: dict[Thread, int], names: Names, sources: page.Sources,
            words: _Words) -> list[int]:
    """An event that a thread only undergoes has the line at which it last stopped."""
    deeds = [deed for deed in history.deeds if deed.thread in lanes]
    lines = {program: names.lines(program, {deed.place for deed in deeds
                                            if deed.thread.program == program})
             for program in {thread.program for thread in lanes}}
    latest: dict[Thread, tuple[int, int]] = {}
    numbers: list[int] = []
    for deed in deeds:
        line = lines[deed.thread.program][deed.place]
        if place := line and sources.place(line.file, line.line):
            latest[deed.thread] = place
        numbers += (deed.time, lanes[deed.thread], words[deed.text],
                    *latest.get(deed.thread, (0, 0)))
    return numbers
