"""A fake SSD1306: it obeys the commands and keeps the dots."""

from .i2c import Chip

_WITH_AN_ARGUMENT = b"\x20\x81\x8d\xa8\xd3\xd5\xd9\xda\xdb"


class FakeSSD1306(Chip):
    address = 0x3C

    def __init__(self) -> None:
        self.bytes_written = 0
        self.power_on()

    def power_on(self) -> None:
        self.memory = bytearray(b"\xa5" * 1024)  # it starts with rubbish
        self._on = self._pumped = self._mirrored = self._flipped = False
        self._page = self._column = 0

    @property
    def lit(self) -> bool:
        return self._on and self._pumped

    def rows(self) -> "list[str]":
        """What the eye sees with the module's pins at the top: 64 rows of "#" and " "."""
        columns = range(128) if self._mirrored else range(127, -1, -1)
        rows = range(64) if self._flipped else range(63, -1, -1)
        memory = self.memory if self.lit else bytes(1024)
        return ["".join(" #"[memory[y // 8 * 128 + x] >> y % 8 & 1] for x in columns) for y in rows]

    def write(self, data: bytes) -> None:
        self.bytes_written += len(data)
        if data[0] == 0x40:
            dots = data[1 : 129 - self._column]
            start = 128 * self._page + self._column
            self.memory[start : start + len(dots)] = dots
            self._column = (self._column + len(dots)) % 128
            return
        commands = list(data[1:])
        while commands:
            command = commands.pop(0)
            self._obey(command, commands.pop(0) if bytes((command,)) in _WITH_AN_ARGUMENT else 0)

    def _obey(self, command: int, argument: int) -> None:
        if command < 0x10:
            self._column = self._column & 0xF0 | command
        elif command < 0x18:
            self._column = self._column & 0x0F | (command & 7) << 4
        elif command == 0x8D:
            self._pumped = bool(argument & 4)
        elif command in (0xA0, 0xA1):
            self._mirrored = command == 0xA1
        elif command in (0xAE, 0xAF):
            self._on = command == 0xAF
        elif 0xB0 <= command <= 0xB7:
            self._page = command & 7
        elif command in (0xC0, 0xC8):
            self._flipped = command == 0xC8
