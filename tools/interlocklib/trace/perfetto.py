"""--trace: the history as trace-event JSON, which Perfetto opens."""

import bisect
import itertools
import json
from collections.abc import Iterator
from typing import Any, TextIO

from .events import VERSION
from .history import RUNNING, History, Thread

# Perfetto takes an id of 0 for the idle task, and wants no thread id in two processes.
CPUS_PID = 1_000_000
KERNEL_PID = 2_000_000

Record = dict[str, Any]


def write(file: TextIO, history: History, title: str) -> None:
    facts = {"format": "interlock-trace", "version": VERSION, "command": title,
             "events": history.recorded, "dropped": history.dropped}
    file.write(f'{{"displayTimeUnit":"ns","otherData":{json.dumps(facts)},"traceEvents":[')
    encode = json.JSONEncoder(separators=(",", ":")).encode
    for index, record in enumerate(_records(history)):
        file.write((",\n" if index else "\n") + encode(record))
    file.write("\n]}\n")


def _records(history: History) -> Iterator[Record]:
    yield _name("process_name", {"pid": CPUS_PID}, "CPUs")
    for cpu in range(history.cpus):
        yield _name("thread_name", _cpu_track(cpu), f"CPU {cpu}")
    for pid, program in {_pid(thread): thread.program for thread in history.threads}.items():
        yield _name("process_name", {"pid": pid}, program)

    tracks = {thread: {"pid": _pid(thread), "tid": 1000 + index}
              for index, thread in enumerate(history.threads)}
    for thread, track in tracks.items():
        yield from _thread_records(thread, track)

    # Holds need not nest, as slices on a thread's track must, so these have tracks of their own.
    ids = itertools.count(1)
    for lock in history.locks:
        for category, verb, spans in (("hold", "holds", lock.holds),
                                      ("wait", "wants", lock.waits)):
            for span in spans:
                common = {"cat": category, "id": next(ids), **tracks[span.thread],
                          "name": f"{span.thread.title} {verb} {lock.name}"}
                yield {"ph": "b", "ts": span.start / 1000, **common,
                       "args": {"lock": lock.name, "shared": span.shared}}
                yield {"ph": "e", "ts": span.end / 1000, **common}

    runs = {thread: [state.start for state in thread.states if state.state == RUNNING]
            for thread in history.threads}
    for time, waker, woken in history.wakes:
        starts = runs[woken]
        index = bisect.bisect_left(starts, time)
        arrival = starts[index] if index < len(starts) else time
        common = {"cat": "wake", "name": "wake", "id": next(ids)}
        yield {"ph": "s", "ts": time / 1000, **common, **tracks[waker]}
        yield {"ph": "f", "bp": "e", "ts": arrival / 1000, **common, **tracks[woken]}


def _thread_records(thread: Thread, track: dict[str, int]) -> Iterator[Record]:
    yield _name("thread_name", track, thread.title)
    for start, end, state, label, cpu in thread.states:
        when = {"ph": "X", "ts": start / 1000, "dur": (end - start) / 1000}
        yield {**when, "cat": state, "name": label or state, **track}
        if state == RUNNING:
            yield {**when, "cat": "cpu", "name": thread.title, **_cpu_track(cpu)}
    for time, effective, base in thread.priorities:
        yield {"ph": "C", "ts": time / 1000, "name": f"priority of {thread.title} ({thread.id})",
               **track, "args": {"effective": effective, "base": base}}


def _pid(thread: Thread) -> int:
    return thread.process or KERNEL_PID


def _cpu_track(cpu: int) -> dict[str, int]:
    return {"pid": CPUS_PID, "tid": CPUS_PID + 1 + cpu}


def _name(what: str, track: dict[str, int], name: str) -> Record:
    return {"ph": "M", "name": what, **track, "args": {"name": name}}
