"""What a program shares with the children that it forks, as user/libc/shared/world.h lays it out:
the names of its places, which no symbol table has, and the files that a run has left there."""

import struct
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple, Optional

from .failure import Failure
from .memory import Memory, Space

SHARED = range(0x200000000000, 0x208000000000)
NODE_SPACING = 1 << 30
NODE_SIZE_MAX = 256 << 20
PATH_SIZE = 128

# The number of the first node of each kind.
FILES, SEGMENTS, PIPES, SETS, NODES_MAX = 0, 256, 352, 448, 496
FILES_MAX = SEGMENTS - FILES

# struct node: is_used, is_linked, is_written and size, and the offsets of its two changes.
NODE = struct.Struct("<???29xQ24x")
FILLED, DRAINED = 48, 56

# The addresses of the fields of struct world, and of the first node's bytes.
LOCK, CHILD_ENDED, NODES = (SHARED.start + offset for offset in (4, 8, 64))
NAMES = NODES + NODES_MAX * NODE.size
MISSING = NAMES + FILES_MAX * PATH_SIZE
CONTENTS = SHARED.start + NODE_SPACING


def place_of(address: int) -> Optional[str]:
    """Where an object of the program's own lies, in words that follow its kind."""
    node, offset = divmod(address - CONTENTS, NODE_SPACING)
    if FILES <= node < SEGMENTS:
        return f"at byte {offset} of shared file {node - FILES + 1}"
    if SEGMENTS <= node < PIPES:
        return f"at byte {offset} of shared memory {node - SEGMENTS + 1}"
    return None


def name_of(address: int) -> Optional[str]:
    """What a thread waits for if it sleeps on that word of the C library's."""
    node, field = divmod(address - NODES, NODE.size)
    if PIPES <= node < SETS and field in (FILLED, DRAINED):
        return f"{'data' if field == FILLED else 'room'} in pipe {node - PIPES + 1}"
    if SETS <= node < NODES_MAX and field == FILLED:
        return f"semaphore set {node - SETS + 1}"
    return {LOCK: "of files and processes", CHILD_ENDED: "a child to end"}.get(address)


class File(NamedTuple):
    name: bytes
    is_written: bool
    address: int
    size: int


class World:
    """In a stopped machine's memory. The program may have written anything there."""

    def __init__(self, memory: BinaryIO, variable: Optional[int]) -> None:
        """`variable` is the address of the kernel's first_page_table."""
        if variable is None:
            raise Failure("the kernel has no symbol first_page_table, so no file can be found")
        self._space = Space(Memory(memory, "the files"), variable)

    def files(self) -> Iterator[File]:
        """Those that have a name."""
        nodes = NODE.iter_unpack(self._space.read(NODES, FILES_MAX * NODE.size))
        for number, (is_used, is_linked, is_written, size) in enumerate(nodes):
            if is_used and is_linked:
                yield File(self._name(NAMES + number * PATH_SIZE), is_written,
                           CONTENTS + number * NODE_SPACING, min(size, NODE_SIZE_MAX))

    def contents(self, file: File) -> bytes:
        return self._space.read(file.address, file.size)

    def missing(self) -> bytes:
        """The last name that the program looked for in vain."""
        return self._name(MISSING)

    def _name(self, address: int) -> bytes:
        return self._space.read(address, PATH_SIZE).partition(b"\0")[0]
