"""POSIX threads, in the ways that cannot be compared with the host's (see test_posix.py)."""

import re

import pytest

from support.cases import GUEST, run_thread_cases
from support.harness import run

ENDINGS = GUEST / "pthread_endings.c"


def test_system_calls_memory_and_limits():
    run_thread_cases("pthread_costs", cpus=2)


def test_order_of_events_under_fifo():
    run_thread_cases("pthread_priorities", cpus=1)


def test_kernel_interface_and_named_semaphores():
    run_thread_cases("pthread_kernel", cpus=2)


def test_held_mutexes_whose_memory_has_gone():
    run_thread_cases("pthread_stale", cpus=2)


def test_a_thread_id_is_never_taken_for_that_of_the_process():
    result = run(GUEST / "linux_ids.c")
    assert result.stdout.splitlines() == [
        f"process {pid}" for pid in (1, 1_000_000_002, 1_000_000_003, 1_000_000_004)]
    assert result.status == 137  # The last one kills itself.


@pytest.mark.slow
@pytest.mark.parametrize("cpus", [1, 2, 4])
def test_contention(cpus):
    run_thread_cases("pthread_stress", 500, cpus=cpus)


def test_a_cycle_of_mutexes_is_reported_with_its_line():
    lines = ENDINGS.read_text().splitlines()
    line = 1 + next(number for number, text in enumerate(lines) if "&forks[1 - " in text)
    result = run(ENDINGS, "cycle")
    assert result.status == 123
    for held, wanted in ((0, 1), (1, 0)):
        pattern = rf"holds forks\[{held}\].*forks\[{wanted}\].*pthread_endings.c:{line}\b"
        assert re.search(pattern, result.stderr), result.stderr


def test_a_report_names_every_kind_of_object():
    result = run(ENDINGS, "blocked")
    assert result.status == 123
    for name in ("never_signalled", "never_posted", "table", "meeting", "orphan"):
        assert name in result.stderr


def test_a_wait_with_interrupts_off_ends_the_program():
    result = run(ENDINGS, "interrupts-off")
    assert result.status == 134
    assert "sleep inside an interrupt-off section" in result.stderr


def test_a_stack_overflow_meets_the_guard_gap():
    assert run(ENDINGS, "overflow").status == 139


def test_what_cannot_work_stops_the_build(tmp_path):
    source = tmp_path / "signals.c"
    source.write_text("#include <pthread.h>\n"
                      "int main(void) { pthread_sigmask(0, 0, 0); pthread_kill(0, 9); }\n")
    result = run(source)
    assert result.status == 125
    for name in ("pthread_sigmask", "pthread_kill"):
        assert f"Interlock has no signals, so it lacks {name}()" in result.stderr


def test_an_unused_wrapper_of_what_cannot_work_stops_nothing(tmp_path):
    source = tmp_path / "wrapper.c"
    source.write_text("#include <pthread.h>\n"
                      "int Pthread_kill(pthread_t thread) { return pthread_kill(thread, 9); }\n"
                      "int main(void) { return 7; }\n")
    assert run(source).status == 7
