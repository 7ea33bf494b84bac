"""Every command that Interlock adds to gdb, and the manual's walk-throughs, on a live kernel."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pexpect
import pytest

from interlocklib.tree import ROOT
from support import debugging, harness
from support.debugging import SUBJECT, debug, expect_lines, line_of

MANUAL = (ROOT / "docs/gdb.md").read_text()
COMMANDS = sorted(set(re.findall(r"^\| `((?:info )?[a-z-]+)", MANUAL.split("## Commands")[1]
                                 .split("\n## ")[0], re.MULTILINE)))
WALK_THROUGHS = "".join(re.findall(r"```console\n(.*?)```", MANUAL, re.DOTALL)).split(
    "$ tools/interlock debug ")[1:]

# Steps until the kernel's C code or the program is reached, and names the outermost frame of each.
STEP_THROUGH = ("python exec('from inspector import frames\\nwhile True:\\n"
                " gdb.execute(\"stepi\", to_string=True)\\n"
                " print(\"outermost\", list(frames.stack())[-1].name())\\n"
                " if gdb.newest_frame().type() != gdb.SIGTRAMP_FRAME: break')")
BAD_COMMANDS = {
    "kthread 99 bt": "There is no thread '99'...",
    "kthread": "Name a thread...",
    "break-lock": "Name a lock...",
    "waitgraph main.c": "Give no argument, or one file whose name ends in .dot.",
    "waitgraph /no/such/folder.dot": "Cannot write /no/such/folder.dot...",
    "info locks now": "`info locks` takes no argument but `all`.",
    "info threads all": "Give ids of threads...",
    "print $thread_local(1, 2)": "Name one variable...",
    "line-up steps": "steps has no `lock cmpxchg`.",
    "program other": "There is no program 'other'...",
}


def at(comment):
    return f"...gdb_subject.c:{line_of(comment)}"


def stopped_at(reply, comment):
    return re.findall(r"^(\d+)\t", reply, re.MULTILINE)[-1] == str(line_of(comment))


def test_the_manual_has_three_walk_throughs():
    assert len(WALK_THROUGHS) == 3


@pytest.mark.parametrize("text", WALK_THROUGHS, ids=lambda text: Path(text.split()[0]).stem)
def test_walk_through(text):
    words, *steps = text.split("(gdb) ")
    steps = [step.splitlines() for step in steps]
    transcript = debug(shlex.split(words), [step[0] for step in steps])
    for (_, reply), (_, *expected) in zip(transcript.replies, steps):
        expect_lines(reply, *expected)
    assert transcript.result.status == 0 and transcript.result.stdout
    assert transcript.result.stderr == ""


@pytest.fixture(scope="module")
def dot_file(tmp_path_factory):
    return tmp_path_factory.mktemp("gdb") / "wait graph.dot"


@pytest.fixture(scope="module")
def tour(dot_file):
    return debug([SUBJECT, "--", "tour"], [
        *(f"help {command}" for command in COMMANDS), *BAD_COMMANDS, "print untouched[2500]",
        "tbreak steps", "cont", *["next"] * 6, "print untouched[1500]", "print cpus",
        "thread 1", "tbreak ready", "cont",
        "break-lock forks[1]", *["c"] * 6, "info locks", "info locks all", "info kthreads",
        "kthread low bt",
        "kthread all bt", "print forks[1]", "print seats", "print shelf", "print start",
        "print news", "print sched_spinlock", "info threads", "delete",
        "break-lock first contend", "contin", "delete",
        "break-deadlock", "continu", "continu", f"waitgraph '{dot_file}'", "continue"])


def test_debug_stops_at_main(tour):
    expect_lines(tour.start, "Temporary breakpoint 1, main (argc=2, ...gdb_subject.c:...")


def test_each_command_has_help(tour):
    assert len(COMMANDS) == 10
    for command in COMMANDS:
        expect_lines(tour[f"help {command}"], f"Usage: {command}...")


def test_bad_commands_name_the_cause(tour):
    for command, message in BAD_COMMANDS.items():
        expect_lines(tour[command], message)


def test_next_follows_a_thread_that_moves_faults_sleeps_and_spins(tour):
    lines = [int(re.findall(r"^(\d+)\t", reply, re.MULTILINE)[-1]) for reply in tour.all("next")]
    assert lines == list(range(line_of("steps begin") + 1, line_of("has waited") + 1))
    assert not any("Switching" in reply for reply in tour.all("next"))
    expect_lines(tour["print untouched[2500]"], "$... = 0")
    expect_lines(tour["print untouched[1500]"], "$... = 7")


def test_break_lock_stops_at_each_event_of_a_pthread_mutex(tour):
    events = [('1 "main" asks for', "first"), ('3 "low" asks for', "takes"),
              ('3 "low" has to wait for', "takes"), ('4 "high" asks for', "takes"),
              ('4 "high" has to wait for', "takes"), ('1 "main" releases', "gives")]
    for reply, (event, comment) in zip(tour.all("c"), events):
        expect_lines(reply, f"thread {event} forks[1]")
        assert stopped_at(reply, comment)


def test_break_lock_waits_for_a_kernel_object_that_comes_later(tour):
    expect_lines(tour["contin"], 'thread 5 "crosser" has to wait for first')


def test_info_locks(tour):
    for row in ("tickets semaphore gdb_subject - 5 -", 'a "quoted" <one> condition ...',
                "forks[0] pthread_mutex_t gdb_subject - - -",
                'forks[1] ... thread 1 "main" - thread 4 "high", thread 3 "low"',
                'latch pthread_spinlock_t gdb_subject thread 1 "main" - -',
                'local pthread_mutex_t gdb_subject thread 1 "main" - -',
                'account->lock pthread_mutex_t gdb_subject thread 1 "main" - -',
                "seats sem_t gdb_subject - 3 -"):
        expect_lines(tour["info locks"], row)
    assert "serial port" not in tour["info locks"]
    expect_lines(tour["info locks all"], "tickets ...", "scheduler kernel spinlock ...")
    expect_lines(tour["info locks all"], "serial port kernel spinlock ...")


def test_threads_are_listed_and_sleeping_ones_have_stacks(tour):
    expect_lines(tour["info kthreads"], "* 1 main gdb_subject running 0 0 0",
                 "3 low gdb_subject blocked 0 1 1 pthread_mutex_t forks[1]",
                 "supervisor supervisor - ...", "idle0 idle - ready 0 -1 -1")
    expect_lines(tour["kthread low bt"], "#0 context_switch ...", "... <system call> ...",
                 at("takes"))
    expect_lines(tour["kthread all bt"], 'thread 4 "high":', at("takes"), "thread supervisor:",
                 "... supervise (...", "thread idle0:", "... idle (...")
    expect_lines(tour["info threads"],
                 '4 Thread 4 "high" (gdb_subject thread 4) take ' + at("takes"))


def test_pretty_printers(tour):
    for name, text in {
        "forks[1]": 'pthread_mutex_t: held by thread 1 "main"; waiters: thread 4 "high", ...',
        "seats": "sem_t: count 3; no waiters", "news": "pthread_cond_t: no waiters",
        "shelf": "pthread_rwlock_t: held by 1 reader; no waiters",
        "start": "pthread_barrier_t: count 2; no waiters",
        "sched_spinlock": 'kernel spinlock "scheduler": ...',
        "cpus": "{mine = 7}",  # The program's own struct thread.
    }.items():
        expect_lines(tour[f"print {name}"], f"$... = {text}")


def test_break_deadlock_and_waitgraph(tour, dot_file):
    refusal, deadlock = tour.all("continu")
    expect_lines(refusal, 'thread 1 "main" would close a cycle by waiting for second...')
    assert stopped_at(refusal, "is refused")
    assert stopped_at(deadlock, "closes the cycle")
    expect_lines(tour[f"waitgraph '{dot_file}'"],
                 'thread 1 "main" waits for pthread_mutex_t forks[0], held by thread 6 ... [CYCLE]',
                 'thread 6 ... forks[1], held by thread 1 "main" [lends priority 5] [CYCLE]')
    graph = dot_file.read_text()
    assert graph.count("->") == graph.count("color=red") == 4
    assert r'"thread 6 \"a \"diner\" #1\"\npriority 5"' in graph
    assert "deadlock: 2 threads wait for each other" in tour.result.stderr
    expect_lines(tour["continue"], f"[Inferior 1 (Remote target) exited with code 0{123:o}]")


def test_continue_stops_at_a_deadlock_after_its_report():
    """Both write to one pipe here, so that their order shows."""
    commands = ["continue", "info threads", "info threads 3", "thread apply all bt", "print errno",
                "thread 1", "print errno", "set var errno = 9", "print errno", "thread 3",
                "print errno", 'print $thread_local("meals")', "continue"]
    output = subprocess.run(
        [*harness.INTERLOCK, "debug", "--batch", *(f"--ex={one}" for one in commands), SUBJECT,
         "--", "opposite"], env=debugging.environment(), stdin=subprocess.DEVNULL, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120).stdout
    second = at("takes the second")
    expect_lines(output, "deadlock: 2 threads wait for each other",
                 f"thread 2 (diner) holds forks[0] and waits for forks[1] at {second}",
                 "Take the locks in one order everywhere.", "Thread 2 ...stopped.",
                 "gdb_subject is deadlocked", f"#... diner (...{second}",
                 f"1 Thread 1 ... opposite () at {at('joins')}", f"* 2 Thread 2 ... {second}",
                 f"3 Thread 3 ... {second}", "Id Target Id Frame", f"3 Thread 3 ... {second}",
                 "Thread 3 (...", f"#... {second}", "Thread 2 (...", f"#... {second}",
                 "$1 = 100", "$2 = 0", "$3 = 9", "$4 = 101", "$5 = 8",
                 f"...exited with code 0{123:o}]")


@pytest.mark.slow
def test_each_pass_over_a_breakpoint_is_one_hit():
    transcript = debug(["--cpus=1", SUBJECT, "--", "count"],
                       [f"break {line_of('counts')}", "ignore 2 10000", "continue", "info break"])
    assert transcript.result.stdout == "600\n"
    expect_lines(transcript["info break"], "breakpoint already hit 600 times")


@pytest.mark.slow
def test_no_command_raises_in_any_state():
    """debug() fails on any exception of Python's."""
    asked = ["info kthreads", "info locks all", "waitgraph", "info threads", "kthread all bt 3",
             "kthread 1", "program", "print errno", "print sched_spinlock", "print forks",
             "print *all_threads.next", "bt 3"]
    moving = ["step-syscall", "line-up spin_lock", "break-lock forks[0]", "break-boost",
              "break-deadlock", "program gdb_subject"]
    places = ["kernel_main", "sched_start", "task_start", "switch_stacks", "_start",
              "thread_exit_locked", "power_off"]
    transcript = debug([SUBJECT, "--", "count"], [
        *asked, *(one for place in places for one in (f"tbreak {place}", "continue", *asked)),
        "continue", *asked, *moving], from_reset=True)
    for command in ("info kthreads", "info locks all", "waitgraph"):
        replies = transcript.all(command)
        assert all("The kernel has no threads yet" in reply for reply in replies[:2])
        assert "The machine is not running" in replies[-1]
        assert not any("middle of a change" in reply for reply in replies)
    assert "supervisor" in transcript.all("info kthreads")[-2]


@pytest.mark.slow
def test_bt_works_at_every_instruction_of_the_way_in_and_a_fault_stops_at_its_line():
    transcript = debug(["--cpus=1", SUBJECT, "--", "fault"], [
        "tbreak *syscall_entry", "cont", STEP_THROUGH, "finish", STEP_THROUGH,
        "tbreak *switch_stacks thread 1", "cont", "stepi 3", "bt",
        "tbreak *trap_entry thread 1", "cont", STEP_THROUGH,
        "continue", "print account", "c"], stdin=b"some words\n")
    for reply in transcript.all(STEP_THROUGH):
        outermost = re.findall(r"outermost (\w+)", reply)
        assert len(outermost) > 10 and set(outermost) <= {"_start", "main"}, reply
    expect_lines(transcript["bt"], "#0 switch_stacks ...", "#1 ... context_switch ...",
                 "... main (...")
    assert "received signal SIGSEGV" in transcript["continue"]
    assert stopped_at(transcript["continue"], "faults")
    expect_lines(transcript["print account"], "$... = (struct account *) 0x0")
    expect_lines(transcript["c"], f"...exited with code 0{139:o}]")
    assert transcript.result.stdout == "type a line\ngot some words\n"
    assert "null pointer" in transcript.result.stderr


@pytest.mark.slow
def test_a_seed_and_the_same_stops_repeat_a_run_on_one_cpu():
    outputs = {debug(["--cpus=1", "--seed=7", SUBJECT, "--", "mix"],
                     ["break ready", "c", "c", "stepi 5", "delete", "c"]).result.stdout
               for _ in range(2)}
    assert len(outputs) == 1 and sorted(outputs.pop()) == sorted("ab" * 20)


def test_a_fault_in_the_kernel_stops_at_its_line():
    transcript = debug(["docs/examples/sleeper.c"], [
        "tbreak kernel/core/mutex.c:mutex_lock", "cont", "print *mutex", "set var mutex = 0",
        "continue", "bt"])
    expect_lines(transcript["print *mutex"], '$1 = mutex "door": free; no waiters')
    expect_lines(transcript["continue"], "... received signal SIGABRT...",
                 "#... (mutex=0x0...) at ...")
    expect_lines(transcript["bt"], "... panic (...", "... <trap> ...", "... <system call> ...",
                 "... main () at docs/examples/sleeper.c:17")
    assert "panic: page fault" in transcript.result.stderr


@pytest.mark.slow
def test_four_hardware_breakpoints_are_enough_and_a_fifth_is_not_lost():
    qemu = shlex.join([sys.executable, str(ROOT / "tests/support/kvm_stand_in.py")])
    lines = range(line_of("steps begin") + 1, line_of("steps begin") + 6)
    transcript = debug([SUBJECT, "--", "tour"], [
        *(f"break gdb_subject.c:{line}" for line in lines), "continue", "print $pc", "delete 6",
        *["cont"] * 4, "delete", "next", "break-deadlock", "break-lock first contend",
        "tbreak sched_set_priority", "c", "c", "c", "c", "c"], QEMU=qemu)
    expect_lines(transcript.start, "Temporary breakpoint 1, main (...")
    expect_lines(transcript["continue"], "QEMU cannot set a breakpoint at 0x... Under KVM ...")
    expect_lines(transcript["print $pc"], "$1 = ... <main+...>")
    assert [int(re.findall(r"^(\d+)\t", reply, re.MULTILINE)[-1])
            for reply in (*transcript.all("cont"), transcript["next"])] == list(lines)
    expect_lines("".join(transcript.all("c")), 'thread 5 "crosser" has to wait for first',
                 "... sched_set_priority (...", "... would close a cycle ...",
                 "gdb_subject is deadlocked", f"... exited with code 0{123:o}]")


@pytest.mark.slow
def test_a_breakpoint_belongs_to_its_program_in_the_shell():
    harness.build_bundled()
    transcript = debug(["shell"], [
        "program echo", "break main", "break run_manager", "continue", "kthread 1 bt",
        "program", "continue", "cont"], stdin=b"hello\necho one\nhello\npathfinder\npoweroff\n")
    first, second = transcript.all("continue")
    expect_lines(first, "... Breakpoint 2, main (argc=2, ...) at user/bin/echo.c:...")
    expect_lines(transcript["kthread 1 bt"], "... <system call> ...", "... main ...shell.c:...")
    expect_lines(transcript["program"], "The symbols of echo are loaded.")
    expect_lines(second, "... Breakpoint 3, run_manager () at user/lessons/pathfinder.c:...")
    expect_lines(transcript["cont"], "...exited normally]")


def test_a_terminal_serves_gdb_and_the_program_and_leaving_ends_the_machine(tmp_path):
    pid_file = tmp_path / "qemu.pid"
    environment = debugging.environment()
    environment["QEMUEXTRA"] += f" -pidfile {shlex.quote(str(pid_file))}"
    words = [*harness.INTERLOCK, "debug", str(SUBJECT), "--", "spin"]
    with pexpect.spawn(words[0], words[1:], env=environment, timeout=60, encoding="utf-8",
                       dimensions=(500, 200)) as child:
        def command(line):
            child.sendline(line)
            child.expect_exact("(gdb) ")
            return child.before

        child.expect_exact("(gdb) ")
        qemu = pid_file.read_text().strip()
        command(f"tbreak {line_of('spins')}")
        child.sendline("continue")
        child.expect_exact("type a line")
        child.sendline("some words")
        child.expect_exact("got some words")
        child.expect_exact("(gdb) ")
        command("tbreak timer_interrupt thread 1")
        command("continue")
        expect_lines(command("bt"), "... <trap> ...", "... raise_flag (...", "... main (...")

        child.sendline("continue")
        child.expect_exact("Continuing.")
        child.sendintr()
        child.expect_exact("(gdb) ")
        assert "received signal SIGINT" in child.before
        expect_lines(command("print flag"), "$1 = 1")
        child.sendline("quit")
        child.expect_exact("(y or n)")
        child.sendline("y")
        child.expect(pexpect.EOF)
        assert "interlock:" not in child.before and child.wait() == 0
    assert subprocess.run(["ps", "-p", qemu], capture_output=True).returncode != 0


@pytest.mark.slow
def test_the_vs_code_configuration_works_through_the_machine_interface(tmp_path):
    def expand(text):
        text = text.replace("${workspaceFolder}/build", str(tmp_path))
        return text.replace("${workspaceFolder}", str(ROOT)).replace("${file}", str(SUBJECT))

    launch, = json.loads((ROOT / ".vscode/launch.json").read_text())["configurations"]
    gdb_words = [*debugging.gdb(), "--interpreter=mi"]
    options = {"timeout": 120, "encoding": "utf-8", "env": debugging.environment()}
    with pexpect.spawn(expand(launch["debugServerPath"]),
                       shlex.split(expand(launch["debugServerArgs"])), **options) as server, \
            pexpect.spawn(gdb_words[0], gdb_words[1:], **options) as gdb:
        def send(text, answer=r"\^done.*\n"):
            gdb.sendline(text if text[0] == "-" else
                         f"-interpreter-exec console {json.dumps(text)}")
            assert gdb.expect([answer, r"\^error.*\n"]) == 0, gdb.after
            return gdb.before + gdb.after

        def run(text):
            send(text, r"\^running")
            gdb.expect(r"\*stopped.*?\n")
            return gdb.after

        gdb.delaybeforesend = None
        server.expect(launch["serverStarted"])
        send("-gdb-set mi-async on")
        for step in launch["customLaunchSetupCommands"]:
            send(expand(step["text"]))
        assert 'func="main"' in run(f"-{launch['launchCompleteCommand']}")
        assert 'reason="end-stepping-range"' in run("-exec-next --thread 1")
        assert 'name="main"' in send("-thread-info")
        assert "scheduler" in send("info locks all")
        assert 'signal-name="SIGABRT"' in run("-exec-continue")
        assert f'line="{line_of("aborts")}"' in send("-stack-info-frame")
        gdb.sendline("-gdb-exit")
        server.expect(pexpect.EOF)
        assert server.wait() == 0


@pytest.mark.parametrize("words, message", [
    (["--timeout=5"], "no time limit"), (["--port=5"], "--port needs --listen"),
    (["--listen=script", "--batch"], "starts no gdb"), (["--input=/no/file"], "/no/file"),
])
def test_bad_options_name_the_cause(words, message):
    result = harness.interlock("debug", *words, "hello", env=debugging.environment())
    assert result.status == 125 and message in result.stderr


def test_listen_does_not_overwrite_another_file(tmp_path):
    notes = tmp_path / "notes"
    notes.write_text("mine")
    result = harness.interlock("debug", f"--listen={notes}", "hello", env=debugging.environment())
    assert result.status == 125 and "not a script of ours" in result.stderr
    assert notes.read_text() == "mine"


@pytest.mark.parametrize("words", [["run"], ["debug", "--batch"], ["debug", "--listen=attach.gdb"]],
                         ids=" ".join)
def test_a_seed_has_input_read_before_the_boot(words, tmp_path):
    harness.build("programs/hello", "kernel.elf")
    (tmp_path / "input").write_text("ahead")
    with open(tmp_path / "input") as source:
        subprocess.run([*harness.INTERLOCK, *words, "--seed=1", "hello"], stdin=source, timeout=60,
                       cwd=tmp_path, env={**debugging.environment(), "QEMU": "true", "GDB": "true"})
        assert source.read() == ""
