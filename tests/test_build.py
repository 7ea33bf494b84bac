"""The Makefile and the boot images. Its rules are tried on a toy tree, which builds at once."""

import os
import re
import shutil
import socket
import subprocess

import pexpect
import pytest

from interlocklib import grub
from interlocklib.failure import Failure
from support import harness
from support.harness import ROOT

TOY_SOURCES = {
    "linker.ld": "SECTIONS { . = 1M; .text : { *(.text) } }\n",
    "boot/magic.inc": "MAGIC equ 0xe85250d6\n",
    "boot/start.asm": '%include "boot/magic.inc"\nsection .text\n'
                      "dd MAGIC, 0, 24, (1 << 32) - MAGIC - 24, 0, 8\n",
    "kernel/deep/down/value.h": "#define VALUE 1\n",
    "kernel/deep/down/value.c": '#include "kernel/deep/down/value.h"\n'
                                "int value = VALUE;\n#if CHECKING\nint checking;\n#endif\n",
    "tests/kernel/extra.c": "int only_in_tests;\n",
    "user/linker.ld": "ENTRY(_start)\nSECTIONS { . = 4M; .text : { *(.text*) } }\n",
    "user/libc/start.c": "int main(void);\nvoid _start(void) { main(); }\n",
    "user/bin/first.c": "/*\n * first: does nothing\n */\nint main(void) { return 0; }\n",
}
KERNELS = {"kernel.elf", "kernel-debug.elf", "kernel.tar", "kernel-debug.tar"}


def plain_environment(**more):
    """The environment without what an outer `make test` has put there."""
    outer = r"MAKE.*|MFLAGS|CI|OPT|CHECK|WERROR|INTERLOCK_.*"
    return {**{name: value for name, value in os.environ.items() if not re.fullmatch(outer, name)},
            **more}


def output_of(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


class Toy:
    def __init__(self, root):
        self.root = root
        shutil.copytree(ROOT / "tools", root / "tools")
        shutil.copy(ROOT / "Makefile", root)
        for part in ("check", "check-kernel", "judge"):  # The toy has none of user/explore/.
            (root / f"tools/mk/{part}.mk").write_text("")
        for name, text in TOY_SOURCES.items():
            self.write(name, text)

    def write(self, name, text):
        # Ageing the rest keeps the order of events clear to make, however coarse the clock is.
        for path in self.root.rglob("*"):
            os.utime(path, (path.stat().st_mtime - 10,) * 2)
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def attempt(self, *words, **variables):
        return subprocess.run(["make", *words], cwd=self.root, env=plain_environment(**variables),
                              capture_output=True, text=True)

    def make(self, *words):
        """Gives the names of the files that were compiled or made."""
        result = self.attempt(*words)
        assert result.returncode == 0, result.stderr
        return {line.rpartition("/")[2] for line in result.stdout.splitlines()
                if line.startswith("  ")}

    def symbols(self, name):
        return output_of(harness.TREE.tool("nm"), "build/" + name, cwd=self.root).split()


@pytest.fixture
def toy(tmp_path):
    harness.build("settings")
    return Toy(tmp_path / "a checkout's folder")


def test_only_what_is_stale_is_rebuilt(toy):
    assert {"kernel.elf", "libc.a", "first"} <= toy.make()
    assert toy.make() == set()
    toy.write("kernel/deep/down/value.h", "#define VALUE 2\n")
    assert toy.make() == {"value.c", *KERNELS}
    toy.write("boot/magic.inc", TOY_SOURCES["boot/magic.inc"] + "\n")
    assert toy.make() == {"start.asm", *KERNELS}
    assert {"value.c", "start.c", "first.c"} <= toy.make("OPT=-O0")
    assert toy.make("OPT=-O0") == set()


def test_sources_come_and_go_with_no_edit(toy):
    toy.write("kernel/more.c", "int more;\n")
    toy.write("user/lessons/second.c", "int main(void) { return 0; }\n")
    assert "second" in toy.make("kernel", "programs")
    assert "more" in toy.symbols("kernel.elf")
    (toy.root / "kernel/more.c").unlink()
    assert toy.make("kernel") == {"kernel.elf"}
    assert "more" not in toy.symbols("kernel.elf")


@pytest.mark.parametrize("first, second, copies", [
    ("int own", "int other", 1), ("int own", "int own", 2), ("int own", "int own = 1", 2),
    ("int own", "long own", 2)])
def test_files_are_compiled_as_one_only_if_their_static_names_differ(toy, first, second, copies):
    for name, variable in (("sched", first), ("timer", second)):
        toy.write(f"kernel/core/{name}.c", f"static {variable};\n"
                  f"int {name}(void) {{ return ++{variable.split()[1]}; }}\n")
    result = toy.attempt("kernel")
    assert result.returncode == 0 and ("slower" in result.stderr) == (copies == 2)
    assert toy.symbols("kernel.elf").count("own") == copies


def test_checks_and_kernel_tests_are_built_only_when_asked_for(toy):
    extras = {"checking", "only_in_tests"}
    toy.make("kernel", "build/kernel-test.elf")
    assert extras & set(toy.symbols("kernel.elf")) == set()
    assert extras <= set(toy.symbols("kernel-test.elf"))
    toy.make("kernel", "CHECK=1")
    assert extras & set(toy.symbols("kernel.elf")) == {"checking"}


def test_a_warning_is_fatal_only_in_continuous_integration(toy):
    toy.write("kernel/sloppy.c", "static int unused;\n")
    lenient = toy.attempt("kernel")
    assert lenient.returncode == 0 and "unused" in lenient.stderr
    assert toy.attempt("kernel", CI="true").returncode != 0


def test_a_flag_that_gcc_lacks_is_left_out(toy):
    toy.write("old/gcc", '#!/bin/sh\ncase "$*" in *cf-protection*) exit 1 ;; esac\n'
                         f'exec {harness.TREE.tool("gcc")} "$@"\n')
    (toy.root / "old/gcc").chmod(0o755)
    assert "start.c" in toy.make("build/objects/libc/user/libc/start.c.o", "TOOLPREFIX=old/")


def test_a_kernel_without_its_multiboot_header_is_refused(toy):
    toy.write("boot/magic.inc", "MAGIC equ 1\n")
    result = toy.attempt("kernel")
    assert result.returncode != 0 and "Multiboot2 header" in result.stderr
    assert not (toy.root / "build/kernel.elf").exists()


def test_runs_at_once_build_each_file_once_and_keep_the_last_choices(toy):
    toy.make("libc", "build/settings", "OPT=-O1")
    script = "from interlocklib.tree import Tree; Tree().update(['kernel.elf', 'programs/first'])"
    builders = [subprocess.Popen([harness.INTERLOCK[0], "-c", script], cwd=toy.root / "tools",
                                 env=plain_environment(), stdout=subprocess.PIPE,
                                 stderr=subprocess.PIPE, text=True) for _ in range(6)]
    outputs, messages = map("".join, zip(*(builder.communicate() for builder in builders)))
    assert [builder.returncode for builder in builders] == [0] * 6
    assert outputs == ""
    assert (messages.count("value.c"), messages.count("start.c")) == (1, 0)


def test_help_names_every_command(toy):
    text = toy.attempt("help").stdout
    targets = re.search(r"^\.PHONY: all (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)[1]
    packaging = (ROOT / "tools/mk/package.mk").read_text()
    targets += re.search(r"^\.PHONY:(.*)", packaging, re.MULTILINE)[1]
    assert [name for name in targets.split() if name not in text] == ["help"]


def test_the_makefiles_keep_to_make_3_81():
    newer = r"^[^#\t]*?(!=|::=|\$\((file|let|intcmp) |^\.ONESHELL|^undefine|^define \w+ *=|&:)"
    for path in (ROOT / "Makefile", *ROOT.glob("tools/mk/*.mk")):
        assert not re.search(newer, path.read_text(), re.MULTILINE), path


def test_a_windows_checkout_gets_plain_line_ends(toy):
    shutil.copy(ROOT / ".gitattributes", toy.root)
    for command in ("init", "add Makefile tools/setup", "checkout-index -a --prefix=copy/"):
        output_of("git", "-c", "core.autocrlf=true", *command.split(), cwd=toy.root)
    for name in ("Makefile", "tools/setup"):
        assert b"\r" not in (toy.root / "copy" / name).read_bytes()


@pytest.mark.parametrize("target", ["kernel.elf", "programs/shell"])
def test_the_distributions_defaults_stay_out(target):
    path = harness.build(target)
    headers = output_of(harness.TREE.tool("readelf"), "-W", "-hlS", path)
    assert "EXEC" in headers and not re.search(r"INTERP|DYNAMIC|NOTE", headers)
    code = output_of(harness.TREE.tool("objdump"), "-d", path)
    assert "__stack_chk_fail" not in code
    if target == "kernel.elf":
        assert not re.search(r"endbr64|-0x\w+\(%rsp\)", code), "CET or the red zone is in use"


@pytest.fixture
def mock_grub(tmp_path, monkeypatch):
    """A grub2-mkrescue, alone on PATH, that succeeds in writing an image that cannot boot."""
    tool = tmp_path / "bin/grub2-mkrescue"
    tool.parent.mkdir()
    tool.write_text('#!/bin/sh\nwhile [ "$1" != -o ]; do shift; done\necho data >"$2"\n')
    tool.chmod(0o755)
    boot = grub.Boot(harness.build("kernel.elf"), {})
    monkeypatch.setenv("PATH", str(tool.parent))
    return lambda: grub.make_iso(tmp_path / "image.iso", boot)


def test_missing_bios_support_names_the_package(mock_grub):
    with pytest.raises(Failure, match="^GRUB's files .* grub-pc-bin"):
        mock_grub()


def test_an_image_that_would_not_boot_is_refused(mock_grub, tmp_path):
    (tmp_path / "lib/grub/i386-pc").mkdir(parents=True)
    (tmp_path / "lib/grub/i386-pc/moddep.lst").touch()
    with pytest.raises(Failure, match="would not boot.* grub-pc-bin"):
        mock_grub()
    assert not (tmp_path / "image.iso").exists()


@pytest.mark.slow
@pytest.mark.parametrize("firmware", [list, harness.uefi], ids=["bios", "uefi"])
def test_the_iso_boots_to_the_shell_by_itself(firmware):
    words = ["-nodefaults", "-display", "none", "-serial", "stdio", "-m", "256M", "-smp", "2",
             "-cdrom", str(harness.build("interlock.iso")), *firmware()]
    with pexpect.spawn("qemu-system-x86_64", words, timeout=120) as machine:
        machine.expect_exact(harness.PROMPT)
        machine.send("ls\r")
        machine.expect_exact("philosophers\r")
        machine.expect_exact(harness.PROMPT)
        machine.send("poweroff\r")
        machine.expect(pexpect.EOF)
        assert machine.wait() == 0


def make_words(*words):
    """Arguments for make in the real tree, with the choices that it was built with."""
    harness.build("settings")
    settings = harness.TREE.settings()
    return ["-C", str(ROOT), f"BUILD={os.environ.get('INTERLOCK_BUILD') or 'build'}",
            *(f"{name}={settings[name]}" for name in settings["CHOICES"].split()), *words]


def test_make_demo_runs_the_three_programs():
    text = output_of("make", *make_words("demo"), env=plain_environment(), timeout=300)
    _, *parts = re.split(r"^\$ tools/interlock run --cpus \d+ (.*)\n", text, flags=re.MULTILINE)
    assert parts[0::2] == ["bakery", "bounded-buffer", "philosophers"]
    assert all(part.strip() for part in parts[1::2])


@pytest.mark.slow
def test_make_gdb_stops_the_machine_of_make_qemu_gdb():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = f"GDBPORT={probe.getsockname()[1]}"
    with pexpect.spawn("make", make_words("qemu-gdb", port), env=plain_environment(),
                       timeout=120) as machine:
        machine.expect_exact("Ctrl-A and then X")
        commands = "GDBEXTRA=-nx -batch -ex backtrace -ex 'info threads' -ex detach"
        text = output_of("make", *make_words("gdb", port, commands), env=plain_environment(),
                         timeout=120)
        assert re.search(r"#0 +kernel_main .* at kernel/\w+\.c:\d+", text)
        assert "CPU#0" in text
        machine.expect_exact(harness.PROMPT)
        machine.send("\x01x")
        machine.expect(pexpect.EOF)
        assert machine.wait() == 0
