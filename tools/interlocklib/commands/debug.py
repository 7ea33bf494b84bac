"""`interlock debug`."""

import argparse
from pathlib import Path

from .. import debugger, session
from ..compiler import NO_INLINE_MUTEX
from ..explore.check.debugging import debug_replay
from ..labs.marker import kernel_files_here
from ..options import ENVIRONMENT, Parser
from ..programs import with_bundled

SYNOPSIS = "debug PROGRAM [-- ARGUMENTS]", "run it under gdb, stopped at main"

COMMANDS = """\
Interlock adds these commands to gdb, and `help COMMAND` explains each:
  info kthreads   info locks    kthread          waitgraph      program
  break-lock      break-boost   break-deadlock   step-syscall   line-up

"""


def make_parser() -> Parser:
    parser = Parser("debug", "[OPTIONS] PROGRAM [-- ARGUMENTS]",
                    "Boots under gdb, and stops at main. Leaving gdb ends the machine.",
                    f"{COMMANDS}{ENVIRONMENT}\n  GDB                 the debugger")
    parser.add_machine_options("only for run")
    parser.add_seed_option()
    parser.add_argument("--ex", action="append", default=[], metavar="COMMAND",
                        help="have gdb run this command at main; may be repeated")
    parser.add_argument("--batch", action="store_true", help="leave gdb after those commands")
    parser.add_argument("--input", metavar="FILE", help="the program's standard input")
    parser.add_argument("--listen", type=Path, metavar="SCRIPT",
                        help="start no gdb, but wait for one that is started with -x SCRIPT")
    parser.add_argument("--port", type=_port, metavar="N",
                        help="with --listen: a port on loopback, in place of a Unix socket")
    parser.add_argument("--replay", metavar="TOKEN",
                        help="run the schedule that `check` reported, and stop at its finding too")
    parser.add_file_option()
    parser.add_replace_option()
    parser.add_program()
    return parser


def main(words: list[str]) -> int:
    parser = make_parser()
    options, program, arguments = parser.parse_program(words)
    if options.timeout is not None:
        parser.error("there is no time limit under gdb")
    if options.listen and (options.ex or options.batch or options.input):
        parser.error("--listen starts no gdb, and so takes no --ex, --batch or --input")
    if options.port and not options.listen:
        parser.error("--port needs --listen")
    if options.replay is not None and (options.listen or options.seed is not None):
        parser.error("--replay fixes the schedule, and takes neither --seed nor --listen")

    gdb_options = ["-batch"] if options.batch else []
    gdb_options += [word for command in options.ex for word in ("-ex", command)]
    if options.replay is not None:
        return debug_replay(options, program, arguments, gdb_options)

    program.use_source()  # What make has built is optimized.
    programs = with_bundled([program]) if options.program == ["shell"] else [program]
    with session.prepare(programs, [*options.gcc_options, NO_INLINE_MUTEX], debugger.KERNEL,
                         kernel_files=kernel_files_here(options.replace)) as prepared:
        prepared.seed = options.seed
        if options.listen:
            return debugger.listen(prepared, arguments, options.cpus, options.listen, options.port)
        return debugger.debug(prepared, arguments, options.cpus, gdb_options, options.input)


def _port(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError(f"'{text}' is not a port from 1 to 65535")
    return int(text)
