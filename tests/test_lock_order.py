"""The checking build's reports on the misuse of the kernel's own locks."""

import re
from pathlib import Path

import pytest

from support.cases import kernel_test, line_of

SOURCE = Path(__file__).parent / "kernel/lock_order.c"


def expect_panic(name, *expected, cpus=1):
    """Each of `expected` is a heading's pattern, and the marker of a line in the stack under it."""
    result = kernel_test(name, cpus=cpus)
    assert result.status == 125, result.stderr
    parts = re.findall(r"^(\S.*)\n((?:  .*\n)+)", result.stderr, re.M)
    assert len(parts) == len(expected), result.stderr
    for (heading, stack), (pattern, marker) in zip(parts, expected):
        assert re.fullmatch(pattern, heading), result.stderr
        assert marker is None or re.search(rf"{line_of(SOURCE, marker)}\b", stack), result.stderr


def earlier(outer, inner, marker):
    return f'earlier, "{inner}" was taken while "{outer}" was held:', marker


def inversion(outer, inner, marker):
    return f'panic: lock order inversion: "{inner}" taken while "{outer}" is held', marker


def test_one_order_is_no_mistake():
    result = kernel_test("one_order", cpus=1)
    assert (result.status, result.stderr) == (0, "ok one_order\n")


@pytest.mark.parametrize("name, first, second", [
    ("spinlock_inversion", "red", "green"),
    ("mutex_inversion", "left", "right"),
])
def test_an_inversion_shows_both_stacks(name, first, second):
    expect_panic(name, earlier(first, second, f"{first}, {second}"),
                 inversion(second, first, f"{second}, {first}"))


def test_an_inversion_that_does_deadlock_shows_both_stacks():
    expect_panic("mutex_deadlock", earlier("left", "right", "waits for right"),
                 inversion("right", "left", "closes the cycle"))


def test_an_inversion_through_a_third_lock_shows_all_three():
    expect_panic("inversion_through_a_third", earlier("red", "green", "first of three"),
                 earlier("green", "blue", "second of three"),
                 inversion("blue", "red", "third of three"))


@pytest.mark.parametrize("name, message", [
    ("mutex_under_spinlock", 'may sleep on "left" while holding spinlock "red"'),
    ("semaphore_with_interrupts_off", 'may sleep on "units" with interrupts off'),
    ("sleep_under_spinlock", 'may sleep on "the clock" while holding spinlock "red"'),
    ("sleep_as_in_a_handler", 'may sleep on "the clock" with interrupts off'),
    ("spinlock_twice", f'spinlock "red" taken twice, first in .*{line_of(SOURCE, "first time")}'),
    ("mutex_twice", 'mutex "left" taken twice'),
    ("mutex_of_another", 'mutex "left" released by a thread that does not hold it'),
])
def test_a_mistake_is_named_with_its_line(name, message):
    expect_panic(name, (f"panic: {message}", name))


def test_releasing_the_spinlock_of_another_cpu():
    message = 'panic: spinlock "red" released while CPU [01] holds it'
    expect_panic("spinlock_of_another", (message, "spinlock_of_another"), cpus=2)


def test_a_kernel_thread_that_exits_with_a_mutex():
    expect_panic("exit_with_a_mutex", ('panic: thread "tester" exits holding mutex "left"', None))


@pytest.mark.parametrize("kind, lock", [("spinlock", "red"), ("mutex", "left")])
def test_a_lock_taken_twice_around_another_is_no_inversion(kind, lock):
    result = kernel_test(f"{kind}_twice_around_another", cpus=1)
    assert result.stderr.startswith(f'panic: {kind} "{lock}" taken twice')
