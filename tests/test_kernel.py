"""The kernel's primitives, its scheduler, faults and panics."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

import pytest

from support.cases import GUEST, kernel_test, line_of, run_cases
from support.harness import (INTERLOCK, TREE, Shell, build, checking_kernel, compiled, environment,
                             run)

FAULTS = GUEST / "faults.c"


@pytest.mark.parametrize("cpus", [1, 2, 4])
@pytest.mark.parametrize("name", ["primitives", "scheduler"])
def test_cases(name, cpus):
    run_cases(name, cpus=cpus, kernel=checking_kernel() if cpus != 2 else None)


@pytest.mark.parametrize("name", ["sections_nest", "spinlock_excludes"])
def test_in_the_kernel(name):
    result = kernel_test(name)
    assert (result.status, result.stderr) == (0, f"ok {name}\n")


@pytest.mark.parametrize("name, lock", [("sleeper_beside_a_unit", "units"),
                                        ("sleeper_beside_a_free_mutex", "door")])
def test_the_checking_kernel_notices_a_lost_wake_up(name, lock):
    result = kernel_test(name)
    assert result.status == 125
    assert result.stderr.startswith(
        f'panic: lost wake-up: thread 0 "supervisor" sleeps on "{lock}", which is free\n')


def test_the_end_of_a_process_takes_one_shootdown():
    result = kernel_test("one_shootdown_at_exit", cpus=4)
    assert (result.status, result.stderr) == (0, "ok one_shootdown_at_exit\n")


@pytest.mark.slow
def test_the_status_waits_for_a_reader_that_has_fallen_behind():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(writer, bytes(4096))
    os.set_blocking(writer, True)
    words = [*INTERLOCK, "run", "--timeout=60", compiled(GUEST / "last_byte.c")]
    with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=writer,
                          env=environment()) as command, open(reader, "rb") as pipe:
        os.close(writer)
        with pytest.raises(subprocess.TimeoutExpired):
            command.wait(4)  # This is the reader's delay.
        assert pipe.read().lstrip(b"\0") == b"x" + b"a" * 65535
    assert command.returncode == 7


def test_the_spinlock_is_built_on_a_locked_instruction():
    """spinlock_excludes can tell only on a host that runs two CPUs at once."""
    kernel = build("kernel.elf")
    command = [TREE.tool("objdump"), "--disassemble=spin_lock", kernel]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert set(re.findall(r"\t(lock )?cmpxchg", listing)) == {"lock "}


def test_the_kernels_own_files_can_be_compiled_as_one():
    """Then gcc inlines a wake-up into its system call."""
    command = [TREE.tool("objdump"), "--disassemble=sys_futex_wake", build("kernel.elf")]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert ("<futex_wake>" in listing) == (TREE.settings()["OPT"] == "-O0")


@pytest.mark.parametrize("topology", ["4,sockets=4,cores=1", "4,sockets=1,cores=4",
                                      "6,sockets=2,cores=3", "2,maxcpus=8"])
def test_every_cpu_is_found(topology):
    result = run("hello", qemu_extra=["-smp", topology])
    assert result.stdout.endswith(f" of {topology[0]}.\n")


@pytest.mark.parametrize("case, status, words, marker", [
    ("null_pointer", 139, "thread 2 (careless) wrote to the bad address 0x0", "write"),
    ("division", 136, "thread 1 (main) divided by zero", "divide"),
    ("illegal", 132, "illegal instruction", "trap"),
])
def test_a_fault_gives_its_status(case, status, words, marker):
    result = run(FAULTS, case)
    assert (result.status, result.stdout) == (status, "")
    assert words in result.stderr and line_of(FAULTS, marker) in result.stderr


def test_a_fault_ends_only_its_process():
    with Shell(programs=[FAULTS]) as shell:
        for case, status, words in [
            ("kernel_memory", 139, ["0xffffffff80100000", line_of(FAULTS, "write")]),
            ("own_code", 139, ["wrote to", line_of(FAULTS, "write")]),
            ("inside_the_library", 139, ["null pointer", line_of(FAULTS, "library")]),
            ("data_as_code", 139, ["jumped to", line_of(FAULTS, "call")]),
            ("privileged", 139, ["privileged instruction", line_of(FAULTS, "cli")]),
            ("recursion", 139, ["stack overflow"]),
            ("endless_section", 137, ["kept interrupts off", line_of(FAULTS, "spin")]),
        ]:
            output = shell.command(f"faults {case}")
            assert all(word in output for word in [*words, str(status)]), output
        assert "Hello" in shell.command("hello")


@pytest.mark.parametrize("attempt", range(4))  # A letter from the other CPU comes only by chance.
def test_a_panic_stops_every_cpu_and_names_the_line(attempt):
    result = kernel_test("fault_on_one_cpu")
    report = result.stderr[result.stderr.index("panic: "):]
    assert result.status == 125
    assert report.startswith("panic: page fault on 0x8 in the kernel\n")
    assert line_of(Path(__file__).parent / "kernel/basics.c", "fault") in report
    assert "run_and_signal" in report and "chatter\n" not in report


def test_a_kernel_stack_has_a_guard():
    result = kernel_test("stack_overflow")
    assert result.status == 125
    assert "stack has probably overflowed" in result.stderr and "descend" in result.stderr
