"""`interlock check`: findings, reports, replay and limits. test_corpus.py has the classic bugs."""

import functools
import os
import re
import shlex

import pexpect
import pytest

from interlocklib.tree import ROOT
from long import interleavings
from support import debugging, harness
from support.checking import check, environment, story, verdict

SUBJECT = "tests/user/check_subject.c"


@functools.cache
def subject(case, *options):
    return verdict(*options, SUBJECT, "--", case)


def line_with(text):
    lines = (ROOT / SUBJECT).read_text().split("\n")
    return next(number for number, line in enumerate(lines, 1) if text in line)


def test_three_threads_that_lock_twice_take_one_schedule_for_each_order():
    report = subject("locked")
    assert (report["finding"], report["exhaustive"]) == (None, True)
    assert report["schedules"] == 90  # 6! / (2! 2! 2!)
    assert "replay" not in report


@pytest.mark.slow
def test_a_search_that_runs_out_of_budget_says_so():
    result = check("--schedules", "20", SUBJECT, "--", "locked")
    assert result.status == 0
    assert "nothing found in 20 schedules; the search was not exhaustive" in result.stdout
    assert "correct" not in result.stdout


def test_an_exhaustive_search_sees_every_outcome():
    environment()
    with interleavings.interpreter() as built:
        assert all([interleavings.compare(built, seed) for seed in range(2)])


def test_a_lost_update_is_told_with_names_values_and_lines():
    report = subject("lost_update", "--no-races")
    assert report["finding"] == "assertion"
    assert story(report)[2:5] == [(2, "read", "account.balance", "0"),
                                  (3, "read", "account.balance", "0"),
                                  (3, "write", "account.balance", "2.5")]
    assert report["steps"][2]["line"] == line_with("balance += 2.5")
    assert report["output"] == '"balance" \033 2.5\n'


def test_the_last_line_of_a_report_replays_it(tmp_path):
    name = "it's $(here) é.c"
    (tmp_path / name).write_text((ROOT / SUBJECT).read_text())
    first = check("-DUNUSED=a b", name, "--", "lost_update", "x y", cwd=tmp_path)
    assert first.status == 1 and first.stdout.startswith("race: ")
    assert len(re.findall(r"thread [23] \(deposit\) (reads|writes) it at ", first.stdout)) == 2
    assert re.search(r"thread 1 \(main\) +thread 2 \(deposit\) +thread 3 \(deposit\)", first.stdout)

    _, command, *words = shlex.split(first.stdout.splitlines()[-1])
    again = check(*words, cwd=tmp_path)
    assert (command, again.status) == ("check", 1)
    assert again.stdout.split("Replayed")[0] == first.stdout.split("Found in")[0]


def test_gdb_stops_at_main_and_then_at_the_finding():
    token = subject("lost_update", "--no-races")["replay"]
    environment()
    transcript = debugging.debug(["--replay", token, SUBJECT, "--", "lost_update"],
                                 ["continue", "print account.balance"])
    assert "main (" in transcript.start
    assert f"check_subject.c:{line_with('account.balance == 5')}" in transcript["continue"]
    assert "= 2.5" in transcript["print account.balance"]


def test_the_library_works_in_every_schedule():
    """Thread-locals, once, barriers, polling, sleep, cancellation and threads left over."""
    report = subject("library", "--schedules", "1000")
    assert (report["finding"], report["too_long"]) == (None, False)


@pytest.mark.slow
def test_memory_orders_decide_what_is_a_race():
    assert subject("released")["exhaustive"]
    assert subject("relaxed")["finding"] == "race"


def test_a_string_function_is_an_access():
    report = subject("strings")
    assert report["finding"] == "race"
    assert story(report)[-1] == (3, "write", "text", None)


@pytest.mark.slow
def test_a_fault_with_no_hook_is_a_crash_that_replays():
    report = subject("fault")
    assert report["finding"] == "crash"
    assert f"check_subject.c:{line_with('atoi(message)')}" in report["message"]
    assert (3, "write", "message", "NULL") in story(report)
    assert verdict("--replay", report["replay"], SUBJECT, "--", "fault")["steps"] == report["steps"]


def test_a_lost_signal_is_a_deadlock():
    report = subject("lost_signal")
    assert report["finding"] == "deadlock"
    assert "nobody waits" in [step["note"] for step in report["steps"]]
    assert "waits for a signal on changed" in report["details"][1]


@pytest.mark.slow
def test_an_endless_spin_is_a_finding_and_a_long_one_is_not():
    endless = subject("spin")
    assert endless["finding"] == "livelock" and "spins on flag at" in endless["details"][1]
    result = check("--schedules", "1", SUBJECT, "--", "patient")
    assert result.status == 0 and result.stdout.startswith("too long to explore")
    assert f"check_subject.c:{line_with('turn < 10000000')}" in result.stdout


@pytest.mark.slow
def test_a_loop_that_changes_nothing_can_be_watched_turn_by_turn():
    assert subject("watched")["finding"] == "assertion"


@pytest.mark.slow
def test_a_loop_that_lets_go_of_each_lock_in_turn_is_no_livelock():
    assert subject("hand_over_hand", "--schedules", "20")["finding"] is None


@pytest.mark.slow
def test_store_buffers_break_what_has_no_fence():
    report = subject("unfenced", "--no-races", "--memory", "tso")
    assert report["finding"] == "assertion"
    assert "buffered" in [step["note"] for step in report["steps"]]
    assert subject("fenced", "--no-races", "--memory", "tso")["exhaustive"]


@pytest.mark.slow
def test_input_reaches_the_program_and_is_part_of_the_token():
    report = verdict(SUBJECT, "--", "input", stdin=b"5\n")
    assert report["finding"] == "exit" and "status 9" in report["message"]
    result = check("--replay", report["replay"], SUBJECT, "--", "input", stdin=b"6\n")
    assert result.status == 125 and "other standard input" in result.stderr


@pytest.mark.slow
def test_inline_assembly_gets_a_warning_and_a_terminal_a_progress_line(tmp_path):
    source = tmp_path / "swap.c"
    source.write_text('int x;\nint main(void)\n{\n    __asm__("incl %0" : "+m"(x));\n}\n')
    output = pexpect.run(shlex.join([*harness.INTERLOCK, "check", os.fspath(source)]),
                         env=environment(), timeout=200).decode()
    assert "swap.c:4: the search cannot see what inline assembly" in output
    assert re.search(r"\rsearching: \d+ of 10,000 schedules.*\r\033\[Knothing found", output)


@pytest.mark.parametrize("words, message", [
    ([SUBJECT, "--", "spawn"], "process_spawn, which `check` cannot model"),
    (["--schedules", "0", SUBJECT], "'0' is not a number from 1"),
    (["--steps", "0", SUBJECT], "'0' is not a number from 1 to 500000"),
    (["--expect", "absent.txt", SUBJECT], "absent.txt"),
    (["--expect", "README.md", "--outcomes", SUBJECT], "choose between them"),
    (["--memory", "arm", SUBJECT], "invalid choice"),
    (["--replay", "nonsense", SUBJECT], "is not a replay token"),
])
def test_what_cannot_be_checked_is_refused(words, message):
    result = check("--json", *words)
    assert (result.status, result.stdout) == (125, "")
    assert message in result.stderr


@pytest.mark.slow
def test_a_finding_and_its_replay_say_that_priorities_were_ignored():
    found = check("pathfinder").stdout
    replayed = check(*shlex.split(found.splitlines()[-1])[2:]).stdout
    assert "The program sets priorities" in found and "The program sets priorities" in replayed


@pytest.mark.slow
@pytest.mark.parametrize("words, finding", [
    ("bakery", None),
    ("bounded-buffer", None),
    ("philosophers", None),
    ("philosophers -- naive --philosophers 2", "deadlock"),
    ("bounded-buffer -- swapped-waits", "deadlock"),
    ("deadlock -- opposite", "deadlock"),
    ("deadlock -- rollback", None),
    ("deposit -- volatile", "race"),
    ("semaphores -- busy-wait --trains 3 --tracks 1 --rounds 1", None),  # A sleeper's CPU time.
])
def test_lessons(words, finding):
    report = verdict("--schedules", "100", *words.split())
    assert (report["finding"], report["too_long"]) == (finding, False)


@pytest.mark.slow
@pytest.mark.parametrize("state", ["input", "rounding"])
@pytest.mark.parametrize("options", [[], ["--kernel", "--cpus=1"]], ids=["model", "kernel"])
def test_a_snapshot_keeps_what_lies_outside_the_programs_variables(state, options):
    words = [*options, "tests/user/carried_state.c", "--", state]
    assert verdict(*words)["finding"] is None
    assert verdict(*words, "fail")["finding"] == "assertion"
