"""What a search that found nothing has shown, and what it has not."""

from .names import Names
from .plan import STEPS_MAX, Plan
from .records import Cut, Remark
from .report import count, paragraph
from .search import Outcome

CUTS = {
    Cut.TOO_LONG: f"Some schedules were cut off after {STEPS_MAX:,} steps.",
    Cut.TOO_MANY_THREADS: "Schedules were cut off at their 1,025th thread.",
    Cut.TOO_MUCH_MEMORY: "Some schedules were cut off because they used too much memory.",
    Cut.AFTER_EXIT: "Threads that outlived main were followed for at most 1,000 more steps.",
    Cut.STORE_BUFFER: "A store buffer was emptied after 32 stores with no fence.",
    Cut.THREAD_STATE: "The program depends on which threads are blocked, which is only sampled.",
    Cut.UNSEEN_WRITE: "A thread spins on a variable that the C library writes, with no hook.",
    Cut.PARTIAL_WAKE: "Where a futex_wake woke several of its waiters, not every set was tried.",
}
SCHEDULES_ENOUGH = 2000  # A search that the budget of work ends after so many is a fair sample.
TOO_LONG = Cut.TOO_LONG | Cut.TOO_MANY_THREADS | Cut.TOO_MUCH_MEMORY

REMARKS = {
    Remark.SPURIOUS: "A schedule has at most one spurious wake-up.",
    Remark.PRIORITIES: "Priorities were ignored: any thread may run at any time.",
}


def has_stalled(outcome: Outcome) -> bool:
    return (outcome.records.ending or ("",))[0] == "stalled"


def is_too_long(outcome: Outcome, plan: Plan) -> bool:
    """Whether the program's size, and not the budget of schedules, ended the search."""
    if outcome.records.finding or outcome.exhaustive:
        return False
    progress = outcome.progress
    return (has_stalled(outcome) or bool(progress.cuts & TOO_LONG)
            or progress.schedules < min(plan.schedules, SCHEDULES_ENOUGH))


def limits(outcome: Outcome, plan: Plan) -> list[str]:
    progress = outcome.progress
    sentences = [text for cut, text in CUTS.items() if progress.cuts & cut]
    sentences += [text for remark, text in REMARKS.items() if progress.remarks & remark]
    if not plan.races:
        sentences.append("Data races were not looked for.")
    return sentences


def headline(outcome: Outcome, plan: Plan, names: Names) -> str:
    schedules = count(outcome.progress.schedules, "schedule")
    if has_stalled(outcome):
        assert outcome.records.ending
        place = names.place(outcome.records.place)
        return (f"too long to explore: thread {outcome.records.ending[1] + 1} ran for seconds with "
                f"no access that the search can see{f', after {place}' if place else ''}")
    if plan.schedules == 0:
        return "nothing found in this schedule"
    if outcome.exhaustive:
        return f"nothing found: the search was exhaustive, and took {schedules}"
    if is_too_long(outcome, plan):
        return (f"too long to explore: nothing found in {schedules} of up to "
                f"{count(outcome.progress.longest, 'step')}")
    return f"nothing found in {schedules}; the search was not exhaustive"


def text(outcome: Outcome, plan: Plan, names: Names) -> str:
    progress = outcome.progress
    model = "with x86's store buffers" if plan.tso else "under sequential consistency"
    if has_stalled(outcome):
        body = ("Look there for a long computation to shrink, an endless loop over local "
                "variables, or a spin on inline assembly.")
    elif plan.schedules == 0:
        body = ""
    elif outcome.exhaustive:
        body = (f"Every order of the steps of {count(progress.threads, 'thread')} is covered, for "
                f"this input and {model}.")
    elif is_too_long(outcome, plan):
        body = _what_to_shrink(outcome, names)
    else:
        body = (f"These are a sample of the orders of {count(progress.threads, 'thread')} and up "
                f"to {count(progress.longest, 'step')}, {model}, so a bug may remain. Fewer "
                "threads or rounds, or a larger --schedules, would cover more.")
    sentences = " ".join([body, *limits(outcome, plan)]).strip()
    return "\n".join(filter(None, [headline(outcome, plan, names), paragraph(sentences)]))


def _what_to_shrink(outcome: Outcome, names: Names) -> str:
    pc, steps = outcome.records.busiest
    place = names.place(pc)
    where = (f"In one schedule, {place} alone took {count(steps, 'step')}. If that loop should "
             "have ended, look there; if not, shrink it. " if place else "")
    return (f"{where}Two or three threads and two or three rounds show most bugs, and an endless "
            "loop needs a bound.")
