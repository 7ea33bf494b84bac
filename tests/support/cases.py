"""Runs the tests that are written in C, and finds lines in their source."""

import re
from pathlib import Path

from support.harness import checking_kernel, run

GUEST = Path(__file__).parents[1] / "user"


def run_cases(name, **keywords):
    """Runs every case of tests/user/NAME.c in one boot, and expects each to pass."""
    source = GUEST / f"{name}.c"
    names = re.findall(r"^CASE\((\w+)\)", source.read_text(), re.M)
    result = run(source, **keywords)
    assert names
    assert (result.stdout.splitlines(), result.status) == ([f"ok {case}" for case in names], 0), \
        result.stdout[-1000:] + result.stderr
    return result


def run_thread_cases(name, *args, **keywords):
    """The same for a program whose `main` calls each of its cases."""
    source = GUEST / f"{name}.c"
    names = re.findall(r"CASE\((\w+)\);", source.read_text())
    result = run(source, *args, timeout=120, **keywords)
    assert result.stdout.splitlines() == [f"passed {case}" for case in names], result.stderr
    assert names and result.status == 0, result.stderr


def kernel_test(name, kernel=None, **keywords):
    """Runs that test of tests/kernel/ as the checking kernel boots."""
    return run("hello", kernel=kernel or checking_kernel(), boot_words=f"test={name}", **keywords)


def line_number(source, marker):
    """Of the one line of the source that has the comment /* marker */."""
    lines = source.read_text().splitlines()
    [number] = [n for n, line in enumerate(lines, 1) if f"/* {marker} */" in line]
    return number


def line_of(source, marker):
    return f"{source.name}:{line_number(source, marker)}"
