"""Lays the results out as Markdown tables."""

import statistics
from collections.abc import Sequence

Runs = Sequence[dict[str, float]]

# Each case's name in posix.c, its description, and how many times as fast as Linux it aims to be.
MAIN_CASES = (
    ("uncontended", "plain mutex, uncontended", 1.5),
    ("inheriting-alone", "inheriting mutex, uncontended", 1.5),
    ("mutex", "one plain mutex, 4 threads, for each entry", 1.5),
    ("printf", "`printf` of one short line", 10),
    ("monitor", "an item through an 8-slot monitor buffer", 5),
    ("round-trip", "semaphore round trip between 2 threads", 6),
    ("yield", "`sched_yield`, alone", 5),
    ("create-join", "create and join a thread", 15),
)
OTHER_CASES = (
    ("inheriting", "one inheriting mutex, 4 threads, for each entry"),
    ("latency-median", "unlock until the top waiter runs, under load: median"),
    ("latency-99th", "the same: 99th percentile"),
    *((f"wake-{size}", f"wake the next of {size:,} threads in a ring") for size in (10, 100, 1000)),
    *((f"memory-{size}", f"memory for each of {size:,} threads") for size in (10, 100, 1000)),
    ("boot", "start of QEMU to first output"),
)
OBJECT_CASES = (
    ("object-spinlock", "`spinlock_lock` and unlock"),
    ("object-mutex", "`mutex_lock` and unlock"),
    ("object-section", "`interrupts_disable` and enable"),
    ("object-contended", "one kernel mutex, 4 threads, for each entry"),
    ("object-round-trip", "kernel semaphore round trip"),
)


def comparison(cpus: int, ours: Runs, theirs: Runs) -> str:
    def row(name: str, description: str, goal: str) -> list[str]:
        if name.startswith("memory"):  # We count pages when reserved, and Linux when touched.
            return [description, _cell(ours, name), "", "", ""]
        ratio = f"{_ratio(ours, theirs, name):.1f}"
        return [description, _cell(ours, name), _cell(theirs, name), ratio, goal]

    gains = [_ratio(ours, theirs, name) for name, _, _ in MAIN_CASES]
    return table([
        [_cpus(cpus), "Interlock", "Linux", "times as fast", "goal"],
        *(row(name, description, f"{goal:g}") for name, description, goal in MAIN_CASES),
        ["**least**", "", "", f"**{min(gains):.1f}**", "1"],
        ["**median**", "", "", f"**{statistics.median(gains):.1f}**", ""],
        ["**geometric mean**", "", "", f"**{statistics.geometric_mean(gains):.1f}**", "4"],
        *(row(name, description, "") for name, description in OTHER_CASES if name in ours[0]),
    ])


def objects(runs: dict[int, Runs]) -> str:
    return table([["`<interlock.h>`", *map(_cpus, runs)],
                  *([description, *(_cell(each, name) for each in runs.values())]
                    for name, description in OBJECT_CASES)])


def _cpus(count: int) -> str:
    return "1 CPU" if count == 1 else f"{count} CPUs"


def _median(runs: Runs, name: str) -> float:
    return statistics.median(run[name] for run in runs)


def _ratio(ours: Runs, theirs: Runs, name: str) -> float:
    return _median(theirs, name) / _median(ours, name)


def _cell(runs: Runs, name: str) -> str:
    """The median, then the least and the greatest."""
    median = _median(runs, name)
    units = ((1e9, "s"), (1e6, "ms"), (1e3, "µs"))
    scale, unit = (1024.0, "KiB") if name.startswith("memory") else next(
        (pair for pair in units if median >= pair[0] * 0.9995), (1.0, "ns"))
    values = [run[name] for run in runs]
    middle, least, greatest = (f"{float(f'{value / scale:.3g}'):g}"
                               for value in (median, min(values), max(values)))
    return f"{middle} {unit} ({least}–{greatest})"


def table(rows: list[list[str]]) -> str:
    widths = [max(3, *map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join("| " + " | ".join(map(str.ljust, row, widths)) + " |\n" for row in rows)
