"""Builds a program with a hook at each memory access, boots it, and captures what it sends."""

import copy
import os
import re
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Callable, NamedTuple, Optional

from .. import encoding, inputs
from ..machine import Machine
from ..relay import STDOUT, Relay
from ..report import Reporter
from ..session import Session
from ..tree import ROOT, short_path

# For compiling only: the hooks that this has gcc call are defined in user/explore/.
HOOK_OPTIONS = ("-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0", "-Wno-tsan")

# gcc brackets the text of each asm statement like this.
ASM_STATEMENT = re.compile(r'^# (\d+) "(.*)" 1\n((?:.*\n)*?)# 0 "" 2\n', re.MULTILINE)


class Assembly(NamedTuple):
    file: str
    line: int
    text: str  # With its operands filled in, and each run of white space as one space.


def find_assembly(compiled: Mapping[str, Sequence[str]]) -> list[Assembly]:
    """The asm statements that the sources use, but for empty ones and those of our own headers.

    `compiled` is from compiler.compile_program.
    """
    found = []
    for source, command in compiled.items():
        with encoding.for_gcc(command, os.path.abspath(source)) as words:
            listing = subprocess.run(
                [*command, "-w", "-g0", "-S", "-dumpbase", "asm", "-x", "c", *words, "-o", "-"],
                stdin=subprocess.DEVNULL, capture_output=True).stdout
        for line, file, text in ASM_STATEMENT.findall(os.fsdecode(listing)):
            if text.strip() and not Path(file).is_relative_to(ROOT / "user/include"):
                found.append(Assembly(file, int(line), " ".join(text.split())))
    return list(dict.fromkeys(found))


def warn_of_assembly(statements: Sequence[Assembly]) -> None:
    """Warns once for each line. `pause` and `nop` touch no memory, so they hide nothing."""
    places = (f"{short_path(file)}:{line}" for file, line, text in statements
              if not re.fullmatch(r"((pause|rep|nop)[; ]*)+", text, re.IGNORECASE))
    for place in dict.fromkeys(places):
        print(f"interlock: warning: {place}: the search cannot see what inline assembly reads, "
              "writes or orders; use <stdatomic.h> or gcc's __atomic built-ins", file=sys.stderr)


class Capture(NamedTuple):
    status: int
    output: bytes
    errors: bytes  # Standard error, and the kernel's reports with their names and lines filled in.


def capture(session: Session, arguments: Sequence[str], data: bytes = b"", limit: float = 0,
            on_output: Optional[Callable[[bytes], None]] = None, cpus: int = 1) -> Capture:
    """Boots the program that arguments[0] names, with `data` as its whole standard input.

    `limit` is in seconds, and 0 is none. `on_output` sees standard output piece by piece.
    """
    session.preload(data, complete=True)
    with session.boot(arguments, cpus) as machine:
        recorder = _Recorder(machine, session.reporter(), limit, on_output)
        status = recorder.run()
    return Capture(status, bytes(recorder.output), bytes(recorder.errors))


def sibling(session: Session, name: str) -> Session:
    """A session with the same programs, whose machine can run beside those of other names."""
    other = copy.copy(session)
    other.scratch, other.boot_words = session.scratch / name, list(session.boot_words)
    other.scratch.mkdir(exist_ok=True)
    return other


class _NoInput(inputs.Input):
    """Our own standard input is never the guest's."""

    def wanted(self) -> bool:
        return False


class _Recorder(Relay):
    def __init__(self, machine: Machine, reporter: Reporter, limit: float,
                 on_output: Optional[Callable[[bytes], None]]) -> None:
        super().__init__(machine, _NoInput(), reporter, limit)
        self._on_output = on_output
        self.output = bytearray()
        self.errors = bytearray()

    def _write(self, descriptor: int, data: bytes) -> None:
        if descriptor != STDOUT:
            self.errors += data
            return
        self.output += data
        if self._on_output:
            self._on_output(data)
