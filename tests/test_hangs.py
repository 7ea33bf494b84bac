"""What the command says about a kernel that has stopped answering."""

import re
import subprocess
import tempfile

import pytest

from interlocklib.tree import ROOT
from support.cases import kernel_test, line_of
from support.harness import TREE, checking_kernel

SOURCE = ROOT / "tests/kernel/hangs.c"


def hang(name, **keywords):
    result = kernel_test(f"hang_with_{name}", timeout=0.1, **keywords)
    assert (result.status, result.stdout) == (124, "")
    assert "did not answer" in result.stderr
    return result.stderr


def cpu_with(words, report):
    """The number and the lines of the one CPU whose lines have those words."""
    [cpu] = [cpu for cpu in re.findall(r"^CPU (\d+) (.*\n(?: .*\n)*)", report, re.MULTILINE)
             if words in cpu[1]]
    return cpu


def test_each_cpu_has_its_line_and_its_spinlocks(monkeypatch):
    with tempfile.TemporaryDirectory(prefix="a,b") as scratch:  # QEMU parts options at a comma.
        monkeypatch.setenv("TMPDIR", scratch)
        report = hang("spinlocks")
    number, holder = cpu_with(line_of(SOURCE, "spin"), report)
    assert holder.startswith("runs the kernel, with interrupts off\n") and "waits" not in holder
    for name, marker in (("shelf", "shelf"), ("on a stack", "stack")):
        assert re.search(f'holds spinlock "{name}", taken in .*{line_of(SOURCE, marker)}$', holder,
                         re.MULTILINE), report
    _, waiter = cpu_with(line_of(SOURCE, "wait"), report)
    assert f'waits for spinlock "on a stack", which CPU {number} holds\n' in waiter
    assert "holds spinlock" not in waiter


@pytest.mark.slow
def test_a_halted_cpu_and_a_damaged_spinlock_in_a_seeded_run():
    report = hang("damaged_spinlock", options=["--seed=1"])
    assert SOURCE.name in cpu_with("is halted, with interrupts off", report)[1]
    _, waiter = cpu_with(line_of(SOURCE, "damaged"), report)
    assert 'waits for spinlock "damaged", whose holder 0xbad is no CPU\n' in waiter


@pytest.mark.slow
def test_a_kernel_that_prints_for_ever_is_stopped_and_asked_where_it_is():
    report = hang("endless_report", cpus=1).rpartition("again\n")[2]
    assert cpu_with(line_of(SOURCE, "endless"), report)[0] == "0"


@pytest.mark.slow
def test_a_kernel_without_symbols_gets_addresses(tmp_path):
    subprocess.run([TREE.tool("objcopy"), "--strip-all", checking_kernel(), tmp_path / "bare"],
                   check=True)
    report = hang("spinlocks", kernel=tmp_path / "bare")
    assert re.findall(r"^CPU (\d) runs the kernel.*\n +0xffff", report, re.MULTILINE) == ["0", "1"]


@pytest.mark.slow
def test_a_folder_that_cannot_hold_the_socket_costs_only_the_details(tmp_path, monkeypatch):
    scratch = tmp_path / ("long" * 30)
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    assert re.search("could not say where the CPUs are: .*set TMPDIR", hang("spinlocks"))
