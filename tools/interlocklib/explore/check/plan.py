"""What the guest is asked to do, and the token that names one schedule."""

import base64
import binascii
import enum
import hashlib
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from ...failure import Failure

VERSIONS = ("1", "2", "3")
KERNEL_VERSION = 3  # Version 2, for a search of the kernel, with the number of its CPUs.
CPUS_MAX = 3
PREEMPTIONS_MAX = 200  # As in user/explore/check/search/bounded.c.
FINGERPRINT_SIZE = 4
CHECKSUM_SIZE = 2
INPUT_HASH_BITS = 21  # The byte of flags is full, so one more lies above these.
STEPS_MAX = 500_000  # As in user/explore/check/model/state.h.


class Turn(NamedTuple):
    """A step at which a schedule departs from the usual choice."""

    step: int
    actor: int
    option: int


class Scope(NamedTuple):
    """struct scope of user/explore/check/model/model.h."""

    function_start: int
    function_end: int
    start: int
    end: int
    depth: int
    size: int


class Part(NamedTuple):
    """What a part of a search needs beyond the plan of the whole. The first has the number 0."""

    number: int = 0
    work: int = 0
    sites: Sequence[int] = ()


class Expectation(enum.IntEnum):
    """As in user/explore/check/base.h."""

    ANYTHING = 0
    TEXT = 1
    NOTHING_RIGHT = 2
    NOTHING_WRONG = 3


@dataclass
class Schedule:
    length: int = 0
    turns: list[Turn] = field(default_factory=list)
    limit: int = 0  # The step at which it is cut off, or 0 for the search to choose.
    clock_start: int = 0  # In nanoseconds.


@dataclass
class Plan:
    tso: bool
    races: bool
    schedules: int = 0  # 0 to replay `schedule`.
    work: int = 0
    schedule: Schedule = field(default_factory=Schedule)
    journal_from: int = 0
    refuses_deadlock: bool = False
    debugging: bool = False
    input: Optional[bytes] = None  # None until the program has asked for it.
    is_from_token: bool = False
    version: int = 2  # That of the token which is replayed.
    visit_salt: int = 0  # For a token of version 1: see search/replay.c.
    finds_salt: bool = False
    is_optimized: bool = False
    doubts_copies: bool = True  # As in user/explore/check/base.h.
    tolerates_misuse: bool = False
    outcomes: bool = False
    expects: Expectation = Expectation.ANYTHING
    expected: bytes = b""
    scopes: list[Scope] = field(default_factory=list)
    cpus: int = 0  # Of the simulated machine, or 0 for the model of the kernel.
    preemptions: Optional[int] = None  # With `cpus`: the bound at which the search ends.
    arguments: bytes = b""  # In place of the boot's, each with a NUL after it.
    may_divide: bool = False  # As in user/explore/check/search/parts.c.
    part: Part = Part()

    def encode(self) -> bytes:
        """Gives struct plan of user/explore/check/base.h, and what main.c reads after it."""
        schedule = self.schedule
        numbers = (self.schedules, self.work, schedule.limit, schedule.clock_start,
                   self.version == 1, self.visit_salt, self.finds_salt, self.is_optimized,
                   self.doubts_copies, self.tso, self.races, self.tolerates_misuse, self.outcomes,
                   self.expects, self.refuses_deadlock, self.debugging, self.journal_from,
                   schedule.length, len(schedule.turns), self.input is not None,
                   len(self.input or b""), len(self.expected), len(self.scopes), self.cpus,
                   0 if self.preemptions is None else self.preemptions + 1, len(self.arguments),
                   self.may_divide, self.part.number, self.part.work, len(self.part.sites))
        return b"".join([struct.pack(f"<{len(numbers)}Q", *numbers),
                         *(struct.pack("<IHH", *turn) for turn in schedule.turns),
                         self.input or b"", self.expected,
                         *(struct.pack("<6I", *scope) for scope in self.scopes), self.arguments,
                         *(struct.pack("<Q", site) for site in self.part.sites)])


class Token(NamedTuple):
    """Version 1 had only the first five fields, and no limit or clock in its schedule."""

    fingerprint: bytes
    tso: bool
    races: bool
    input_hash: int  # 0 if the program read none.
    schedule: Schedule
    version: int = 1
    tolerates_misuse: bool = False
    outcomes: bool = False
    expects: Expectation = Expectation.ANYTHING
    doubts_copies: bool = False  # Only where the finding may need it, so other tokens stay short.
    cpus: int = 0

    @staticmethod
    def of(fingerprint: bytes, plan: Plan, data: Optional[bytes], schedule: Schedule,
           finding: str) -> "Token":
        """`finding` is the guest's name for it, or empty."""
        expects = (Expectation.NOTHING_RIGHT if finding == "output"
                   else Expectation.NOTHING_WRONG if plan.expects else Expectation.ANYTHING)
        return Token(fingerprint, plan.tso, plan.races, hash_input(data), schedule,
                     KERNEL_VERSION if plan.cpus else plan.version,
                     plan.tolerates_misuse, plan.outcomes, expects,
                     plan.doubts_copies and finding == "unwritten", plan.cpus)

    def text(self) -> str:
        schedule = self.schedule
        has_bounds = self.version > 1 and bool(schedule.limit or schedule.clock_start)
        numbers = [self.input_hash | self.doubts_copies << INPUT_HASH_BITS, schedule.length,
                   *((schedule.limit, schedule.clock_start) if has_bounds else ()),
                   *([self.cpus] if self.cpus else [])]
        last = 0
        for step, actor, option in schedule.turns:
            numbers += [step - last, actor * 2 + (option > 0), *([option] if option else [])]
            last = step
        plain = b"".join(map(_pack_number, numbers))
        packed = zlib.compress(plain, 9)
        is_packed = len(packed) < len(plain)
        flags = (self.tso | self.races << 1 | is_packed << 2 | has_bounds << 3
                 | self.tolerates_misuse << 4 | self.outcomes << 5 | self.expects << 6)
        body = (self.fingerprint[:FINGERPRINT_SIZE] + bytes([flags])
                + (packed if is_packed else plain))
        letters = base64.b32encode(body + _checksum(self.version, body)).decode()
        return f"{self.version}-{letters.rstrip('=').lower()}"

    def fits(self, fingerprint: bytes) -> bool:
        return self.fingerprint == fingerprint[:FINGERPRINT_SIZE]

    def require_program(self, fingerprint: bytes) -> None:
        if not self.fits(fingerprint):
            raise Failure("this token is for a different program, or for other options or "
                          "arguments; run `interlock check` again for a new one")


def hash_input(data: Optional[bytes]) -> int:
    return 0 if data is None else 1 + zlib.crc32(data) % ((1 << INPUT_HASH_BITS) - 1)


def parse_token(text: str) -> Token:
    version, _, letters = text.strip().partition("-")
    if version.isdecimal() and letters and version not in VERSIONS:
        raise Failure("this token is from a later version of Interlock; "
                      "run `interlock check` again for a new one")
    try:
        data = base64.b32decode(letters + "=" * (-len(letters) % 8), casefold=True)
        body = data[:-CHECKSUM_SIZE]
        if version not in VERSIONS or data[-CHECKSUM_SIZE:] != _checksum(int(version), body):
            raise ValueError
        flags, rest = body[FINGERPRINT_SIZE], body[FINGERPRINT_SIZE + 1:]
        numbers = _unpack_numbers(zlib.decompress(rest) if flags & 4 else rest)[::-1]
        doubts_copies, input_hash = divmod(numbers.pop(), 1 << INPUT_HASH_BITS)
        schedule = Schedule(numbers.pop())
        if flags & 8:
            schedule.limit, schedule.clock_start = numbers.pop(), numbers.pop()
        cpus = numbers.pop() if int(version) == KERNEL_VERSION else None
        if schedule.limit > STEPS_MAX or not (cpus is None or 1 <= cpus <= CPUS_MAX):
            raise ValueError
        step = 0
        while numbers:
            step += numbers.pop()
            actor, has_option = divmod(numbers.pop(), 2)
            schedule.turns.append(Turn(step, actor, numbers.pop() if has_option else 0))
        Plan(False, False, schedule=schedule).encode()
    except (ValueError, IndexError, binascii.Error, zlib.error, struct.error):
        raise Failure(f"'{text}' is not a replay token; copy all of it from the last line of a "
                      "report") from None
    return Token(body[:FINGERPRINT_SIZE], bool(flags & 1), bool(flags & 2), input_hash, schedule,
                 int(version), bool(flags & 16), bool(flags & 32), Expectation(flags >> 6),
                 bool(doubts_copies), cpus or 0)


def _checksum(version: int, body: bytes) -> bytes:
    return hashlib.sha256(body + bytes(version - 1)).digest()[:CHECKSUM_SIZE]


def _pack_number(number: int) -> bytes:
    """Seven bits a byte, the lowest first. The top bit says that more follow."""
    if number < 128:
        return bytes([number])
    return bytes([number % 128 + 128]) + _pack_number(number // 128)


def _unpack_numbers(data: bytes) -> list[int]:
    numbers, number, shift = [], 0, 0
    for byte in data:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    return numbers
