"""Time on the board: milliseconds since boot that never wrap, and UTC where it is known."""

from .drivers.part import PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .hardware import Hardware

_UTC_S_AT_2000 = 946_684_800
_HALF_A_SECOND_MS = 500  # the DS3231 shows whole seconds, so it is this far behind on average


class Clock:
    def __init__(self, hardware: "Hardware") -> None:
        self._hardware = hardware
        self._ticks = hardware.ticks_ms()
        self._uptime_ms = 0
        self._utc_at_boot_ms: int | None = None
        self.source: str | None = None
        """Who last told the time: "host" or "rtc"."""
        self.zone_min: int | None = None
        self.read_rtc()

    def now_ms(self) -> int:
        """Ticks can be compared over six days only, so the main loop calls this all the time."""
        ticks = self._hardware.ticks_ms()
        self._uptime_ms += self._hardware.ticks_diff(ticks, self._ticks)
        self._ticks = ticks
        return self._uptime_ms

    def at_ticks(self, ticks: int) -> int:
        return self.now_ms() + self._hardware.ticks_diff(ticks, self._ticks)

    def utc_ms(self) -> "int | None":
        return None if self._utc_at_boot_ms is None else self._utc_at_boot_ms + self.now_ms()

    def fields(self) -> "dict[str, Any]":
        """Those of a `clock` event."""
        return {"utc_ms": self.utc_ms(), "source": self.source, "zone_min": self.zone_min}

    def read_rtc(self) -> bool:
        """Take the time from the DS3231, if there is one and it has kept going."""
        try:
            seconds = self._hardware.clock.read() if self._hardware.clock else None
        except PartError:
            return False  # it stays listed among the hardware's faults
        if seconds is not None:
            self._take((seconds + _UTC_S_AT_2000) * 1000 + _HALF_A_SECOND_MS, "rtc")
        return seconds is not None

    def set(self, utc_ms: int, zone_min: "int | None") -> None:
        self._take(utc_ms, "host")
        self.zone_min = zone_min
        try:
            if self._hardware.clock:
                self._hardware.clock.set((utc_ms + _HALF_A_SECOND_MS) // 1000 - _UTC_S_AT_2000)
        except PartError:
            pass

    def _take(self, utc_ms: int, source: str) -> None:
        self._utc_at_boot_ms = utc_ms - self.now_ms()
        self.source = source
