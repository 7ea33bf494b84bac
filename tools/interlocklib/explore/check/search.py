"""Boots the guest as often as a check needs: once, unless the search is large enough to divide or
the program kills its process."""

import dataclasses
import os
import re
import sys
from collections.abc import Sequence
from typing import Callable, NamedTuple, Optional

from ... import inputs
from ...failure import Failure
from ...session import Session
from ...tree import ROOT
from .. import guest
from .parts import Parts
from .plan import Expectation, Plan, Schedule, Token, hash_input
from .records import EXHAUSTIVE, Finding, Progress, Records, Result

FAULT_STATUSES = (132, 136, 139)

SCHEDULES = 10_000
# A budget in steps ends the search of a long program, and at the same point on every host.
STEPS_PER_SCHEDULE = 3000
# A schedule of --kernel goes on from a state that was put back, and ends at one that is known.
KERNEL_SCHEDULES = 50_000
BOUNDED_SCHEDULES = 1_000_000  # With --preemptions, where the budget is only a last guard.
KERNEL_STEPS_PER_SCHEDULE = 50
# With --kernel, the seconds after which a loop that has no hook ends the boot with STALLED.
PATIENCE = "patience=10"
STALLED = 124
WANTS_INPUT = ("wants-input", 0)

DIVERGED = ("the program did not do the same when it was given the same schedule again; it may be "
            "using inline assembly, or writing outside its own variables")

# As in user/explore/check/program/files.c.
UNMODELLED = ("calls fork()", "makes a pipe", "uses System V semaphores",
              "enlarges a file that it has mapped")


class Misfit(Failure):
    """A token counts steps, and the kernel or the compiler now makes others."""


class Outcome(NamedTuple):
    records: Records
    progress: Progress
    exhaustive: bool
    schedule: Optional[Schedule]
    input: Optional[bytes]
    results: Sequence[Result] = ()


def read_input() -> bytes:
    """Every schedule gets the same standard input, so all of it is read at once."""
    if os.isatty(inputs.STDIN):
        print("interlock: the program reads its input; type all of it, and then Ctrl-D",
              file=sys.stderr)
    data = sys.stdin.buffer.read(inputs.PRELOAD_MAX + 1) if sys.stdin else b""
    if len(data) > inputs.PRELOAD_MAX:
        raise Failure(f"standard input is longer than {inputs.PRELOAD_MAX >> 20} MiB, which is too "
                      "much to give to every schedule")
    return data


def search_plan(schedules: Optional[int], cpus: int, preemptions: Optional[int] = None) -> Plan:
    """With the default for no `schedules`. `cpus` is 0 but for a search of the kernel."""
    if cpus:
        schedules = schedules or (KERNEL_SCHEDULES if preemptions is None else BOUNDED_SCHEDULES)
        return Plan(False, True, schedules, schedules * KERNEL_STEPS_PER_SCHEDULE, cpus=cpus,
                    preemptions=preemptions)
    schedules = schedules or SCHEDULES
    return Plan(False, True, schedules, max(schedules, SCHEDULES) * STEPS_PER_SCHEDULE)


def replay_plan(token: Token, data: Optional[bytes] = None) -> Plan:
    """`data` is the program's input, if that is not our own."""
    plan = Plan(token.tso, token.races, schedule=token.schedule, version=token.version,
                tolerates_misuse=token.tolerates_misuse, outcomes=token.outcomes,
                expects=token.expects, doubts_copies=token.doubts_copies, cpus=token.cpus,
                is_from_token=True)
    if token.input_hash:
        plan.input = read_input() if data is None else data
        if hash_input(plan.input) != token.input_hash:
            raise Failure("this token is for a run with other standard input; give it the same")
    return plan


def search_in_place_of(replay: Plan, schedules: Optional[int], preemptions: Optional[int],
                       steps: int) -> Plan:
    """It looks for what that replay did, within these limits."""
    return dataclasses.replace(
        search_plan(schedules, replay.cpus, preemptions), schedule=Schedule(limit=steps),
        tso=replay.tso, races=replay.races, tolerates_misuse=replay.tolerates_misuse,
        outcomes=replay.outcomes and not replay.expects, expects=replay.expects,
        expected=replay.expected, input=replay.input, may_divide=replay.may_divide)


def likely_change(plan: Plan) -> str:
    """Why a token may have gone astray."""
    return "the kernel has changed" if plan.cpus else "it was made with another gcc"


class Search:
    def __init__(self, session: Session, arguments: Sequence[str], jobs: int = 1) -> None:
        """`jobs` is how many machines may run at once."""
        self._session = session
        self._arguments = arguments
        self._jobs = jobs

    def run(self, plan: Plan) -> Outcome:
        if plan.schedules == 0:
            return self._replay(plan)
        records = self._search(plan)
        if records.ending == WANTS_INPUT:
            plan.input = read_input()
            records = self._search(plan)
        progress, results = records.progress, records.results
        exhaustive = records.ending == EXHAUSTIVE
        # An outcome that ends badly is a finding too.
        bad = sorted((result.schedule for result in results if result.status),
                     key=lambda schedule: len(schedule.turns))
        schedule = records.schedule or next(iter(bad), None)
        if schedule and records.first_shown is None:
            records = self._boot(dataclasses.replace(plan, schedules=0, schedule=schedule))
        if schedule and not records.finding:
            raise Failure(DIVERGED)
        return Outcome(records, progress, exhaustive, schedule, plan.input, results)

    def conclude(self, plan: Plan, records: Records) -> Outcome:
        """For a search that batch.py has run. One that a fault has ended needs more boots."""
        if not records.ending:
            return self.run(plan)
        _refuse_if_unfit(records, plan)
        if records.schedule and not records.finding:
            raise Failure(DIVERGED)
        return Outcome(records, records.progress, records.ending == EXHAUSTIVE, records.schedule,
                       plan.input)

    def follow(self, plan: Plan, token: Token) -> Optional[Outcome]:
        """Replays it. Gives None if it has gone astray, and a new search must say what has become
        of its finding."""
        # A search needs the output that was expected, which no token holds.
        if plan.expects == Expectation.NOTHING_RIGHT:
            return self._replay(plan)
        try:
            outcome = judged = self._replay(plan)
            if not outcome.records.finding and token.races and not plan.races:
                judged = self._replay(dataclasses.replace(plan, races=True))
        except Misfit:
            return None
        return outcome if judged.records.finding or token.outcomes else None

    def _replay(self, plan: Plan) -> Outcome:
        records = self._boot(dataclasses.replace(plan, finds_salt=plan.version == 1))
        plan.visit_salt = records.visit_salt
        if plan.version == 1 and not records.ending and records.first_shown is None:
            records = self._boot(plan)  # The fault that it replays came before any report.
        if records.ending == WANTS_INPUT:
            plan.input = read_input()
            records = self._boot(plan)
        progress = Progress(1, remarks=records.progress.remarks,
                            remark_place=records.progress.remark_place)
        return Outcome(records, progress, False, plan.schedule, plan.input)

    def _search(self, plan: Plan) -> Records:
        return Parts(plan, self._search_part, self._jobs).run()

    def _search_part(self, plan: Plan, watch: Callable[[Records], None]) -> Records:
        records = self._boot(plan, watch)
        if records.ending or records.schedule:
            return records
        # A fault took the schedule with it. But the search is the same every time, so it can be
        # run again, and made to announce each choice as it nears the place.
        return self._boot(dataclasses.replace(plan, journal_from=records.progress.schedules + 1),
                          watch)

    def _boot(self, plan: Plan, watch: Callable[[Records], None] = lambda _: None) -> Records:
        records = Records()

        def receive(data: bytes) -> None:
            records.feed(data)
            watch(records)

        self._session.boot_words += [PATIENCE] if plan.cpus else []
        session = (guest.sibling(self._session, str(plan.part.number)) if plan.part.number
                   else self._session)
        result = guest.capture(session, self._arguments, plan.encode(), 0, receive)
        report = result.errors.decode(errors="replace").strip()
        if not records.ending and result.status not in (*FAULT_STATUSES, STALLED):
            raise Failure(f"the search ended with status {result.status}\n{report}".strip())
        if not records.ending and records.first_shown is not None:
            thread = records.steps[-1].thread if records.steps else 1
            # The kernel knows only the one thread that all the program's run in.
            text = re.sub(r"^.*?thread 1\b( \(.*?\))? ", "", report.split("\n")[0])
            is_overflow = "stack overflow" in report
            in_kernel = plan.cpus and re.search(r" at (\S*/)?kernel/\w+/\w+\.[ch]:", text)
            records.finding = Finding("stack-overflow" if is_overflow else
                                      "kernel-fault" if in_kernel else "fault", thread, text=text)
        if not records.ending and result.status == STALLED and " at kernel/" not in report:
            records.ending = ("stalled", 0)
        _refuse_if_unfit(records, plan)
        return records


def _refuse_if_unfit(records: Records, plan: Plan) -> None:
    ending, detail = records.ending or ("", 0)
    if ending == "refused":
        table = (ROOT / "lib/include/interlock/syscalls.def").read_text()
        call = re.search(rf"SYSCALL\({detail}, (\w+)", table)
        raise Failure(f"the program makes the system call {call[1] if call else detail}, which "
                      f"`check` cannot model; see {ROOT / 'docs/check.md'}")
    if ending == "unmodelled":
        raise Failure(f"the program {UNMODELLED[detail]}, and `check` models only threads that "
                      "share memory and files; try `interlock run` with several --seed numbers")
    if ending == "no-memory":
        raise Failure(f"there is no room for a second copy of the program's {detail:,} bytes of "
                      "data; make its arrays smaller")
    if ending == "large-kernel":
        raise Failure(f"the kernel has {detail:,} bytes of variables, which is more than the "
                      "search can follow; make its tables smaller")
    if ending == "diverged" and plan.is_from_token:
        raise Misfit(f"this token's schedule does not fit, perhaps as {likely_change(plan)}; "
                     "search again for a new one")
    if ending in ("diverged", "garbled", "bad-plan"):
        raise Failure(DIVERGED)
