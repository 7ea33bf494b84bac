"""Reads one boot's results from the serial line, and checks the guest's clock against ours."""

import os
import re
import select
import time

from ..failure import Failure
from ..machine import Machine
from ..relay import GATHER_PAUSE, READ_SIZE

TIME_LIMIT = 120.0
CLOCK_TOLERANCE = 0.05
KEPT = 2000  # Of the text so far, to explain a failure.

# Interlock's link leaves plain text as it is, so one reader serves both systems.
LINE = re.compile(rb"(result|clock) (?:(\S+) )?(-?[\d.]+)\r?\n")


def read(machine: Machine) -> dict[str, float]:
    """The results by name. `boot` is the nanoseconds until the first line, and `clock` the guest's
    time over the host's. Call it as soon as the machine has started."""
    started = time.monotonic()
    results: dict[str, float] = {}
    marks: list[tuple[float, float]] = []
    text = partial = b""
    while len(marks) < 2:
        patience = max(started + TIME_LIMIT - time.monotonic(), 0)
        ready = select.select([machine.from_guest], [], [], patience)[0]
        received = os.read(machine.from_guest, READ_SIZE) if ready else b""
        if not received:
            raise Failure("the benchmark did not finish:\n" + text.decode(errors="replace"))
        text = (text + received)[-KEPT:]
        lines, end, partial = (partial + received).rpartition(b"\n")
        for line in LINE.finditer(lines + end):
            if line[1] == b"clock":
                marks.append((float(line[3]), (time.monotonic() - started) * 1e9))
            else:
                results[line[2].decode()] = float(line[3])
        time.sleep(GATHER_PAUSE)  # As `interlock run` does.

    (guest_start, host_start), (guest_end, host_end) = marks
    clock = (guest_end - guest_start) / (host_end - host_start)
    if abs(clock - 1) > CLOCK_TOLERANCE:
        raise Failure(f"the guest's clock ran at {clock:.3f} of the host's, so its times mean "
                      "little; is the host busy?")
    return {**results, "boot": host_start, "clock": clock}
