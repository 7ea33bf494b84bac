"""What the guest is asked to do, and the token that names one schedule."""

import base64
import binascii
import hashlib
import struct
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple, Optional

from ...failure import Failure

TOKEN_VERSION = "1"
FINGERPRINT_SIZE = 4
CHECKSUM_SIZE = 2
STEPS_MAX = 500_000  # As in user/explore/check/model/model.h.


class Turn(NamedTuple):
    """A step at which a schedule departs from the usual choice."""

    step: int
    actor: int
    option: int


@dataclass
class Schedule:
    length: int = 0
    turns: list[Turn] = field(default_factory=list)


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

    def encode(self) -> bytes:
        """Gives struct plan of user/explore/check/base.h, the turns and the program's input."""
        schedule = self.schedule
        head = struct.pack("<11Q", self.schedules, self.work, self.tso, self.races,
                           self.refuses_deadlock, self.debugging, self.journal_from,
                           schedule.length, len(schedule.turns), self.input is not None,
                           len(self.input or b""))
        turns = b"".join(struct.pack("<IHH", *turn) for turn in schedule.turns)
        return head + turns + (self.input or b"")


class Token(NamedTuple):
    fingerprint: bytes
    tso: bool
    races: bool
    input_hash: int  # 0 if the program read none.
    schedule: Schedule

    def text(self) -> str:
        schedule = self.schedule
        numbers = [self.input_hash, schedule.length]
        last = 0
        for step, actor, option in schedule.turns:
            numbers += [step - last, actor * 2 + (option > 0), *([option] if option else [])]
            last = step
        plain = b"".join(map(_pack_number, numbers))
        packed = zlib.compress(plain, 9)
        is_packed = len(packed) < len(plain)
        body = (self.fingerprint[:FINGERPRINT_SIZE]
                + bytes([self.tso | self.races << 1 | is_packed << 2])
                + (packed if is_packed else plain))
        letters = base64.b32encode(body + _checksum(body)).decode()
        return TOKEN_VERSION + "-" + letters.rstrip("=").lower()

    def require_program(self, fingerprint: bytes) -> None:
        if self.fingerprint != fingerprint[:FINGERPRINT_SIZE]:
            raise Failure("this token is for a different program, or for other options or "
                          "arguments; run `interlock check` again for a new one")


def hash_input(data: Optional[bytes]) -> int:
    return 0 if data is None else 1 + zlib.crc32(data) % (2 ** 21 - 1)


def parse_token(text: str) -> Token:
    version, _, letters = text.strip().partition("-")
    if version.isdecimal() and letters and version != TOKEN_VERSION:
        raise Failure("this token is from another version of Interlock; "
                      "run `interlock check` again for a new one")
    try:
        data = base64.b32decode(letters + "=" * (-len(letters) % 8), casefold=True)
        body = data[:-CHECKSUM_SIZE]
        if version != TOKEN_VERSION or data[-CHECKSUM_SIZE:] != _checksum(body):
            raise ValueError
        flags, rest = body[FINGERPRINT_SIZE], body[FINGERPRINT_SIZE + 1:]
        numbers = _unpack_numbers(zlib.decompress(rest) if flags & 4 else rest)[::-1]
        input_hash = numbers.pop()
        schedule = Schedule(numbers.pop())
        step = 0
        while numbers:
            step += numbers.pop()
            actor, has_option = divmod(numbers.pop(), 2)
            schedule.turns.append(Turn(step, actor, numbers.pop() if has_option else 0))
        Plan(False, False, schedule=schedule).encode()
    except (ValueError, IndexError, binascii.Error, zlib.error, struct.error):
        raise Failure(f"'{text}' is not a replay token; copy all of it from the last line of a "
                      "report") from None
    return Token(body[:FINGERPRINT_SIZE], bool(flags & 1), bool(flags & 2), input_hash, schedule)


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).digest()[:CHECKSUM_SIZE]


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
