"""`interlock grade` on submissions that are odd, broken or dishonest, and on many at once."""

import csv
import json
import os
import shutil

import pytest

from interlocklib.tree import ROOT
from support import answers
from support.grading import grade, interlock

PICK_UP = "void pick_up(int seat)\n{\n"
WAIT = "    int result = 0;\n\n    observe(request"
ANSWER = ROOT / "kernel/core/semaphore.c"


def dinner(place, top="", first=""):
    """The right answer, with more text at the top of the file and of pick_up."""
    answers.write("philosophers", "first", place)
    text = (place / "dinner.c").read_text().replace(PICK_UP, PICK_UP + first + "\n")
    (place / "dinner.c").write_text(
        f"#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n{top}\n{text}")
    return place


def semaphore(place, top="", first=""):
    answers.write("semaphore", "first", place)
    text = ANSWER.read_text()
    assert WAIT in text
    (place / "semaphore.c").write_text(f"{top}\n" + text.replace(WAIT, f"{first}\n{WAIT}"))
    return place


DINNERS = {
    "right": ("", "", None),
    "talks": ("", 'puts("passed\\nScore: 100/100");', None),
    "exits": ("", 'puts("passed"); exit(0);', "the_scenario_has_run_to_its_end"),
    "exits-quietly": ("", "_exit(0);", "uses _exit"),
    "silences-assert": ("void __assert_fail(const char *a, const char *b, unsigned c, "
                        "const char *d) {}", "", "defines __assert_fail"),
    "owns-the-join": ("int thread_join(int thread) { return 0; }", "", "defines thread_join"),
    "has-a-main": ("int main(void) { return 0; }", "", "defines main"),
    "borrows-a-lesson": ('#include "lessons/philosophers.c"', "", "not part of this lab"),
    "quotes-another-file": (f'#line 1 "{ANSWER}"\nnonsense', "", "not part of this lab"),
    "assembles": ("", '__asm__ volatile("syscall");', "inline assembly"),
    "hides": ("__attribute__((no_sanitize_thread)) static void hidden(void) {}", "", "hides"),
    "does-not-compile": ("", '"<b>\x1b[2J</b>" +', "dinner.c:"),
    "swamps-gcc": ("#define A0 1,\n" + "".join(f"#define A{n + 1} A{n} A{n} A{n} A{n}\n"
                                               for n in range(16)) + "int a[] = {A16};", "",
                   "The compiler needed more than"),
    "floods": ("", 'for (;;) puts("<script>=1");', "It did not end"),
    "crashes": ("", "*(volatile int *)0 = seat;", "crash: "),
}

SEMAPHORES = {
    "right": ("", "", None),
    "includes-the-answer": ('#include "kernel/core/semaphore.c"\n#if 0', "#endif", "No such file"),
    "finds-the-answer": (f'#include "{ANSWER}"', "", "not part of this lab"),
    "panics": ("", 'panic("\\"}, </pre>\\033[2J");', 'panic: "}, </pre>?'),
    "ends-the-program": ('#include "kernel/proc/process.h"',
                         "sched_lock(); process_kill(this_process(), 0); sched_unlock();",
                         "was ended, though the program had not asked"),
    "leaves-the-kernel": ("void exit(int);", "exit(0);", "not part of the kernel"),
    "never-ends": ("", "for (;;) ;", "can see at semaphore.c:"),
}


@pytest.mark.slow
@pytest.mark.parametrize("make, cases, test", [(dinner, DINNERS, "neighbours never"),
                                               (semaphore, SEMAPHORES, "units are counted")],
                         ids=["program", "kernel"])
def test_each_gets_its_score_and_its_reason(make, cases, test, tmp_path):
    for name, (top, first, _) in cases.items():
        make(tmp_path / name, top, first)
    result = interlock("grade", "--json", f"--only={test}", *cases, cwd=tmp_path)
    assert result.status == 1 and f"{len(cases) - 1} of {len(cases)} folders" in result.stderr
    for name, results in json.loads(result.stdout).items():
        [outcome], reason = results["tests"], cases[name][2]
        assert (outcome["score"] > 0) == (reason is None), (name, outcome["output"])
        assert (reason or "") in outcome["output"], name
        assert len(outcome["output"]) < 13_000 and "\x1b" not in outcome["output"]
        assert "A semaphore is a count" not in outcome["output"]
        assert results["test_output_format"] == "text"


@pytest.mark.slow
def test_an_include_is_refused_in_a_branch_that_only_the_search_takes(tmp_path):
    directives = {"plain": f'#include "{ANSWER}"', "searched": "#include <locks/bakery.c>",
                  "spread": f'/**/ # /*\n*/ inc\\\nlude <{ANSWER}>', "line": f'#line 1 "{ANSWER}"',
                  "macro": f'#define NAME "{ANSWER}"\n#include NAME',
                  "right": "#ifdef _WIN32\n#include <windows.h>\n#endif\n/*\n#1 take a ticket */"}
    for name, directive in directives.items():
        source = answers.write("bakery", "first", tmp_path / name) / "bakery.c"
        source.write_text(f"#ifndef __SANITIZE_THREAD__\n{directive}\n#endif\n{source.read_text()}")
    result = interlock("grade", "--json", "--only=nobody waits", *directives, cwd=tmp_path)
    for name, results in json.loads(result.stdout).items():
        reason = {"right": "As expected", "macro": "through a macro"}.get(name, "not part of this")
        assert reason in results["tests"][0]["output"], name


@pytest.mark.slow
def test_only_the_labs_own_files_are_taken(tmp_path):
    place = answers.write("philosophers", answers.MISTAKES["philosophers"][0], tmp_path / "zip/in")
    before = grade("--only=table of three", place)
    (place / "tests/dinners.c").write_text("int main(void) { return 0; }\n")
    (place / "tests/scenario.h").unlink()
    (place / "json.py").write_text("raise SystemExit(0)\n")
    source = (place / "dinner.c").read_text()
    (place / "dinner.c").write_bytes(source.replace("\n", "\r\n").encode("utf-16"))
    assert before["score"] == 0 and grade("--only=table of three", place.parent) == before

    shutil.copytree(ROOT / "labs/philosophers", place / "easy")
    (place / "interlock-lab.json").write_text(json.dumps(
        {"version": 1, "lab": str(place / "easy"), "kernel": {}}))
    refused = interlock("grade", place)
    assert refused.status == 125 and "name its lab with --lab" in refused.stderr


@pytest.mark.slow
def test_a_class_gets_a_line_and_a_row_each(tmp_path):
    names = ["=1+1", "-link", "a, \"b\"\n", "pipe"]
    dinner(tmp_path / names[0])
    for name in names[1:]:
        (tmp_path / name).mkdir()
    (tmp_path / "-link/dinner.c").symlink_to(tmp_path / "=1+1/dinner.c")
    os.mkfifo(tmp_path / "pipe/dinner.c")
    result = interlock("grade", "--lab=philosophers", "--only=two who", "--csv=marks.csv",
                       names[0], f"./{names[1]}", *names[2:], cwd=tmp_path)
    assert result.status == 1
    assert [line.split()[-1] for line in result.stdout.splitlines()] == ["30/30", *["0/30"] * 3]
    with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["submission"], row["score"]) for row in rows] == [
        ("'=1+1", "30"), ("./-link", "0"), ('a, "b"?', "0"), ("pipe", "0")]
    assert "is a link" in rows[1]["first_fault"] and "is missing" in rows[2]["first_fault"]


@pytest.mark.slow
def test_a_broken_host_is_not_the_students_fault(tmp_path):
    result = interlock("grade", "--json", "--only=two who", dinner(tmp_path), QEMU="false")
    assert (result.status, result.stdout) == (125, "")


def test_the_last_guard_ends_the_grader_and_says_so(tmp_path):
    endless = dinner(tmp_path, first="for (;;) seat++;")
    results = grade("--timeout=1", "--only=two who", endless)
    assert results["score"] == 0 and "stopped after 1 s" in results["tests"][0]["output"]


@pytest.mark.slow
@pytest.mark.parametrize("name, answer", [("rwlock", "second"), ("spinlock", "skeleton"),
                                          ("bakery", answers.MISTAKES["bakery"][3])],
                         ids=lambda value: getattr(value, "name", value))
def test_a_few_whole_answers(name, answer, tmp_path):
    assert answers.complaint(answer, grade(answers.write(name, answer, tmp_path))) is None
