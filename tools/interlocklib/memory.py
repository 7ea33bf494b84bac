"""Reads the memory of a stopped machine, from the file in which QEMU kept it."""

from typing import BinaryIO

from .failure import Failure

KERNEL_BASE = 0xffffffff80000000  # Where the kernel's image sees physical address 0.
DIRECT_MAP = 0xffff800000000000
FILE_END = 1 << 32  # From there on, an address is no longer an offset in the file.

PAGE_SIZE = 4096
PAGE_PRESENT = 1
PAGE_ADDRESS = 0x000ffffffffff000


class Memory:
    """By physical address."""

    def __init__(self, file: BinaryIO, subject: str) -> None:
        """`subject` is what is looked for, for a message."""
        self._file = file
        self._subject = subject

    def read(self, start: int, size: int) -> bytes:
        if start >= FILE_END:
            raise Failure(f"cannot reach {self._subject} above 4 GiB; give QEMUEXTRA an -m of at "
                          "most 2G")
        self._file.seek(start)
        return self._file.read(size)

    def word(self, start: int) -> int:
        return int.from_bytes(self.read(start, 8), "little")


class Space:
    """A program's address space. A page that was never touched is zeros."""

    def __init__(self, memory: Memory, variable: int) -> None:
        """`variable` is the address of the kernel's pointer to the page table."""
        self._memory = memory
        self._table = memory.word(variable - KERNEL_BASE) - DIRECT_MAP

    def read(self, address: int, size: int) -> bytes:
        skipped = address % PAGE_SIZE
        pages = map(self._page, range(address - skipped, address + size, PAGE_SIZE))
        return b"".join(pages)[skipped:skipped + size]

    def _page(self, address: int) -> bytes:
        physical = self._table
        for shift in (39, 30, 21, 12):
            place = physical + (address >> shift) % 512 * 8
            entry = self._memory.word(place) if physical > 0 else 0
            if not entry & PAGE_PRESENT:
                return bytes(PAGE_SIZE)
            physical = entry & PAGE_ADDRESS
        return self._memory.read(physical, PAGE_SIZE)
