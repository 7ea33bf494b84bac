"""What the kernel says about programs that are stuck, and that it leaves the others alone."""

import re

import pytest

from support.cases import GUEST, line_of
from support.harness import checking_kernel, run

SOURCE = GUEST / "deadlocks.c"
SCENES = ["two_forks", "inheriting_forks", "names", "relock", "joins", "exited_holder",
          "exited_inheriting_holder", "every_wait", "refused", "refused_posix", "odd_names",
          "nobody_posts", "input", "timeouts", "other_process", "cycle_at_exit",
          "semaphores_at_exit", "readers_at_exit", "idle_at_exit", "rubbish_mutex",
          "duration_as_deadline"]
ONE_ORDER = "Take the locks in one order everywhere."
NO_WAKER = "deadlock: deadlocks has no thread left that could wake the others"
LOOK = "Look for a missing signal or unlock, or for a wait with a lock still held."


def at(marker):
    return f"at {line_of(SOURCE, marker)}"


def without_folders(report):
    return re.sub(r"at \S*/", "at ", report)


def lines(report):
    """The lines, without the spaces that align them."""
    return [" ".join(line.split()) for line in without_folders(report).splitlines()]


@pytest.fixture(scope="module")
def endings():
    """For each scene, its status and all that was said about it."""
    result = run(SOURCE, "each", *SCENES, stdin="x", kernel=checking_kernel())
    assert (result.status, result.stdout) == (0, ""), result.stderr
    found = re.findall(r"(.*?)== (\w+) ended with (\d+)\n", result.stderr, re.S)
    return {scene: (int(status), report) for report, scene, status in found}


@pytest.fixture
def report_of(endings):
    def look_up(scene, status=123):
        assert endings[scene][0] == status, endings[scene][1]
        return lines(endings[scene][1])
    return look_up


@pytest.mark.parametrize("scene", ["two_forks", "inheriting_forks"])
def test_the_shape_of_a_report(endings, scene):
    status, report = endings[scene]
    assert (status, without_folders(report)) == (123, f"""\
deadlock: 2 threads wait for each other
  thread 2 (lock_both) holds left_fork  and waits for right_fork {at("second lock")}
  thread 3 (lock_both) holds right_fork and waits for left_fork  {at("second lock")}
{ONE_ORDER}
""")


def test_objects_are_named_as_the_source_names_them(report_of):
    address, *report = report_of("names")
    names = ["forks[3]", "bank.accounts[2].lock", f"mutex {address}", "local", "forks[3]"]
    assert report == [
        "deadlock: 4 threads wait for each other",
        *(f"thread {n + 2} (lock_both) holds {names[n]} and waits for {names[n + 1]} "
          + at("second lock") for n in range(4)),
        "The other threads:",
        f"thread 1 (main) waits for thread 5 to end {at('join the cycle')}",
        ONE_ORDER]


def test_a_thread_that_waits_for_itself(report_of):
    assert report_of("relock") == [
        "deadlock: a thread waits for itself",
        f"thread 1 (main) holds left_fork and waits for left_fork {at('relock')}",
        "Release a lock before you take it again."]


def test_threads_that_join_each_other(report_of):
    assert report_of("joins")[:3] == [
        "deadlock: 2 threads wait for each other",
        f"thread 1 (main) waits for thread 2 to end {at('join other')}",
        f"thread 2 (join_other) waits for thread 1 to end {at('join other')}"]


@pytest.mark.parametrize("scene", ["exited_holder", "exited_inheriting_holder"])
def test_a_holder_that_has_exited(report_of, scene):
    assert report_of(scene) == [
        NO_WAKER,
        "thread 1 (main) waits for mutex orphan, which thread 2 held when it exited "
        + at("orphan"),
        LOOK]


def test_every_kind_of_wait(report_of):
    heading, main, *others, advice = report_of("every_wait")
    objects = ["condition never_signalled", "semaphore grid[2][1]", "table", "barrier meeting",
               "futex bare_word", "account", "printers", "semaphore items", "condition not_empty"]
    assert (heading, advice) == (NO_WAKER, LOOK)
    assert main.startswith(
        "thread 1 (main) holds printers, account, table and waits for thread 2 to end at ")
    assert others == [f"thread {way + 2} (wait_in_one_way) waits for {name} {at(f'way {way}')}"
                      for way, name in enumerate(objects)]


@pytest.mark.parametrize("scene, left, right, kind, reports", [
    ("refused", "left", "right", "kernel", 5),
    ("refused_posix", "left_fork", "right_fork", "posix", 1),
])
def test_a_lock_that_would_close_a_cycle_is_refused(report_of, scene, left, right, kind, reports):
    assert report_of(scene, status=0) == reports * [
        "deadlock avoided with EDEADLK: 2 threads wait for each other",
        f"thread 1 (main) holds {left} and waits for {right} {at(kind + ' refusal')}",
        f"thread 2 (other) holds {right} and waits for {left} {at(kind + ' waiter')}",
        ONE_ORDER]


def test_a_name_cannot_break_the_report(report_of):
    assert report_of("odd_names") == [
        NO_WAKER,
        f"thread 1 (a?b?c?[2J%s) waits for semaphore ?data kernel 0x1?\ufffd {at('odd names')}",
        LOOK]


def test_a_lost_wake_up_is_the_kernels_fault():
    result = run(SOURCE, "nobody_posts", kernel=checking_kernel(),
                 boot_words="test=report_of_a_lost_wake_up")
    assert lines(result.stderr) == [
        NO_WAKER, f"thread 1 (main) waits for semaphore lonely, whose count is 1 {at('lonely')}",
        "A thread sleeps on what is free, so the kernel has lost a wake-up. Look at the kernel's "
        "code, and not at the program's."]


def test_a_named_semaphore_that_nobody_can_post(report_of):
    assert report_of("nobody_posts") == [
        NO_WAKER, f"thread 1 (main) waits for semaphore lonely {at('lonely')}", LOOK]


@pytest.mark.parametrize("scene", ["input", "timeouts", "other_process", "idle_at_exit"])
def test_a_wait_that_can_end_is_no_deadlock(report_of, scene):
    assert report_of(scene, status=0) == []


def test_a_cycle_that_the_program_outlives_is_named_and_the_status_stays(report_of):
    headline = "deadlock as the program ended: 2 threads wait for each other"
    assert report_of("cycle_at_exit", status=5) == [
        headline,
        f"thread 2 (lock_both) holds left_fork and waits for right_fork {at('second lock')}",
        f"thread 3 (lock_both) holds right_fork and waits for left_fork {at('second lock')}",
        ONE_ORDER]
    assert report_of("semaphores_at_exit", status=0) == [
        headline,
        f"thread 2 (take_both_units) holds grid[0][0] and waits for grid[0][1] {at('second unit')}",
        f"thread 3 (take_both_units) holds grid[0][1] and waits for grid[0][0] {at('second unit')}",
        ONE_ORDER]
    assert report_of("readers_at_exit", status=0) == [
        headline, f"thread 3 (read_then_wait) holds table and waits for left_fork {at('reader')}",
        "thread 4 (write_with_fork) holds left_fork and waits for table, which 2 readers hold "
        + at("writer"),
        ONE_ORDER]


def test_rubbish_in_a_mutex_is_not_blamed_on_a_thread(report_of):
    assert report_of("rubbish_mutex")[1] == (
        "thread 1 (main) waits for mutex orphan, which was never initialized or has been "
        f"overwritten {at('rubbish')}")


def test_a_deadline_in_1970_gets_one_warning(report_of):
    report = report_of("duration_as_deadline", status=0)
    assert len(report) == 2 and "a deadline lies in 1970" in report[0]


@pytest.mark.slow
def test_the_time_limit_counts_the_readers_that_keep_a_writer_out():
    result = run(SOURCE, "starved_writer", timeout=4)
    assert result.status == 124
    assert f"table, which 2 readers hold {at('writer')}" in lines(result.stderr)[1]


def test_a_thousand_threads():
    result = run(SOURCE, "crowd")
    assert result.status == 123, result.stdout + result.stderr[-1000:]
    place = at("second lock")
    assert lines(result.stderr) == [
        "deadlock: 1000 threads wait for each other",
        *(f"thread {n + 2} (lock_both) holds ring[{n}] and waits for ring[{(n + 1) % 1000}] {place}"
          for n in range(1000)),
        ONE_ORDER]


def test_the_time_limit_shows_every_thread_and_every_cycle():
    result = run(SOURCE, "all", "sleeper", "cycle_beside_a_runner", "spinlock_cycle", timeout=4)
    assert result.status == 124
    expected = [
        "time limit: deadlocks is still running",
        f"thread 1 (main) waits for process deadlocks {at('parent')}",
        "time limit: deadlocks is still running",
        f"thread 1 (main) waits for semaphore never_posted {at('beside the sleeper')}",
        f"thread 2 (sleep_long) waits for time to pass {at('sleep')}",
        "time limit: 2 threads wait for each other",
        f"thread 2 (lock_both) holds left_fork and waits for right_fork {at('second lock')}",
        f"thread 3 (lock_both) holds right_fork and waits for left_fork {at('second lock')}",
        "The other threads:",
        f"thread 1 (main) is not blocked {at('busy')}",
        ONE_ORDER,
        "time limit: 2 threads wait for each other",
        f"thread 1 (main) holds left and spins on right {at('spin')}",
        f"thread 2 (spin_for_both) holds right and spins on left {at('spin')}",
        ONE_ORDER]
    assert lines(result.stderr)[:len(expected)] == expected
