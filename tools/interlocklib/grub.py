"""Boot media. Both kinds hold the same files, and GRUB runs boot/grub.cfg on both.

An ISO image boots anywhere, but takes grub-mkrescue to write. So an ordinary run starts a small
ready-made GRUB, the loader, which reads those files from a tar archive that is its disk.
"""

import io
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Optional

from . import elf
from .failure import Failure, missing_tool
from .tree import ROOT

# Fedora's names, then Homebrew's. Homebrew's x86_64-elf build is for UEFI only.
TOOL_PREFIXES = ("grub-", "grub2-", "i686-elf-grub-", "x86_64-elf-grub-")
PLATFORM_FOLDERS = ("lib/grub", "lib64/grub", "lib/grub2", "share/grub2", "lib/i686-elf/grub")
NO_BIOS_SUPPORT = ("GRUB's files for BIOS machines are missing; install grub-pc-bin (apt), "
                   "grub2-pc-modules (dnf), grub (pacman) or i686-elf-grub (Homebrew)")

# These stay outside the loader's image, which is compressed: unpacking is slow under emulation.
LOADER_MODULES = ("configfile", "test", "serial", "terminal", "multiboot2", "reboot")
MODULE_ARCHIVE = "modules.tar"
# The script returns only if the boot failed. A reboot then ends QEMU.
LOADER_SCRIPT = """\
set root=hd0
insmod configfile
insmod test
source /boot/grub/grub.cfg
insmod reboot
reboot
"""

NO_EXTRAS = ("--fonts=", "--locales=", "--themes=")
DISK_SIZE_UNIT = 1 << 20
ISO_SECTOR = 2048
EL_TORITO_RECORD = 17 * ISO_SECTOR


class Boot(NamedTuple):
    """What to boot. With no `arguments`, which is the first process's argv, the shell starts."""

    kernel: Path
    programs: Mapping[str, Path]
    arguments: Sequence[str] = ()
    options: Sequence[str] = ()
    input: Optional[bytes] = None  # The start of standard input.

    def files(self) -> dict[str, bytes]:
        for option in self.options:
            if not re.fullmatch(r"[\w=.,:+-]+", option, re.ASCII):
                raise Failure(f"the boot option '{option}' may hold only letters, digits "
                              "and _=.,:+-")
        modules = {name: elf.stripped(path) for name, path in self.programs.items()}
        if self.arguments:
            modules[".arguments"] = b"".join(os.fsencode(word) + b"\0" for word in self.arguments)
        if self.input is not None:
            modules[".input"] = self.input
        contents = f'set options="{" ".join(self.options)}"\nset modules="{" ".join(modules)}"\n'
        return {
            "boot/grub/grub.cfg": (ROOT / "boot/grub.cfg").read_bytes(),
            "boot/contents.cfg": contents.encode(),
            "boot/kernel.elf": elf.stripped(self.kernel),
            **{f"modules/{name}": data for name, data in modules.items()},
        }


def make_loader(folder: Path) -> None:
    """Writes core.img, which QEMU starts as a Multiboot kernel, and the modules that it loads."""
    mkimage, platform = find_bios_tool("mkimage")
    mknetdir, _ = find_bios_tool("mknetdir")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        scratch = Path(name).absolute()
        # Of GRUB's tools, this is the one that copies modules, with all they need, to a folder.
        _run([mknetdir, "-d", str(platform), f"--install-modules={' '.join(LOADER_MODULES)}",
              *NO_EXTRAS, f"--net-directory={scratch}", "--subdir=/boot/grub"])
        _add_to_archive(scratch / MODULE_ARCHIVE, {
            str(path.relative_to(scratch)): path.read_bytes()
            for path in sorted(scratch.glob("boot/grub/i386-pc/*.mod"))})
        (scratch / "script").write_text(LOADER_SCRIPT)
        _run([mkimage, "-O", "i386-pc", "-d", str(platform), "-p", "(hd0)/boot/grub",
              "-c", str(scratch / "script"), "-o", str(scratch / "core.img"), "biosdisk", "tar"])
        for file in (MODULE_ARCHIVE, "core.img"):
            os.replace(scratch / file, folder / file)


def make_disk(disk: Path, loader: Path, boot: Boot) -> None:
    """Writes the disk for the loader in the folder `loader`."""
    shutil.copyfile(loader / MODULE_ARCHIVE, disk)
    _add_to_archive(disk, boot.files())
    # Zeros give GRUB's read-ahead something to read.
    os.truncate(disk, (disk.stat().st_size // DISK_SIZE_UNIT + 2) * DISK_SIZE_UNIT)


def make_iso(image: Path, boot: Boot) -> None:
    """Writes an image for BIOS and, where GRUB's files for it are installed, for UEFI."""
    tool, _ = find_bios_tool("mkrescue")
    with tempfile.TemporaryDirectory(dir=image.parent) as scratch:
        contents, draft = Path(scratch, "contents"), Path(scratch, "draft.iso")
        for name, data in boot.files().items():
            (contents / name).parent.mkdir(parents=True, exist_ok=True)
            (contents / name).write_bytes(data)
        _run([tool, *NO_EXTRAS, "-o", str(draft), str(contents)])
        # grub-mkrescue reports success even when it had nothing to make the image bootable with.
        if not _boots_under_bios(draft.read_bytes()):
            raise Failure(f"{image} would not boot: {NO_BIOS_SUPPORT}")
        os.replace(draft, image)


def _boots_under_bios(image: bytes) -> bool:
    """Whether the boot catalog opens with a bootable entry for a PC (El Torito, section 2)."""
    record = image[EL_TORITO_RECORD:EL_TORITO_RECORD + ISO_SECTOR]
    if not record.startswith(b"\0CD001\1EL TORITO"):
        return False
    catalog = int.from_bytes(record[0x47:0x4b], "little") * ISO_SECTOR
    return image[catalog:catalog + 2] == b"\1\0" and image[catalog + 32:catalog + 33] == b"\x88"


def _add_to_archive(path: Path, files: Mapping[str, bytes]) -> None:
    with tarfile.open(path, "a", format=tarfile.USTAR_FORMAT) as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))


def find_bios_tool(name: str) -> tuple[str, Path]:
    """A GRUB tool that was installed with the files for BIOS machines, and their folder."""
    tools = [path for prefix in TOOL_PREFIXES if (path := shutil.which(prefix + name))]
    if not tools:
        raise missing_tool(f"grub-{name}")
    for tool in tools:
        for folder in PLATFORM_FOLDERS:
            platform = Path(tool).resolve().parents[1] / folder / "i386-pc"
            if (platform / "moddep.lst").exists():
                return tool, platform
    raise Failure(NO_BIOS_SUPPORT)


def _run(command: list[str]) -> None:
    result = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    if result.returncode != 0:
        raise Failure(f"{command[0]} failed; if it lacks xorriso or mtools, run tools/setup\n"
                      + result.stdout.rstrip())
