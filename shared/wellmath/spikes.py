"""Dropping lone wild readings from a stream."""

# A reading is wild if it lies outside its two neighbours by their difference plus this many
# times the usual scatter.
_SCATTERS = 8
_LEAST_SCATTER = 0.0005
_MEMORY = 0.05


class SpikeFilter:
    """Holds each reading back until the next shows whether it was wild.

    A level that moves and stays, as at a change of rate, passes untouched.
    """

    def __init__(self) -> None:
        self._held: tuple[float, float] | None = None
        self._last = (0.0, 0.0)
        self._before_last: tuple[float, float] | None = None
        self._scatter = _LEAST_SCATTER

    def add(self, elapsed: float, drawdown: float) -> "tuple[float, float] | None":
        """Take a reading, and give back the one before it unless that was wild."""
        held, self._held = self._held, (elapsed, drawdown)
        if held is None:
            return None
        last = self._last[1]
        gap = abs(drawdown - last)
        outside = max(0.0, abs(held[1] - 0.5 * (last + drawdown)) - 0.5 * gap)
        allowed = gap + _SCATTERS * self._scatter
        # A wild reading counts for little here, but a noisy sensor soon earns its allowance.
        self._scatter += _MEMORY * (min(outside, allowed) + _LEAST_SCATTER - self._scatter)
        if outside > allowed:
            return None
        self._before_last = self._last if self._last[0] else None
        self._last = held
        return held

    def peek(self) -> "tuple[float, float] | None":
        """The held reading, if the trend of the two before it makes it plausible."""
        held, last, before = self._held, self._last, self._before_last
        if held is None or before is None or last[0] <= before[0]:
            return held
        trend = (last[1] - before[1]) * min(4.0, (held[0] - last[0]) / (last[0] - before[0]))
        allowed = 2 * abs(trend) + _SCATTERS * self._scatter + 0.02 * abs(last[1])
        return held if abs(held[1] - last[1] - trend) <= allowed else None

    def newest(self) -> tuple[float, float]:
        """The newest plausible reading; its time is 0 if this step has had none."""
        return self.peek() or self._last

    def restart(self) -> None:
        """Begin a new step, whose time counts from zero again."""
        self._last = (0.0, self.newest()[1])
        self._held = self._before_last = None
