"""The Linux that Interlock is measured against: Debian's cloud kernel, with a case file as init."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..failure import Failure, missing_tool

PACKAGE = "linux-image-cloud-amd64"

# The last two spare Linux a slow clock source, and pauses in its real-time threads.
COMMAND_LINE = ("console=ttyS0 quiet panic=-1 mitigations=off tsc=reliable "
                "sysctl.kernel.sched_rt_runtime_us=-1")


def kernel(folder: Path) -> Path:
    """Unpacks the kernel into `folder`, the first time. Nothing is installed."""
    if not any(folder.glob("vmlinuz-*")):
        if not shutil.which("apt-get"):
            raise Failure(f"there is no apt to fetch {PACKAGE}; put a vmlinuz-* into {folder}")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            # That package is empty, and depends on the present kernel's.
            needs = _tool(["dpkg-deb", "--field", _download(PACKAGE, scratch), "Depends"], scratch)
            package = next(word for word in needs.replace(",", " ").split()
                           if word.startswith("linux-image-"))
            _tool(["dpkg-deb", "--extract", _download(package, scratch), "."], scratch)
            for image in Path(scratch).glob("boot/vmlinuz-*"):
                image.rename(folder / image.name)
    return max(folder.glob("vmlinuz-*"))


def initramfs(source: Path, gcc_options: Sequence[str], folder: Path) -> Path:
    """An archive that holds only `source`, linked statically with glibc, as /init."""
    _tool(["gcc", *gcc_options, "-static", "-pthread", str(source), "-o", "init"], str(folder))
    _tool(["cpio", "--create", "--format=newc", "-O", "initramfs"], str(folder), "init\n")
    return folder / "initramfs"


def qemu_options(image: Path, archive: Path, arguments: Sequence[str]) -> list[str]:
    return ["-kernel", str(image), "-initrd", str(archive),
            "-append", " ".join([COMMAND_LINE, "--", *arguments])]


def _download(package: str, folder: str) -> str:
    _tool(["apt-get", "download", package], folder)
    return str(next(Path(folder).glob(f"{package}_*.deb")))


def _tool(command: list[str], folder: str, text: str = "") -> str:
    try:
        result = subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True)
    except FileNotFoundError:
        raise missing_tool(command[0]) from None
    if result.returncode != 0:
        raise Failure(f"`{' '.join(command)}` failed:\n{result.stderr}")
    return result.stdout
