"""`interlock check`."""

import argparse
import json
import os
import shlex
import sys

from .. import session
from ..explore.check import compile, coverage, lessons, search
from ..explore.check.plan import Plan, Token, hash_input, parse_token
from ..explore.check.report import Report, count, load_names
from ..options import ENVIRONMENT, Parser

SYNOPSIS = "check PROGRAM [-- ARGUMENTS]", "search its schedules for a bug, and explain it"

DEFAULT_SCHEDULES = 10_000
SCHEDULES_MAX = 10 ** 12
# A budget in steps ends the search of a long program, and at the same point on every host.
STEPS_PER_SCHEDULE = 3000

STATUSES = """\
exit status:
  0  nothing found    1  a finding    125  could not build, boot or model the program

"""


def make_parser() -> Parser:
    parser = Parser("check", "[OPTIONS] PROGRAM [-- ARGUMENTS]",
                    "Runs a program under many schedules, and shows one that breaks it.",
                    STATUSES + ENVIRONMENT)
    parser.add_argument("--schedules", type=_budget, metavar="N",
                        help=f"how many schedules to try at most ({DEFAULT_SCHEDULES})")
    parser.add_argument("--no-races", action="store_true", help="leave data races unreported")
    parser.add_argument("--memory", choices=("sc", "tso"),
                        help="sequential consistency, or x86's store buffers (sc)")
    parser.add_argument("--replay", metavar="TOKEN", help="run the schedule that a report names")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_program()
    return parser


def main(words: list[str]) -> int:
    parser = make_parser()
    options, program, arguments = parser.parse_program(words)
    compile.require_source(program)
    token = None if options.replay is None else parse_token(options.replay)
    if token and options.memory and token.tso != (options.memory == "tso"):
        parser.error(f"this token is not for --memory {options.memory}")
    sizes = lessons.small_sizes(options.program, arguments)
    if sizes:
        print(f"interlock: checking {program.name} at a small size: {' '.join(sizes)}",
              file=sys.stderr)
    arguments = [program.name, *sizes, *arguments[1:]]

    with session.prepare([], targets=compile.TARGETS) as prepared:
        built = compile.build(prepared, program, options.gcc_options, arguments)
        if token:
            token.require_program(built.fingerprint)
            plan = search.replay_plan(token)
            plan.races &= not options.no_races
        else:
            schedules = options.schedules or DEFAULT_SCHEDULES
            plan = Plan(options.memory == "tso", not options.no_races, schedules,
                        max(schedules, DEFAULT_SCHEDULES) * STEPS_PER_SCHEDULE)
        plan.refuses_deadlock = built.handles_deadlock
        outcome = search.Search(prepared, arguments).run(plan)
        records, progress = outcome.records, outcome.progress
        names = load_names(prepared.tree, built.executable, records)

        result: dict[str, object] = {
            "finding": None, "schedules": progress.schedules, "exhaustive": outcome.exhaustive,
            "too_long": coverage.is_too_long(outcome, plan),
            "limits": coverage.limits(outcome, plan), "memory": "tso" if plan.tso else "sc",
            "search_seconds": progress.nanoseconds / 1e9, "guest_bytes": progress.memory,
        }
        if records.finding and outcome.schedule:
            report = Report(records, records.finding, names)
            replay = Token(built.fingerprint, plan.tso, plan.races, hash_input(outcome.input),
                           outcome.schedule).text()
            result.update(finding=report.kind, message=report.headline(), details=report.details(),
                          replay=replay, steps=[step.as_json() for step in report.steps()],
                          output=records.output.decode(errors="replace"))
            how = "Replayed" if token else f"Found in schedule {progress.schedules:,}"
            if (records.first_shown or 0) <= 1:
                how += f", with {count(report.switches(), 'switch')} between threads"
            same_input = ", and give it the same input" if outcome.input is not None else ""
            text = (f"{report.text(progress.remarks)}\n\n{how}. To see it again (`debug` in place "
                    f"of `check` opens gdb){same_input}:\n"
                    f"  {_replay_command(options, arguments, replay)}")
        else:
            result.update(message=coverage.headline(outcome, plan, names))
            text = coverage.text(outcome, plan, names)
    sys.stdout.buffer.write(os.fsencode((json.dumps(result) if options.json else text) + "\n"))
    return 1 if result["finding"] else 0


def _budget(text: str) -> int:
    if not text.isascii() or not text.isdecimal() or not 1 <= int(text[:20]) <= SCHEDULES_MAX:
        raise argparse.ArgumentTypeError(f"'{text}' is not a number from 1 to {SCHEDULES_MAX}")
    return int(text)


def _replay_command(options: argparse.Namespace, arguments: list[str], token: str) -> str:
    """The command is named as the user named it, unless the PATH finds it."""
    command = sys.argv[0]
    if os.path.dirname(command) in os.get_exec_path():
        command = os.path.basename(command)
    return shlex.join([command, "check", "--replay", token, *options.gcc_options, *options.program,
                       *(["--", *arguments[1:]] if arguments[1:] else [])])
