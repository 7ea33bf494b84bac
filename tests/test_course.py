"""docs/course.md, and the search that a lesson names after "not seen"."""

import re
import shlex

import pytest

from interlocklib import command
from interlocklib.explore.judge import compile as judge_compile
from interlocklib.explore.judge import locks
from interlocklib.tree import ROOT
from support.checking import verdict
from support.harness import build, environment, interlock, run

PAGE = (ROOT / "docs/course.md").read_text()
SECTIONS = dict(re.findall(r"^### ([\w-]+):(.*?)(?=^##|\Z)", PAGE, re.MULTILINE | re.DOTALL))
SOURCES = {path.stem: path.read_text() for path in sorted(ROOT.glob("user/lessons/*.c"))}

# In a sentence, or on a line of a code block.
COMMANDS = sorted({*re.findall(r"`tools/interlock ([^`]+)`", PAGE), *re.findall(
    r"^(?:\$ tools/|tools/|  )interlock (.+?)(?: +#.*)?$", PAGE, re.MULTILINE)})

SEARCHES = {(lesson, variant): search for lesson, variant, search in re.findall(
    r'\{"([\w-]+)", "([\w-]+)",\s+"(.+)"\}', (ROOT / "user/lessons/support/lesson.c").read_text())}


def variants(lesson, soundness="CORRECT|BROKEN_ON_PURPOSE"):
    return re.findall(rf'\{{"([\w-]+)", (?:{soundness}),', SOURCES[lesson])


def assert_lesson_accepts(lesson, arguments):
    sizes = {f"--{name}" for name in re.findall(r'\{"(\w+)", &', SOURCES[lesson])}
    words = iter(arguments)
    for word in words:
        if word in sizes:
            assert next(words).isdecimal()
        else:
            assert word in ("--help", *variants(lesson))


def parse(line):
    """The locks that a command names, or its lesson and that lesson's arguments."""
    name, *words = shlex.split(line)
    module = command.load(name)
    if name == "judge":
        names = module.parse(words).locks
        assert names and set(names) <= set(locks.bundled())
        return names
    _, _, (lesson, *arguments) = module.make_parser().parse_program(words)
    assert_lesson_accepts(lesson, arguments)
    return [lesson, *arguments]


def named_search(output):
    return re.search(r"^not seen: .*\nTo tell .*\n  interlock (.+)$", output, re.MULTILINE)[1]


# The page


def test_every_lesson_has_a_section():
    assert sorted(SECTIONS) == sorted(SOURCES)


@pytest.mark.parametrize("lesson", SOURCES)
def test_a_lesson_has_a_tool_and_a_folded_answer(lesson):
    [bullet] = re.findall(r"^- \*\*See\*\*.*(?:\n  .*)*", SECTIONS[lesson], re.MULTILINE)
    line = re.search(r"`tools/interlock ([^`]+)`", bullet)[1]
    assert line.startswith("judge") or parse(line)[0] == lesson
    assert re.match(r"check|judge|debug|run .*--(seed|stats|timeline|html)", line)
    # Without the blank lines, Markdown inside the tags is not rendered.
    assert re.search(r"- \*\*Try\*\*.*(\n  .+)*\n\n  <details><summary>Answer</summary>\n\n"
                     r"(  .+\n)+\n  </details>\n+\Z", SECTIONS[lesson])


@pytest.mark.parametrize("word", ["check", "judge", "debug", "--timeline", "--seed", "--html"])
def test_the_course_uses_each_tool(word):
    assert any(word in line.split() for line in COMMANDS)


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_on_the_page_is_accepted(line):
    parse(line)


# The search after "not seen"


def test_every_broken_variant_has_a_search_if_one_can_see_its_flaw():
    broken = {(lesson, variant) for lesson in SOURCES
              for variant in variants(lesson, "BROKEN_ON_PURPOSE")}
    assert set(SEARCHES) == broken - {("interrupts", "forever")}


@pytest.mark.parametrize("lesson, variant", SEARCHES)
def test_a_search_is_of_the_variant_that_names_it(lesson, variant):
    search = SEARCHES[lesson, variant]
    if search.startswith("judge"):
        [lock] = parse(search)
        entry = SOURCES[lesson].partition(f'{{"{variant}", ')[2]
        assert re.search(r'"user/locks/(\w+)\.c"', entry)[1] == lock
    else:
        assert parse(search)[:2] == [lesson, variant]


@pytest.mark.slow
@pytest.mark.parametrize("words, finding", [
    ("bounded-buffer if-wait --producers 1 --consumers 1 --items 1", "exit"),
    ("interrupts two-cpus --rounds 1", "race"),
    ("pathfinder inversion --deadline 33", "exit"),
    ("reordering store-buffer --rounds 1", "exit"),
])
def test_the_search_finds_what_a_lucky_run_missed(words, finding):
    result = run(*words.split(), cpus=1)
    assert result.status == 0
    name, *search = named_search(result.stdout).split()
    assert name == "check" and verdict(*search)["finding"] == finding


@pytest.mark.slow
def test_the_judge_finds_the_missing_fence_that_one_cpu_hides():
    result = run("reordering", "peterson", "--rounds", "1", cpus=1)
    assert result.status == 0 and 'it says "yes" to mutual exclusion' in result.stdout
    build(*judge_compile.TARGETS)
    report = interlock(*named_search(result.stdout).split(), env=environment())
    assert re.search(r"mutual exclusion +no ", report.stdout), report.stderr


@pytest.mark.slow
@pytest.mark.parametrize("lesson, variant, flaw, cure", [
    ("deposit", "plain", "{plain_deposit}", "{mutex_deposit}"),
    ("reordering", "store-buffer", "if (fenced)", "if (true)"),
    ("semaphores", "unguarded", "while (!test_and_decrement())", "spinning_wait();"),
])
def test_the_search_finds_the_flaw_and_nothing_once_it_is_mended(lesson, variant, flaw, cure,
                                                                 tmp_path):
    _, *search = SEARCHES[lesson, variant].split()
    assert verdict(*search)["finding"]

    mended = tmp_path / f"{lesson}.c"
    mended.write_text(SOURCES[lesson].replace(flaw, cure))
    report = verdict(*(str(mended) if word == lesson else word for word in search))
    assert (report["finding"], report["exhaustive"]) == (None, True)


def test_a_verdict_that_needs_no_search_is_the_last_line():
    for variant, last in (("flag", "held:"), ("overflow", "broken:")):
        assert run("therac", variant).stdout.splitlines()[-1].startswith(last)
