"""`interlock run`."""

import os
from pathlib import Path
from typing import Optional

from .. import files, inputs, session, world
from ..failure import Failure
from ..labs.marker import kernel_files_here
from ..options import ENVIRONMENT, STATUSES, Parser
from ..programs import Program, with_bundled
from ..symbols import Symbols
from ..trace import views

SYNOPSIS = "run PROGRAM [-- ARGUMENTS]", "run a bundled program, or one or more .c files"

DEFAULT_TIME_LIMIT = 60.0


def make_parser() -> Parser:
    parser = Parser("run", "[OPTIONS] PROGRAM [-- ARGUMENTS]",
                    "Boots, runs one program and exits with its status.", STATUSES + ENVIRONMENT)
    parser.add_machine_options(f"{DEFAULT_TIME_LIMIT:g}; none if input is a terminal")
    parser.add_seed_option()
    views.add_options(parser)
    parser.add_argument("--with", dest="others", action="append", default=[], metavar="PROGRAM",
                        help="load another program too, for the first to spawn")
    parser.add_file_option()
    parser.add_argument("--save", type=Path, metavar="DIR",
                        help="afterwards, put the files that the program wrote in this folder")
    parser.add_program()
    return parser


def main(words: list[str]) -> int:
    options, program, arguments = make_parser().parse_program(words)
    wanted = views.Views(options)
    if options.save:
        files.require_folder(options.save)

    programs = [program, *(Program([word]) for word in options.others)]
    if options.program == ["shell"]:
        programs = with_bundled(programs)
    if options.timeout is None:
        options.timeout = 0 if os.isatty(inputs.STDIN) else DEFAULT_TIME_LIMIT
    with session.prepare(programs, options.gcc_options,
                         kernel_files=kernel_files_here()) as prepared:
        prepared.seed = options.seed
        source = prepared.standard_input()
        wanted.prepare(prepared)
        has_files = files.opens_files(prepared.executables[program.name])
        if has_files:
            prepared.keep_memory()
        status = prepared.run(arguments, options.cpus, source, options.timeout)
        if has_files:
            _conclude_files(prepared, options.save)
        wanted.write(prepared, arguments, status)
        return status


def _conclude_files(prepared: session.Session, folder: Optional[Path]) -> None:
    kernel = Symbols(prepared.kernel, prepared.tree.tool_prefix)
    try:
        with open(prepared.keep_memory(), "rb") as memory:
            files.conclude(world.World(memory, kernel.find_object("first_page_table")), folder)
    except Failure:
        if folder:  # A hint is not worth the program's status.
            raise
