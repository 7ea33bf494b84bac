"""The options that several commands share."""

import argparse
import contextlib
import math
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Callable, NoReturn

from . import machine
from .failure import Failure
from .programs import Program

# Words from a gcc command line: those that go on to gcc, and those that ask for what is always so.
GCC_OPTION = re.compile(r"-(std=.+|ansi|pedantic(-errors)?|w|W(?![lap],).*|[Uf].+)")
NEEDLESS_OPTION = re.compile(r"-(pthread|l(pthread|m|rt|c|atomic)|g(gdb)?[0-3]?)")

SEED_MAX = 2 ** 64 - 1

STATUSES = """\
exit status:
  the program's own, or
  123  deadlock                  132  illegal instruction
  124  time limit                134  abort, or a failed assertion
  125  could not build or boot,  136  division by zero
       or the kernel panicked    139  bad memory access

"""

ENVIRONMENT = """\
gcc's -std=, -W, -f and -U options work too. -pthread, -lpthread, -lm and -g are always on.

environment:
  QEMU, QEMUEXTRA     the emulator, and more options for it
  INTERLOCK_KERNEL    a kernel to boot in place of the usual one
  INTERLOCK_BOOT      more words for the kernel's command line
  INTERLOCK_BUILD     the build folder, from Interlock's root (build)
  INTERLOCK_PREBUILT  if 1, use what is built, even if it is stale"""


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str, epilog: str = "") -> None:
        super().__init__(f"interlock {command}", f"%(prog)s {usage}", description, epilog,
                         formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        # argparse would exit with 2, which could pass for the program's own status.
        raise Failure(f"{message}; see `{self.prog} --help`")

    def add_machine_options(self, default_limit: str) -> None:
        self.add_argument("--cpus", type=whole_number(1, machine.CPUS_MAX), default=2, metavar="N",
                          help=f"how many CPUs, from 1 to {machine.CPUS_MAX} (2)")
        self.add_argument("--timeout", type=_seconds, metavar="SECONDS",
                          help=f"the limit on wall time; 0 is none ({default_limit})")

    def add_seed_option(self) -> None:
        self.add_argument("--seed", type=_seed, metavar="N",
                          help="make the run repeatable; N chooses where threads are preempted")

    def add_html_option(self, content: str) -> None:
        self.add_argument("--html", type=Path, metavar="FILE.html",
                          help=f"write a page for a browser: {content}")

    def add_file_option(self) -> None:
        self.add_argument("--file", dest="files", action="append", default=[], metavar="PATH",
                          help="let the program open a copy of this file; may be repeated")

    def add_replace_option(self) -> None:
        self.add_argument("--replace", type=_replacement, action="append", default=[],
                          metavar="PATH=FILE",
                          help="build the kernel with FILE in place of its PATH; may be repeated")

    def add_compiler_options(self) -> None:
        for flag, value, purpose in (("-D", "NAME[=VALUE]", "define a macro"),
                                     ("-I", "FOLDER", "look for headers there too"),
                                     ("-O", "LEVEL", "optimize, as in -O2 (-O0)")):
            self.add_argument(flag, dest="gcc_options", action="append", default=[],
                              type=flag.__add__, metavar=value, help=purpose)

    def add_program(self) -> None:
        self.add_argument("program", nargs="+", metavar="PROGRAM",
                          help="a name from `interlock list`, or one or more .c files")
        self.add_compiler_options()

    def arguments(self) -> list[argparse.Action]:
        """The operands and options that --help shows."""
        return [action for action in self._actions if action.help != argparse.SUPPRESS]

    def parse(self, words: Sequence[str]) -> argparse.Namespace:
        """For a command that has the compiler options."""
        ours, passed = [], []
        for word in words:
            if GCC_OPTION.fullmatch(word):
                passed.append(word)
            elif word.startswith("-o"):
                self.error("leave out -o and its name, as the executable is not kept")
            elif not NEEDLESS_OPTION.fullmatch(word):
                # As for gcc, a bare -O does not take the next word for its level.
                ours.append("-O1" if word == "-O" else word)
        options = self.parse_intermixed_args(ours)
        options.gcc_options = [*options.gcc_options, *passed]
        return options

    def parse_program(self, words: list[str]) -> tuple[argparse.Namespace, Program, list[str]]:
        """For a command that has add_program(). Gives the options, the program and its argv."""
        end = words.index("--") if "--" in words else len(words)
        options = self.parse(words[:end])
        program = Program(options.program)
        if options.gcc_options:
            program.use_source()
        program.give_files(getattr(options, "files", ()))
        return options, program, [program.name, *words[end + 1:]]


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    """For an option's `type`."""
    def convert(text: str) -> int:
        if not re.fullmatch("[0-9]{1,20}", text) or not lowest <= int(text) <= highest:
            raise argparse.ArgumentTypeError(f"'{text}' is not a number from {lowest} to {highest}")
        return int(text)
    return convert


def usable_cores() -> int:
    """Of the host. Only Linux can say which of them this process may run on."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _replacement(text: str) -> tuple[str, str]:
    path, _, file = text.partition("=")
    if not file:
        raise argparse.ArgumentTypeError(f"'{text}' is not like kernel/core/mutex.c=my_mutex.c")
    return path, file


def _seed(text: str) -> int:
    if not re.fullmatch("[0-9]{1,20}", text) or int(text) > SEED_MAX:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 0 to {SEED_MAX}")
    return int(text)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds, 0 or more")
