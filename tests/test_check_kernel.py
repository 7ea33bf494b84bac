"""`interlock check --kernel`, on the sound kernel and on a copy with one bug at a time."""

import contextlib
import fcntl
import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from interlocklib.tree import ROOT
from long import corpus, kernel_bugs
from support import debugging, harness
from support.checking import check, environment, verdict

PINGPONG = "docs/examples/pingpong.c"
BUGS = {bug.name: bug for bug in kernel_bugs.BUGS}
# As docs/check-kernel.md has it.
LOST_WAKE_UP = BUGS["lost-wake-up"]._replace(
    wrong="sched_unlock();\n        sched_lock();\n        result = wait_queue_wait(")


class Copy:
    def __init__(self, root):
        self.root = root

    @contextlib.contextmanager
    def having(self, bug):
        path = self.root / bug.path
        source = path.read_text()
        assert source.count(bug.right) == 1
        path.write_text(source.replace(bug.right, bug.wrong))
        try:
            yield
        finally:
            path.write_text(source)

    def interlock(self, *words):
        return kernel_bugs.run(self.root, sys.executable, "tools/interlock", *words, timeout=300)

    def verdict(self, *words):
        result = self.interlock("check", "--kernel", "--json", *words)
        assert result.returncode == 1, result.stdout + result.stderr
        return json.loads(result.stdout)


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    root = tmp_path_factory.mktemp("kernel") / "tree"
    shutil.copytree(ROOT, root, ignore=shutil.ignore_patterns("build", ".git", ".venv"))
    environment()
    with open(harness.BUILD / "lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        shutil.copytree(harness.BUILD, root / "build",
                        ignore=shutil.ignore_patterns("tidy", "mypy*"))
    return Copy(root)


def table_of(report):
    return re.search(r"^ +CPU 0.*?\n\n", report, re.MULTILINE | re.DOTALL)[0]


def test_the_sound_kernel_passes_and_the_report_says_how_far_it_looked():
    report = verdict("--kernel", "--preemptions=2", PINGPONG)
    assert (report["finding"], report["preemptions"], report["cpus"]) == (None, 2, 2)
    assert (report["exhaustive"], report["too_long"]) == (False, False)
    assert "all with up to 2 preemptions" in report["message"]
    assert verdict("--kernel", "--cpus=1", PINGPONG)["exhaustive"]


@pytest.mark.slow
def test_the_lost_wake_up_has_the_table_that_the_manual_shows(copy):
    with copy.having(LOST_WAKE_UP):
        first = copy.interlock("check", "--kernel", PINGPONG)
        _, *words = shlex.split(first.stdout.splitlines()[-1])
        again = copy.interlock(*words)
        in_gdb = copy.interlock("debug", "--batch", "--ex=continue", "--ex=print semaphore->count",
                                *words[1:])
        modelled = copy.interlock("check", PINGPONG)

    assert first.returncode == 1 and "The kernel is at fault." in first.stdout
    assert len(first.stdout.splitlines()) <= 30
    assert "read semaphore->count of pong = 0" in first.stdout
    for page in ("README.md", "docs/check-kernel.md"):
        assert table_of(first.stdout).strip() in (ROOT / page).read_text()
    assert (again.returncode, table_of(again.stdout)) == (1, table_of(first.stdout))
    assert re.search(r"in semaphore_wait .* at kernel/core/semaphore.c:71\n", in_gdb.stdout)
    assert "$1 = 1" in in_gdb.stdout
    assert modelled.returncode == 0 and "The kernel was modelled" in modelled.stdout

    mended = check(*words[1:], may_go_astray=True)
    assert mended.status == 0 and "searching again" in mended.stderr
    assert "cover all with up to" in mended.stdout


@pytest.mark.slow
def test_a_token_finds_the_programs_bug_again_after_the_kernel_has_changed(copy):
    source = "docs/examples/withdraw.c"
    token = verdict("--kernel", source)["replay"]
    more_steps = BUGS["lost-wake-up"]._replace(
        file="spinlock.c", right="    observe(spin_lock, lock);\n",
        wrong="    for (int i = 0; i < 3; i++)\n        (void)lock->holder;\n")
    with copy.having(more_steps):
        report = copy.verdict("--replay", token, source)
    assert report["finding"] == "assertion" and report["replay"] != token


SPINS_WITH_LOCK = BUGS["lost-wake-up"]._replace(
    right="    if (semaphore->count > 0) {",
    wrong="    while (UNLOCKED(semaphore->count) <= 0)\n        continue;\n"
          "    if (semaphore->count > 0) {")
SLEEPS_WITH_LOCK = SPINS_WITH_LOCK._replace(
    right="    observe(request, &semaphore->queue, timeout);\n",
    wrong='    static struct spinlock own = {.name = "own"};\n    spin_lock(&own);\n')
OPPOSITE_ORDERS = SPINS_WITH_LOCK._replace(
    right="int semaphore_signal(struct semaphore *semaphore)\n{\n",
    wrong="int semaphore_signal(struct semaphore *semaphore)\n{\n"
          '    static struct spinlock locks[2] = {{.name = "even"}, {.name = "odd"}};\n'
          "    int first = this_thread()->id % 2;\n"
          "    spin_lock(&locks[first]);\n    spin_lock(&locks[!first]);\n"
          "    spin_unlock(&locks[!first]);\n    spin_unlock(&locks[first]);\n")
INTERRUPTS_ON = BUGS["test-then-set"]._replace(
    right="    lock->taken_at = __builtin_return_address(0);\n",
    wrong="    if (this_cpu()->interrupts_were_on && this_cpu()->thread != this_cpu()->idle)\n"
          "        interrupts_on();\n")
INTERRUPTS_ON_BRIEFLY = SPINS_WITH_LOCK._replace(
    right="    if (semaphore->queue.closed)\n",
    wrong="    interrupts_on();\n    interrupts_off();\n    if (semaphore->queue.closed)\n")
NEVER_BOOTS = BUGS["test-then-set"]._replace(right="    irq_disable();\n",
                                             wrong="    for (;;)\n        lock->taken_at = NULL;\n")
DIVIDES_BY_ZERO = SPINS_WITH_LOCK._replace(wrong="    if (timeout / semaphore->count) {")


@pytest.mark.slow
@pytest.mark.parametrize("bug, scenario, finding, words", [
    (BUGS["fast-path-is-not-atomic"], "mutexes lock_against_lock", "exclusion",
     "while thread|its release failed"),  # Which comes first depends on the compiler.
    (BUGS["timeouts-read-without-the-lock"], "semaphores signal_against_timeout", "race",
     "timeouts.next"),
    (BUGS["chain-is-not-followed"], "inheritance a_chain_of_three_across_two_cpus", "invariant",
     "has priority 10; expected 30"),
    (BUGS["equals-go-first"], "conditions broadcast_wakes_all", "invariant", "queues ahead of"),
    (BUGS["no-interrupt-for-another-cpu"], "scheduling a_wake_preempts_a_busy_cpu", "invariant",
     "while a CPU runs a lower thread"),
    (BUGS["timeout-kills-the-waiter"], "semaphores timeout_against_signal", "panic", "was ended"),
    (SPINS_WITH_LOCK, "semaphores signal_against_wait", "deadlock", "spins in the kernel for ever"),
    (OPPOSITE_ORDERS, "semaphores signal_against_signal", "deadlock", 'and spins on "odd"'),
    (INTERRUPTS_ON_BRIEFLY, "semaphores signal_against_wait", "deadlock", "an interrupt on CPU"),
    (INTERRUPTS_ON, "semaphores signal_against_wait", "misuse", "threads with interrupts on"),
    (SLEEPS_WITH_LOCK, "semaphores signal_against_wait", "misuse", 'holds the spinlock "own"'),
    (NEVER_BOOTS, "semaphores signal_against_wait", "livelock", "kernel/core/spinlock.c:"),
    (DIVIDES_BY_ZERO, "semaphores signal_against_wait", "crash", "kernel/core/semaphore.c:"),
], ids=lambda value: value.split()[0] if isinstance(value, str) else "")
def test_each_kind_of_fault_is_named_and_blamed_on_the_kernel(copy, bug, scenario, finding, words):
    file, name = scenario.split()
    with copy.having(bug):
        report = copy.verdict(f"user/scenarios/{file}.c", "--", name)
    assert (report["finding"], report["fault"]) == (finding, "kernel"), report["message"]
    assert re.search(words, "\n".join([report["message"], *report["details"]]))


@pytest.mark.slow
@pytest.mark.parametrize("name, finding, fault", [
    ("lost_update", "race", "program"), ("philosophers", "deadlock", "program"),
    ("foreign_unlock", "misuse", "program"), ("null_pointer", "crash", "program"),
    ("cycle_behind_ticker", "deadlock", "program"), ("overdraft", "assertion", None)])
def test_a_programs_bug_is_found_on_the_real_kernel(name, finding, fault):
    report = verdict("--kernel", *corpus.load(name).options, f"{name}.c", cwd=corpus.FOLDER)
    assert (report["finding"], report["fault"]) == (finding, fault)
    assert all(step["cpu"] in (0, 1) and step["thread_name"] for step in report["steps"])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["transfer_audit", "cycle_through_join"])
def test_a_destroy_after_a_join_and_an_exit_during_a_create_are_no_findings(name):
    report = verdict("--kernel", "--preemptions=2", "-DFIXED", f"tests/corpus/{name}.c")
    assert (report["finding"], report["preemptions"]) == (None, 2)


def test_two_states_differ_by_what_their_accesses_are_ordered_before():
    assert verdict("--kernel", "--preemptions=1", "tests/user/late_race.c")["finding"] == "race"


@pytest.mark.slow
def test_the_samples_starve_nobody_and_a_back_off_is_no_livelock():
    report = verdict("--kernel", "--schedules=10000", "user/scenarios/scheduling.c", "--",
                     "a_sooner_timeout_after_a_later_one")
    assert (report["finding"], report["cut_off"]) == (None, 0)
    assert not verdict("--kernel", "--schedules=10000", "tests/user/back_off.c")["finding"]


@pytest.mark.slow
def test_store_buffers_break_petersons_lock():
    words = ["--kernel", "--no-races", "--preemptions=2", "tests/corpus/peterson_tso.c"]
    assert verdict(*words)["finding"] is None
    assert verdict("--memory=tso", *words)["finding"] == "assertion"


def test_outcomes_are_listed():
    report = verdict("--kernel", "--outcomes", "--preemptions=1", "tests/corpus/output_order.c")
    assert [outcome["output"] for outcome in report["outcomes"]] == ["heading\ntotal\n",
                                                                     "total\nheading\n"]


@pytest.mark.slow
@pytest.mark.parametrize("lesson, variant, is_broken", [
    ("pathfinder", "inherit", False), ("pathfinder", "inversion", True),
    ("readers-writers", "fair", False)])
def test_priorities_and_the_order_of_queues_hold(lesson, variant, is_broken):
    report = verdict("--kernel", "--preemptions=1", lesson, "--", variant)
    assert report["finding"] == ("exit" if is_broken else None)
    assert is_broken or report["preemptions"] == 1


def test_the_model_points_here_when_a_program_sets_priorities():
    assert "--kernel" in check("user/scenarios/scheduling.c", "--", "the_order_among_equals").stdout


@pytest.mark.slow
def test_gdb_stops_in_the_programs_line_if_that_is_at_fault():
    source = "tests/corpus/overdraft.c"
    token = verdict("--kernel", *corpus.load("overdraft").options, source)["replay"]
    transcript = debugging.debug(["--replay", token, source], ["continue"])
    assert re.search(rf"at \S*{source}:\d+", transcript["continue"])


@pytest.mark.parametrize("words, complaint", [
    (["--cpus=2"], "--cpus needs --kernel"), (["--preemptions=1"], "--preemptions needs --kernel"),
    (["--kernel", "--cpus=4"], "--cpus"),
    (["--kernel", "--replay=2-2zoiydycaajqmarbna"], "not for --kernel")])
def test_options_that_do_not_go_together(words, complaint):
    result = check(*words, PINGPONG)
    assert result.status == 125 and complaint in result.stderr


def test_the_first_round_of_make_verify():
    variables = {**environment(), "PYTHONPATH": f"{ROOT}/tools:{ROOT}/tests"}
    result = subprocess.run([sys.executable, "-m", "long.verify", "--rounds=1"], env=variables,
                            capture_output=True, text=True, timeout=600 + harness.SLACK)
    assert result.returncode == 0, result.stdout + result.stderr
    count = re.search(r"nothing found in (\d+) scenarios", result.stdout)[1]
    assert f"2  sc      {count} to 1\n" in result.stdout and int(count) > 70
