"""The manual page as groff sets it, and completion as bash and zsh do it at a terminal."""

import os
import re
import subprocess

import pexpect
import pytest

from interlocklib.command import COMMANDS
from interlocklib.packaging import completion, manual
from support import harness

# Each shell's options, and the line that loads the completion.
START = {
    "bash": (["--noprofile", "--norc"], "source ../interlock"),
    "zsh": (["-f"], "fpath=(${PWD:h} $fpath); autoload compinit; compinit -u -D"),
}
SHOW = """interlock() { printf '<%s>' "$@"; echo ' do''ne'; }"""


def flags_in_help(name):
    text = harness.interlock(name, "--help").stdout
    return re.findall(r"^  (?:-h, )?(--?[A-Za-z][\w-]*)", text, re.MULTILINE)


@pytest.fixture(scope="module")
def page():
    result = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n"],
                            input=manual.page(), capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.parametrize("name", COMMANDS)
def test_the_page_has_each_option_under_its_command(page, name):
    section = re.search(rf"^   interlock {name}\b.*?(?=^ {{0,3}}\S)", page, re.M | re.S)[0]
    flags = flags_in_help(name)
    assert "--help" in flags
    assert re.findall(r"^ +(?:-h, )?(--?[A-Za-z][\w-]*)(?=\s)", section, re.M) == flags


def test_the_page_gives_the_statuses_and_each_variable_once(page):
    assert "123  deadlock" in page and "`interlock list`" in page
    variables = page.partition("\nENVIRONMENT\n")[2]
    assert re.search(r"GDB +the debugger", variables)
    assert page.count("INTERLOCK_KERNEL") == variables.count("INTERLOCK_KERNEL") == 1


@pytest.fixture(scope="module", params=START)
def complete(request, tmp_path_factory):
    """Types a line with tabs in it, and gives the words that the command then gets."""
    home = tmp_path_factory.mktemp("completion")
    (home / "interlock").write_text(completion.for_bash())
    (home / "_interlock").write_text(completion.for_zsh())
    (home / "desk/headers").mkdir(parents=True)
    for name in ("my homework.c", "my homework.txt", "heading.h", "answers.txt"):
        (home / "desk" / name).touch()
    options, start = START[request.param]
    variables = {"PATH": os.environ["PATH"], "HOME": str(home), "TERM": "dumb"}
    with pexpect.spawn(request.param, options, cwd=home / "desk", encoding="utf-8", timeout=60,
                       env=variables) as shell:
        shell.delaybeforesend = None

        def type_line(line):
            shell.sendline(line)
            shell.expect_exact("> done")
            return re.findall(r"<([^<>%]*)>", shell.before + ">")

        type_line(f"{start}; {SHOW}; interlock ready")
        yield lambda line: type_line("interlock " + line)


@pytest.mark.parametrize("typed, words", [
    ("ju\t", ["judge"]),
    ("run philos\t", ["run", "philosophers"]),
    ("run --cpus 2 my\t", ["run", "--cpus", "2", "my homework.c"]),
    ("run --with hell\t", ["run", "--with", "hello"]),
    ("run --cpus my\t", ["run", "--cpus", "my"]),
    ("run -I hea\t.", ["run", "-I", "headers/."]),
    ("run hello -- --cp\t", ["run", "hello", "--", "--cp"]),
    ("check --memory t\t", ["check", "--memory", "tso"]),
    ("check --memory=t\t", ["check", "--memory=tso"]),
    ("debug --input an\t", ["debug", "--input", "answers.txt"]),
    ("judge dekk\t", ["judge", "dekker"]),
    ("judge --cp\t", ["judge", "--cp"]),
])
def test_a_tab_completes_what_fits_there(complete, typed, words):
    assert complete(typed) == words


@pytest.mark.parametrize("name", COMMANDS)
def test_every_long_option_is_completed(complete, name):
    flags = [flag for flag in flags_in_help(name) if flag.startswith("--")]
    assert flags
    for flag in flags:
        if sum(other.startswith(flag[:-1]) for other in flags) == 1:
            assert complete(f"{name} {flag[:-1]}\t") in ([name, flag], [name, flag + "="])
