"""Replay tokens are stored data. tests/tokens.tsv has samples of each version, never to change."""

import csv
import functools
import json
import shutil
import subprocess

import pytest

from interlocklib.explore import guest
from interlocklib.explore.check import fingerprint, plan
from interlocklib.failure import Failure
from interlocklib.tree import ROOT, Tree
from support import debugging
from support.checking import check, environment, verdict

with open(ROOT / "tests/tokens.tsv") as file:
    SAMPLES = list(csv.DictReader(file, delimiter="\t"))

LOST_UPDATE = ROOT / "tests/corpus/lost_update.c"
[TOKEN] = [sample["token"] for sample in SAMPLES
           if sample["token"].startswith("2-") and sample["words"].endswith(LOST_UPDATE.name)]

# What releases printed for `check philosophers -- naive`, before that lesson was rewritten.
NAIVE = ["philosophers", "--", "naive"]
NAIVE_TOKENS = [sample["token"] for sample in SAMPLES if sample["words"].split() == NAIVE]
FIRST_OF_VERSION = {sample["token"][0]: sample for sample in reversed(SAMPLES)}


@functools.cache
def gcc_makes_the_samples_steps():
    """Later ones have no hooks for the temporary through which an _Atomic is read."""
    environment()
    return "__tsan_write4" in subprocess.check_output(
        [Tree().tool("gcc"), *guest.HOOK_OPTIONS, "-S", "-xc", "-", "-o", "-"], text=True,
        input="_Atomic int count; int get(void) { return count; }")


@pytest.mark.parametrize("sample", [
    pytest.param(sample, id=sample["token"][:14],
                 marks=() if sample in FIRST_OF_VERSION.values() else pytest.mark.slow)
    for sample in SAMPLES])
def test_a_stored_token_replays(sample):
    # One for --kernel counts the kernel's own steps, and gives way to a new one when they change.
    may_go_astray = sample["token"].startswith("3-") or not gcc_makes_the_samples_steps()
    report = verdict("--replay", sample["token"], *sample["words"].split(),
                     may_go_astray=may_go_astray)
    assert report["finding"] == sample["finding"]
    assert report["replay"] == sample["token"] or may_go_astray


def astray(text, turns=()):
    return plan.parse_token(text)._replace(schedule=plan.Schedule(26, list(turns))).text()


@pytest.mark.slow
@pytest.mark.parametrize("turns", [[], [plan.Turn(1, 5, 0)]], ids=["harmless", "impossible"])
@pytest.mark.parametrize("text", ["1-aglpxmyaaanawbdhfi", TOKEN], ids=["1", "2"])
def test_a_token_that_has_gone_astray_gives_way_to_a_search(text, turns):
    result = check("--json", "--replay", astray(text, turns), str(LOST_UPDATE), may_go_astray=True)
    assert result.status == 1 and "another gcc; searching again" in result.stderr
    assert json.loads(result.stdout)["replay"] == TOKEN


@pytest.mark.slow
def test_no_option_lets_an_astray_token_pass_and_the_new_search_heeds_each(tmp_path):
    def replay(token, *options):
        return verdict("--replay", astray(token), *options, str(LOST_UPDATE), may_go_astray=True)

    (tmp_path / "right").write_text("counter = 6\n")
    assert replay(TOKEN, "--expect", str(tmp_path / "right"))["finding"]
    assert replay(TOKEN, "--schedules=1")["schedules"] == 1
    assert replay(TOKEN, "--steps=5")["depth"] == 5
    source = "tests/corpus/lock_order.c"
    assert verdict("--replay", astray(verdict(source)["replay"]), "--no-races", source,
                   may_go_astray=True)["finding"] == "deadlock"


@pytest.mark.slow
def test_a_token_whose_race_is_turned_off_is_only_replayed():
    result = check("--no-races", "--replay", "1-aglpxmycaahmr2y", str(LOST_UPDATE))
    assert (result.status, result.stderr) == (0, "") and "in this schedule" in result.stdout


@pytest.mark.slow
def test_gdb_replays_a_token_of_version_1():
    environment()
    transcript = debugging.debug(["--replay", "1-aglpxmyaaanawbdhfi", str(LOST_UPDATE)],
                                 ["continue", "print counter"])
    assert "lost_update.c:36" in transcript["continue"] and "= 3" in transcript["print counter"]


@pytest.mark.slow
@pytest.mark.parametrize("token", NAIVE_TOKENS)
def test_a_token_for_a_rewritten_lesson_replays_the_released_source(token):
    result = check("--replay", token, *NAIVE)
    assert result.status == 1 and "as an earlier release had it" in result.stderr
    assert "fork 1 at released_lessons.zip/1/philosophers.c:49" in result.stdout


@pytest.mark.slow
def test_gdb_lists_the_released_source_of_a_lesson():
    environment()
    transcript = debugging.debug(["--replay", NAIVE_TOKENS[-1], *NAIVE], ["list take_forks"])
    assert "static void take_forks(" in transcript["list take_forks"]


@pytest.mark.slow
def test_a_new_token_for_a_lesson_replays_its_present_source():
    result = check("--replay", verdict(*NAIVE)["replay"], *NAIVE)
    assert result.status == 1 and "earlier release" not in result.stderr
    assert "fork 1 at user/lessons/philosophers.c:" in result.stdout


@pytest.mark.slow
def test_a_released_token_is_refused_for_a_copy_of_the_lesson_or_another_variant(tmp_path):
    copy = shutil.copy(ROOT / "user/lessons/philosophers.c", tmp_path)
    for words in ([str(copy), "--", "--philosophers=3", "--meals=1", "naive"],
                  ["philosophers", "--", "ordered"]):
        result = check("--replay", NAIVE_TOKENS[-1], *words)
        assert result.status == 125 and "for a different program" in result.stderr


@pytest.mark.slow
def test_a_token_outlives_new_comments_and_another_folder(tmp_path):
    copy = tmp_path / "moved.c"
    copy.write_text("// A note.\n\n" + LOST_UPDATE.read_text().replace("    ", "\t"))
    assert verdict("--replay", TOKEN, str(copy))["finding"] == "assertion"


@pytest.mark.slow
@pytest.mark.parametrize("sample", [sample for sample in SAMPLES if "-- rcu" in sample["words"]],
                         ids=lambda sample: sample["token"][0])
def test_a_token_outlives_the_other_path_to_a_header(sample, tmp_path):
    source, *arguments = sample["words"].split()
    copy = tmp_path / "respelled.c"
    copy.write_text((ROOT / source).read_text().replace('"library/', '"sync/'))
    assert verdict("--replay", sample["token"], str(copy), *arguments)["finding"] == "crash"


def test_a_token_does_not_depend_on_the_headers(tmp_path):
    environment()
    headers = shutil.copytree(ROOT / "user/include", tmp_path / "include")
    with open(headers / "pthread.h", "a") as header:
        header.write("int pthread_added_later(void);\n#undef NULL\n#define NULL 0\n")
    usual, edited = (fingerprint.own_code(Tree(), [str(LOST_UPDATE)], options)
                     for options in ([], ["-isystem", str(headers)]))
    assert usual == edited and b"counter" in usual and b"pthread_mutex_trylock" not in usual


def test_a_token_is_refused_for_other_code_or_arguments(tmp_path):
    other = tmp_path / "other.c"
    other.write_text(LOST_UPDATE.read_text().replace("counter == 6", "counter >= 6"))
    for words in ([str(other)], [str(LOST_UPDATE), "--", "x"], ["-DFIXED", str(LOST_UPDATE)]):
        result = check("--replay", TOKEN, *words)
        assert (result.status, result.stdout) == (125, "")
        assert "for a different program" in result.stderr


@pytest.mark.parametrize("version, bounds", [(1, ()), (2, ()), (2, (128, 999_000))])
def test_a_token_holds_its_schedule_and_notices_damage(version, bounds):
    turns = [plan.Turn(7 * i + 1, i % 300, i % 3) for i in range(500)]
    token = plan.Token(b"abcd", True, False, 77, plan.Schedule(9000, turns, *bounds), version)
    text = token.text()
    assert plan.parse_token(text) == token
    for damaged in ("", "1-", "é", text[:-3], text[:9] + text[10:], f"{3 - version}{text[1:]}",
                    "3" + text[1:], "4" + text[1:]):
        with pytest.raises(Failure, match="token"):
            plan.parse_token(damaged)
