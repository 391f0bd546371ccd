"""A proposal for when the pump started and stopped, from the shape of a record."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from drawdown.files import levels
from drawdown.files.readings import Readings
from drawdown.files.vocabulary import Role
from drawdown.pumpingtest import Floats

_MAX_CANDIDATES = 8
_RISE_READINGS = 5


@dataclass(frozen=True)
class PumpTimes:
    start: str
    """On the file's clock, as a user would give it."""
    stop: str | None
    pumped_s: float | None


def propose(readings: Readings) -> PumpTimes | None:
    """None where the file has no clock, or no fall of the water stands out."""
    line, role = readings.timeline, readings.heading.role
    if line.shown is None or role is Role.AIR or len(line.seconds) < 4:
        return None
    fall = _without_spikes(readings.metres) * levels.sign_of(role)
    if role in (Role.UNKNOWN, Role.LEVEL):  # pumping takes the level away from where it began
        fall *= 1 if fall.max() - fall[0] > fall[0] - fall.min() else -1
    rows = find_rows(line.seconds, fall)
    if rows is None:
        return None

    def spell(row: int) -> str:
        moment = line.clock_at(line.seconds[row])
        assert moment is not None
        return (moment if line.dated else moment.time()).isoformat(timespec="seconds")

    start, stop = rows
    if stop is None:
        return PumpTimes(spell(start), None, None)
    return PumpTimes(spell(start), spell(stop), float(line.seconds[stop] - line.seconds[start]))


def _without_spikes(values: Floats) -> Floats:
    if len(values) < 100:
        return values
    return np.asarray(np.median(sliding_window_view(np.pad(values, 1, "edge"), 3), axis=1))


def find_rows(time: Floats, fall: Floats) -> tuple[int, int | None] | None:
    """The last row before the water falls, and the last before it comes back."""
    noise = _noise(fall)
    low, high = _in_water(fall, noise)
    time, fall = time[low:high], fall[low:high]
    peak = int(np.argmax(fall - np.minimum.accumulate(fall)))
    trough = int(np.argmin(fall[: peak + 1]))
    size = fall[peak] - fall[trough]
    if size <= 10 * noise or size == 0:
        return None
    start = _corner(time, fall, trough, peak, noise)
    lowest = peak + int(np.argmin(fall[peak:]))
    if fall[peak] - fall[lowest] < 0.2 * size:
        return low + start, None
    return low + start, low + _corner(time, -fall, peak, lowest, noise)


def _noise(values: Floats) -> float:
    """The scatter of one reading; second differences take out the level's own movement."""
    return float(np.median(np.abs(np.diff(values, 2)))) if len(values) >= 100 else 0.0


def _in_water(fall: Floats, noise: float) -> tuple[int, int]:
    """Leave out the readings in air before a logger is lowered and after it is lifted."""
    steps = np.diff(fall)
    low, high = 0, len(fall)
    if len(fall) < 100:
        return low, high
    dry = fall.max() - max(0.05 * np.ptp(fall), 10 * noise)
    wet = np.flatnonzero(fall < dry)
    if len(wet) > 4:
        sudden = 0.25 * np.ptp(fall)
        if wet[0] > 0 and -steps[wet[0] - 1 : wet[0] + 3].sum() > sudden:
            low = int(wet[0])
        if wet[-1] < high - 1 and steps[max(wet[-1] - 3, 0) : wet[-1] + 1].sum() > sudden:
            has_recovered = np.ptp(fall[low : max(wet[-1] - 3, low + 1)]) > 50 * noise
            high = max(int(wet[-1]) - 3, low + 1) if has_recovered else high
    return low, high


def _corner(time: Floats, rise: Floats, first: int, last: int, noise: float) -> int:
    """The row between `first` and `last` after which `rise` leaves its level for good."""
    size = rise[last] - rise[first]
    part = rise[first : last + 1]
    # Go back from a point that is surely on the rise, for as long as the level keeps dropping.
    row = first + int(np.flatnonzero(part <= rise[first] + 0.3 * size)[-1])
    speed = (rise[row + 1] - rise[row]) / (time[row + 1] - time[row])
    while row > first:
        back = max(first, row - max(1, _RISE_READINGS * (noise > 0)))
        drop = rise[row] - rise[back]
        if drop <= 0.1 * speed * (time[row] - time[back]):
            break
        row -= 1
    return row
