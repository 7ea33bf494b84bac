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

from . import grub
from .failure import Failure, missing_tool

LOADER = "loader/core.img"
CPUS_MAX = 32
MEMORY = "1G"
PR_SET_PDEATHSIG = 1

# Time is the count of instructions, a nanosecond each, and the CPUs take turns on one host thread.
REPEATABLE = ("-accel", "tcg,thread=single", "-icount", "shift=0,sleep=off",
              "-rtc", "base=2000-01-01T00:00:00,clock=vm")


class Machine:
    """A running QEMU. `to_guest` and `from_guest` are file descriptors."""

    def __init__(self, process: "subprocess.Popen[bytes]", log: Path) -> None:
        assert process.stdin and process.stdout
        self.to_guest = process.stdin.fileno()
        self.from_guest = process.stdout.fileno()
        self._process = process
        self._log = log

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
def start(boot: grub.Boot, cpus: int, build: Path, scratch: Path,
          options: Sequence[str] = ()) -> Iterator[Machine]:
    """Boots. QEMU and QEMUEXTRA in the environment give the emulator and more options for it."""
    qemu = _words("QEMU") or ["qemu-system-x86_64"]
    extra = [*options, *_words("QEMUEXTRA")]
    command = [*qemu, "-nodefaults", "-no-user-config", "-display", "none", "-no-reboot",
               "-chardev", "stdio,id=link,signal=off", "-serial", "chardev:link"]
    # QEMU would merge or refuse a second one of these, where the user means to replace ours.
    for option, value in (("-smp", str(cpus)), ("-m", MEMORY), ("-accel", "tcg,thread=multi")):
        if option not in extra and not (option == "-accel" and _chooses_accelerator(extra)):
            command += [option, value]
    command += _boot_medium(boot, extra, build, scratch) + extra

    log = scratch / "qemu.log"
    try:
        with open(log, "wb") as errors:
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                       stderr=errors, preexec_fn=_die_with_parent)
    except FileNotFoundError:
        raise missing_tool(qemu[0]) from None
    with process:
        try:
            yield Machine(process, log)
        finally:
            _stop(process, gently=bool(extra))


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


def _die_with_parent() -> None:
    """Covers SIGKILL, the one way of ending that leaves us no chance to stop QEMU."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def _stop(process: "subprocess.Popen[bytes]", gently: bool) -> None:
    """`gently` gives QEMU a moment to finish any log that the user asked it for."""
    try:
        if gently:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(timeout=1)
    finally:
        process.kill()
