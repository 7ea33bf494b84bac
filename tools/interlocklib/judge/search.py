"""Builds the locks, and searches them all in one boot."""

import os
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, Optional, Union

from .. import compiler
from ..explore import guest
from ..failure import Failure
from ..session import Session
from . import build, records
from .locks import Lock
from .names import Names
from .verdict import Verdict, explain_refusal

BATCH = "judge-batch"
TARGETS = (*compiler.ARCHIVES, build.ARCHIVE, f"{BATCH}.elf")
LOCKS_PER_BOOT = 48

Outcome = Union[Verdict, Failure]


class Question(NamedTuple):
    threads: int
    states: int
    modes: Sequence[str]  # As user/explore/judge/main.c takes them.
    gcc_options: Sequence[str]


def judge(session: Session, locks: Sequence[Lock], question: Question) -> list[list[Outcome]]:
    """For each lock, an outcome for each mode. One bad lock does not stop the others."""
    def build_one(index: int) -> Optional[Failure]:
        try:
            build.build_lock(session.tree, locks[index].path,
                             [*question.gcc_options, f"-DTHREADS={question.threads}"],
                             _executable(session, index))
        except Failure as failure:
            return failure
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(build_one, range(len(locks))))
    outcomes: list[list[Outcome]] = [[failure] * len(question.modes) if failure else []
                                     for failure in failures]
    built = [index for index, failure in enumerate(failures) if not failure]
    for start in range(0, len(built), LOCKS_PER_BOOT):
        jobs = [(index, mode) for index in built[start:start + LOCKS_PER_BOOT]
                for mode in question.modes]
        for (index, _), outcome in zip(jobs, _search(session, locks, jobs, question)):
            outcomes[index].append(outcome)
    return outcomes


def _executable(session: Session, index: int) -> Path:
    return session.scratch / f"lock{index}"


def _search(session: Session, locks: Sequence[Lock], jobs: Sequence[tuple[int, str]],
            question: Question) -> list[Outcome]:
    session.executables = {BATCH: session.tree.build / f"{BATCH}.elf",
                           **{f"lock{index}": _executable(session, index) for index, _ in jobs}}
    commands = "".join(f"lock{index} {question.threads} {question.states} {mode}\n"
                       for index, mode in jobs)
    capture = guest.capture(session, [BATCH], commands.encode())
    errors = capture.errors.decode(errors="replace").rstrip()
    parts = re.split(r"\nend (-?\d+)\n", capture.output.decode(errors="replace"))
    if capture.status != 0 or len(parts) != 2 * len(jobs) + 1:
        raise Failure(f"the search ended early, with status {capture.status}\n{errors}".rstrip())

    outcomes: list[Outcome] = []
    for (index, mode), text, status in zip(jobs, parts[0::2], parts[1::2]):
        found = records.parse(text if status == "0" else "")
        names = Names(_executable(session, index), session.tree.settings()["TOOLPREFIX"], found,
                      mode != "sc")
        if found.refusal:
            outcomes.append(Failure(explain_refusal(found.refusal, names, locks[index].name)))
        elif not found.states:
            outcomes.append(Failure(f"{locks[index].name} crashed the search, with status "
                                    f"{status}\n{errors}".rstrip()))
        else:
            outcomes.append(Verdict(found, names, question.threads))
    return outcomes
