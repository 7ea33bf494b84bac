"""`interlock check --jobs`: a divided search gives one answer, however many parts run at once."""

import json
import shlex
import threading

import pytest

from interlocklib import machine
from interlocklib.explore.check import parts, records
from interlocklib.explore.check.plan import Plan, Schedule
from interlocklib.failure import Failure
from support import checking, harness

# It goes wrong in about one order in 499, which its first argument chooses. Printing counts as work
# and takes no time, so the search is large enough to divide, and quick.
SOURCE = """\
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_mutex_t locks[16];
static const char padding[100000];
static long orders[16], order;
static char *nowhere;

static void *sign(void *digit)
{
    for (int round = 0; round < 16; round++) {
        pthread_mutex_lock(&locks[round]);
        orders[round] = 7 * orders[round] + (long)digit;
        pthread_mutex_unlock(&locks[round]);
    }
    return NULL;
}

int main(int argc, char **argv)
{
    pthread_t threads[6];
    for (long i = 0; i < 6; i++)
        pthread_create(&threads[i], NULL, sign, (void *)(i + 1));
    for (int i = 0; i < 6; i++)
        pthread_join(threads[i], NULL);
    for (int round = 0; round < 16; round++)
        order = (5 * order + orders[round]) % 499;
    if (order == atol(argv[1]))
        assert(strcmp(argv[2], "fault") ? getchar() != '!' : atoi(nowhere));
    write(2, padding, sizeof padding);
}
"""
BUDGET = 800
FIRST_PART = BUDGET // 5
NEVER, RARELY = "499", "4"


@pytest.fixture
def search(tmp_path):
    """Gives the report, less what is measured, and how often QEMU was started."""
    (tmp_path / "orders.c").write_text(SOURCE)
    log = tmp_path / "boots"
    qemu = shlex.join(["sh", "-c", 'printf + >>"$0"; exec "$@"', str(log), *machine.qemu_command()])

    def run(jobs, *arguments, budget=BUDGET, stdin=b""):
        log.write_text("")
        result = harness.interlock(
            "check", "--json", f"--jobs={jobs}", f"--schedules={budget}", "orders.c", "--",
            *arguments, stdin=stdin, cwd=tmp_path, env={**checking.environment(), "QEMU": qemu},
            timeout=200)
        assert result.status in (0, 1), result.stderr
        report = json.loads(result.stdout)
        del report["search_seconds"], report["guest_bytes"]
        return report, len(log.read_text())
    return run


@pytest.mark.slow
def test_a_divided_search_spends_the_budget_exactly(search):
    (alone, boots), (together, _) = (search(jobs, NEVER, "input") for jobs in (1, 5))
    assert alone == together and boots > 2
    assert (alone["finding"], alone["schedules"], alone["too_long"]) == (None, BUDGET, False)


def test_a_small_search_boots_once(search):
    report, boots = search(5, NEVER, "input", budget=100)
    assert (report["schedules"], boots) == (100, 1)


@pytest.mark.slow
def test_a_fault_in_a_later_part_is_the_same_for_any_jobs_and_replays(search, tmp_path):
    first, *others = (search(jobs, RARELY, "fault")[0] for jobs in (1, 2, 5))
    assert first["finding"] == "crash" and first["schedules"] > FIRST_PART
    assert others == [first, first]
    again = checking.verdict("--replay", first["replay"], "orders.c", "--", RARELY, "fault",
                             cwd=tmp_path)
    assert again["steps"] == first["steps"]


@pytest.mark.slow
def test_a_later_part_can_be_the_first_to_read_the_input(search):
    report, _ = search(3, RARELY, "input", stdin=b"!")
    assert report["finding"] == "assertion" and report["schedules"] > FIRST_PART


def run_parts(jobs, run_later_part):
    """The first tries 10 schedules and offers three parts of 30, each of which tries 7."""
    def runner(plan, watch):
        result = records.Records(records.Progress(7 if plan.part.number else 10),
                                 ending=records.SAMPLED)
        if plan.part.number:
            run_later_part(plan.part.number, result)
        else:
            result.offer, result.ending = records.Offer(3, 90, 9000), records.DIVIDED
        watch(result)
        return result
    return parts.Parts(Plan(False, True, 100), runner, jobs).run()


@pytest.mark.parametrize("last_fails", [False, True])
def test_the_first_part_by_number_wins_although_a_later_one_ends_sooner(last_fails):
    last_has_run = threading.Event()

    def run_later_part(number, result):
        if number == 2:
            assert last_has_run.wait(60)
        result.schedule = Schedule(number) if number > 1 else None
        if number == 3:
            last_has_run.set()
            if last_fails:
                raise Failure("the last part")

    result = run_parts(4, run_later_part)
    assert (result.schedule, result.progress.schedules) == (Schedule(2), 10 + 7 + 7)


@pytest.mark.parametrize("jobs", [1, 2])
def test_no_more_parts_run_at_once_than_there_are_jobs(jobs):
    threads = set()
    result = run_parts(jobs, lambda number, result: threads.add(threading.current_thread()))
    assert result.progress.schedules == 10 + 3 * 7 and len(threads) <= jobs


def test_a_failure_of_a_part_that_counts_ends_the_search():
    def run_later_part(number, result):
        raise Failure(f"part {number}")

    with pytest.raises(Failure, match="part 1"):
        run_parts(4, run_later_part)


@pytest.mark.parametrize("jobs", ["0", "-1", "many"])
def test_a_bad_number_of_jobs_is_refused(jobs):
    result = checking.check(f"--jobs={jobs}", "bakery")
    assert result.status == 125 and "is not a number from 1" in result.stderr
