"""A fake DS3231. Times are seconds since 2000-01-01 00:00."""

from .i2c import Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .clock import Clock

# Counting from March 1996 puts each leap day at the end of its year.
_DAYS_BEFORE_2000 = 1401


def _encode(seconds: int) -> bytes:
    days = seconds // 86400 + _DAYS_BEFORE_2000
    years = (4 * days + 3) // 1461
    day = days - 1461 * years // 4
    months = (5 * day + 2) // 153
    fields = (
        seconds % 60,
        seconds // 60 % 60,
        seconds // 3600 % 24,
        (days + 4) % 7 + 1,
        day - (153 * months + 2) // 5 + 1,
        (months + 2) % 12 + 1,
        years - 4 + months // 10,
    )
    return bytes([int(str(field), 16) for field in fields])


def _decode(registers: bytearray) -> int:
    second, minute, hour, _, day, month, year = [int(f"{byte:x}") for byte in registers[:7]]
    years, months = divmod(12 * (year + 4) + month - 3, 12)
    days = 1461 * years // 4 + (153 * months + 2) // 5 + day - 1 - _DAYS_BEFORE_2000
    return ((days * 24 + hour) * 60 + minute) * 60 + second


class FakeDS3231(Chip):
    address = 0x68
    ticking = True  # False leaves the time registers as they are put

    def __init__(self, clock: "Clock", epoch_s: "int | None") -> None:
        """`epoch_s` is its time when the clock's elapsed time is 0; None for a fresh chip."""
        self.registers = bytearray(0x13)
        self._clock = clock
        self._pointer = 0
        self.lose_cell()
        if epoch_s is not None:
            self._zero_ms = 1000 * epoch_s
            self.registers[0x0F] &= 0x7F

    def lose_cell(self) -> None:
        self._zero_ms = -self._clock.elapsed_ms()
        self.registers[0x0E:0x10] = b"\x1c\x88"

    def write(self, data: bytes) -> None:
        if self.ticking:
            self.registers[:7] = _encode((self._zero_ms + self._clock.elapsed_ms()) // 1000)
        self._pointer = data[0]
        self.registers[data[0] : data[0] + len(data) - 1] = data[1:]
        if data[0] < 7 and len(data) > 1:
            self._zero_ms = 1000 * _decode(self.registers) - self._clock.elapsed_ms()

    def read(self, count: int) -> bytes:
        return bytes(self.registers[self._pointer : self._pointer + count])
