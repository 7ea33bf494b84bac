"""`interlock judge`. Many locks share each boot."""

import json
import re

import pytest

from interlocklib.explore.judge import compile
from support import harness, unseen_locks

PROPERTIES = ("mutual_exclusion", "progress", "starvation_free", "bounded_waiting")
LETTERS = {True: "y", False: "n", None: "?"}

# The verdicts of the literature, written as in support/unseen_locks.py.
TEXTBOOK = {
    "lock_variable": "nynn n",
    "alternation": "ynny y",
    "check_then_lock": "nynn n",
    "lock_then_check": "ynny n",
    "deferral": "ynnn n",
    "dekker_unfenced": "yyyn n",
    "peterson_unfenced": "yyyy n",
    "tas": "yynn y",
    "bounded_tas": "yyyy y",
    "cas": "yynn y",
    "bounded_cas": "yyyy y",
    "ttas": "yynn y",
    "dekker": "yyyn y",
    "peterson": "yyyy y",
    "ticket": "yyyy y",
    "mcs": "yyyy y",
    "bakery": "yyyy y",
    "bakery_unfenced": "yyyy n",
    "bakery_no_choosing": "nyyy n",
}


def judge(*words, cwd=None):
    harness.build(*compile.TARGETS)
    return harness.interlock("judge", *words, cwd=cwd, env=harness.environment())


def judge_json(status, *words, cwd=None):
    result = judge("--json", *words, cwd=cwd)
    assert result.status == status, result.stderr
    return json.loads(result.stdout)


def letters(verdict):
    text = "".join(LETTERS[verdict[name]] for name in PROPERTIES)
    if "mutual_exclusion_tso" in verdict:
        text += " " + LETTERS[verdict["mutual_exclusion_tso"]]
    return text


def accesses(steps):
    return [step for step in steps if step["variable"]]


@pytest.fixture(scope="module")
def bundled():
    return judge_json(0, "--states=20000")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locks")
    for group in (unseen_locks.VERDICTS, unseen_locks.FAILURES, unseen_locks.ERRORS):
        for name, (_, text) in group.items():
            (folder / f"{name}.c").write_text(text)
    return folder


@pytest.fixture(scope="module")
def unseen(folder):
    names = sorted(path.name for path in folder.glob("*.c"))
    verdicts = judge_json(125, "--states=20000", *names, cwd=folder)
    return {name.removesuffix(".c"): verdict for name, verdict in verdicts.items()}


@pytest.mark.slow
def test_bundled_locks_get_the_textbook_verdicts(bundled):
    assert {name: letters(verdict) for name, verdict in bundled.items()} == TEXTBOOK


@pytest.mark.slow
def test_deadlock_is_told_from_livelock(bundled):
    def summary(name):
        return bundled[name]["counterexamples"]["progress"]["summary"]

    assert summary("lock_then_check").startswith("deadlock: threads 0 and 1")
    assert summary("deferral").startswith("livelock: threads 0 and 1")
    assert summary("alternation").startswith("thread 1 waits for ever at an empty critical")


@pytest.mark.slow
@pytest.mark.parametrize("lock, name, lead_in, loop", [
    ("lock_variable", "mutual_exclusion", 4, 0),
    ("check_then_lock", "mutual_exclusion", 4, 0),
    ("alternation", "progress", 0, 1),
    ("lock_then_check", "progress", 2, 2),
    ("deferral", "progress", 2, 6),
    ("tas", "starvation_free", 0, 3),
    ("cas", "starvation_free", 0, 3),
    ("tas", "bounded_waiting", 2, 2),
])
def test_counterexamples_are_shortest(bundled, lock, name, lead_in, loop):
    example = bundled[lock]["counterexamples"][name]
    assert (len(accesses(example["steps"])), len(accesses(example["loop"]))) == (lead_in, loop)


@pytest.mark.slow
def test_each_counterexample_could_happen(bundled):
    """Replays it, with the loop twice: each read must give what was last written."""
    for verdict in bundled.values():
        assert set(verdict["counterexamples"]) == {name for name in PROPERTIES if not verdict[name]}
        for name, example in verdict["counterexamples"].items():
            memory, inside = {}, set()
            for step in example["steps"] + 2 * example["loop"]:
                if step["action"] == "read":
                    assert step["value"] == memory.get(step["variable"], 0)
                elif step["variable"]:
                    memory[step["variable"]] = step["value"]
                elif step["action"].startswith("enters"):
                    inside.add(step["thread"])
                elif step["action"].startswith("leaves"):
                    inside.remove(step["thread"])
            assert inside == {0, 1} if name == "mutual_exclusion" else example["loop"]


@pytest.mark.slow
def test_a_bound_is_stated(bundled, unseen):
    assert bundled["ticket"]["exhaustive"] and bundled["ticket"]["bound"] is None
    for verdict, variable in ((bundled["bakery"], r"number\[\d\]"),
                              (unseen["int_ticket"], "(next|serving)")):
        assert not verdict["exhaustive"]
        assert re.search(rf"{verdict['bound']:,} steps, in which {variable} reached \d\d",
                         verdict["notes"][0])


@pytest.mark.slow
@pytest.mark.parametrize("name", unseen_locks.VERDICTS)
def test_unseen_lock(unseen, name):
    assert letters(unseen[name]) == unseen_locks.VERDICTS[name][0]


@pytest.mark.slow
def test_what_is_no_part_of_the_algorithm_adds_no_states(unseen):
    for name in ("spin_counter", "back_off"):
        assert unseen[name]["states"] == unseen["static_functions"]["states"]
    assert re.match("turns of thread . only counts", unseen["own_counter"]["notes"][0])


@pytest.mark.slow
@pytest.mark.parametrize("name", unseen_locks.FAILURES)
def test_a_lock_that_fails_gets_no_yes(unseen, name):
    assert f"{unseen_locks.FAILURES[name][0]} at {name}.c:" in unseen[name]["failure"]["summary"]
    assert "y" not in letters(unseen[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", unseen_locks.ERRORS)
def test_a_lock_that_cannot_be_judged_gets_no_verdict(unseen, name):
    assert unseen_locks.ERRORS[name][0] in unseen[name]["error"]
    assert "progress" not in unseen[name]


@pytest.mark.slow
def test_the_end_of_the_doorway_is_shown(bundled, unseen, folder):
    def lines(verdict, path):
        return [path.read_text().split("\n")[place["line"] - 1] for place in verdict["doorway"]]

    wait, = lines(unseen["mcs"], folder / "mcs.c")
    assert "while (me->wait)" in wait
    wait, = lines(unseen["retried_ticket"], folder / "retried_ticket.c")
    assert "do mine = next" in wait
    steps = bundled["dekker_unfenced"]["counterexamples"]["bounded_waiting"]["steps"]
    rows = [step for step in steps if step["action"] == "is through its doorway"]
    last = [step for step in steps[:steps.index(rows[-1])] if step["thread"] == rows[-1]["thread"]]
    assert (last[-1]["action"], last[-1]["value"]) == ("write", 1)
    assert "Waiting counts from the end of the doorway, at mcs.c:" in judge(
        "mcs.c", cwd=folder).stdout


@pytest.mark.slow
def test_a_verdict_on_sleeping_locks_says_which_order_of_waking_it_assumes(unseen, folder):
    assert [unseen[name]["wake_order"] for name in ("semaphore", "monitor", "plain")] == [
        "any", "any", None]
    result = judge("monitor.c", cwd=folder)
    assert "assumes no order of waking" in result.stdout
    assert "lock m (cannot go on)" in result.stdout


@pytest.mark.slow
def test_a_signal_may_wake_any_waiter(tmp_path):
    """The lock is handed over by the signal, so the mutex is not why a thread starves."""
    (tmp_path / "hand_over.c").write_text(unseen_locks.lock(
        "pthread_mutex_t m; pthread_cond_t turn; int users, order[3], count;", """
        pthread_mutex_lock(&m);
        if (users++ > 0) {
            order[count++] = self;
            pthread_cond_wait(&turn, &m);
            assert(order[0] == self);
            order[0] = order[1]; order[1] = 0; count--;
        }
        pthread_mutex_unlock(&m);""", """
        pthread_mutex_lock(&m);
        if (--users) pthread_cond_signal(&turn);
        pthread_mutex_unlock(&m);"""))
    assert judge_json(1, "hand_over.c", cwd=tmp_path)["failure"] is None
    failure = judge_json(1, "--threads=3", "hand_over.c", cwd=tmp_path)["failure"]
    assert "order[0] == self" in failure["summary"]


@pytest.mark.slow
def test_atomic_functions_are_one_step(tmp_path):
    texts = {**{name: text for name, (_, text) in unseen_locks.ATOMIC.items()},
             "stuck": unseen_locks.WAITS_AFTER_WRITING}
    for name, text in texts.items():
        (tmp_path / f"{name}.c").write_text(text)
    verdicts = judge_json(125, *(f"--atomic={name}" for name in unseen_locks.ATOMIC_FUNCTIONS),
                          *(f"{name}.c" for name in texts), cwd=tmp_path)
    assert "waits after it has written" in verdicts.pop("stuck.c")["error"]
    assert {name: letters(verdict) for name, verdict in verdicts.items()} == {
        f"{name}.c": expected for name, (expected, _) in unseen_locks.ATOMIC.items()}

    plain = judge_json(1, "test_and_set.c", "swap.c", "only_in_part.c", cwd=tmp_path)
    assert [verdict["mutual_exclusion"] for verdict in plain.values()] == [False] * 3
    assert [re.findall(r"--atomic (\w+)", " ".join(verdict["hints"]))
            for verdict in plain.values()] == [["test_and_set"], ["swap"], []]


@pytest.mark.slow
def test_three_threads(folder):
    verdicts = judge_json(1, "--threads=3", "--states=40000", "bakery", "bounded-tas", "mcs",
                          "filter.c", "plain.c", cwd=folder)
    assert {name: letters(verdict)[:4] for name, verdict in verdicts.items()} == {
        "bakery": "yyyy", "bounded_tas": "yyyy", "mcs": "yyyy", "filter.c": "yyyn",
        "plain.c": "????"}
    assert "for two threads" in verdicts["plain.c"]["undecided"]


@pytest.mark.slow
def test_liveness_under_tso():
    result = judge("--memory=tso", "peterson", "bounded_tas", "tas", "lock_then_check")
    assert result.status == 1
    assert [re.split("  +", line) for line in result.stdout.splitlines()[2:7]] == [
        ["lock", "mutual exclusion", "progress", "starvation-free", "bounded waiting"],
        ["peterson", "yes", "yes", "yes", "yes"],
        ["bounded_tas", "yes", "yes", "yes", "yes"],
        ["tas", "yes", "yes", "no", "no"],
        ["lock_then_check", "no", "no (deadlock)", "no", "yes"]]


def test_report_names_lines_and_variables(tmp_path):
    name = 'my "lock" $1.c'
    (tmp_path / name).write_text(unseen_locks.peterson())
    result = judge("--memory=tso", name, cwd=tmp_path)
    assert result.status == 1, result.stderr
    assert re.search(r"mutual exclusion +no +threads 0 and 1", result.stdout)
    place = f"{name}:{unseen_locks.FIRST_LINE + 1}"
    assert f"{place}  write flag[0] = 1 (buffered)" in result.stdout
    assert f"{place}  read flag[0] = 0" in result.stdout
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_good_lock_exits_with_0(folder):
    result = judge("own_main.c", cwd=folder)
    assert result.status == 0
    assert result.stdout.count(" yes\n") == 4
    assert "main is not run" in result.stderr


def test_a_search_too_shallow_to_tell_does_not_pass():
    verdict = judge_json(125, "--states=10", "peterson")
    assert letters(verdict) == "????"
    assert "--states" in verdict["undecided"]


@pytest.mark.parametrize("words, message", [
    (["missing.c"], "missing.c: no such file"),
    (["petersen"], "did you mean peterson?"),
    (["peterson", "--threads=3"], "peterson is for two threads"),
    (["tas", "--threads=9"], "not a number from 2 to 8"),
    (["tas", "--atomic=test_or_set"], "--atomic names test_or_set, but there is no such function"),
    (["tas", "--memory=arm"], "invalid choice"),
    (["tas", "-DTHREADS=3"], "THREADS is set by --threads"),
])
def test_bad_command_line(words, message):
    result = judge(*words)
    assert (result.status, result.stdout) == (125, "")
    assert message in result.stderr
