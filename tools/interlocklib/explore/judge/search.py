"""Builds the locks, and searches them all in one boot."""

import os
import re
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Optional, Union

from ...failure import Failure
from ...session import Session
from .. import guest
from . import compile, optimization, records
from .compile import BATCH
from .locks import Lock
from .names import Names
from .plan import Question, Task
from .verdict import Verdict, explain_refusal

LOCKS_PER_BOOT = 48

Outcome = Union[Verdict, Failure]

WITNESS = Task(Lock(optimization.WITNESS.name, str(optimization.WITNESS)),
               Question(2, 100_000, ["sc"], []))


def judge(session: Session, locks: Sequence[Lock], question: Question) -> list[list[Outcome]]:
    """For each lock, an outcome for each mode. One bad lock does not stop the others."""
    tasks = [WITNESS, *(Task(lock, question) for lock in locks)]
    (witness,), *outcomes = _judge_with(session, tasks, optimization.options(session.tree))
    if fault := optimization.find_fault(witness):
        print(f"interlock: warning: when this gcc optimizes, {fault}. So the locks are not "
              "optimized, and one that counts its spins may get no verdict.", file=sys.stderr)
        (witness,), *outcomes = _judge_with(session, tasks, optimization.NONE)
    if fault := optimization.find_fault(witness):
        raise Failure(f"no verdict can be trusted, as even with no optimization {fault}")
    return outcomes


def _judge_with(session: Session, tasks: Sequence[Task],
                optimizing: Sequence[str]) -> list[list[Outcome]]:
    defined: set[str] = set()

    def build_one(index: int) -> Optional[Failure]:
        lock, question = tasks[index]
        try:
            functions = compile.build(
                session.tree, lock.path, [*question.gcc_options, f"-DTHREADS={question.threads}"],
                optimizing, question.atomic, _executable(session, index))
            defined.update(name for name in question.atomic if name in functions)
        except Failure as failure:
            return failure
        return None

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        failures = list(pool.map(build_one, range(len(tasks))))
    for name in tasks[-1].question.atomic if None in failures[1:] else ():
        if name not in defined:
            raise Failure(f"--atomic names {name}, but there is no such function in "
                          f"{'any of the locks' if tasks[2:] else tasks[-1].lock.name}")
    outcomes: list[list[Outcome]] = [[failure] * len(task.question.modes) if failure else []
                                     for task, failure in zip(tasks, failures)]
    built = [index for index, failure in enumerate(failures) if not failure]
    for start in range(0, len(built), LOCKS_PER_BOOT):
        jobs = [(index, mode) for index in built[start:start + LOCKS_PER_BOOT]
                for mode in tasks[index].question.modes]
        for (index, _), outcome in zip(jobs, _search(session, tasks, jobs)):
            outcomes[index].append(outcome)
    return outcomes


def _executable(session: Session, index: int) -> Path:
    return session.scratch / f"lock{index}"


def _command(index: int, question: Question, mode: str) -> str:
    listed = question.states_listed if mode == question.modes[0] else 0
    return f"lock{index} {question.threads} {question.states} {mode} {listed}\n"


def _search(session: Session, tasks: Sequence[Task],
            jobs: Sequence[tuple[int, str]]) -> list[Outcome]:
    session.executables = {BATCH: session.tree.build / f"{BATCH}.elf",
                           **{f"lock{index}": _executable(session, index) for index, _ in jobs}}
    commands = "".join(_command(index, tasks[index].question, mode) for index, mode in jobs)
    capture = guest.capture(session, [BATCH], commands.encode())
    errors = capture.errors.decode(errors="replace").rstrip()
    parts = re.split(r"\nend (-?\d+)\n", capture.output.decode(errors="replace"))
    if capture.status != 0 or len(parts) != 2 * len(jobs) + 1:
        raise Failure(f"the search ended early, with status {capture.status}\n{errors}".rstrip())

    outcomes: list[Outcome] = []
    for (index, mode), text, status in zip(jobs, parts[0::2], parts[1::2]):
        lock, question = tasks[index]
        found = records.parse(text if status == "0" else "")
        names = Names(_executable(session, index), session.tree.tool_prefix, found, mode != "sc")
        if found.refusal:
            outcomes.append(Failure(explain_refusal(found.refusal, names, lock.name)))
        elif not found.states:
            outcomes.append(Failure(f"{lock.name} crashed the search, with status "
                                    f"{status}\n{errors}".rstrip()))
        else:
            outcomes.append(Verdict(found, names, question.threads))
    return outcomes
