"""Boots a prepared session under gdb. tools/gdb/ has what runs inside gdb."""

import contextlib
import os
import select
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Optional, Union

from . import encoding, inputs
from .failure import Failure, missing_tool
from .machine import Machine
from .relay import Relay
from .report import Reporter
from .session import Session
from .tree import ROOT

KERNEL = "kernel-debug.elf"
DEBUGGERS = ("gdb-multiarch", "x86_64-elf-gdb", "gdb")
SCRIPT_HEAD = "# Attaches gdb to a machine that `interlock debug` has started.\n"
SOCKET_PATH_MAX = 100
REPORT_PAUSE = 0.05  # Seconds. A report should come before gdb's prompt, or close behind.


def debug(session: Session, arguments: Sequence[str], cpus: int, gdb_options: Sequence[str] = (),
          program_input: Optional[str] = None, is_solo: bool = False) -> int:
    """Runs the program that arguments[0] names up to `main`, and hands it to gdb.

    The session should have been prepared with KERNEL, or else `is_solo` with the kernel of
    user/explore/solo/. Gives gdb's exit status.
    """
    address = _socket_path(session)
    script = session.scratch / "attach.gdb"
    script.write_text((_solo_script if is_solo else _script)(session, arguments[0], address))
    command = [*gdb_command(), "-q", "-x", str(script), "-ex", "tbreak main", "-ex", "continue",
               *gdb_options]

    # gdb reads commands from standard input, except in batch mode. A terminal can serve both.
    is_batch = "-batch" in gdb_options
    with contextlib.ExitStack() as stack:
        commands = stack.enter_context(open(os.devnull if is_batch else os.dup(inputs.STDIN)))
        if program_input or not (is_batch or os.isatty(inputs.STDIN)):
            with open(program_input or os.devnull, "rb") as file:
                os.dup2(file.fileno(), inputs.STDIN)
        source = (SharedTerminal(_flag(session)) if os.isatty(inputs.STDIN)
                  else session.standard_input(by_line=arguments[0] == "shell"))

        listener = stack.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(_relay_path(session))
        listener.listen()
        stack.enter_context(_ctrl_c_held_back())
        running = stack.enter_context(
            session.boot_with_input(arguments, cpus, source, _qemu_options(address)))
        gdb = stack.enter_context(subprocess.Popen(command, stdin=commands,
                                                   preexec_fn=_receive_ctrl_c))
        stack.callback(gdb.terminate)
        with _gdb_may_kill(session):
            DebugRelay(running, source, session.reporter(), gdb, listener).run()
        listener.close()
        status = gdb.wait()
    return status if status >= 0 else 128 - status


def listen(session: Session, arguments: Sequence[str], cpus: int, script: Path,
           port: Optional[int]) -> int:
    """Boots, and waits for a gdb that somebody else starts with `-x script`."""
    address = port or _socket_path(session)
    is_shell = arguments[0] == "shell"
    source = (inputs.Keyboard() if is_shell and os.isatty(inputs.STDIN)
              else session.standard_input(by_line=is_shell))
    if script.exists() and not script.read_bytes().startswith(SCRIPT_HEAD.encode()):
        raise Failure(f"{script} exists, and is not a script of ours; choose another name")
    script.parent.mkdir(parents=True, exist_ok=True)
    script.write_text(_script(session, arguments[0], address))
    print(f"The machine waits for: gdb -x {shlex.quote(str(script))}", file=sys.stderr, flush=True)
    try:
        with _gdb_may_kill(session):
            return session.run(arguments, cpus, source, 0, _qemu_options(address))
    except inputs.Quit:
        print(file=sys.stderr)
    finally:
        script.unlink(missing_ok=True)
    return 0


class SharedTerminal(inputs.Input):
    """A line goes to the program only if it is typed while the machine runs. Otherwise it is
    for gdb."""

    def __init__(self, running_flag: Path) -> None:
        super().__init__()
        self._running_flag = running_flag

    def wanted(self) -> bool:
        return super().wanted() and self._running_flag.exists()

    def read(self) -> bytes:
        return super().read() if self._running_flag.exists() else b""


class DebugRelay(Relay):
    """Also ends when gdb does. Before gdb hears of a crash or a deadlock, the bridge calls at
    `listener`, and waits until the kernel's report has been shown."""

    def __init__(self, machine: Machine, source: inputs.Input, reporter: Reporter,
                 gdb: "subprocess.Popen[bytes]", listener: socket.socket) -> None:
        super().__init__(machine, source, reporter, 0)
        self._gdb = gdb
        self._listener = listener

    def _readers(self) -> list[int]:
        return [*super()._readers(), self._listener.fileno()]

    def _step(self) -> Optional[int]:
        has_left = self._gdb.poll() is not None
        status = super()._step()
        is_called = select.select([self._listener], [], [], 0)[0]
        if not select.select([self._machine.from_guest], [], [], REPORT_PAUSE)[0]:
            self._show_report()
            if is_called:
                self._listener.accept()[0].close()
        return 0 if has_left else status


@contextlib.contextmanager
def _gdb_may_kill(session: Session) -> Iterator[None]:
    """A machine that ends at gdb's request has not failed."""
    try:
        yield
    except Failure:
        if not _killed_flag(session).exists():
            raise


def _killed_flag(session: Session) -> Path:
    """The bridge makes this file before it ends the machine at gdb's request."""
    return session.scratch / "killed"


def _flag(session: Session) -> Path:
    return session.scratch / "running"


def _relay_path(session: Session) -> str:
    return str(session.scratch / "relay")


def _socket_path(session: Session) -> str:
    path = session.scratch / "gdb.socket"
    if len(os.fsencode(path)) > SOCKET_PATH_MAX:
        raise Failure(f"{path} is too long for a socket; set TMPDIR to a shorter folder")
    return str(path)


def _qemu_options(address: Union[str, int]) -> list[str]:
    where = (f"path={address.replace(',', ',,')}" if isinstance(address, str)
             else f"host=127.0.0.1,port={address},nodelay=on")
    return ["-S", "-chardev", f"socket,id=gdb,{where},server=on,wait=off", "-gdb", "chardev:gdb"]


def _script(session: Session, program: str, address: Union[str, int]) -> str:
    settings = {
        "root": str(ROOT), "scratch": str(session.scratch), "kernel": str(session.kernel),
        "programs": {name: str(path) for name, path in session.executables.items()},
        "program": program, "address": address,
        "python": sys.executable, "running_flag": str(_flag(session)),
        "killed_flag": str(_killed_flag(session)), "relay": _relay_path(session),
        "tool_prefix": session.tree.tool_prefix,
    }
    return (f"{SCRIPT_HEAD}{encoding.gdb_script(session.scratch)}"
            "python import sys; sys.dont_write_bytecode = True; "
            f"sys.path.insert(0, {str(ROOT / 'tools/gdb')!a}); "
            f"import inspector.attach; inspector.attach.attach({settings!a})\n")


def _solo_script(session: Session, program: str, address: Union[str, int]) -> str:
    """That kernel has nothing to inspect, so gdb sees the program alone, straight through QEMU."""
    _killed_flag(session).touch()
    return (f"{SCRIPT_HEAD}{encoding.gdb_script(session.scratch)}"
            "set confirm off\nset architecture i386:x86-64\n"
            f"{encoding.gdb_line('file', session.executables[program])}"
            f"{encoding.gdb_line('directory', ROOT)}"
            "python\nimport os, time\n"
            f"while not os.path.exists({address!a}):\n    time.sleep(0.01)  # QEMU is starting.\n"
            f"gdb.execute({f'target remote {address}'!a}, to_string=True)\nend\n")


def gdb_command() -> list[str]:
    try:
        command = shlex.split(os.environ.get("GDB", ""))
    except ValueError as error:
        raise Failure(f"cannot read GDB: {error}") from None
    command = command or [next(filter(shutil.which, DEBUGGERS), "gdb")]
    if not shutil.which(command[0]):
        raise missing_tool(command[0])
    return command


@contextlib.contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Ctrl-C is for gdb alone. QEMU would quit on it, even if we ignored it, but QEMU inherits our
    mask."""
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # This drops one that is pending.
        _receive_ctrl_c()
        signal.signal(signal.SIGINT, handler)


def _receive_ctrl_c() -> None:
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
