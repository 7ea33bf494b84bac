"""The `interlock` command as a user meets it: files, streams, statuses and the terminal."""

import os
import re
import select
import shlex
import shutil
import signal
import subprocess
import sys
import termios
from concurrent.futures import ThreadPoolExecutor

import pexpect
import pytest

from interlocklib import compiler, link
from support import harness
from support.harness import INTERLOCK, ROOT, Shell, run

PROBE = ROOT / "tests/user/command_probe.c"


@pytest.fixture
def interlock(tmp_path):
    """Runs the command in an empty folder, after writing `files` there."""
    harness.build(*compiler.ARCHIVES)

    def call(*words, files={}, stdin=b"", **variables):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return harness.interlock(*words, stdin=stdin, cwd=tmp_path,
                                 env={**harness.environment(), **variables})
    return call


def test_help_version_and_list(interlock):
    assert "interlock run PROGRAM" in interlock("--help").stdout
    assert "--cpus N" in interlock("run", "--help").stdout
    assert re.fullmatch(r"interlock \d+\.\d+\.\d+\n", interlock("--version").stdout)
    rows = [line.split(maxsplit=1) for line in interlock("list").stdout.splitlines()]
    assert {"bakery", "shell"} <= {row[0] for row in rows}
    assert [row for row in rows if len(row) != 2] == [], "each program needs a summary"


@pytest.mark.parametrize("words, message", [
    ("", "a command is needed"),
    ("frobnicate", "no command 'frobnicate'"),
    ("run", "PROGRAM"),
    ("run bakry", "did you mean bakery?"),
    ("run absent.c", "absent.c: no such file"),
    ("run bakery unfenced", "'unfenced' is not a .c file; the program's arguments go after --"),
    ("run bakery --cpus 0", "from 1 to 32"),
    ("run bakery --cpus 33", "from 1 to 32"),
    ("run bakery --timeout nan", "not a number of seconds"),
    ("run bakery --with bakery", "both be called 'bakery'"),
])
def test_a_mistake_is_named(interlock, words, message):
    result = interlock(*words.split())
    assert (result.status, result.stdout) == (125, "")
    assert message in result.stderr


@pytest.mark.parametrize("source, message", [
    ("int main(void) { return x; }", r"hw\.c:1:\d+: error"),
    ("int helper;", "has no main function"),
    ("int absent(void); int main(void) { return absent(); }", r"define absent\nSee .*\.md"),
    ("int alarm(int); int main(void) { return alarm(1); }", r"alarm.*\n.*docs/c-library\.md"),
    ("#include <curses.h>\n", r"curses\.h is neither"),
    ("int main(void) {}".encode("utf-16-be"), r"hw\.c is saved as UTF-16"),
    ('#define WIDE "wide.h"\n#include WIDE\nint main(void) {}', r"wide\.h is saved as UTF-16"),
])
def test_a_file_that_cannot_be_built_gets_the_reason(interlock, source, message):
    result = interlock("run", "hw.c", files={"hw.c": source, "wide.h": "int x;".encode("utf-16")})
    assert (result.status, result.stdout) == (125, "")
    assert re.search(message, result.stderr)


def test_files_as_students_write_them(interlock, tmp_path):
    files = {
        "my w\u00f6rk/d\u00eener $1.c": (
            b'\xef\xbb\xbf#include <stdio.h>\r\n#include "beside.h"\r\n#include <far.h>\r\n'
            b"/* caf\xe9 */\r\n#if defined __linux__ && linux && __OPTIMIZE__ && !NDEBUG\r\n"
            b'void main() { int unused; printf("%d %s\\n", twice(BESIDE + FAR), WORD); }\r\n'
            b"#endif\r\n"),
        "my w\u00f6rk/beside.h": "#define BESIDE 20\n",
        "elsewhere/far.h": "#define FAR 1\n",
        "@twice.c": "int twice(int n) { return ({ typeof(n) m = n; m + n; }); }\n",
    }
    first, *_, last = files
    result = interlock("run", first, "-O", last, "-I", "elsewhere", '-DWORD="a b"', files=files,
                       TMPDIR=str(tmp_path / "elsewhere"))
    assert (result.status, result.stdout) == (0, "42 a b\n")
    assert "warning: unused variable" in result.stderr
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == {
        tmp_path / name for name in files}


def test_arguments_arrive_unchanged():
    words = [b"", b"two words", b"'\"", b"$HOME;`x`\\", b"--", b"--cpus", b"\xff\n",
             b"long" * 5000, b""]
    result = run(PROBE, "arguments", *words)
    assert result.stdout_bytes == b"\0".join([b"command_probe", b"arguments", *words, b""])


def test_every_byte_passes_through_and_none_fakes_a_status():
    data = link.GREETING + b"\xfb\x00\xfa\x1ecode x 0x1\x1f\r\n\x01x\x03\x04" + bytes(
        range(256)) * 100
    result = run(PROBE, "copy", 251, stdin=data)
    assert (result.status, result.stderr) == (251, f"{len(data)} bytes\n")
    assert result.stdout_bytes == data


def test_megabytes_of_output_arrive_whole():
    result = run(PROBE, "count", 1 << 18, timeout=240)
    assert result.status == 0
    assert result.stdout == "".join(f"{number:07}\n" for number in range(1 << 18))


def test_input_that_the_program_does_not_ask_for_is_left(tmp_path):
    (tmp_path / "input").write_text("for the next command\n")
    with open(tmp_path / "input") as file:
        subprocess.run([*INTERLOCK, "run", harness.compiled(PROBE), "--", "cpus"], stdin=file,
                       env=harness.environment(), check=True, timeout=120)
        assert file.read() == "for the next command\n"


@pytest.mark.parametrize("topology", ["sockets=4,cores=1", "sockets=1,cores=4"])
def test_every_cpu_is_found(topology):
    assert run(PROBE, "cpus", qemu_extra=["-smp", f"4,{topology}"]).stdout == "4\n"


@pytest.mark.slow
def test_other_firmware_boots_too():
    assert run(PROBE, "cpus", cpus=3, qemu_extra=harness.uefi()).stdout == "3\n"


def test_a_deadlock_is_told_in_the_sources_terms(interlock):
    source = """\
        #include <pthread.h>
        struct { int balance; pthread_mutex_t mutex; } accounts[3];
        void *pay(void *unused) { pthread_mutex_lock(&accounts[2].mutex); return 0; }
        int main(void) {
            pthread_t thread;
            pthread_mutex_lock(&accounts[2].mutex);
            pthread_create(&thread, 0, pay, 0);
            pthread_join(thread, 0);
        }"""
    result = interlock("run", "bank.c", files={"bank.c": source})
    assert (result.status, result.stdout) == (123, "")
    assert re.search(r"accounts\[2\]\.mutex.* bank\.c:3\n", result.stderr)
    assert " bank.c:8\n" in result.stderr
    assert not re.search(r"[\t\x1e\x1f]", result.stderr)


def test_the_time_limit_says_where_the_program_was():
    result = run(PROBE, "spin", timeout=2)
    assert result.status == 124
    assert re.search(r"command_probe\.c:\d+", result.stderr)


def test_runs_at_once_do_not_collide():
    harness.environment()
    harness.compiled(PROBE)
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda n: run(PROBE, "copy", n, stdin=str(n), cpus=1), range(6)))
    assert [(result.status, result.stdout) for result in results] == [
        (n, str(n)) for n in range(6)]


def test_a_tree_without_a_makefile_is_only_read(tmp_path):
    harness.build("kernel.elf", "loader/core.img", *compiler.ARCHIVES)
    tree = tmp_path / "installed, here"
    for folder in ("tools", "boot", "user", "lib"):
        shutil.copytree(ROOT / folder, tree / folder)
    shutil.copytree(harness.BUILD / "loader", tree / "build/loader")
    for name in ("kernel.elf", "settings", *compiler.ARCHIVES):
        shutil.copy(harness.BUILD / name, tree / "build")
    (tmp_path / "interlock").symlink_to(tree / "tools/interlock")
    (tmp_path / "hw.c").write_text("int main(void) { return 7; }")
    before = set(tree.rglob("*"))
    result = subprocess.run([sys.executable, "-B", "interlock", "run", "hw.c"], cwd=tmp_path,
                            env={"PATH": os.environ["PATH"]}, input=b"", timeout=120)
    assert result.returncode == 7
    assert set(tree.rglob("*")) == before


# When the machine fails.

def mock_qemu(script):
    return shlex.join(["sh", "-c", script])


GREET = r"printf '\377\377interlock-link-1\n'"


@pytest.mark.parametrize("qemu, message", [
    ("no-such-qemu", "no-such-qemu is not installed"),
    (mock_qemu("echo 'bad option' >&2; exit 1"), "QEMU failed with status 1\nbad option"),
    (mock_qemu("kill -9 $$"), "QEMU was ended by signal 9"),
    (mock_qemu(GREET + r"; printf '\372last words'"), "last words\ninterlock: the machine reset"),
], ids=["missing", "refuses", "killed", "resets"])
def test_the_loss_of_qemu_is_explained(interlock, qemu, message):
    result = interlock("run", harness.compiled(PROBE), QEMU=qemu)
    assert result.status == 125 and message in result.stderr


def test_a_triple_fault_is_explained(tmp_path):
    (tmp_path / "fault.asm").write_text(
        "bits 32\ndd 0xe85250d6, 0, 24, (1 << 32) - 0xe85250d6 - 24, 0, 8\n"
        "global _start\n_start: lidt [empty]\nud2\nempty: dq 0\n")
    subprocess.run(["nasm", "-f", "elf64", "fault.asm"], cwd=tmp_path, check=True)
    harness.build("settings")
    subprocess.run([harness.TREE.tool("ld"), "-n", "-Ttext=0x100000", "fault.o"], cwd=tmp_path,
                   check=True)
    result = run(PROBE, kernel=tmp_path / "a.out")
    assert result.status == 125 and "triple fault" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize("firmware", [list, harness.uefi], ids=["bios", "uefi"])
def test_a_kernel_that_grub_refuses_gets_grubs_own_words(firmware):
    result = run(PROBE, kernel=harness.compiled(PROBE), qemu_extra=firmware())
    assert (result.status, result.stdout) == (125, "")
    assert re.search(r"^  error: .*no multiboot header found", result.stderr, re.MULTILINE)
    assert "\x1b" not in result.stderr and "interlock doctor" in result.stderr


def test_a_program_that_grub_cannot_load_stops_the_boot(interlock):
    result = interlock("run", "hw.c", QEMUEXTRA="-m 16",
                       files={"hw.c": "char large[20 << 20] = {1}; int main(void) {}"})
    assert result.status == 125 and re.search(r"GRUB .*said:\n  error: .*out of memory",
                                              result.stderr), result.stderr


@pytest.mark.slow
def test_a_kernel_that_ignores_the_time_limit_is_stopped(interlock):
    result = interlock("run", "--timeout=0.1", harness.compiled(PROBE),
                       QEMU=mock_qemu(GREET + "; exec sleep 600"))
    assert result.status == 124 and "did not answer" in result.stderr


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGPIPE, signal.SIGKILL],
                         ids=lambda ending: ending.name)
def test_qemu_does_not_outlive_the_command(tmp_path, ending):
    if ending == signal.SIGKILL and sys.platform != "linux":
        pytest.skip("only Linux tells a process that its parent was killed")
    # QEMU holds this FIFO open, so its end of file is QEMU's end.
    os.mkfifo(tmp_path / "alive")
    alive = os.open(tmp_path / "alive", os.O_RDONLY | os.O_NONBLOCK)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    variables = harness.environment(qemu_extra=["-chardev", f"file,id=alive,path={tmp_path}/alive"])
    with subprocess.Popen([*INTERLOCK, "run", harness.compiled(PROBE), "--", "count", "999999999"],
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          env={**variables, "TMPDIR": str(scratch)},
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as child:
        assert child.stdout.readline() == b"0000000\n"
        assert not select.select([alive], [], [], 0)[0]
        if ending == signal.SIGPIPE:
            child.stdout.close()
        else:
            child.send_signal(ending)
        assert (child.wait(timeout=60), child.stderr.read()) == (-ending, b"")
    assert select.select([alive], [], [], 60)[0] and os.read(alive, 1) == b""
    os.close(alive)
    assert ending == signal.SIGKILL or not list(scratch.iterdir())


# The shell.

@pytest.mark.parametrize("keys", ["\x01x", "poweroff\r"])
def test_the_shell_says_how_to_quit_and_restores_the_terminal(keys):
    with Shell(programs=[PROBE]) as shell:
        assert "Ctrl-A and then X" in shell.banner
        assert shell.command("command_probe cpus") == "2\n"
        cooked = termios.ECHO | termios.ICANON | termios.ISIG
        assert termios.tcgetattr(shell.child.child_fd)[3] & cooked == 0
        shell.child.send(keys)
        shell.child.expect(pexpect.EOF)
        assert termios.tcgetattr(shell.child.child_fd)[3] & cooked == cooked
        assert shell.child.wait() == 0


def test_the_shell_takes_piped_commands(interlock):
    harness.build_bundled()
    result = interlock("shell", "--cpus=3", "--timeout=60", harness.compiled(PROBE),
                       stdin=b"command_probe line\nfor the child\ncommand_probe cpus\n")
    assert result.status == 0
    assert result.stdout.split(harness.PROMPT)[1:3] == ["read: for the child\n", "3\n"]
