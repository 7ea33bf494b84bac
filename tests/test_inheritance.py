"""Priority inheritance, and the order of events under SCHED_FIFO."""

import platform
import subprocess

import pytest

from support.cases import GUEST, run_cases
from support.harness import checking_kernel, run

FIFO_ORDER = GUEST / "fifo_order.c"
ORDER_ON_LINUX = FIFO_ORDER.with_suffix(".txt")
NOT_PERMITTED = 77


@pytest.mark.parametrize("cpus", [1, 2, 4])
def test_inheritance(cpus):
    run_cases("inheritance", cpus=cpus, kernel=checking_kernel(), timeout=180)


@pytest.mark.parametrize("cpus", [1, 2, 4])
def test_waking(cpus):
    run_cases("waking", cpus=cpus, kernel=checking_kernel(), timeout=180)


def test_fifo_order_on_interlock():
    result = run(FIFO_ORDER, cpus=1, kernel=checking_kernel())
    assert (result.stdout, result.status) == (ORDER_ON_LINUX.read_text(), 0), result.stderr


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the reference is Linux with glibc")
def test_fifo_order_on_linux(tmp_path):
    executable = tmp_path / "fifo_order"
    subprocess.run(["gcc", "-O1", "-pthread", FIFO_ORDER, "-o", executable], check=True)
    result = subprocess.run([executable], capture_output=True, text=True, timeout=60)
    if result.returncode == NOT_PERMITTED:
        pytest.skip("this user may not use SCHED_FIFO")
    assert (result.stdout, result.returncode) == (ORDER_ON_LINUX.read_text(), 0)
