"""Boots Interlock and Linux in turn, several times, and prints medians, spread and ratios."""

import argparse
import sys

from .. import machine, session
from ..failure import Failure
from ..programs import Program
from . import SOURCES, linux, results, searches, tables

GCC_OPTIONS = ["-O2"]

# With more CPUs than this, only the main cases run: the others would time the host's scheduler.
FULL_CPUS = 2


def measure(prepared: session.Session, cpu_counts: list[int], rounds: int) -> None:
    image = linux.kernel(prepared.tree.build / "linux")
    archive = linux.initramfs(SOURCES / "posix.c", GCC_OPTIONS, prepared.scratch)
    every_run = []

    def on_interlock(cpus: int, arguments: list[str]) -> dict[str, float]:
        with prepared.boot(arguments, cpus) as running:
            every_run.append(results.read(running))
        return every_run[-1]

    def on_linux(cpus: int, arguments: list[str]) -> dict[str, float]:
        with machine.start(None, cpus, prepared.tree.build, prepared.scratch,
                           linux.qemu_options(image, archive, arguments)) as running:
            every_run.append(results.read(running))
        return every_run[-1]

    print(f"Against {image.name}. Each cell is the median of {rounds} boots, and their range.\n")
    for cpus in cpu_counts:
        cases = [] if cpus <= FULL_CPUS else [name for name, _, _ in tables.MAIN_CASES]
        ours, theirs = zip(*((on_interlock(cpus, ["posix", *cases]), on_linux(cpus, cases))
                             for _ in range(rounds)))
        print(tables.comparison(cpus, ours, theirs), flush=True)
    print(tables.objects({cpus: [on_interlock(cpus, ["objects"]) for _ in range(rounds)]
                          for cpus in cpu_counts if cpus <= FULL_CPUS}))
    worst = max(abs(run["clock"] - 1) for run in every_run)
    print(f"Every guest's clock agreed with the host's to within {worst:.2%}.")


def main() -> int:
    parser = argparse.ArgumentParser("make bench", description=__doc__)
    parser.add_argument("--cpus", type=int, nargs="+", default=[1, 2, 4, 8])
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    programs = [Program([str(SOURCES / name)]) for name in ("posix.c", "objects.c")]
    try:
        with session.prepare(programs, GCC_OPTIONS) as prepared:
            measure(prepared, options.cpus, options.rounds)
        print(f"\n{searches.measure()}", end="")
    except Failure as failure:
        print(f"make bench: {failure}", file=sys.stderr)
        return 1
    return 0


sys.exit(main())
