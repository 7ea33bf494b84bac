"""The Linux that Interlock is measured against: Debian's cloud kernel, with a case file as init."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ..failure import Failure

PACKAGE = "linux-image-cloud-amd64"

# The last two spare Linux a slow clock source, and pauses in its real-time threads.
COMMAND_LINE = ("console=ttyS0 quiet panic=-1 mitigations=off tsc=reliable "
                "sysctl.kernel.sched_rt_runtime_us=-1")

EXECUTABLE_FILE = 0o100755


def kernel(folder: Path) -> Path:
    """Unpacks the kernel into `folder`, the first time. Nothing is installed."""
    if not any(folder.glob("vmlinuz-*")):
        if not shutil.which("apt-get"):
            raise Failure(f"there is no apt to fetch {PACKAGE}; put a vmlinuz-* into {folder}")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            words = _tool(["apt-cache", "depends", PACKAGE], scratch).split()
            if "Depends:" not in words:
                raise Failure(f"apt does not know {PACKAGE}; run `apt-get update`")
            _tool(["apt-get", "download", words[words.index("Depends:") + 1]], scratch)
            _tool(["dpkg-deb", "--extract", str(next(Path(scratch).glob("*.deb"))), "."], scratch)
            for image in Path(scratch).glob("boot/vmlinuz-*"):
                image.rename(folder / image.name)
    return max(folder.glob("vmlinuz-*"))


def initramfs(source: Path, gcc_options: Sequence[str], folder: Path) -> Path:
    """An archive that holds only `source`, linked statically with glibc, as /init."""
    _tool(["gcc", *gcc_options, "-static", "-pthread", str(source), "-o", "init"], str(folder))
    archive = folder / "initramfs"
    archive.write_bytes(_cpio_entry("init", (folder / "init").read_bytes())
                        + _cpio_entry("TRAILER!!!", b""))
    return archive


def qemu_options(image: Path, archive: Path, arguments: Sequence[str]) -> list[str]:
    return ["-kernel", str(image), "-initrd", str(archive),
            "-append", " ".join([COMMAND_LINE, "--", *arguments])]


def _cpio_entry(name: str, data: bytes) -> bytes:
    """In the "newc" format: a magic number, 13 fields in hexadecimal, the name and the data."""
    fields = (1, EXECUTABLE_FILE, 0, 0, 1, 0, len(data), 0, 0, 0, 0, len(name) + 1, 0)
    header = ("070701" + "".join(f"{field:08x}" for field in fields) + name + "\0").encode()
    return b"".join(part + bytes(-len(part) % 4) for part in (header, data))


def _tool(command: list[str], folder: str) -> str:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if result.returncode != 0:
        raise Failure(f"`{' '.join(command)}` failed:\n{result.stderr}")
    return result.stdout
