"""Each program in tests/posix/ must print the same, and end the same, on glibc and on Interlock.

NAME.txt, if it exists, is NAME.c's standard input.
"""

import functools
import platform
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from support.harness import run

PROGRAMS = sorted((Path(__file__).parent / "posix").glob("*.c"))

pytestmark = pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc" or platform.machine() != "x86_64",
    reason="the reference is glibc on x86_64")


def heed_ctrl_c():
    """A shell's background job ignores it, and hands that on to the reference."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@functools.cache
def run_on_host(source, stdin):
    with tempfile.TemporaryDirectory() as folder:
        executable = Path(folder, source.stem)
        subprocess.run(["gcc", "-O1", "-pthread", source, "-o", executable, "-lm", "-latomic"],
                       check=True)
        return subprocess.run([executable], input=stdin, capture_output=True, timeout=120,
                              env={"TZ": "UTC"}, cwd=folder, preexec_fn=heed_ctrl_c)


def cpu_counts(source):
    return (1, 4) if source.stem.startswith(("process_", "file_")) else (2,)


@pytest.mark.parametrize("source, cpus", [
    pytest.param(source, cpus, id=f"{source.stem}-{cpus}")
    for source in PROGRAMS for cpus in cpu_counts(source)])
def test_same_as_glibc(source, cpus):
    input_file = source.with_suffix(".txt")
    stdin = input_file.read_bytes() if input_file.exists() else b""
    expected = run_on_host(source, stdin)
    assert expected.stdout, "a program that prints nothing compares nothing"

    actual = run(source, cpus=cpus, stdin=stdin, timeout=120)

    # A shell reports death by a signal as 128 plus its number, and so does Interlock.
    status = expected.returncode if expected.returncode >= 0 else 128 - expected.returncode
    assert actual.stdout_bytes.split(b"\n") == expected.stdout.split(b"\n"), actual.stderr
    assert actual.status == status, actual.stderr
