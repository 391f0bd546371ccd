"""The board's end of the protocol: it answers each line, and speaks only when asked."""

from wellwire import frames

from . import RefusedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol, TypeAlias

    Message: TypeAlias = dict[str, Any]

    class Port(Protocol):
        """What the firmware needs of a serial port: see `usb.UsbPort`."""

        def read(self) -> bytes: ...
        def write(self, data: memoryview, may_wait: bool) -> int: ...
        def wait(self, ms: int) -> bool: ...
        def allow_interrupt(self, allowed: bool) -> None: ...


_BLOCKED_WRITE_MS = 1200  # with room for two of the port's timeouts
_UNREAD_MS = 2000
_RETRY_MS = 2
_MOST_WAITING_BYTES = 2048
_MOST_REMEMBERED_BYTES = 512
_OUR_OWN = b"#DD" + str(frames.VERSION).encode() + frames.REPLY


class Wire:
    def __init__(self, port: "Port", answer: "Callable[[Message], Message]") -> None:
        self._port = port
        self._answer = answer
        self._lines = frames.Lines(frames.LONGEST_REQUEST)
        self._out = memoryview(b"")
        self._moved_ms = 0
        self._last_request = self._last_reply = b""

    def serve(self, now_ms: int, spare_ms: int) -> "int | None":
        """Do a little reading and writing. Gives the ms until there is more to do, if any is."""
        data = self._port.read()
        for line in self._lines.feed(data) if data else ():
            # A terminal left with its echo on would otherwise have us answer ourselves for ever.
            if len(self._out) < _MOST_WAITING_BYTES and not (line and _OUR_OWN in line):
                self._out = memoryview(bytes(self._out) + self._reply(line))
                self._moved_ms = now_ms
                spare_ms = 0  # answering took some of it
        sent = self._port.write(self._out, spare_ms > _BLOCKED_WRITE_MS) if self._out else 0
        if sent:
            self._out = self._out[sent:]
            self._moved_ms = now_ms
        if not self._out or now_ms - self._moved_ms > _UNREAD_MS:
            self._out = memoryview(b"")
        if data or sent:
            return 0
        return _RETRY_MS if self._out else None

    def _reply(self, line: "bytes | None") -> bytes:
        if line is None:
            return _refusal(None, "overlong", f"a line may have {frames.LONGEST_REQUEST} bytes")
        try:
            request = frames.decode(frames.REQUEST, line)
        except frames.FrameError as error:
            return _refusal(None, error.code, str(error))
        # A host that missed the reply asks again, and a note must not then be logged twice.
        frame = line[line.rfind(b"#") :]
        if frame == self._last_request:
            return self._last_reply
        number = request.get("id") if isinstance(request.get("id"), int) else None
        try:
            reply = _framed({"id": number, "ok": self._answer(request)})
        except RefusedError as error:
            return _refusal(number, error.code, str(error))
        except Exception as error:
            return _refusal(number, "internal", repr(error))
        if len(reply) <= _MOST_REMEMBERED_BYTES and number is not None:
            self._last_request, self._last_reply = frame, reply
        return reply


def _refusal(number: "int | None", code: str, message: str) -> bytes:
    return _framed({"id": number, "error": code, "message": message})


def _framed(message: "Message") -> bytes:
    # The newline in front ends whatever was left of a reply that nobody read.
    return b"\n" + frames.encode(frames.REPLY, message)
