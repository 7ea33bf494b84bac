"""Output goes to the host in bulk. None is lost or out of order, however the program ends."""

import re
import shlex
import subprocess

import pytest

from interlocklib import machine
from support.cases import GUEST
from support.harness import INTERLOCK, compiled, environment, run

SOURCE = GUEST / "last_words.c"
EVERYTHING = "".join(f"{number}\n" for number in range(3000)) + "no line end"


def run_merged(ending, **variables):
    """With both streams on one pipe."""
    return subprocess.run([*INTERLOCK, "run", "--cpus=4", compiled(SOURCE), "--", ending],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=150,
                          env={**environment(), **variables})


@pytest.mark.parametrize("ending, status, report", [
    ("crash", 139, "null pointer"), ("deadlock", 123, "waits for itself"), ("kill", 137, ""),
    ("power", 0, "")])
def test_a_sudden_end_loses_nothing(ending, status, report):
    result = run_merged(ending)
    assert result.returncode == status and result.stdout.startswith(EVERYTHING)
    assert report in result.stdout.removeprefix(EVERYTHING)


def test_long_writes_stay_whole():
    result = run(SOURCE, "long", cpus=4)
    runs = [match[0] for match in re.finditer(rb"(.)\1*", result.stdout_bytes)]
    assert sum(map(len, runs)) == 4 * 20 * 5000 and all(len(one) % 5000 == 0 for one in runs)


@pytest.mark.slow
def test_the_wait_for_a_slow_reader_does_not_count_against_an_interrupt_off_section():
    with subprocess.Popen([*INTERLOCK, "run", compiled(SOURCE), "--", "section"], bufsize=0,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          env=environment()) as command:
        assert command.stdout.read(1) == b"x"
        with pytest.raises(subprocess.TimeoutExpired):
            command.wait(3)  # This is the reader's delay.
        assert len(command.stdout.read()) == 4 * 20 * 5000 - 1
    assert command.returncode == 0


def test_the_kernel_writes_no_byte_to_the_serial_port(tmp_path):
    log = tmp_path / "log"
    result = run(SOURCE, "kill", qemu_extra=["-trace", "serial_write", "-D", log])
    assert result.stdout.endswith("no line end")
    # It sets the port up, after GRUB.
    assert 0 < log.read_text().count("serial_write") < len(EVERYTHING) // 10


def test_a_machine_with_only_a_serial_port_speaks_the_same_protocol(tmp_path):
    wrapper = tmp_path / "qemu"
    wrapper.write_text('for word; do shift; set -- "$@" "$(echo "$word" | sed s/=1e,/=1c,/)"\n'
                       f'done; exec {shlex.join(machine.qemu_command())} "$@" -trace serial_write '
                       f'-D {shlex.quote(str(tmp_path / "log"))}\n')
    result = run_merged("crash", QEMU=shlex.join(["sh", str(wrapper)]))
    assert result.returncode == 139 and result.stdout.startswith(EVERYTHING)
    assert (tmp_path / "log").read_text().count("serial_write") > len(EVERYTHING)
