"""A water meter that gives pulses: the pumping rate, and when the pump started and stopped."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

    from .part import Ticks

_PULSES_TO_START = 3  # one or two may be a knock on the pipe
_TRICKLE_ML_S = 20  # less is a pipe draining, not a pump
_QUIET_PERIODS = 4  # this long with no pulse is a stop
_LEAST_QUIET_MS = 2000
_MOST_QUIET_MS = 600_000
_REED_PULSES_PER_LITRE = 2  # coarser meters have a reed switch, which bounces
_BOUNCE_MS = 10
_LONGEST_FLASH_WRITE_MS = 500
_COUNT_MASK = 0xFFFFFFF  # counts wrap, as an interrupt cannot make a long integer


class FlowMeter:
    model = "pulse"

    def __init__(self, pin: "Pin", pulses_per_litre: float, time: "Ticks") -> None:
        self.running = False
        self._time = time
        self._ml_per_pulse = 1000 / pulses_per_litre
        self._bounce_ms = _BOUNCE_MS if pulses_per_litre < _REED_PULSES_PER_LITRE else 0
        trickle_ms = round(1000 * self._ml_per_pulse / _TRICKLE_ML_S)
        self._slowest_ms = min(max(trickle_ms, _LEAST_QUIET_MS), _MOST_QUIET_MS)
        # The interrupt's own. A run is pulses with no long quiet between them.
        self._first = self._last = time.ticks_ms()
        self._run = 0
        self._gaps = self._gaps_ms = 0  # every gap of a run
        self._even = self._even_ms = 0  # those in which no pulse can have been missed
        self._period_ms = self._slowest_ms
        self._seen = (0, 0)
        self._taken = (0, 0)
        pin.irq(self._pulse, pin.IRQ_FALLING, hard=True)

    def _pulse(self, _pin: "Pin") -> None:
        now = self._time.ticks_ms()
        gap_ms = self._time.ticks_diff(now, self._last)
        if self._run and 0 <= gap_ms < self._bounce_ms:
            return
        self._last = now
        if not self._run or not 0 <= gap_ms <= self._slowest_ms:
            self._first = now
            self._run = 1
            return
        self._run = min(self._run + 1, _PULSES_TO_START)
        self._gaps = self._gaps + 1 & _COUNT_MASK
        self._gaps_ms = self._gaps_ms + gap_ms & _COUNT_MASK
        # A flash write holds off interrupts, and the pulses within it arrive as one.
        if not 2 * self._period_ms + 1 < gap_ms < _LONGEST_FLASH_WRITE_MS:
            self._even = self._even + 1 & _COUNT_MASK
            self._even_ms = self._even_ms + gap_ms & _COUNT_MASK

    def update(self) -> "tuple[bool, int] | None":
        """Call each second or so. At a change: whether the pump now runs, and since which tick."""
        gaps, gaps_ms = _since(self._seen, (self._gaps, self._gaps_ms))
        if gaps:
            self._period_ms = gaps_ms // gaps + 1
            self._seen = (self._gaps, self._gaps_ms)
        last = self._last
        quiet_ms = self._time.ticks_diff(self._time.ticks_ms(), last)
        if self.running:
            if quiet_ms < max(_QUIET_PERIODS * self._period_ms, _LEAST_QUIET_MS):
                return None
            self.running = False
            self._forget_run()
            return False, last
        if self._run >= _PULSES_TO_START:
            self.running = True
            return True, self._first
        if quiet_ms > self._slowest_ms:
            self._forget_run()
        return None

    def _forget_run(self) -> None:
        self._run = 0
        self._period_ms = self._slowest_ms
        self._taken = (self._even, self._even_ms)

    def take_rate(self) -> "int | None":
        """The mean rate in mL/s since the last one given; None until there is enough to time."""
        now = (self._even, self._even_ms)
        gaps, gaps_ms = _since(self._taken, now)
        if not self.running or gaps_ms < 500:
            return None
        self._taken = now
        return round(1000 * self._ml_per_pulse * gaps / gaps_ms)


def _since(before: "tuple[int, int]", now: "tuple[int, int]") -> "tuple[int, int]":
    return now[0] - before[0] & _COUNT_MASK, now[1] - before[1] & _COUNT_MASK
