"""Cuts an executable down to what a loader reads, as GRUB is slow to copy debug information."""

import struct
from pathlib import Path

from .failure import Failure

# Offsets in the file header, from the System V ABI, chapter 4.
PROGRAM_HEADERS = 32
SECTION_HEADERS = 40
PROGRAM_HEADER_SIZE = 54
SECTION_COUNT = 60
HEADER_SIZE = 64

MAGIC_64_BIT = b"\x7fELF\x02"
PT_INTERP = 3


def stripped(path: Path) -> bytes:
    """The file up to the end of its last segment, with no section table."""
    image = bytearray(path.read_bytes())
    if not image.startswith(MAGIC_64_BIT):
        raise Failure(f"{path} is not a 64-bit ELF executable")
    try:
        (table,) = struct.unpack_from("<Q", image, PROGRAM_HEADERS)
        entry_size, count = struct.unpack_from("<HH", image, PROGRAM_HEADER_SIZE)
        end = max(HEADER_SIZE, table + count * entry_size)
        for index in range(count):
            kind, offset, size = struct.unpack_from("<I4xQ16xQ", image, table + index * entry_size)
            if kind == PT_INTERP:
                raise Failure(f"{path} was built for Linux; give its .c files instead")
            if size > 0:
                end = max(end, offset + size)
        struct.pack_into("<Q", image, SECTION_HEADERS, 0)
        struct.pack_into("<HH", image, SECTION_COUNT, 0, 0)
    except (struct.error, OverflowError):
        raise Failure(f"{path} is cut short or damaged") from None
    return bytes(image[:end])
