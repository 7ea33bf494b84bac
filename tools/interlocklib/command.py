"""The command line. Each command is a function that takes its words and gives an exit status."""

import argparse
import contextlib
import math
import os
import re
import shutil
import signal
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from . import VERSION, grub, inputs, machine
from .failure import STATUS_FAILED_TO_RUN, Failure
from .programs import Program
from .relay import Relay
from .report import Reporter
from .tree import Tree, bundled_sources, summary

DEFAULT_TIME_LIMIT = 60.0

# Words from a gcc command line: those that go on to gcc, and those that ask for what is always so.
GCC_OPTION = re.compile(r"-(std=.+|ansi|pedantic(-errors)?|w|W(?![lap],).*|[Uf].+)")
NEEDLESS_OPTION = re.compile(r"-(pthread|l(pthread|m|rt|c|atomic)|g(gdb)?[0-3]?)")

HELP = """\
usage: interlock COMMAND [OPTIONS]

Runs C programs on Interlock, a small multiprocessor kernel, in QEMU.

  interlock run PROGRAM [-- ARGUMENTS]   run a bundled program, or one or more .c files
  interlock shell [FILE.c ...]           boot to the shell, with each file as a program
  interlock list                         name the bundled programs
  interlock --version

`interlock COMMAND --help` gives a command's options."""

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
        self.add_argument("--cpus", type=_cpu_count, default=2, metavar="N",
                          help=f"how many CPUs, from 1 to {machine.CPUS_MAX} (2)")
        self.add_argument("--timeout", type=_seconds, metavar="SECONDS",
                          help=f"the limit on wall time; 0 is none ({default_limit})")

    def add_compiler_options(self) -> None:
        for flag, value, purpose in (("-D", "NAME[=VALUE]", "define a macro"),
                                     ("-I", "FOLDER", "look for headers there too"),
                                     ("-O", "LEVEL", "optimize, as in -O2 (-O0)")):
            self.add_argument(flag, dest="gcc_options", action="append", default=[],
                              type=flag.__add__, metavar=value, help=purpose)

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


def run(words: list[str]) -> int:
    parser = Parser("run", "[OPTIONS] PROGRAM [-- ARGUMENTS]",
                    "Boots, runs one program and exits with its status.", STATUSES + ENVIRONMENT)
    parser.add_argument("program", nargs="+", metavar="PROGRAM",
                        help="a name from `interlock list`, or one or more .c files")
    parser.add_compiler_options()
    parser.add_machine_options(f"{DEFAULT_TIME_LIMIT:g}; none if input is a terminal")
    parser.add_argument("--with", dest="others", action="append", default=[], metavar="PROGRAM",
                        help="load another program too, for the first to spawn")
    end = words.index("--") if "--" in words else len(words)
    options = parser.parse(words[:end])

    program = Program(options.program)
    if options.gcc_options:
        program.use_source()
    programs = [program, *(Program([word]) for word in options.others)]
    if options.program == ["shell"]:
        programs = _with_bundled(programs)
    if options.timeout is None:
        options.timeout = 0 if os.isatty(inputs.STDIN) else DEFAULT_TIME_LIMIT
    return _boot(programs, [program.name, *words[end + 1:]], options, inputs.Input())


def shell(words: list[str]) -> int:
    parser = Parser("shell", "[OPTIONS] [FILE.c ...]",
                    "Boots to the shell. `poweroff` or Ctrl-A X quits.", ENVIRONMENT)
    parser.add_argument("files", nargs="*", metavar="FILE.c",
                        help="a program to offer beside the bundled ones")
    parser.add_compiler_options()
    parser.add_machine_options("none")
    options = parser.parse(words)
    options.timeout = options.timeout or 0
    programs = _with_bundled([Program([file]) for file in options.files])
    source = inputs.Keyboard() if os.isatty(inputs.STDIN) else inputs.Input(by_line=True)
    try:
        return _boot(programs, ["shell"], options, source)
    except inputs.Quit:
        print(file=sys.stderr)
        return 0


def list_programs(words: list[str]) -> int:
    Parser("list", "", "Prints each bundled program's name and summary.").parse_args(words)
    sources = bundled_sources()
    width = max(map(len, sources), default=0)
    for name, source in sources.items():
        print(f"{name:{width}}  {summary(source)}".rstrip())
    return 0


COMMANDS: dict[str, Callable[[list[str]], int]] = {
    "run": run,
    "shell": shell,
    "list": list_programs,
}


def main(words: list[str]) -> int:
    _open_standard_streams()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _raise_signalled)
    try:
        status = _dispatch(words)
        sys.stdout.flush()
        return status
    except Signalled as signalled:
        return _die_of(signalled.args[0])
    except BrokenPipeError:
        return _die_of(signal.SIGPIPE)
    except Failure as failure:
        print(f"interlock: {failure}", file=sys.stderr)
    except OSError as error:
        subject = f"{error.filename}: " if error.filename else ""
        print(f"interlock: {subject}{error.strerror or error}", file=sys.stderr)
    return STATUS_FAILED_TO_RUN


def _dispatch(words: list[str]) -> int:
    if not words:
        raise Failure(f"a command is needed\n{HELP}")
    if words[0] in COMMANDS:
        return COMMANDS[words[0]](words[1:])
    if words[0] in ("-h", "--help", "help"):
        print(HELP)
    elif words[0] == "--version":
        print(f"interlock {VERSION}")
    else:
        raise Failure(f"there is no command '{words[0]}'; see `interlock --help`")
    return 0


def _with_bundled(programs: list[Program]) -> list[Program]:
    """Adds every bundled program whose name is not taken."""
    taken = {program.name for program in programs}
    return [Program([name]) for name in bundled_sources() if name not in taken] + programs


def _boot(programs: list[Program], arguments: list[str], options: argparse.Namespace,
          source: inputs.Input) -> int:
    """Builds the programs, and runs the one that arguments[0] names."""
    names = [program.name for program in programs]
    for name in names:
        if names.count(name) > 1:
            raise Failure(f"two programs would both be called '{name}'; rename one")

    tree = Tree()
    other_kernel = os.environ.get("INTERLOCK_KERNEL")
    tree.update([machine.LOADER, *([] if other_kernel else ["kernel.elf"]),
                 *(target for program in programs for target in program.targets)])

    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="interlock-")))
        folder = scratch / "programs"
        folder.mkdir()
        kernel = shutil.copyfile(other_kernel or tree.build / "kernel.elf", scratch / "kernel.elf")
        executables = {program.name: program.build(tree, options.gcc_options, folder)
                       for program in programs}
        terminals = sum(os.isatty(stream) << stream for stream in range(3))
        words = ["host", f"ttys={terminals}", *os.environ.get("INTERLOCK_BOOT", "").split()]
        if isinstance(source, inputs.Keyboard):
            words.append("terminal")
            stack.enter_context(inputs.raw_terminal())
            print("To quit, type poweroff, or press Ctrl-A and then X.", file=sys.stderr)

        boot = grub.Boot(kernel, executables, arguments, words)
        running = stack.enter_context(machine.start(boot, options.cpus, tree.build, scratch))
        reporter = Reporter({**executables, "kernel": kernel}, tree.settings()["TOOLPREFIX"])
        status = Relay(running, source, reporter, options.timeout).run()
    return status


def _cpu_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= machine.CPUS_MAX:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 1 to {machine.CPUS_MAX}")
    return int(text)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"'{text}' is not a number of seconds, 0 or more")


def _open_standard_streams() -> None:
    """If one is closed, the next file that we open would take its place."""
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    sys.stdout = sys.stdout or open(1, "w", closefd=False)
    sys.stderr = sys.stderr or open(2, "w", closefd=False)


class Signalled(BaseException):
    """Unwinds the stack, which ends QEMU, restores the terminal and removes the scratch files."""


def _raise_signalled(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # A second Ctrl-C must not cut the clean-up short.
    raise Signalled(number)


def _die_of(number: int) -> int:
    """A shell stops its loop on Ctrl-C only if its child died of the signal."""
    signal.signal(number, signal.SIG_DFL)
    os.kill(os.getpid(), number)
    return 128 + number
