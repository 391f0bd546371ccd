"""A stand-in for MicroPython's `time`, in which sleeping takes no time."""

_PERIOD = 1 << 30  # the RP2040's ticks wrap here


class Clock:
    def __init__(self, start_ticks: int = 0) -> None:
        self._start_ticks = start_ticks
        self._elapsed_ms = 0

    def elapsed_ms(self) -> int:
        """Never wraps."""
        return self._elapsed_ms

    def ticks_ms(self) -> int:
        return (self._start_ticks + self._elapsed_ms) % _PERIOD

    def ticks_add(self, ticks: int, delta: int) -> int:
        return (ticks + delta) % _PERIOD

    def ticks_diff(self, later: int, earlier: int) -> int:
        return (later - earlier + _PERIOD // 2) % _PERIOD - _PERIOD // 2

    def sleep_ms(self, ms: int) -> None:
        self._elapsed_ms += max(ms, 0)

    def sleep_us(self, us: int) -> None:
        self.sleep_ms(us // 1000)
