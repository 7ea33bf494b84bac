"""`interlock check` on the mistakes of coursework: what it finds, and what it says of each."""

import functools
import re

import pytest

from long import agreement, corpus
from support.cases import GUEST, line_of
from support.checking import check, environment, story, verdict

pytestmark = pytest.mark.slow

# The source of each case.
PITFALLS = {name: source for source in GUEST.glob("pitfalls/*.c")
            for name in re.findall(r"CASE\((\w+)\)", source.read_text())}


@functools.cache
def report_on(name, *options):
    """`name` is a program of the corpus, or else a case of PITFALLS."""
    if name in corpus.names():
        return verdict(*options, str(corpus.FOLDER / f"{name}.c"))
    return verdict(*options, str(PITFALLS[name]), "--", name)


TWINS = [
    ("cycle_behind_ticker", "deadlock", "threads 2 and 3 wait for each other"),
    ("cycle_of_semaphores", "deadlock", "threads 2 and 3 wait for each other"),
    ("cycle_through_join", "deadlock", "threads 2 and 3 wait for each other"),
    ("stack_of_ended_thread", "crash", "used found.most after its thread had ended"),
    ("stack_of_returned_frame", "crash", "used job.number after its function had returned"),
    ("stack_of_ended_block", "crash", "used seat after its block had ended"),
    ("unwritten_until_filled", "crash", "read block1+8, which nothing has written"),
    ("mutex_from_malloc", "misuse", "which was never initialized"),
    ("mutex_copied", "misuse", "used snapshot.lock, a copy of a lock that was held"),
    ("mutex_made_again", "deadlock", "no thread can go on"),
    ("reader_behind_writer", "deadlock", "no thread can go on"),
    ("deadline_overflow", "misuse", "gave a time whose tv_nsec is 1,0"),
    ("own_id_too_early", "race", "two threads use leader"),
    ("semaphore_made_late", "deadlock", "no thread can go on"),
    ("lock_of_ones_own", "race", "two threads use visits"),
    ("relaxed_flag", "race", "two threads use reading"),
]


@pytest.mark.parametrize("name, finding, words", [
    *TWINS,
    ("consumer_keeps_producer_out", "deadlock", "threads 2 and 3 wait for each other"),
    ("semaphores_opened_by_posts", "deadlock", "threads 2 and 3 wait for each other"),
    ("frame_used_again", "crash", "used numbers[1] after its function had returned"),
    ("local_never_set", "crash", "read pause.tv_sec, which nothing has written"),
    ("count_after_a_store_that_changes_nothing", "crash", "read block1, which nothing has written"),
    ("attributes_never_initialized", "misuse", "used attributes"),
    ("held_copy_put_back", "misuse", "used first, a copy of a lock that was held"),
    ("second_deadline_overflows", "misuse", "tv_nsec is 1,"),
    ("last_one_out", "misuse", "unlocked second, which thread"),
    ("failing_trylocks", "assertion", "one of six attempts succeeds"),
])
def test_a_mistake_is_found(name, finding, words):
    report = report_on(name)
    assert report["finding"] == finding and words in report["message"], report["message"]


@pytest.mark.parametrize("name, options", [
    *((name, ["-DFIXED"]) for name, _, _ in TWINS[1:]),
    *((name, []) for name in (
        "idle_workers", "idle_workers_in_line", "job_that_queues_a_job", "robust_made_again",
        "semaphores_that_main_posts", "copied_padding", "bit_field_and_unused_union",
        "bit_field_after_a_store_that_changes_nothing", "first_key")),
    ("copied_padding", ["-O2"]),
    ("last_one_out", ["--no-misuse"]),
])
def test_sound_code_passes_in_every_schedule(name, options):
    report = report_on(name, *options)
    assert (report["finding"], report["exhaustive"]) == (None, True), report["message"]
    assert not any("deadline" in remark for remark in report["remarks"])


@pytest.mark.parametrize("name", ["cycle_behind_ticker", "deadline_overflow"])
def test_a_finding_that_needs_a_depth_or_a_clock_replays(name):
    found = report_on(name)
    again = report_on(name, "--replay", found["replay"])
    assert (again["message"], again["steps"]) == (found["message"], found["steps"])


def test_a_store_that_changes_nothing_does_not_hide_the_read_after_it():
    source = str(GUEST / "unwritten_after_store.c")
    found = verdict(source)
    assert found["finding"] == "crash" and "which nothing has written" in found["message"]
    assert verdict("--replay", found["replay"], source)["message"] == found["message"]


@pytest.mark.parametrize("name, advice", [
    ("different_locks", "hold different locks: thread 2 holds second, and thread 3 holds first"),
    ("lock_of_ones_own", "thread 2 holds door of thread 2, and thread 3 holds door of thread 3"),
    ("one_lock", "Thread 3 holds first, and thread 2 holds no lock"),
    ("read_lock", "Both threads hold table for reading"),
    ("relaxed_flag", "stored in is_ready, but a relaxed access orders nothing"),
    ("loop_index", "was given the address of i, which the loop goes on to change"),
    ("own_id_too_early", "pthread_create stores"),
    ("reader_behind_writer", "Take the read lock only once"),
    ("semaphore_made_late", "Initialize it before the threads"),
])
def test_the_advice_fits(name, advice):
    assert advice in report_on(name)["advice"]
    assert "atomic" not in report_on(name)["advice"]


def test_the_table_keeps_the_step_that_causes_the_bug():
    assert story(report_on("semaphore_made_late"))[-2] == (1, "init", "loaded", 0)


def test_a_pointer_to_a_string_constant_is_shown_as_one():
    report = verdict(str(GUEST / "check_subject.c"), "--", "fault")
    assert [step["value"] for step in report["steps"] if step["action"] == "read"] == [
        '"..."', "NULL"]


def test_a_call_that_fails_has_a_row():
    assert "refused, as it would deadlock" in [
        step["note"] for step in report_on("failed_call")["steps"]]


def test_a_duration_that_is_given_as_a_time_gets_a_remark():
    report = report_on("duration_as_deadline")
    assert report["finding"] is None
    source = PITFALLS["duration_as_deadline"]
    assert f"{line_of(source, 'three seconds')} lies in 1970" in report["remarks"][0]


def test_a_program_that_ends_alone_gets_a_hint_at_arguments():
    result = check(str(PITFALLS["usage"]), "--", "usage")
    assert result.status == 1 and result.stdout.startswith("exit: ")
    assert "ended before it made a thread" in result.stdout and "after --" in result.stdout


def test_an_endless_program_gets_many_short_schedules_and_some_deep_ones():
    report = report_on("endless")
    assert (report["finding"], report["too_long"]) == (None, True)
    assert report["cut_off"] == report["schedules"] >= 2000
    assert re.search(r"cut off after 128 to [\d,]{7} steps", report["limits"][0])


def test_steps_chooses_the_depth():
    shallow = report_on("late_failure", "--steps", "100", "--schedules", "50")
    assert (shallow["finding"], shallow["depth"], shallow["too_long"]) == (None, 100, False)
    assert report_on("late_failure", "--steps", "2000")["finding"] == "assertion"


def test_work_in_the_library_ends_a_search():
    report = report_on("endless_printing")
    assert report["too_long"] and report["depth"] < 10_000
    assert not any("slow" in limit for limit in report["limits"])


def test_what_run_does_is_among_what_check_allows():
    """The searches of these seeds are exhaustive. `make agreement` tries many more."""
    environment()
    with agreement.interpreter() as checker:
        assert all([agreement.compare(checker, seed) for seed in (0, 2, 6, 7, 93, 173)])
