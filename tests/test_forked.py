"""Deadlock reports, traces and gdb follow the children that a program forks."""

import json
import re

import pytest

from interlocklib.trace.events import Event, Type
from interlocklib.trace.history import History
from interlocklib.trace.names import Names
from support.cases import GUEST, line_of
from support.debugging import debug, expect_lines
from support.harness import run

SOURCE = GUEST / "forked.c"
PARENT, CHILD = "thread 1 (main)", "thread 2 (process 2)"
OBJECT = "at byte {} of shared memory 1"


def at(marker):
    return f"at ...{line_of(SOURCE, marker)}"


def crossed(kind, offsets, marker):
    first, second = (f"{kind} {OBJECT.format(offset)}" for offset in offsets)
    return ["deadlock: 2 threads wait for each other",
            f"{PARENT} holds {first} and waits for {second} {at(marker)}",
            f"{CHILD} holds {second} and waits for {first} {at(marker)}"]


REPORTS = {
    "semaphores": crossed("semaphore", (0, 24), "second unit"),
    "mutexes": crossed("mutex", (48, 80), "second lock"),
    "pipes": [f"{PARENT} waits for data in pipe 1 {at('reads')}",
              f"{CHILD} waits for room in pipe 2 {at('writes')}"],
    "sets": [f"{PARENT} waits for a child to end {at('waits for the child')}",
             f"{CHILD} waits for semaphore set 1 {at('takes from the set')}"],
    "held_at_fork": ["thread 2 (hold) waits for barrier ...",
                     "thread 3 ... waits for mutex own_lock, which thread 2 held at the fork "
                     + at("takes the copy")],
}


@pytest.mark.parametrize("scene", REPORTS)
def test_a_deadlock_between_processes_has_names_and_lines(scene):
    result = run(SOURCE, scene)
    assert result.status == 123
    expect_lines(result.stderr, *REPORTS[scene])


def test_the_views_show_a_child_and_what_it_waits_for(tmp_path):
    files = {name: tmp_path / f"run.{suffix}"
             for name, suffix in (("trace", "json"), ("timeline", "svg"), ("html", "html"))}
    result = run(SOURCE, "sets", options=[f"--{name}={path}" for name, path in files.items()])
    assert result.status == 123
    json.loads(files["trace"].read_text())
    for path in files.values():
        for words in ("process 2", "waits for semaphore set 1", "waits for a child to end"):
            assert words in path.read_text(), path.name


def test_a_copied_lock_is_two_locks_and_a_shared_one_is_one():
    result = run(SOURCE, "copies", options=["--stats"])
    assert (result.status, result.stdout) == (0, "child\nparent 0\n")
    taken = dict(re.findall(r"^(.*?)  +mutex +(\d+) ", result.stderr, re.MULTILINE))
    assert taken == {"own_lock": "2", "own_lock of process 2": "2",
                     f"mutex {OBJECT.format(48)}": "2"}


@pytest.mark.parametrize("place, child", [(b"", 0), (bytes(32), 2)], ids=["format 1", "format 2"])
def test_a_thread_with_no_function_is_forked_unless_the_log_has_no_functions(place, child):
    class Log(list):
        cpus, recorded, dropped = 1, 3, 0

    log = Log(Event(0, 0, 0, 1, thread, 0, deed, 0, 0, 0, b"forked\0", place)
              for thread, deed in ((1, Type.START), (1, Type.SWITCH), (2, Type.START)))
    assert [thread.child for thread in History(log, Names({}, "")).threads] == [0, child]


@pytest.mark.slow
def test_gdb_stops_in_a_child_and_reads_each_process_in_its_own_memory():
    place = line_of(SOURCE, "in the child")
    transcript = debug([SOURCE, "--", "copies"], [
        f"break {place}", "continue", "print side", "print shared->total", "info locks",
        "kthread 1 output 'forked.c'::side", "next", "cont"])
    expect_lines(transcript["continue"], f'Thread 2 "process 2" hit Breakpoint 2, ...{place}')
    expect_lines(transcript["print side"], "$... = 1")
    expect_lines(transcript["print shared->total"], "$... = 21")
    expect_lines(transcript["kthread 1 output 'forked.c'::side"], "0")
    expect_lines(transcript["info locks"], 'own_lock pthread_mutex_t forked thread 1 "main" - -',
                 'own_lock of process 2 pthread_mutex_t forked thread 2 "process 2" - -')
    assert transcript["info locks"].count("shared->locks[0]") == 1
    expect_lines(transcript["next"], ".../* meets again */")
    assert (transcript.result.status, transcript.result.stdout) == (0, "child\nparent 0\n")


@pytest.mark.slow
def test_break_lock_can_name_the_copy_of_one_child():
    transcript = debug([SOURCE, "--", "copies"], [
        f"tbreak {line_of(SOURCE, 'in the child')}", "continue",
        "break-lock own_lock of process 2 release", "cont", "c"])
    expect_lines(transcript["cont"], 'thread 2 "process 2" releases own_lock of process 2')
    expect_lines(transcript["c"], "[Inferior 1 (Remote target) exited normally]")


@pytest.mark.slow
def test_gdb_goes_on_with_a_child_whose_parent_has_ended():
    transcript = debug([SOURCE, "--", "orphan"], [
        f"break {line_of(SOURCE, 'is alone')}", "continue", "print side", "info threads",
        "info locks all", "cont"])
    expect_lines(transcript["print side"], "$... = 1")
    assert '"main"' not in transcript["info threads"]
    expect_lines(transcript["info locks all"], "own_lock of process 2 ...")
    assert (transcript.result.status, transcript.result.stdout) == (0, "orphan\n")


@pytest.mark.slow
def test_gdb_stops_at_a_crash_in_a_child_and_the_parent_goes_on():
    transcript = debug([SOURCE, "--", "crash"], ["continue", "bt 1", "print side", "cont"])
    expect_lines(transcript["continue"], "Thread 2 ... received signal SIGSEGV...")
    expect_lines(transcript["bt 1"], f"#0 ...crash () {at('crashes')}")
    expect_lines(transcript["print side"], "$... = 1")
    assert (transcript.result.status, transcript.result.stdout) == (0, "signal 11\n")


@pytest.mark.slow
def test_gdb_shows_a_deadlock_between_processes():
    transcript = debug([SOURCE, "--", "mutexes"], ["continue", "info threads"])
    expect_lines(transcript["continue"], *(
        f"thread {waiter} ... shared->locks[{holder - 1}], held by thread {holder} ... [CYCLE]"
        for waiter, holder in ((1, 2), (2, 1))))
    expect_lines(transcript["info threads"], f'...Thread 1 "main" ... {at("second lock")}',
                 f'...Thread 2 "process 2" ... {at("second lock")}')


@pytest.mark.slow
def test_gdb_names_the_waits_of_the_library():
    transcript = debug([SOURCE, "--", "sets"], ["continue"])
    expect_lines(transcript["continue"], 'thread 1 "main" waits for another process',
                 'thread 2 "process 2" waits for another process')


@pytest.mark.slow
def test_gdb_does_not_blame_a_thread_for_the_copy_of_its_lock():
    transcript = debug([SOURCE, "--", "held_at_fork"], ["continue"])
    expect_lines(transcript["continue"],
                 "thread 3 ... own_lock of process 3, held by thread 2 (at the fork)")


def test_a_child_that_waits_lends_its_priority_to_its_parent():
    result = run(SOURCE, "boost", cpus=1)
    assert (result.status, result.stdout) == (0, "holding 9\nafter 3\n")
