"""`interlock lab`, and the commands in a student's folder. `make labs` grades every answer."""

import json
import re
import shlex
import shutil
import tarfile
import zipfile

import pytest

from interlocklib import debugger, overlay
from interlocklib.failure import Failure
from interlocklib.labs import folder, manifest, skeleton, trials
from interlocklib.tree import ROOT
from support import answers, debugging, harness
from support.grading import environment, grade, interlock

NAMES = ["spinlock", "semaphore", "mutex", "inheritance", "rwlock", "bakery", "buffer",
         "philosophers"]


def test_the_list_has_each_lab_and_its_summary_as_the_manual_does():
    lines = harness.interlock("lab", "list").stdout.splitlines()
    assert [line.split()[0] for line in lines] == NAMES
    page = (ROOT / "docs/labs.md").read_text()
    for name, summary in (line.split(maxsplit=1) for line in lines):
        assert f"| `{name}` | {summary}. |" in page


@pytest.mark.parametrize("name", NAMES)
def test_a_lab_has_100_points_a_whole_handout_and_commands_that_parse(name, tmp_path, monkeypatch):
    lab = manifest.find(name)
    folder.start(lab, tmp_path)
    assert sum(test.points for test in lab.tests) == 100
    handout = (tmp_path / "handout.md").read_text()
    assert re.findall(r"^## (.*)", handout, re.MULTILINE) == [
        "Read first", "Stages", "How to work", "Hints", "Watch it in gdb", "Questions"]
    assert set(re.findall(r"^### (.*)", handout, re.MULTILINE)) == {t.stage for t in lab.tests}
    for path in re.findall(r"`((?:headers|tests)/\w+\.\w+)`", handout):
        assert (tmp_path / path).is_file()

    monkeypatch.chdir(tmp_path)
    for command in (tuple(words) for test in lab.tests for words in test.commands):
        if command[0] == "judge":
            trials.parse_judge(command)
        else:
            check = trials.Check.parse(command)
            assert f"SCENARIO({check.arguments[1]})" in (
                tmp_path / check.program.sources[0]).read_text()
    assert len(answers.MISTAKES[name]) >= 5
    for mistake in answers.MISTAKES[name]:
        assert answers.texts(name, mistake) != answers.texts(name, mistake.answer)


def test_a_skeleton_keeps_contracts_and_loses_bodies_and_lone_helpers():
    text = skeleton.make(ROOT / "kernel/core/mutex.c",
                         ["take_from_lower_heir", "mutex_acquire", "mutex_unlock", "claim"])
    assert ("/* Never sleeps. -EPERM if the caller is not the owner. */\n"
            "int mutex_unlock(struct mutex *mutex)\n{\n"
            '    panic("mutex_unlock is not written yet");\n}\n') in text
    assert "take_from_lower_heir" not in text and "wait_queue_recall" not in text
    assert skeleton.NOT_WRITTEN.findall(text) == ["claim", "mutex_acquire", "mutex_unlock"]
    with pytest.raises(Failure, match="defines no such function"):
        skeleton.make(ROOT / "kernel/core/mutex.c", ["wait_queue_wait"])


def test_start_never_overwrites_and_brings_back_what_is_lost(tmp_path):
    place = tmp_path / "a b"
    assert harness.interlock("lab", "start", "semaphore", str(place)).status == 0
    (place / "semaphore.c").write_text("mine")
    (place / "waitqueue.c").unlink()
    again = harness.interlock("lab", "start", "semaphore", str(place))
    assert again.status == 0 and "Wrote: waitqueue.c\n" in again.stdout
    assert (place / "semaphore.c").read_text() == "mine"
    other = harness.interlock("lab", "start", "mutex", str(place))
    assert other.status == 125 and "holds the lab semaphore" in other.stderr
    assert not (place / "mutex.c").exists()


@pytest.mark.parametrize("words, complaint", [
    (["lab"], "WORD"), (["lab", "begin"], "no action 'begin'"),
    (["lab", "start", "mutex"], "takes NAME and DIR"),
    (["lab", "start", "mutexes", "x"], "did you mean mutex?"),
    (["lab", "start", "docs", "x"], "has no lab.ini"),
    (["lab", "start", "mutex", "README.md"], "not a folder"),
    (["lab", "autograder", "mutex", "README.md"], "should end in .zip"),
    (["grade", "nowhere"], "no such folder"), (["grade", "docs"], "name its lab with --lab"),
    (["grade", "--lab=mutex", "--only=nothing", "docs"], "no test of mutex"),
    (["grade", "--lab=mutex", "--csv=README.md", "docs"], "would overwrite"),
    (["check", "--kernel", "--replace=kernel/core/mutex.h=README.md", "hello"],
     "cannot be replaced"),
    (["check", "--kernel", "--replace=../x.c=README.md", "hello"], "not a file of kernel/core/"),
])
def test_a_bad_request_is_refused_with_its_cause(words, complaint):
    result = interlock(*words, cwd=ROOT)
    assert result.status == 125 and complaint in result.stderr


@pytest.mark.parametrize("right, wrong, complaint", [
    ("version = 1", "version = 2", "its version is 2"),
    ("points = 20", "points = many", "no whole number"),
    ("hint =", "hints =", "'hints' is not a key"),
    ("commands = check", "commands = rm", "'rm' is not a command"),
    ("tests/dinners.c", "tests/gone.c", "it names tests/gone.c"),
    ("[file dinner.c]", "[file ../dinner.c]", "with no folder"),
    ("[test a table of three]", "[test two who share no fork]", "already exists"),
])
def test_a_fault_in_a_manifest_is_named(right, wrong, complaint, tmp_path):
    lab = shutil.copytree(ROOT / "labs/philosophers", tmp_path / "own")
    (lab / "lab.ini").write_text((lab / "lab.ini").read_text().replace(right, wrong))
    with pytest.raises(Failure, match=f"lab.ini: .*{re.escape(complaint)}"):
        manifest.find(str(lab))


@pytest.mark.slow
def test_the_manuals_own_lab_works_with_a_hidden_test_and_a_folder_of_version_1(tmp_path):
    lab = tmp_path / "own"
    (lab / "hidden").mkdir(parents=True)
    text = re.search(r"```ini\n(.*?)```", (ROOT / "docs/labs.md").read_text(), re.DOTALL)[1]
    (lab / "lab.ini").write_bytes(b"\xef\xbb\xbf" + (
        f"{text}[test secret]\npoints = 5\nvisibility = after_published\nexpect = Two units.\n"
        "commands = check --kernel --preemptions 0 hidden/secret.c -- two\n"
    ).replace("\n", "\r\n").encode())
    (lab / "handout.md").write_text("<!-- stages -->\n")
    (lab / "hidden/secret.c").write_text(
        '#include "scenario.h"\n'
        'SCENARIO(two) { EXPECT(semaphore_try_wait(semaphore_create("s", 2, 0)), 0); }\n')
    student = tmp_path / "student"
    assert harness.interlock("lab", "start", str(lab), str(student)).status == 0
    assert "secret" not in "".join(path.name + path.read_text()
                                   for path in student.rglob("*.*"))

    (student / "interlock-lab.json").write_text(json.dumps(
        {"version": 1, "lab": str(lab), "kernel": {"kernel/core/semaphore.c": "semaphore.c"}}))
    shutil.copy(ROOT / "kernel/core/semaphore.c", student)
    results = grade(student)
    assert [(test["score"], test["visibility"]) for test in results["tests"]] == [
        (10, "visible"), (5, "after_published")]


@pytest.mark.parametrize("name, missing", [("spinlock", "spin_lock"),
                                           ("semaphore", "wait_queue_wait")])
def test_a_skeleton_boots_as_far_as_its_first_gap_and_names_it(name, missing, tmp_path):
    harness.build(overlay.target("kernel"), "programs/hello")
    answers.write(name, "skeleton", tmp_path)
    result = interlock("run", "hello", cwd=tmp_path / "tests")
    assert result.status == 125 and re.search(f"not written yet: .*{missing}", result.stderr)
    assert re.search(r"panic: \w+ is not written yet", result.stderr)
    assert "warning" not in result.stderr


@pytest.mark.slow
def test_a_failure_replays_in_the_folder_and_in_gdb_at_the_students_line(tmp_path):
    place = answers.write("semaphore", answers.MISTAKES["semaphore"][0], tmp_path / "my lab")
    result = interlock("grade", "--only=no wake-up", cwd=place)
    assert result.status == 1 and result.stdout.endswith("\nScore: 0/15\n")
    assert "Expected: A signal that comes" in result.stdout and "Hint: " in result.stdout
    _, command, *words = shlex.split(re.search(r"interlock check --replay .*", result.stdout)[0])
    again = interlock(command, *words, cwd=place)
    rows = re.findall(r"\d+  .*semaphore\.c:.*", again.stdout)
    assert again.status == 1 and len(rows) > 5 and all(row in result.stdout for row in rows)
    assert "searching again" not in again.stderr

    in_gdb = interlock("debug", "--batch", "--ex=continue", *words, cwd=place)
    assert re.search(r"in semaphore_wait .* at .*my lab/semaphore.c:", in_gdb.stdout)
    modelled = interlock("check", "--schedules=10", *words[2:], cwd=place)
    assert modelled.status == 0 and "without --kernel" in modelled.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name, seen", [
    ("spinlock", r'\[[^]]* IF [^]]*\].*\[(?![^]]* IF )[^]]*\].*"first": held by CPU'),
    ("semaphore", r"units.*sched_switch.*wait_queue_wait"),
    ("mutex", r"= 0x\w+[13579bdf]\n"),
    ("inheritance", r"wants_b.*link_in_chain"),
    ("rwlock", r"readers = 2.*writer"),
    ("bakery", r"exit_section"),
    ("buffer", r"room.*buffer_put"),
    ("philosophers", r"seat 1.*fork"),
])
def test_the_handouts_look_in_gdb_shows_what_it_says(name, seen, tmp_path):
    harness.build(overlay.target(debugger.KERNEL.removesuffix(".elf")))
    handout = (answers.write(name, "first", tmp_path) / "handout.md").read_text()
    words = shlex.split(re.search(r"^\$ interlock debug (.*)", handout, re.MULTILINE)[1])
    commands = re.findall(r"^\(gdb\) (.*)", handout, re.MULTILINE)
    transcript = debugging.debug(words, commands, cwd=tmp_path)
    assert re.search(seen, "".join(reply for _, reply in transcript.replies[2:]), re.DOTALL)


@pytest.mark.slow
def test_the_autograder_holds_an_interlock_that_needs_no_checkout(tmp_path):
    bundle = tmp_path / "bundle.zip"
    environment()
    result = harness.interlock("lab", "autograder", "inheritance", str(bundle), timeout=600)
    assert result.status == 0, result.stderr
    with zipfile.ZipFile(bundle) as archive:
        for script in ("setup.sh", "run_autograder"):
            assert archive.getinfo(script).external_attr >> 16 & 0o111 == 0o111
        with tarfile.open(archive.extract("interlock.tar.gz", tmp_path)) as contents:
            contents.extraction_filter = getattr(tarfile, "data_filter", None)
            contents.extractall(tmp_path)
    assert not (tmp_path / "interlock/Makefile").exists()

    def installed(*words):
        return harness.interlock(*words, cwd=tmp_path, root=tmp_path / "interlock")

    assert installed("lab", "start", "inheritance", "mine").status == 0
    (tmp_path / "mine/inherit.c").write_text(answers.texts("inheritance", "second")["inherit.c"])
    result = installed("grade", "--json", "--lab=lab/inheritance", "mine")
    assert (result.status, json.loads(result.stdout)["score"]) == (0, 100), result.stderr
