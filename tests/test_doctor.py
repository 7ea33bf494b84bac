"""`interlock doctor`, on this machine and on ones that lack something."""

import re
import shlex

import pytest

from interlocklib.doctor import trials
from support import harness
from test_compilers import Host


def rows(result):
    """Each row's verdict and text, by its name."""
    found = re.findall(r"^  (\w+) +(the rest|\S+) +(.*(?:\n {10}.*)*)", result.stdout, re.MULTILINE)
    return {name: (verdict, " ".join(text.split())) for verdict, name, text in found}


def failures(result):
    return {name: text for name, (verdict, text) in rows(result).items() if verdict == "FAILED"}


def doctor(**variables):
    trials.build(harness.TREE)
    return harness.interlock("doctor", env={**harness.environment(), **variables}, timeout=600)


@pytest.mark.slow
def test_a_sound_machine_gets_versions_and_passes_every_trial():
    result = doctor(INTERLOCK_PREBUILT="0")
    assert result.status == 0 and result.stdout.endswith("All is well.\n"), result.stdout
    for name in ("Python", "gcc", "as", "ld", "make", "NASM", "QEMU", "GRUB", "gdb"):
        assert re.search(r"\d+\.\d+", rows(result)[name][1])
    assert [rows(result)[name][0] for name in ("boot", "check", "judge", "debug")] == ["ok"] * 4


def test_a_boot_that_fails_is_shown_with_its_cause():
    result = doctor(QEMUEXTRA="-m 2")
    assert result.status == 1 and list(failures(result)) == ["boot"]
    assert re.search("out of memory.*unset QEMU, QEMUEXTRA", failures(result)["boot"])
    assert rows(result)["the rest"][0] == "skipped"


def test_a_missing_tool_is_named_with_its_cure():
    result = doctor(QEMU="no-such-qemu")
    assert result.status == 1
    assert re.match("no-such-qemu is not installed.*tools/setup", failures(result)["QEMU"])


@pytest.mark.slow
def test_a_poor_gdb_and_a_gcc_that_merges_accesses_fail_their_own_trials(tmp_path):
    trials.build(harness.TREE)
    host = Host(tmp_path)
    host.add_gcc(more="-ftree-fre")
    gdb = shlex.join(["/bin/sh", "-c", "echo Python scripting is not supported"])
    result = doctor(PATH=str(host.bin), INTERLOCK_BUILD=str(host.build), GDB=gdb)
    assert result.status == 1 and list(failures(result)) == ["judge", "debug"], result.stdout
    assert "merges or moves accesses" in failures(result)["judge"]
    assert re.search("not supported.*gdb-multiarch", failures(result)["debug"])
    assert rows(result)["GRUB"] == ("absent", "needed only for ISO images and UEFI")
