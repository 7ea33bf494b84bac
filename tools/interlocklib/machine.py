"""Starts QEMU with its serial line on two pipes, and sees to it that QEMU ends when we do."""

import contextlib
import ctypes
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Callable, Optional

from . import grub
from .failure import Failure, missing_tool
from .monitor import Listener

LOADER = "loader/core.img"
CPUS_MAX = 32
MEMORY = "1G"
PR_SET_PDEATHSIG = 1

# The CPUs take turns on one host thread, and each instruction counts as 8 ns. With less, a loop
# that waits for the clock would take far longer than it does without a seed; GRUB has one.
REPEATABLE = ("-accel", "tcg,thread=single", "-icount", "shift=3,sleep=off")

# What the kernel sends comes through this console, which arch/x86_64/virtio.c expects in slot 1e,
# and joins the serial line's pipe. QEMU would drop what a full pipe refuses, but for its log it
# waits. With no ioeventfd it does that in the CPU's own instruction, so a seeded run repeats.
BULK_OUTPUT = (
    "-chardev", "null,id=bulk,logfile=/dev/fd/{},logappend=on",
    "-device", "virtio-serial-pci,id=bulk-bus,addr=1e,max_ports=1,vectors=0,ioeventfd=off,"
               "disable-legacy=off,disable-modern=on",
    "-device", "virtconsole,bus=bulk-bus.0,chardev=bulk")


class Machine:
    """A running QEMU. `to_guest` and `from_guest` are file descriptors."""

    def __init__(self, process: "subprocess.Popen[bytes]", from_guest: int, log: Path,
                 listener: Listener) -> None:
        assert process.stdin
        self.to_guest = process.stdin.fileno()
        self.from_guest = from_guest
        self.listener = listener
        self._process = process
        self._log = log

    def stop_reading(self) -> None:
        """Lets QEMU drop the rest of the output. On a full pipe it would answer nobody."""
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), self.from_guest, inheritable=False)

    def explain_end(self, kernel_started: bool) -> str:
        """Why the serial line closed before the kernel had sent a status."""
        status = self._process.wait()
        messages = self._log.read_text(errors="replace").strip()
        if status < 0:
            cause = f"QEMU was ended by signal {-status}"
        elif status > 0:
            cause = f"QEMU failed with status {status}"
        elif "terminating on signal" in messages:
            cause = "QEMU was told to quit"
        elif kernel_started:
            cause = ("the machine reset, as it does on a triple fault; "
                     "QEMUEXTRA='-d int,cpu_reset -D qemu.log' records the faults")
        else:
            cause = ("the machine reset before the kernel had said anything: "
                     "GRUB could not load it, or it met a triple fault early on")
        return f"{cause}\n{messages}" if messages else cause


@contextlib.contextmanager
def start(boot: Optional[grub.Boot], cpus: int, build: Path, scratch: Path,
          options: Sequence[str] = (), repeatable: bool = False,
          memory_file: Optional[Path] = None) -> Iterator[Machine]:
    """Boots. QEMU and QEMUEXTRA in the environment give the emulator and more options for it.

    With no `boot`, the options name a kernel. With `memory_file`, that file is the machine's
    memory, and outlasts it.
    """
    qemu = qemu_command()
    extra = [*options, *_words("QEMUEXTRA")]
    if repeatable:
        if "-accel" in extra or _chooses_accelerator(extra):
            raise Failure("--seed chooses QEMU's accelerator itself; take yours out of QEMUEXTRA")
        extra += REPEATABLE
    command = [*qemu, "-nodefaults", "-no-user-config", "-display", "none", "-no-reboot"]
    # QEMU would merge or refuse a second one of these, where the user means to replace ours. It
    # gives each CPU a host thread wherever it can keep to x86's memory order.
    for option, value in (("-smp", str(cpus)), ("-m", MEMORY), ("-accel", "tcg")):
        if option not in extra and not (option == "-accel" and _chooses_accelerator(extra)):
            command += [option, value]
    command += (_boot_medium(boot, extra, build, scratch) if boot else []) + extra
    if memory_file:
        command += _memory_in_file(memory_file, command)

    from_guest, guest_end = os.pipe()
    command += ["-chardev", "stdio,id=link,signal=off", "-serial", "chardev:link",
                *(word.format(guest_end) for word in BULK_OUTPUT)]

    log = scratch / "qemu.log"
    with open(from_guest, "rb"), contextlib.closing(Listener(scratch / "qmp")) as listener:
        command += listener.qemu_options
        try:
            with open(guest_end, "wb"), open(log, "wb") as errors:
                process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stderr=errors, pass_fds=[guest_end],
                    stdout=guest_end, preexec_fn=_dying_with_parent())
        except FileNotFoundError:
            raise missing_tool(qemu[0]) from None
        with process:
            machine = Machine(process, from_guest, log, listener)
            try:
                yield machine
            finally:
                machine.stop_reading()
                _stop(process, gently=bool(extra))


def qemu_command() -> list[str]:
    return _words("QEMU") or ["qemu-system-x86_64"]


def _memory_in_file(file: Path, command: list[str]) -> list[str]:
    size = [value for option, value in zip(command, command[1:]) if option == "-m"][-1]
    size = size.partition(",")[0].removeprefix("size=")
    unit = "M" if size.isdecimal() else ""
    return ["-object", f"memory-backend-file,id=memory,size={size}{unit},share=on,"
            f"mem-path={str(file).replace(',', ',,')}", "-machine", "memory-backend=memory"]


def _words(variable: str) -> list[str]:
    try:
        return shlex.split(os.environ.get(variable, ""))
    except ValueError as error:
        raise Failure(f"cannot read {variable}: {error}") from None


def _chooses_accelerator(extra: list[str]) -> bool:
    return any(word in ("-enable-kvm", "-icount") or "accel=" in word for word in extra)


def _boot_medium(boot: grub.Boot, extra: list[str], build: Path, scratch: Path) -> list[str]:
    image = scratch / "disk"
    drive = f"file={str(image).replace(',', ',,')},format=raw,readonly=on"
    # The loader needs a BIOS, so other firmware gets an ISO image.
    if any(word in ("-bios", "-pflash") or "if=pflash" in word for word in extra):
        grub.make_iso(image, boot)
        return ["-drive", f"{drive},media=cdrom"]
    grub.make_disk(image, (build / LOADER).parent, boot)
    return ["-kernel", str(build / LOADER), "-drive", f"{drive},if=none,id=boot",
            "-device", "virtio-blk-pci,drive=boot,bootindex=1"]


def _dying_with_parent() -> Optional[Callable[[], object]]:
    """Covers SIGKILL, the one way of ending that leaves us no chance to stop QEMU."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl  # Now: after the fork, another thread's locks stay taken.
    return lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _stop(process: "subprocess.Popen[bytes]", gently: bool) -> None:
    """`gently` gives QEMU a moment to finish any log that the user asked it for."""
    try:
        if gently:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(timeout=1)
    finally:
        process.kill()
