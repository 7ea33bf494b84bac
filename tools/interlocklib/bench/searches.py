"""Measures `interlock check`: how fast it tries schedules, and in how much memory."""

import json
import subprocess
import sys
from typing import NamedTuple

from ..failure import Failure
from ..options import usable_cores
from ..tree import ROOT
from . import SOURCES
from .tables import table

SHORT = str(SOURCES / "three_threads.c")
LONG = str(SOURCES / "long_schedules.c")

# Each with one job. A pair of rows shows what becomes of memory at ten times the budget.
CASES = (
    ("3 threads lock 4 times, exhaustively", ("-DROUNDS=4", "--schedules=1000000", SHORT)),
    ("short schedules", ("--schedules=10000", SHORT)),
    ("the same, with ten times the budget", ("--schedules=100000", SHORT)),
    ("`--kernel`", ("--kernel", "--schedules=10000", SHORT)),
    ("the same, with ten times the budget", ("--kernel", "--schedules=100000", SHORT)),
)


class Search(NamedTuple):
    schedules: int
    seconds: float  # Without the compilation and the first boot.
    memory: int  # In one machine.

    def row(self, description: str) -> list[str]:
        return [description, f"{self.schedules:,}", f"{self.seconds:.2f} s",
                f"{self.schedules / self.seconds:,.0f}", f"{self.memory / 2**20:,.1f} MiB"]


def measure() -> str:
    """Gives a Markdown table."""
    rows = [_search(1, *words).row(description) for description, words in CASES]
    alone = _search(1, LONG)
    rows.append(alone.row("long schedules"))
    if (cores := usable_cores()) > 1:
        together = _search(cores, LONG)
        rows.append(together.row(f"the same on {cores} cores: "
                                 f"{alone.seconds / together.seconds:.1f} times as fast"))
    return table([["`interlock check`", "schedules", "time", "a second", "memory in use"], *rows])


def _search(jobs: int, *words: str) -> Search:
    result = subprocess.run(
        [sys.executable, str(ROOT / "tools/interlock"), "check", "--json", f"--jobs={jobs}",
         *words], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    if result.returncode != 0:
        raise Failure(f"`interlock check` ended with {result.returncode} on a correct program")
    report = json.loads(result.stdout)
    return Search(report["schedules"], report["search_seconds"], report["guest_bytes"])
