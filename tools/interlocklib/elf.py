"""Readies an executable for the boot. GRUB is slow to copy debug information, so that goes."""

import contextlib
import struct
import subprocess
import tempfile
from pathlib import Path

from .failure import Failure
from .tree import Tree

# Offsets in the file header, from the System V ABI, chapter 4.
PROGRAM_HEADERS = 32
PROGRAM_HEADER_SIZE = 54

MAGIC_64_BIT = b"\x7fELF\x02"
PT_INTERP = 3


def stripped(path: Path) -> bytes:
    """Stripping only saves time. So a file that objcopy cannot read goes as it is, and whoever
    loads it says what is wrong with it."""
    image = path.read_bytes()
    _refuse_if_foreign(path, image)
    with tempfile.TemporaryDirectory(prefix="interlock-") as scratch, contextlib.suppress(
            FileNotFoundError, subprocess.CalledProcessError):
        copy = Path(scratch, "stripped")
        subprocess.run([Tree().tool("objcopy"), "--strip-all", path.absolute(), copy], check=True,
                       stdin=subprocess.DEVNULL, capture_output=True)
        image = copy.read_bytes()
    return image


def _refuse_if_foreign(path: Path, image: bytes) -> None:
    """Names the likely mistakes before a boot is spent on them."""
    if not image.startswith(MAGIC_64_BIT):
        raise Failure(f"{path} is not a 64-bit ELF executable")
    try:
        (table,) = struct.unpack_from("<Q", image, PROGRAM_HEADERS)
        entry_size, count = struct.unpack_from("<HH", image, PROGRAM_HEADER_SIZE)
        kinds = [struct.unpack_from("<I", image, table + index * entry_size)[0]
                 for index in range(count)]
    except (struct.error, OverflowError):
        raise Failure(f"{path} is cut short or damaged") from None
    if PT_INTERP in kinds:
        raise Failure(f"{path} was built for Linux; give its .c files instead")
