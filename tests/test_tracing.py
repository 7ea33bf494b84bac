"""--seed, and the three views of a run: --trace, --timeline and --stats."""

import collections
import contextlib
import json
import re
import socket
import subprocess
import threading
from xml.etree import ElementTree

import pytest

from interlocklib.trace.window import Scale
from support.cases import GUEST
from support.harness import INTERLOCK, checking_kernel, compiled, environment, interlock, run

SUBJECT = GUEST / "traced.c"
SVG = "{http://www.w3.org/2000/svg}"


class Seen:
    """One run, with all three views."""

    def __init__(self, folder, program, *args, options=(), **keywords):
        trace, timeline = folder / "run.json", folder / "run.svg"
        self.result = run(program, *args, **keywords,
                          options=["--stats", "--trace", trace, "--timeline", timeline, *options])
        assert trace.exists() and timeline.exists(), self.result.stderr
        self.files = trace.read_bytes(), timeline.read_bytes()
        self.trace = json.loads(self.files[0])
        self.picture = ElementTree.fromstring(self.files[1])
        self.words = [node.text for node in self.picture.iter() if node.text and node.text.strip()]
        rows = re.findall(r"^(.*?) +(mutex|semaphore|rwlock|spinlock) +(\d+) +(\d+) ",
                          self.result.stderr, re.MULTILINE)
        self.stats = {name: (kind, int(taken), int(waited)) for name, kind, taken, waited in rows}

    def events(self, phase):
        return [event for event in self.trace["traceEvents"] if event["ph"] == phase]

    def holds(self, lock):
        ends = {event["id"]: event["ts"] for event in self.events("e")}
        return sorted((event["ts"], ends[event["id"]], event["tid"]) for event in self.events("b")
                      if event["cat"] == "hold" and event["args"]["lock"] == lock)

    def priorities(self, thread):
        return [event["args"]["effective"] for event in self.events("C")
                if event["name"].startswith(f"priority of {thread} (")]


@pytest.mark.parametrize("cpus", [1, 2, 4])
def test_a_seed_repeats_byte_for_byte(cpus, tmp_path):
    first, second = (Seen(tmp_path, SUBJECT, "everything", cpus=cpus, options=["--seed=3"],
                          stdin=b"0123456789" * 600) for _ in range(2))
    assert first.result.status == 0
    assert len(first.result.stdout) > 1 << 16  # More than a pipe holds.
    assert first.result == second.result and first.files == second.files

    # What the trace says of the lock is what the program saw inside it.
    holds = first.holds("forks[3]")
    assert all(one[1] <= other[0] for one, other in zip(holds, holds[1:]))
    tracks = sorted({track for _, _, track in holds})
    order = "".join("abc"[tracks.index(track)] for _, _, track in holds)
    assert len(order) == 24 and first.result.stdout.splitlines()[-1].startswith(order)
    busy_cpus = {event["tid"] for event in first.events("X") if event["cat"] == "cpu"}
    assert min(cpus, len(tracks)) <= len(busy_cpus) <= cpus


@pytest.mark.slow
@pytest.mark.parametrize("cpus", [1, 2])
def test_seeds_differ_even_for_a_tiny_program(cpus):
    # Two seeds may well agree, and which do depends on the compiler.
    orders = set()
    for seed in range(10):
        orders.add(run(SUBJECT, "tiny", cpus=cpus, options=["--seed", seed]).stdout)
        if len(orders) == 3:
            break
    assert [sorted(order) for order in orders] == [sorted("abc" * 8 + "\n")] * 3


def keep_asking(listener):
    """Gives QEMU's main thread no rest, until QEMU ends."""
    with contextlib.suppress(ConnectionError), listener.accept()[0] as monitor:
        for number, _ in enumerate(monitor.makefile("rb")):
            monitor.sendall(b'{"execute": "%s"}' % (b"query-status" if number
                                                    else b"qmp_capabilities"))


@pytest.mark.slow
def test_a_seed_repeats_whatever_qemus_main_thread_is_doing(tmp_path):
    # It meets the kernel's restart of QEMU's timers in only some boots.
    outputs = set()
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(tmp_path / "m"))
        listener.listen()
        for _ in range(25):
            threading.Thread(target=keep_asking, args=[listener], daemon=True).start()
            result = run(SUBJECT, "everything", options=["--seed=1"],
                         qemu_extra=["-qmp", f"unix:{tmp_path / 'm'}"])
            assert result.status == 0
            outputs.add(result.stdout)
    assert len(outputs) == 1


def test_looking_at_a_seeded_run_does_not_change_it(tmp_path):
    unseen = run(SUBJECT, "everything", options=["--seed=5"])
    assert unseen.status == 0
    seen = Seen(tmp_path, SUBJECT, "everything", options=["--seed=5", "--window=6:7.5"])
    assert seen.result.stdout == unseen.stdout
    assert any(words.startswith("From 6.00 ms to ") for words in seen.words)


def test_input_that_comes_late_to_a_seeded_run_arrives_with_a_warning():
    command = [*INTERLOCK, "run", "--seed=1", "--timeout=60", compiled(SUBJECT), "--", "everything"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, env=environment(), text=True) as process:
        warning = process.stderr.readline()
        output, _ = process.communicate("Z")
    assert "may not repeat" in warning and output.count("Z") == 1 and process.returncode == 0


def test_every_kind_of_lock_is_counted_and_names_stay_text(tmp_path):
    seen = Seen(tmp_path, SUBJECT, "kinds", "<&\x01>")
    odd = ']]>&"\\\ufffd'
    assert seen.stats == {
        "forks[3]": ("mutex", 2, 1), "table": ("rwlock", 3, 0), "spinner": ("spinlock", 4, 0),
        "seats": ("semaphore", 5, 0), "by-handle": ("spinlock", 6, 0), odd: ("mutex", 2, 1)}
    assert all(len(seen.holds(name)) == taken for name, (_, taken, _) in seen.stats.items())
    assert seen.priorities("main") == [0, 7, 0]
    assert {"<script>&amp;", f"holds {odd}", "boosted to 7"} <= set(seen.words)
    assert not list(seen.picture.iter(f"{SVG}script"))
    assert seen.trace["otherData"]["version"] == 1 and seen.trace["otherData"]["dropped"] == 0
    assert seen.picture.get("data-interlock-trace-version") == "1"


@pytest.mark.parametrize("variant, lent", [("inherit", [10, 30, 10]), ("inversion", [10])])
def test_pathfinder(variant, lent, tmp_path):
    seen = Seen(tmp_path, "pathfinder", variant, cpus=1, options=["--seed=1"])
    assert seen.priorities("weather") == lent
    assert ("boosted to 30" in seen.words) == (variant == "inherit")
    assert {"running", "ready", "blocked", "holds the bus", "waits for the bus"} <= set(seen.words)
    assert seen.stats["the bus"] == ("mutex", 2, 1)
    names = {event.get("tid"): event["args"]["name"] for event in seen.events("M")}
    woken = {event["id"]: names[event["tid"]] for event in seen.events("f")}
    arrows = collections.Counter((names[event["tid"]], woken[event["id"]])
                                 for event in seen.events("s"))
    assert arrows["weather", "bus manager"] == 2  # Its start, and then the bus.


def test_a_deadlock_is_seen(tmp_path):
    seen = Seen(tmp_path, SUBJECT, "deadlock")
    assert seen.result.status == 123
    assert seen.stats == {f"forks[{seat}]": ("mutex", 1, 1) for seat in range(3)}
    assert "The run ended in a deadlock." in seen.words
    assert {"holds forks[2]", "waits for forks[0]"} <= set(seen.words)


@pytest.mark.parametrize("subject, holds", [
    ("unposted-signals", {"slots": 0, "turn": 0, "other_turn": 0}),
    ("unposted-handle", {"empty": 0}),
    ("unposted-locks", {"doors[0]": 1, "doors[1]": 1, "pool": 2}),
    ("locked-twice", {"twice": 1}),
])
def test_a_semaphore_that_is_never_posted_has_holds_only_as_a_lock(subject, holds, tmp_path):
    seen = Seen(tmp_path, SUBJECT, subject)
    assert seen.result.status == 123
    assert {name: len(seen.holds(name)) for name in seen.stats} == holds
    for name, count in holds.items():
        [row] = re.findall(rf"^{re.escape(name)} +semaphore .*", seen.result.stderr, re.MULTILINE)
        assert (row.split()[-2:] != ["-", "-"]) == (f"holds {name}" in seen.words) == bool(count)


def test_the_time_limit_is_seen(tmp_path):
    seen = Seen(tmp_path, SUBJECT, "endless", timeout=2)
    assert seen.result.status == 124
    assert seen.stats == {"forks[0]": ("mutex", 1, 0)}
    assert {"The run ended at the time limit.", "holds forks[0]"} <= set(seen.words)


def test_a_panic_is_seen(tmp_path):
    seen = Seen(tmp_path, "hello", kernel=checking_kernel(), boot_words="test=fault_on_one_cpu")
    assert seen.result.status == 125 and "panic: " in seen.result.stderr
    assert "supervisor" in {event["name"] for event in seen.events("X")}


def test_dropped_events_are_counted(tmp_path):
    # With little memory the buffers are small.
    seen = Seen(tmp_path, SUBJECT, "flood", 20000, cpus=4, qemu_extra="-m 32")
    facts = seen.trace["otherData"]
    assert facts["dropped"] > 0 and 40000 < facts["events"] + facts["dropped"] < 40100
    assert f"{facts['events']} events were recorded and {facts['dropped']} dropped" \
        in seen.result.stderr
    assert any(f"{facts['dropped']} later events" in words for words in seen.words)
    assert any("has 100 changes" in words for words in seen.words)
    assert len(list(seen.picture.iter(f"{SVG}rect"))) < 150


def test_a_window_of_ones_own_stops_when_it_is_full(tmp_path):
    seen = Seen(tmp_path, SUBJECT, "flood", 2000, options=["--window=0:100000"])
    assert any("stops after 400 changes" in words for words in seen.words)
    assert 400 <= len(list(seen.picture.iter(f"{SVG}rect"))) < 500


@pytest.mark.parametrize("lesson", ["philosophers", "bounded-buffer", "deposit"])
def test_the_changes_of_an_unseeded_lesson_are_spread_over_the_picture(lesson, tmp_path):
    bars = [node for node in Seen(tmp_path, lesson).picture.iter(f"{SVG}rect") if len(node)]
    tenths = collections.Counter(int((float(bar.get("x")) - 190) / 106) for bar in bars)
    assert len(tenths) >= 7 and max(tenths.values()) < len(bars) / 3


def test_pauses_are_squeezed_only_if_the_rest_is_a_smear():
    bursts = [start + 10 * step for start in (0, 10 ** 6, 10 ** 7) for step in range(30)]
    scale = Scale(0, bursts[-1], bursts)
    assert scale.squeezed == [(290, 10 ** 6), (10 ** 6 + 290, 10 ** 7)]
    shares = list(map(scale.share, bursts))
    assert (shares[0], shares[-1]) == (0, 1)
    assert all(later - earlier > 0.01 for earlier, later in zip(shares, shares[1:]))
    assert Scale(0, bursts[-1], bursts[::3]).squeezed == []
    assert Scale(0, 1000, range(0, 1000, 10)).share(255) == 0.255


@pytest.mark.parametrize("words, complaint", [
    (["--trace", "missing/run.json"], "cannot write missing/run.json"),
    (["--timeline", "."], "cannot write ."),
    (["--trace", "kept.c"], "will not write over kept.c"),
    (["--timeline", "run.PNG"], "--timeline writes SVG, but run.PNG is named like PNG"),
    (["--html", "run.svg"], "--html writes HTML"),
    (["--html", "kept.c"], "will not write over kept.c"),
    (["--trace", "one", "--timeline", "./one"], "the same file"),
    (["--window", "1:2"], "needs --timeline"),
    (["--timeline", "run.svg", "--window", "2:1"], "not a stretch of milliseconds"),
    (["--seed", "1.5"], "not a whole number"),
])
def test_bad_options_are_refused_before_the_run(words, complaint, tmp_path):
    (tmp_path / "kept.c").write_text("kept")
    result = interlock("run", *words, "hello", cwd=tmp_path, env=environment())
    assert (result.status, result.stdout) == (125, "") and complaint in result.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]
