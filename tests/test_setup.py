"""tools/setup on mock machines, whose PATH holds nothing but the scripts that a test puts there."""

import shutil
import subprocess

import pytest

from harness import ROOT

COMMANDS = """make python3 gcc ld gdb nasm qemu-system-x86_64 grub-mkimage grub-mkrescue grub-file
    xorriso mformat git ps clang-format clang-tidy flake8 mypy shellcheck""".split()
FILES = ["lib/grub/i386-pc/moddep.lst", "lib/grub/x86_64-efi/moddep.lst", "share/ovmf/OVMF.fd"]


class MockMachine:
    """Starts with everything installed, no package manager, and root as its user."""

    def __init__(self, root):
        self.root = root
        self.usr = root / "usr"
        self.log = root / "log"
        self.log.touch()
        for name in FILES:
            self.write(name, "")
        for name in COMMANDS:
            self.command(name)
        self.command("id", "echo 0")
        self.command("uname", '[ "$1" = -m ] && echo x86_64 || echo Linux x86_64')
        (self.usr / "bin/env").symlink_to(shutil.which("env"))

    def write(self, name, text):
        path = self.usr / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    def command(self, name, body=""):
        self.write(f"bin/{name}", f"#!/bin/sh\n{body}\n").chmod(0o755)

    def logged(self, name, body=""):
        self.command(name, f'echo {name} "$@" >>"{self.log}"\n{body}')

    def remove(self, *names):
        """Gives the shell command that would put them back."""
        restore = []
        for index, name in enumerate(names):
            path = self.usr / (name if "/" in name else f"bin/{name}")
            kept = path.rename(self.root / f"removed-{index}")
            restore.append(f'{shutil.which("cp")} -p "{kept}" "{path}"')
        return "; ".join(restore)

    def setup(self, *words):
        return subprocess.run([ROOT / "tools/setup", *words], capture_output=True, text=True,
                              env={"PATH": str(self.usr / "bin"), "SETUP_ROOT": str(self.root)})

    def calls(self):
        return self.log.read_text().splitlines()


@pytest.fixture
def machine(tmp_path):
    return MockMachine(tmp_path)


@pytest.mark.parametrize("purpose", [[], ["test"], ["lint"]])
def test_a_complete_machine_is_left_alone(machine, purpose):
    for name in ("apt-get", "sudo", "dnf"):
        machine.logged(name)
    result = machine.setup(*purpose)
    assert (result.returncode, result.stdout, result.stderr, machine.calls()) == (0, "", "", [])


@pytest.mark.parametrize("purpose, removed, package", [
    ([], "qemu-system-x86_64", "qemu-system-x86"),
    ([], "nasm", "nasm"),
    ([], "grub-mkrescue", "grub-common"),
    ([], FILES[0], "grub-pc-bin"),
    ([], FILES[1], "grub-efi-amd64-bin"),
    ([], "xorriso", "xorriso"),
    ([], "mformat", "mtools"),
    ([], "gdb", "gdb"),
    ([], "gcc", "gcc"),
    ([], "ld", "binutils"),
    (["test"], FILES[2], "ovmf"),
    (["test"], "python3", "python3 python3-pytest python3-pytest-xdist python3-pexpect"),
    (["lint"], "clang-tidy", "clang-tidy"),
    (["lint"], "shellcheck", "shellcheck"),
])
def test_apt_installs_just_what_is_missing(machine, purpose, removed, package):
    machine.logged("apt-get", machine.remove(removed))
    result = machine.setup(*purpose)
    assert result.returncode == 0
    assert f"Installing with apt-get: {package}\n" in result.stderr
    update, install = machine.calls()
    assert update.endswith(" update") and install.endswith(f" install {package}")


def test_an_ordinary_user_goes_through_sudo(machine):
    machine.command("id", "echo 1000")
    machine.logged("sudo", '"$@"')
    machine.logged("apt-get", machine.remove("nasm"))
    assert machine.setup().returncode == 0
    assert [call.split()[0] for call in machine.calls()] == ["sudo", "apt-get"] * 2


@pytest.mark.parametrize("sudo_exists", [False, True])
def test_without_the_right_to_install_it_prints_the_command(machine, sudo_exists):
    machine.command("id", "echo 1000")
    if sudo_exists:
        machine.command("sudo", "exit 1")
    machine.logged("apt-get")
    machine.remove("nasm", "xorriso")
    result = machine.setup()
    assert (result.returncode, machine.calls()) == (1, [])
    assert result.stderr.endswith("sudo apt-get install --no-install-recommends nasm xorriso\n")


def test_an_install_that_did_not_help_is_a_failure(machine):
    machine.logged("apt-get")
    machine.remove("nasm")
    result = machine.setup()
    assert result.returncode == 1
    assert "still not found: NASM" in result.stderr


@pytest.mark.parametrize("manager, command", [
    ("dnf", "dnf install qemu-system-x86-core grub2-pc-modules xorriso"),
    ("pacman", "pacman -S --needed qemu-system-x86 grub libisoburn"),
    ("brew", "brew install qemu i686-elf-grub xorriso"),
])
def test_other_systems_get_their_own_command(machine, manager, command):
    machine.remove("qemu-system-x86_64", FILES[0], "xorriso")
    assert f"  {command}\n" in machine.setup().stderr
    machine.logged(manager)
    result = machine.setup()
    assert (result.returncode, machine.calls()) == (1, [])
    assert result.stderr.endswith(f"try again:\n  {command}\n")


@pytest.mark.parametrize("prefix", ["grub2", "i686-elf-grub"])
def test_grub_is_found_under_its_other_names(machine, prefix):
    for tool in ("mkimage", "mkrescue", "file"):
        machine.remove(f"grub-{tool}")
        machine.command(f"{prefix}-{tool}")
    assert machine.setup().returncode == 0


def test_the_tests_get_a_python_that_has_pytest(machine):
    assert machine.setup("--python").stdout == f"{machine.usr}/bin/python3\n"
    machine.command("python3", "exit 1")
    assert machine.setup("--python").returncode == 1


@pytest.mark.parametrize("has_gcc", [True, False])
def test_the_toolchain_gets_the_source_of_the_hosts_gcc(machine, has_gcc):
    machine.command("gcc", '[ "$1" = -dumpversion ] && echo 13.2.0 || [ -x "$PATH/flex" ]')
    for name in ("g++", "flex", "bison", "xz"):
        machine.command(name)
    machine.write("src/gcc-12/gcc-12.2.0.tar.xz", "")
    tarballs = ["src/binutils/binutils-2.42.tar.xz", "src/gcc-13/gcc-13.2.0.tar.xz"]
    for name in tarballs:
        machine.write(name, "")
    source = machine.remove(tarballs[1])
    (machine.root / "removed-0").rename(machine.root / "source")
    rest = machine.remove(tarballs[0], "flex", "bison", "xz", "g++", *["gcc"] * (not has_gcc))
    machine.logged("apt-get", f"""case "$*" in *gcc-13-source*)
        {source.replace("removed-0", "source")} ;; esac; {rest}""")
    assert machine.setup("toolchain").returncode == 0
    installed = " ".join(call.partition(" install ")[2] for call in machine.calls())
    assert installed.split() == ("g++ flex bison xz-utils libgmp-dev libmpfr-dev libmpc-dev "
                                 "binutils-source gcc-13-source").split()


def test_an_unknown_word_gets_the_usage(machine):
    result = machine.setup("everything")
    assert result.returncode == 2 and result.stderr.startswith("usage:")
