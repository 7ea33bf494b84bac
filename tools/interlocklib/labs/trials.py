"""Runs the commands of a lab's tests on the files of the present folder.

Those that search the same program share one build, and as far as possible one boot.
"""

import argparse
import functools
import re
import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Optional

from .. import overlay, session
from ..commands import check as check_command
from ..commands import judge as judge_command
from ..explore.check import batch, compile, coverage, search, verdict
from ..explore.check.kernel import findings
from ..explore.check.plan import Plan
from ..explore.judge import compile as judge_compile
from ..explore.judge import locks, report
from ..explore.judge import search as judge_search
from ..explore.judge.verdict import PROPERTIES
from ..explore.text import paragraph
from ..failure import Failure
from ..pages import check as check_page
from ..pages import judge as judge_page
from ..programs import Program
from ..tree import Tree

# For a command with --preemptions and no --schedules. A right answer takes a small part of it.
BOUNDED_SCHEDULES = 30_000
# In a plain check. The usual budget would be spent on a program that never ends.
STEPS_PER_SCHEDULE = 600
SCHEDULES_LEAST = 100  # A sample of fewer shows nothing.
STALLS_MAX = 2  # Each takes 10 s.

TARGETS = ("kernel.elf", compile.SOLO_KERNEL, compile.KERNEL_RUNTIME, *compile.TARGETS,
           *judge_compile.TARGETS, overlay.target(overlay.SIMULATED))

# In a lab it is known who is at fault, and that the program has its arguments.
NEEDLESS = re.compile("|".join(map(re.escape, [
    *(f"\n  {sentence}" for sentence in findings.BLAMES), f"{paragraph(coverage.NO_THREAD)}\n\n"])))

Command = tuple[str, ...]
Pages = dict[Command, str]  # For each command that has failed.


class Check(NamedTuple):
    command: Command
    options: argparse.Namespace
    program: Program
    arguments: list[str]

    @staticmethod
    def parse(command: Command) -> "Check":
        check = Check(command, *check_command.make_parser().parse_program(list(command[1:])))
        if check.options.replay or check.options.outcomes or not check.program.sources:
            raise Failure(f"`{shlex.join(command)}` should search .c files for a finding")
        return check

    @property
    def build_key(self) -> tuple[object, ...]:
        return (self.options.kernel, *self.program.sources, *self.options.gcc_options,
                *self.options.replace)

    def plan(self, built: compile.Built) -> Plan:
        options = argparse.Namespace(**vars(self.options))
        if options.preemptions is not None:
            options.schedules = options.schedules or BOUNDED_SCHEDULES
        plan = check_command.search_plan(options)
        plan.work = plan.work if plan.cpus else plan.schedules * STEPS_PER_SCHEDULE
        plan.input = b""
        plan.arguments = "".join(f"{word}\0" for word in self.arguments).encode()
        built.complete(plan)
        return plan


class Searcher:
    def __init__(self, tree: Tree, kernel_files: overlay.Files, scratch: Path,
                 pages: Optional[Pages] = None) -> None:
        self._pages = pages
        self._tree = tree
        self._kernel_files = kernel_files
        self._scratch = scratch
        self._stalls = 0
        self._kernels: dict[tuple[tuple[str, str], ...], list[str]] = {}

    def run(self, checks: Sequence[Check]) -> Iterator[tuple[Check, Optional[str]]]:
        """All have one build_key. Gives what went wrong in each, or None."""
        first = checks[0]
        with session.prepare([], kernel=compile.SOLO_KERNEL, fixed_kernel=True) as prepared:
            built = compile.build(prepared, first.program, first.options.gcc_options,
                                  with_kernel=first.options.kernel, kernel=self._kernel_for(first))
            while checks and self._stalls < STALLS_MAX:
                plans = [check.plan(built) for check in checks]
                results = batch.run(prepared, first.program.name, plans)
                for check, plan, records in zip(checks, plans, results):
                    if isinstance(records, batch.Stall):
                        self._stalls += 1
                        yield check, _endless(check, records.report.removeprefix("thread 1 "))
                        continue
                    try:
                        outcome = search.Search(prepared, check.arguments).conclude(plan, records)
                        yield check, self._fault(check, plan, outcome._replace(input=None), built)
                    except Failure as failure:
                        yield check, f"The search could not go on: {failure}"
                checks = checks[len(results):]
        for check in checks:
            yield check, f"It was not run, as {STALLS_MAX} searches were caught in a loop."

    def _kernel_for(self, check: Check) -> Sequence[str]:
        files = {**self._kernel_files, **dict(check.options.replace)}
        if not (check.options.kernel and files):
            return ()
        key = tuple(check.options.replace)
        if key not in self._kernels:
            scratch = self._scratch / f"kernel{len(self._kernels)}"
            self._kernels[key] = []
            self._kernels[key] = overlay.Overlay(self._tree, overlay.SIMULATED, files,
                                                 scratch).simulated()
        if not self._kernels[key]:
            raise Failure("the kernel does not build, as an earlier test says")
        return self._kernels[key]

    def _fault(self, check: Check, plan: Plan, outcome: search.Outcome,
               built: compile.Built) -> Optional[str]:
        """A pass needs a search in which every schedule ended, and that got somewhere."""
        progress = outcome.progress
        is_enough = (progress.schedules >= min(plan.schedules, SCHEDULES_LEAST)
                     if plan.preemptions is None
                     else progress.bounds_covered > min(plan.preemptions, 1))
        is_cut = progress.schedules_cut and not plan.schedule.limit
        if (outcome.exhaustive or is_enough) and not (
                outcome.records.finding or is_cut or progress.cuts & coverage.TOO_LARGE):
            return None
        built = built.for_arguments(check.options.gcc_options, check.arguments)
        answer = verdict.give(
            outcome, plan, built, self._tree.tool_prefix,
            functools.partial(check_command.replay_command, "interlock", check.options,
                              check.arguments))
        if not answer.fields["finding"]:
            return _endless(check, answer.text)
        text = NEEDLESS.sub("", answer.text)
        if self._pages is not None:
            self._pages[check.command] = check_page.render(
                answer._replace(text=text), shlex.join(check.command))
        return text


def _endless(check: Check, text: str) -> str:
    return (f"It did not end, or took far more steps than it should:\n{text}\n\n"
            f"To see it again:\n  interlock {shlex.join(check.command)}")


class Judgement(NamedTuple):
    command: Command
    answers: dict[str, Optional[bool]]
    text: str

    def fault(self, requires: Sequence[str]) -> Optional[str]:
        lacking = [PROPERTIES[name] for name in requires if not self.answers[name]]
        if not lacking:
            return None
        return (f"The judge did not find that it has: {', '.join(lacking)}.\n\n{self.text}\n\n"
                f"To see it again:\n  interlock {shlex.join(self.command)}")


def parse_judge(command: Command) -> argparse.Namespace:
    options = judge_command.parse(list(command[1:]))
    if len(options.locks) != 1:
        raise Failure(f"`{shlex.join(command)}` should judge one lock")
    return options


def judge(command: Command, pages: Optional[Pages]) -> Judgement:
    options = parse_judge(command)
    lock = locks.find(options.locks[0], options.threads)
    question = judge_command.question_of(options)._replace(
        states_listed=0 if pages is None else judge_page.STATES_MAX)
    with session.prepare([], targets=judge_compile.TARGETS) as prepared:
        [[outcome]] = judge_search.judge(prepared, [lock], question)
        if isinstance(outcome, Failure):
            raise outcome
        if pages is not None and outcome.records.paths:
            pages[command] = judge_page.render({lock.name: outcome}, options.memory)
        return Judgement(command, outcome.answers, report.text(lock.name, outcome, options.memory))
