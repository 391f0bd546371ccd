"""The board's USB serial port, used so that it never keeps the logger waiting."""

import select
import sys

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MOST_BYTES = 128
_PACKET_BYTES = 64
_CTRL_C = 3


class UsbPort:
    def __init__(self) -> None:
        streams: Any = sys
        self._in = streams.stdin.buffer
        self._out = streams.stdout.buffer
        self._readable = select.poll()
        self._readable.register(streams.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(streams.stdout, select.POLLOUT)

    def read(self) -> bytes:
        """Some of the bytes that have come; none if none have."""
        data = bytearray()
        while len(data) < _MOST_BYTES and self._readable.poll(0):
            byte = self._in.read(1)
            if not byte:
                break
            data.extend(byte)
        return bytes(data)

    def write(self, data: memoryview, may_wait: bool) -> int:
        """Send the start of `data`, and say how much.

        A port that polls as writable promises room for one byte only. If the host has stopped
        reading, a longer write blocks for 500 ms, so one is made only where that `may_wait`.
        """
        size = _PACKET_BYTES if may_wait else 1
        sent = 0
        while sent < min(len(data), _MOST_BYTES * (4 if may_wait else 1)):
            if not self._writable.poll(0):
                break
            piece = data[sent : sent + size]
            self._out.write(piece)
            sent += len(piece)
        return sent

    def wait(self, ms: int) -> bool:
        """Sleep until a byte comes or the time is up, and say whether one came."""
        return bool(self._readable.poll(ms))

    def allow_interrupt(self, allowed: bool) -> None:
        micropython.kbd_intr(_CTRL_C if allowed else -1)
