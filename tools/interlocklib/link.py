"""The host's half of the serial protocol that lib/include/interlock/link.h defines."""

import re
from collections.abc import Iterator

GREETING = b"\xff\xffinterlock-link-1\n"

FIRST_CODE = 0xf8
ESCAPE = 0xff

STDOUT = 0xf8
STDERR = 0xf9
REPORT = 0xfa
STATUS = 0xfb
WANT_INPUT = 0xfd

END_OF_INPUT = 0xf8
TIME_LIMIT = 0xf9
END_OF_ANSWER = 0xfa

INPUT_MAX = 2048

MARK_OPEN = "\036"
MARK_CLOSE = "\037"

_KEPT_BEFORE_GREETING = slice(-4096, None)
_CODE = re.compile(rb"([\xf8-\xff])")


def encode(data: bytes) -> bytes:
    return _CODE.sub(lambda match: bytes([ESCAPE, match[0][0] & 0x7f]), data)


class Decoder:
    """Sorts the kernel's bytes by stream, however they are cut into pieces."""

    def __init__(self) -> None:
        self.greeted = False
        self.before_greeting = b""  # The last of what the firmware and GRUB have said.
        self._stream = REPORT
        self._escaped = False

    def feed(self, received: bytes) -> Iterator[tuple[int, bytes]]:
        """Yields (stream, data), and (WANT_INPUT, b"") for each request."""
        if not self.greeted:
            before, greeting, received = (self.before_greeting + received).partition(GREETING)
            self.before_greeting = before[_KEPT_BEFORE_GREETING]
            self.greeted = bool(greeting)

        data = bytearray()
        for piece in filter(None, _CODE.split(received)):
            first = piece[0]
            if first < FIRST_CODE:
                data += bytes([first | 0x80]) + piece[1:] if self._escaped else piece
            elif first != ESCAPE:
                if data:
                    yield self._stream, bytes(data)
                    data.clear()
                if first == WANT_INPUT:
                    yield WANT_INPUT, b""
                else:
                    self._stream = first
            self._escaped = first == ESCAPE
        if data:
            yield self._stream, bytes(data)
