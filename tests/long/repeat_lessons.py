"""Runs lessons many times over, and counts how each variant ended.

Each correct variant must hold every time, at each number of CPUs. Each broken one must show its
failure in 19 runs of 20 at two CPUs, which takes a host with two idle cores.
"""

import argparse
import collections
import re
import sys
import time

from interlocklib.tree import bundled_sources
from support.harness import Shell
from support.lessons import status

BROKEN_STATUSES = {1, 123}


def variants(shell, lesson):
    """Each variant's name, and whether it is broken on purpose."""
    listing = shell.command(f"{lesson} --help")
    return [(name, mark == "*") for mark, name in
            re.findall(r"^([ *]) ([a-z][a-z-]*)  +\S", listing, re.MULTILINE)]


def repeat(shell, command, runs):
    statuses = collections.Counter()
    slowest = 0
    for _ in range(runs):
        started = time.monotonic()
        output = shell.command(command)
        slowest = max(slowest, time.monotonic() - started)
        statuses[status(output)] += 1
    return statuses, slowest


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", default=[
        name for name, source in bundled_sources().items() if source.parent.name == "lessons"])
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--cpus", type=int, nargs="+", default=[1, 2, 4])
    parser.add_argument("--only", choices=["correct", "broken"])
    options = parser.parse_args()

    results = collections.Counter()
    for cpus in options.cpus:
        with Shell(cpus=cpus) as shell:
            for lesson in options.lessons:
                found = variants(shell, lesson)
                assert found, f"{lesson} --help lists no variants"
                for variant, broken in found:
                    kind = "broken" if broken else "correct"
                    if (broken and cpus != 2) or options.only not in (None, kind):
                        continue
                    statuses, slowest = repeat(shell, f"{lesson} {variant}", options.runs)
                    as_meant = sum(statuses[each] for each in
                                   (BROKEN_STATUSES if broken else {0}))
                    good = as_meant >= options.runs * (0.95 if broken else 1)
                    results[good] += 1
                    print(f"{'ok  ' if good else 'FAIL'} {cpus} CPUs  {lesson} {variant}: "
                          f"{'broke' if broken else 'held'} in {as_meant} of {options.runs}, "
                          f"slowest {slowest:.1f} s, statuses {dict(statuses)}", flush=True)
    print(f"{results[True]} passed, {results[False]} failed")
    return 1 if results[False] else 0


if __name__ == "__main__":
    sys.exit(main())
