"""What `make hosts` asks of mmdebstrap, which is a mock here, as apt is."""

import os
import subprocess

import pytest

from support.harness import ROOT

MIRROR = "http://mirror.invalid/debian/"
PROXY = 'Acquire::http::Proxy "http://proxy.invalid";'


class Host:
    def __init__(self, root):
        self.root = root
        self.scratch = root / "scratch"
        self.scratch.mkdir()
        self.command("dpkg", "echo amd64")
        self.command("apt-get", f"echo {MIRROR}; echo http://second.invalid/")
        self.command("apt-config", f"echo '{PROXY}'")
        self.command("mmdebstrap", f'printf "%s\\n" "$@" >"{root}/words"; cp commands "{root}"')

    def command(self, name, body):
        (self.root / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.root / name).chmod(0o755)

    def visit(self, command=("tools/hosts",), **variables):
        result = subprocess.run(
            command, cwd=ROOT, capture_output=True, text=True, start_new_session=True,
            env={"PATH": f"{self.root}:{os.environ['PATH']}", "TMPDIR": str(self.scratch),
                 **variables})
        assert os.listdir(self.scratch) == []
        return result

    def words(self):
        return (self.root / "words").read_text().splitlines()


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path)


def test_the_readmes_commands_run_in_debian_13_from_apts_mirror(host):
    assert host.visit().returncode == 0
    assert host.words()[-3:] == ["trixie", "/dev/null", MIRROR]
    assert f"--aptopt={PROXY}" in host.words()
    assert (host.root / "commands").read_text().endswith(
        "\nmake demo\nmake test\nmake test-slow\n")


def test_make_hands_the_commands_on_as_they_were_typed(host):
    commands = "echo '$HOME' \"a  b\"\nmake demo"
    for name in ("newuidmap", "mount"):  # With these and the keys, the set-up lacks nothing.
        host.command(name, "")
    (host.root / "usr/share/keyrings").mkdir(parents=True)
    (host.root / "usr/share/keyrings/debian-archive-keyring.gpg").touch()
    result = host.visit(["make", "hosts", f"COMMANDS={commands}"], SETUP_ROOT=str(host.root))
    assert result.returncode == 0, result.stderr
    assert (host.root / "commands").read_text().endswith(f"\n{commands}\n")


def test_a_list_of_mirrors_gives_its_first(host):
    (host.root / "list").write_text(f"# Ours.\n{MIRROR}\tpriority:1\nhttp://second.invalid/\n")
    host.command("apt-get", f"echo mirror+file:{host.root}/list/")
    assert host.visit(SUITE="bookworm").returncode == 0
    assert host.words()[-3:] == ["bookworm", "/dev/null", MIRROR]


def test_with_no_mirror_it_asks_for_one(host):
    host.command("apt-get", "")
    result = host.visit()
    assert result.returncode == 1 and "MIRROR=URL" in result.stderr
    assert host.visit(MIRROR=MIRROR).returncode == 0


@pytest.mark.parametrize("ending", ["exit 25", "kill -TERM 0"])
def test_a_failure_or_a_signal_fails_it_and_leaves_nothing(host, ending):
    host.command("mmdebstrap", ending)
    result = host.visit()
    assert result.returncode > 0 and "Passed" not in result.stdout
