"""`interlock check`."""

import argparse
import codecs
import functools
import json
import os
import shlex
import sys
from pathlib import Path
from typing import Optional

from .. import inputs, outputs
from ..explore.check import compile, lessons, search, verdict
from ..explore.check.plan import (CPUS_MAX, PREEMPTIONS_MAX, STEPS_MAX, Expectation, Plan,
                                  parse_token)
from ..failure import Failure
from ..labs import marker
from ..options import ENVIRONMENT, Parser, usable_cores, whole_number
from ..pages import check as check_page
from ..pages import page

SYNOPSIS = "check PROGRAM [-- ARGUMENTS]", "search its schedules for a bug, and explain it"

SCHEDULES_MAX = 10 ** 12
JOBS_MAX = 1024
DEFAULT_CPUS = 2

STATUSES = """\
exit status:
  0  nothing found    1  a finding    125  could not build, boot or model the program

"""


def make_parser() -> Parser:
    parser = Parser("check", "[OPTIONS] PROGRAM [-- ARGUMENTS]",
                    "Runs a program under many schedules, and shows one that breaks it.",
                    STATUSES + ENVIRONMENT)
    parser.add_argument("--schedules", type=whole_number(1, SCHEDULES_MAX), metavar="N",
                        help=f"how many schedules to try at most ({search.SCHEDULES}, or "
                        f"{search.KERNEL_SCHEDULES} with --kernel)")
    parser.add_argument("--steps", type=whole_number(1, STEPS_MAX), metavar="N",
                        help="end each schedule after so many steps")
    parser.add_argument("--jobs", type=whole_number(1, JOBS_MAX), metavar="N",
                        help="how many of the host's cores a large search may use (all)")
    parser.add_argument("--no-races", action="store_true", help="leave data races unreported")
    parser.add_argument("--no-misuse", action="store_true",
                        help="go on past a misuse that glibc tolerates, as glibc would")
    parser.add_argument("--expect", type=Path, metavar="FILE",
                        help="make any other standard output a finding")
    parser.add_argument("--outcomes", action="store_true",
                        help="list each different result, in place of stopping at a race")
    parser.add_argument("--memory", choices=("sc", "tso"),
                        help="sequential consistency, or x86's store buffers (sc)")
    parser.add_argument("--kernel", action="store_true",
                        help="search the kernel's own source too, in place of the model of it")
    parser.add_argument("--cpus", type=whole_number(1, CPUS_MAX), metavar="N",
                        help=f"with --kernel: how many CPUs to simulate ({DEFAULT_CPUS})")
    parser.add_argument("--preemptions", type=whole_number(0, PREEMPTIONS_MAX), metavar="N",
                        help="with --kernel: try every schedule with up to so many, and no others")
    parser.add_replace_option()
    parser.add_file_option()
    parser.add_argument("--replay", metavar="TOKEN", help="run the schedule that a report names")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_html_option("the failing schedule, to step through")
    parser.add_program()
    return parser


def main(words: list[str]) -> int:
    parser = make_parser()
    options, program, arguments = parser.parse_program(words)
    compile.require_source(program)
    token = None if options.replay is None else parse_token(options.replay)
    if token and options.memory and token.tso != (options.memory == "tso"):
        parser.error(f"this token is not for --memory {options.memory}")
    if options.cpus and not (options.kernel or token):
        parser.error("--cpus needs --kernel; the model lets any thread run at any time")
    if options.preemptions is not None and not options.kernel:
        parser.error("--preemptions needs --kernel")
    if token and ((options.kernel and not token.cpus) or options.cpus not in (None, token.cpus)):
        parser.error(f"this token is for --kernel --cpus {token.cpus}" if token.cpus
                     else "this token is not for --kernel")
    with_kernel = bool(token.cpus) if token else options.kernel
    if options.replace and not with_kernel:
        parser.error("--replace needs --kernel")
    if options.expect and options.outcomes:
        parser.error("--outcomes lists every output, and --expect allows one; choose between them")
    if options.html:
        outputs.require_writable("--html", options.html, "HTML")
    plan = None if token else search_plan(options)
    if not with_kernel:
        marker.warn_that_kernel_is_modelled()
    sizes = lessons.small_sizes(options.program, arguments, with_kernel)
    if sizes:
        print(f"interlock: checking {program.name} at a small size: {' '.join(sizes)}",
              file=sys.stderr)
    arguments = [program.name, *sizes, *arguments[1:]]

    with compile.prepare(with_kernel) as prepared:
        kernel = compile.own_kernel(prepared, options.replace) if with_kernel else ()
        if token:
            lessons.use_source_of_token(prepared, program, token, options.gcc_options, arguments)
        build = functools.partial(compile.build, prepared, program, options.gcc_options, arguments,
                                  with_kernel=with_kernel, kernel=kernel)
        built = build(version=token.version if token else 2)
        if token:
            token.require_program(built.fingerprint)
            plan = search.replay_plan(token)
            plan.races &= not options.no_races
            _expect(plan, options.expect)
        assert plan
        built.complete(plan)
        plan.may_divide = True
        # More would only slow each other down, until the guard on the clock ended them.
        jobs = min(options.jobs or JOBS_MAX, usable_cores())
        searcher = search.Search(prepared, arguments, jobs)
        outcome = searcher.follow(plan, token) if token else searcher.run(plan)
        if not outcome:
            print("interlock: this token no longer leads where it did, perhaps as "
                  f"{search.likely_change(plan)}; searching again", file=sys.stderr)
            built = build() if plan.version == 1 else built
            plan = search.search_in_place_of(plan, options.schedules, options.preemptions,
                                             options.steps or 0)
            built.complete(plan)
            outcome = searcher.run(plan)
        answer = verdict.give(outcome, plan, built, prepared.tree.tool_prefix,
                              functools.partial(replay_command, _own_name(), options, arguments))
        text = json.dumps(answer.fields) if options.json else answer.text
        sys.stdout.buffer.write(os.fsencode(text + "\n"))
        if options.html:
            title = shlex.join(["check", *options.program, *arguments[1:]])
            page.write(options.html, check_page.render(answer, title))
    return 1 if answer.fields["finding"] else 0


def search_plan(options: argparse.Namespace) -> Plan:
    plan = search.search_plan(options.schedules,
                              (options.cpus or DEFAULT_CPUS) if options.kernel else 0,
                              options.preemptions)
    plan.tso, plan.races = options.memory == "tso", not (options.no_races or options.outcomes)
    plan.schedule.limit = options.steps or 0
    plan.tolerates_misuse, plan.outcomes = options.no_misuse, options.outcomes
    _expect(plan, options.expect)
    return plan


def _expect(plan: Plan, path: Optional[Path]) -> None:
    if path:
        plan.expects, plan.expected = Expectation.TEXT, _read_expected(path)


def _read_expected(path: Path) -> bytes:
    """Windows may have put a byte-order mark first, or saved it as UTF-16."""
    with open(path, "rb") as file:
        data = file.read(inputs.PRELOAD_MAX + 1)
    if len(data) > inputs.PRELOAD_MAX:
        raise Failure(f"{path} is longer than {inputs.PRELOAD_MAX >> 20} MiB, which is more than a "
                      "schedule can print")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _own_name() -> str:
    """The command is named as the user named it, unless the PATH finds it."""
    command = sys.argv[0]
    return os.path.basename(command) if os.path.dirname(command) in os.get_exec_path() else command


def replay_command(name: str, options: argparse.Namespace, arguments: list[str],
                   token: str) -> list[str]:
    return [name, "check", "--replay", token,
            *(f"--replace={path}={file}" for path, file in options.replace),
            *(f"--file={path}" for path in options.files), *options.gcc_options,
            *options.program, *(["--", *arguments[1:]] if arguments[1:] else [])]
