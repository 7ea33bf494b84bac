"""Joins a running machine to our standard streams until it sends a status or runs out of time."""

import contextlib
import math
import os
import re
import select
import time
from typing import Optional

from . import hang, link
from .failure import STATUS_TIME_LIMIT, Failure
from .inputs import STDIN, Input
from .machine import Machine
from .report import Reporter

STDOUT = 1
STDERR = 2

# All in seconds.
BOOT_LIMIT = 60.0
ANSWER_LIMIT = 5.0  # For the kernel to say something after TIME_LIMIT.
REPORT_PAUSE = 0.5  # A report has no end mark. Other output ends it, or this much silence.
GATHER_PAUSE = 0.002  # To wake for each of the guest's writes would slow it down.

READ_SIZE = 1 << 16
REPORT_MAX = 1 << 21  # More than a line for every thread. A kernel that goes on is in a loop.
TERMINAL_CONTROL = re.compile(r"\x1b\[[ -?]*[@-~]|[^\n -~]")


class Relay:
    def __init__(self, machine: Machine, source: Input, reporter: Reporter, limit: float) -> None:
        """`limit` counts seconds from the kernel's greeting; 0 is none, for the boot too."""
        self._machine = machine
        self._source = source
        self._reporter = reporter
        self._limit = limit
        self._decoder = link.Decoder()
        self._unsent = b""
        self._report = b""
        self._mid_line = False
        self._shares_stderr = {STDERR, STDOUT} if os.path.sameopenfile(STDOUT, STDERR) else {STDERR}
        self._out_of_time = False
        self._deadline = time.monotonic() + BOOT_LIMIT if limit else math.inf

    def run(self) -> int:
        """Gives the exit status."""
        os.set_blocking(self._machine.to_guest, False)
        status = None
        while status is None:
            status = self._step()
            if status is None and time.monotonic() >= self._deadline:
                status = self._pass_deadline()
        self._show_report(whole=True)
        return status

    def _readers(self) -> list[int]:
        return [self._machine.from_guest, *([STDIN] if self._source.wanted() else [])]

    def _step(self) -> Optional[int]:
        machine = self._machine
        # The firmware, and the kernel as it sets the UART up, would swallow early input.
        writers = [machine.to_guest] if self._unsent and self._decoder.greeted else []
        patience = min(max(self._deadline - time.monotonic(), 0), REPORT_PAUSE)
        readable, writable, _ = select.select(self._readers(), writers, [], patience)
        if writable:
            with contextlib.suppress(BlockingIOError, BrokenPipeError):
                self._unsent = self._unsent[os.write(machine.to_guest, self._unsent):]
        if STDIN in readable:
            self._unsent += self._source.read()
        if machine.from_guest in readable:
            return self._receive()
        if not readable and not writable:
            self._show_report()
        return None

    def _receive(self) -> Optional[int]:
        received = os.read(self._machine.from_guest, READ_SIZE)
        if not received:
            self._show_report(whole=True)
            raise Failure(self._machine.explain_end(self._decoder.greeted) + self._boot_messages())
        booting = not self._decoder.greeted
        events = list(self._decoder.feed(received))
        if booting and self._decoder.greeted and self._limit:
            self._deadline = time.monotonic() + self._limit
        for stream, data in events:
            if stream == link.STATUS:
                return data[0]
            if stream == link.REPORT:
                self._report += data
                if self._out_of_time and len(self._report) < REPORT_MAX:
                    self._deadline = time.monotonic() + ANSWER_LIMIT
                continue
            self._show_report()
            if stream == link.WANT_INPUT:
                self._source.request()
            else:
                self._write(STDOUT if stream == link.STDOUT else STDERR, data)
        time.sleep(GATHER_PAUSE)
        return None

    def _pass_deadline(self) -> Optional[int]:
        if not self._decoder.greeted:
            cpus = hang.report(self._machine, self._reporter)
            raise Failure(f"the kernel did not start within {BOOT_LIMIT:g} s\n{cpus}".rstrip("\n")
                          + self._boot_messages())
        if self._out_of_time:
            self._show_report(whole=True)
            self._say(f"time limit: still running after {self._limit:g} s, and the kernel did not "
                      "answer when asked what its threads were doing\n")
            self._say(hang.report(self._machine, self._reporter))
            return STATUS_TIME_LIMIT
        self._out_of_time = True
        self._unsent += bytes([link.TIME_LIMIT])
        self._deadline = time.monotonic() + ANSWER_LIMIT
        return None

    def _boot_messages(self) -> str:
        """Lines to add to the explanation of a failure, if it came before the kernel started."""
        if self._decoder.greeted:
            return ""
        text = TERMINAL_CONTROL.sub("", self._decoder.before_greeting.decode("ascii", "ignore"))
        lines = [f"\n  {line.strip()}" for line in text.split("\n") if line.strip()]
        said = "\nGRUB and the firmware said:" + "".join(lines) if lines else ""
        return said + "\n`interlock doctor` tries each tool that a run needs."

    def _show_report(self, whole: bool = False) -> None:
        """Shows the complete lines so far, or with `whole` everything."""
        end = len(self._report) if whole else self._report.rfind(b"\n") + 1
        text, self._report = self._report[:end], self._report[end:]
        if text:
            rendered = self._reporter.render(text.decode(errors="replace"))
            self._say(rendered if rendered.endswith("\n") else rendered + "\n")

    def _say(self, text: str) -> None:
        start = "\n" if self._mid_line and not text.startswith("\n") else ""
        self._write(STDERR, os.fsencode(start + text))

    def _write(self, descriptor: int, data: bytes) -> None:
        if data and descriptor in self._shares_stderr:
            self._mid_line = not data.endswith(b"\n")
        started = time.monotonic()
        while data:
            try:
                data = data[os.write(descriptor, data):]
            except BlockingIOError:
                select.select([], [descriptor], [])
        # A slow reader holds the kernel's answer up, and that is not the kernel's fault.
        if self._out_of_time:
            self._deadline += time.monotonic() - started
