"""The board's end of the protocol: it answers each line, and speaks only when asked."""

from wellwire import frames

from . import RefusedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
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
_MOST_WAITING = 3
_OUR_OWN = b"#DD1<"
# These change nothing, so they may be carried out twice; and their replies are too big to keep.
_QUESTIONS = ("status", "estimates", "plot", "read", "list")


class Wire:
    def __init__(self, port: "Port", answer: "Callable[[Message], Message]") -> None:
        self._port = port
        self._answer = answer
        self._lines = frames.Lines(frames.LONGEST_REQUEST)
        self._replies: list[Iterator[bytes]] = []
        self._out = memoryview(b"")
        self._moved_ms = 0
        self._last: tuple[Message, Message] = ({}, {})

    def serve(self, now_ms: int, spare_ms: int) -> "int | None":
        """Do a little reading or writing. Gives the ms until there is more to do, if any is."""
        data = self._port.read()
        if data:
            for line in self._lines.feed(data):
                # A terminal with its echo on would otherwise have us answer ourselves for ever.
                if len(self._replies) < _MOST_WAITING and not (line and _OUR_OWN in line):
                    if not self._replies:
                        self._moved_ms = now_ms
                        # A newline ends whatever was left of a reply that nobody read.
                        self._out = memoryview(b"\n")
                    self._replies.append(frames.pieces(frames.REPLY, self._reply(line)))
            return 0
        while self._replies and not self._out:
            try:
                self._out = memoryview(next(self._replies[0]))
            except StopIteration:
                self._replies.pop(0)
        if not self._out:
            return None
        sent = self._port.write(self._out, spare_ms > _BLOCKED_WRITE_MS)
        if sent:
            self._out, self._moved_ms = self._out[sent:], now_ms
        elif now_ms - self._moved_ms > _UNREAD_MS:
            self._out, self._replies = memoryview(b""), []
        return 0 if sent else _RETRY_MS

    def _reply(self, line: "bytes | None") -> "Message":
        number = None
        try:
            if line is None:
                raise RefusedError("overlong", f"a line may have {frames.LONGEST_REQUEST} bytes")
            request = frames.decode(frames.REQUEST, line)
            number = request.get("id") if isinstance(request.get("id"), int) else None
            # A host that missed the reply asks again, and a note must not then be logged twice.
            if number is not None and request == self._last[0]:
                return self._last[1]
            reply = {"id": number, "ok": self._answer(request)}
        except (frames.FrameError, RefusedError) as error:
            return {"id": number, "error": error.code, "message": str(error)}
        except Exception as error:
            return {"id": number, "error": "internal", "message": repr(error)}
        if request["do"] not in _QUESTIONS:
            self._last = (request, reply)
        return reply
