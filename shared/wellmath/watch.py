"""Watching each reading for a pump that has tripped, or a rate that has drifted."""

# The pump seems to have tripped when the level comes back by this share of the drawdown, and
# at least this many metres, for this many readings in a row.
_TRIP_SHARE, _TRIP_LEAST, _TRIP_READINGS = 0.1, 0.05, 3
# It must do so while the time grows by about this factor; a slower return is the aquifer's doing.
_TRIP_MEMORY = 1.3
_SMOOTHING = 0.25
_DRIFT_ON, _DRIFT_OFF = 0.05, 0.03


class TripWatch:
    """Follows the drawdown while the pump runs, counted positive in the direction it drives."""

    def __init__(self) -> None:
        self.tripped = False
        self._level = self._peak = self._earlier_peak = self._renew_at = self._roughness = 0.0
        self._count = 0
        self._cut_level = 0.0
        # After a cut in the rate, the least drawdown so far; None once the level falls again.
        self._trough: float | None = None

    def restart(self, ratio: float) -> None:
        """The rate has been multiplied by `ratio`. After a cut the level comes back by right,
        but no further than the square of the ratio, as it would if all were well loss."""
        if ratio < 0:
            self._level = -self._level
        self._cut_level = self._level
        self._trough = self._level if 0 < ratio < 1 else None
        self._peak = max(0.0, self._level) * min(1.0, max(0.0, ratio)) ** 2
        self._earlier_peak = self._renew_at = 0.0
        self.tripped, self._count = False, 0

    def add(self, elapsed: float, drawdown: float) -> None:
        step = drawdown - self._level
        self._level += _SMOOTHING * step
        peak = max(self._peak, self._earlier_peak)
        limit = max(_TRIP_SHARE * peak, _TRIP_LEAST, 5 * self._roughness)
        low = peak > limit and drawdown < peak - (0.5 if self.tripped else 1.0) * limit
        self._count = self._count + 1 if low != self.tripped else 0
        if self._count >= _TRIP_READINGS:
            self.tripped, self._count = low, 0
        if low or self.tripped:
            return
        if self._trough is not None:
            # A distant well goes on falling for a while, so only a fall after a rise counts.
            rose = self._trough < self._cut_level - _TRIP_LEAST
            turned = rose and self._level > self._trough + _TRIP_LEAST
            self._trough = None if turned else min(self._trough, self._level)
            return
        self._roughness += 0.05 * (max(0.0, -step) - self._roughness)
        if elapsed >= self._renew_at:
            self._earlier_peak, self._peak = self._peak, self._level
            self._renew_at = elapsed * _TRIP_MEMORY
        self._peak = max(self._peak, self._level)


class FlowWatch:
    """Compares a flow meter with the rate that the crew entered."""

    def __init__(self) -> None:
        self.drifted = False
        # The measured rate over the entered one, less 1.
        self.excess = 0.0

    def add(self, measured: float, entered: float) -> None:
        excess = abs(measured / entered) - 1
        # One wild value moves the mean by less than would raise the warning.
        self.excess += _SMOOTHING * max(-0.1, min(0.1, excess - self.excess))
        self.drifted = abs(self.excess) > (_DRIFT_OFF if self.drifted else _DRIFT_ON)
