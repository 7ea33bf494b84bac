"""The framing of gdb's remote protocol: $text#checksum."""

import os
import re

INTERRUPT = b"\x03"
PACKET = re.compile(rb"\$([^#]*)#..", re.DOTALL)


class Channel:
    """Raises EOFError once the other side has gone."""

    def __init__(self, reader: int, writer: int) -> None:
        self._reader = reader
        self._writer = writer
        self._buffer = b""
        self.acknowledges = True

    def fileno(self) -> int:
        return self._reader

    def write(self, data: bytes) -> None:
        try:
            while data:
                data = data[os.write(self._writer, data):]
        except ConnectionError:
            raise EOFError from None

    def send(self, text: str) -> None:
        data = text.encode("latin-1")
        self.write(b"$%s#%02x" % (data, sum(data) % 256))

    def fill(self) -> None:
        try:
            data = os.read(self._reader, 1 << 16)
        except ConnectionError:
            data = b""
        if not data:
            raise EOFError
        self._buffer += data

    def has_packet(self) -> bool:
        return PACKET.search(self._buffer) is not None

    def take_interrupt(self) -> bool:
        found = INTERRUPT in self._buffer
        self._buffer = self._buffer.replace(INTERRUPT, b"")
        return found

    def receive(self) -> str:
        while not (packet := PACKET.search(self._buffer)):
            self.fill()
        # A Ctrl-C that comes between two steps must not be lost.
        kept = INTERRUPT if INTERRUPT in self._buffer[:packet.start()] else b""
        self._buffer = kept + self._buffer[packet.end():]
        if self.acknowledges:
            self.write(b"+")
        return packet[1].decode("latin-1")
