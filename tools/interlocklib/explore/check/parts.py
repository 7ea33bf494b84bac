"""Runs the parts of a search side by side, and answers as if they had run one after the other.

user/explore/check/search/parts.c decides what the parts are. The first to find something, by its
number and not by the clock, has the last word, and whatever later parts have done is forgotten.
"""

import dataclasses
import sys
import threading
import time
from collections.abc import Sequence
from typing import Callable, Union

from .plan import Part, Plan
from .records import DIVIDED, SAMPLED, Cut, Progress, Records

# Runs a part, and shows its records to the second argument whenever they have grown.
Runner = Callable[[Plan, Callable[[Records], None]], Records]


class _Unwanted(Exception):
    """An earlier part has ended the search."""


class Parts:
    def __init__(self, plan: Plan, runner: Runner, jobs: int) -> None:
        self._runner = runner
        self._jobs = jobs
        self._helpers: list[threading.Thread] = []
        self._shows_progress = sys.stderr.isatty()

        self._lock = threading.Lock()  # Guards the rest.
        self._plans = [plan]
        self._begun = 0
        self._wanted = sys.maxsize  # Parts from this number on cannot change the answer.
        self._results: dict[int, Union[Records, Exception]] = {}
        self._schedules: dict[int, int] = {}
        self._first_ended = 0.0

    def run(self) -> Records:
        """Gives the records of the last part that counts, with the progress of all that do."""
        try:
            self._work()
        except BaseException:
            self._wanted = 0
            raise
        finally:
            self._finish()
        counted = []
        for number in range(min(self._wanted, len(self._plans))):
            result = self._results[number]
            if isinstance(result, Exception):
                raise result
            counted.append(result)
        if len(counted) == 1:
            return counted[0]
        return _combine(counted, time.monotonic() - self._first_ended)

    def _finish(self) -> None:
        try:
            for helper in self._helpers:
                helper.join()
        except BaseException:  # Ctrl-C. No machine may outlive its files.
            self._wanted = 0
            for helper in self._helpers:
                helper.join()
            raise
        finally:
            if self._shows_progress:
                print("\r\033[K", end="", file=sys.stderr, flush=True)

    def _work(self) -> None:
        while True:
            with self._lock:
                number = self._begun
                if number >= min(self._wanted, len(self._plans)):
                    return
                self._begun += 1
            result: Union[Records, Exception]
            try:
                result = self._runner(self._plans[number],
                                      lambda records: self._watch(number, records))
            except Exception as error:
                result = error
            with self._lock:
                self._results[number] = result
                if isinstance(result, Exception) or not _leaves_it_open(number, result):
                    self._wanted = min(self._wanted, number + 1)
                if number == 0:
                    self._first_ended = time.monotonic()

    def _watch(self, number: int, records: Records) -> None:
        with self._lock:
            if number >= self._wanted:
                raise _Unwanted
            if records.schedule:
                self._wanted = number + 1
            if records.offer and len(self._plans) == 1:
                self._plans += _divide(self._plans[0], records)
                for _ in range(min(self._jobs, len(self._plans)) - 1):
                    self._helpers.append(threading.Thread(target=self._work))
                    self._helpers[-1].start()
            self._schedules[number] = records.progress.schedules
            if self._shows_progress:
                doing = "cutting the schedule down" if records.schedule else "searching"
                print(f"\r{doing}: {sum(self._schedules.values()):,} of "
                      f"{self._plans[0].schedules:,} schedules\033[K",
                      end="", file=sys.stderr, flush=True)


def _divide(plan: Plan, records: Records) -> list[Plan]:
    assert records.offer
    count, schedules, work = records.offer
    return [dataclasses.replace(plan, schedules=(schedules + index) // count,
                                part=Part(index + 1, work // count, records.sites))
            for index in range(count)]


def _leaves_it_open(number: int, records: Records) -> bool:
    if number == 0:
        return records.ending == DIVIDED
    return (records.ending == SAMPLED and not records.schedule
            and not records.progress.cuts & Cut.TOO_SLOW)


def _combine(parts: Sequence[Records], seconds_after_first: float) -> Records:
    each = [records.progress for records in parts]
    cuts = remarks = 0
    for progress in each:
        cuts, remarks = cuts | progress.cuts, remarks | progress.remarks
    total = Progress(
        schedules=sum(progress.schedules for progress in each),
        longest=max(progress.longest for progress in each),
        threads=max(progress.threads for progress in each),
        cuts=cuts,
        remarks=remarks,
        nanoseconds=each[0].nanoseconds + round(seconds_after_first * 1e9),
        memory=max(progress.memory for progress in each),
        schedules_cut=sum(progress.schedules_cut for progress in each),
        shallowest_cut=min((progress.shallowest_cut for progress in each
                            if progress.schedules_cut), default=0),
        deepest_cut=max(progress.deepest_cut for progress in each),
        remark_place=next(filter(None, (progress.remark_place for progress in each)), 0))
    return dataclasses.replace(
        parts[-1], progress=total,
        busiest=max(parts, key=lambda records: records.progress.longest).busiest,
        missing_file=next(filter(None, (records.missing_file for records in parts)), ""))
