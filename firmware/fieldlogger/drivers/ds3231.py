"""Maxim DS3231 clock, on I2C. Times are whole seconds since 2000-01-01 00:00, up to 2099."""

from .part import GARBLED, RANGE, Part, PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .i2c import I2CBus

_ADDRESS = 0x68
_TIME = b"\x00"
_STATUS = 0x0F
_STOPPED = 0x80
# Control and status: keep running on the cell, no square wave, no 32 kHz, and clear _STOPPED.
_TRUST = b"\x0e\x1c\x00"
_DAY_S = 86400
_CENTURY_DAYS = 36525


def _month_days(year: int, month: int) -> int:
    if month == 2:
        return 28 if year % 4 else 29
    return 30 if month in (4, 6, 9, 11) else 31


def _from_bcd(byte: int) -> int:
    if byte & 0xF > 9:
        raise PartError(GARBLED, "clock holds no valid date")
    return 10 * (byte >> 4) + (byte & 0xF)


def _hour(byte: int) -> int:
    if byte & 0x40:  # left in 12-hour mode by another program
        return _from_bcd(byte & 0x1F) % 12 + (12 if byte & 0x20 else 0)
    return _from_bcd(byte)


def _seconds(r: bytearray) -> int:
    second, minute, hour = _from_bcd(r[0]), _from_bcd(r[1]), _hour(r[2])
    day, month, year = _from_bcd(r[4]), _from_bcd(r[5] & 0x7F), _from_bcd(r[6])
    is_date = year < 100 and 1 <= month <= 12 and 1 <= day <= _month_days(year, month)
    if not is_date or second > 59 or minute > 59 or hour > 23:
        raise PartError(GARBLED, "clock holds no valid date")
    days = 365 * year + (year + 3) // 4 + day - 1
    days += sum(_month_days(year, earlier) for earlier in range(1, month))
    return days * _DAY_S + hour * 3600 + minute * 60 + second


def _registers(seconds: int) -> bytes:
    days, second = divmod(seconds, _DAY_S)
    weekday = (days + 5) % 7 + 1  # 2000 began on a Saturday
    year = 4 * days // 1461
    days -= 365 * year + (year + 3) // 4
    month = 1
    while days >= _month_days(year, month):
        days -= _month_days(year, month)
        month += 1
    fields = (second % 60, second // 60 % 60, second // 3600, weekday, days + 1, month, year)
    return bytes([field // 10 << 4 | field % 10 for field in fields])


class DS3231(Part):
    model = "ds3231"

    def __init__(self, bus: "I2CBus") -> None:
        self._bus = bus
        self._registers = bytearray(_STATUS + 1)

    def _set_up(self) -> None:
        self.read()

    def read(self) -> "int | None":
        """The time; None if the clock has stopped at any moment since it was set."""
        try:
            self._bus.read(_ADDRESS, _TIME, self._registers)
            self.fault = None
            return None if self._registers[_STATUS] & _STOPPED else _seconds(self._registers)
        except PartError as error:
            raise self._failed(error)

    def set(self, seconds: int) -> None:
        if not 0 <= seconds // _DAY_S < _CENTURY_DAYS:
            raise PartError(RANGE, "clock keeps the years 2000 to 2099")
        try:
            self._bus.write(_ADDRESS, _TIME + _registers(seconds))
            self._bus.write(_ADDRESS, _TRUST)
            self.fault = None
        except PartError as error:
            raise self._failed(error)
