"""Finding the radial part of a curve, and naming what comes before and after it.

All of it reads `Slopes.level`, the derivative with the Theis curve's own early rise taken out. In
radial flow that is flat from u ≈ 1 on, two decades before the straight line holds.
"""

from math import exp, log

from wellmath.derivative import REACH, Slopes, find_slopes
from wellmath.line import median

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wellmath.estimate import Sliced
    from wellmath.points import Points

DECADE = log(10)

# A slope is clear of the noise at this many standard errors, and readable below this u.
_CLEAR = 6
_LARGEST_U = 1.2
# A plateau keeps within this share of one level, give or take two standard errors ...
_FLAT = 0.05
# ... for this long, and until u is this small.
_PLATEAU = 0.8 * DECADE
_PLATEAU_U = 0.1
# Its ends are then cut back to this share of its median.
_TRIM = 0.025
# A derivative this far off the plateau, for this long, is named; renaming takes longer.
_RISEN, _FALLEN = 1.25, 0.78
_TO_NAME, _TO_RENAME = 0.15 * DECADE, 0.5 * DECADE
# The static level is allowed to wander this fast (m/s) and this far (m) before a bend counts.
_DRIFT_RATE, _DRIFT_LIMIT = 0.02 / 86400, 0.05
# On the unit slope of wellbore storage u reads 0.43; its hump dies away within two decades.
_STORAGE_U = (0.2, 1.0)
_STORAGE_RISE = 1.8
_STORAGE_TAIL = 2 * DECADE


class Diagnosis:
    """What the derivative says of one curve."""

    def __init__(self, rows: list[int], slopes: Slopes) -> None:
        self.regime = "unknown"
        self.slopes = slopes
        self.curve = rows
        # The rows that are radial flow; failing that, those most like it.
        self.rows = rows
        # How much of ln t the plateau spans; 0 where none was found.
        self.span = 0.0
        # Whether the curve left the Theis curve before those rows, and after them.
        self.late_start = self.early_end = False
        # Whether the derivative stood lower before the plateau, as it does beside a barrier.
        self.doubled = False
        # The image well's r²S/(4T), over the r² of this well.
        self.image_lag: float | None = None

    def keep(self, first: int, last: int) -> None:
        """Keep the rows from slope `first` to slope `last`; the outer slopes speak for the ends."""
        slopes = self.slopes
        start = slopes.row[first] if first > 0 else self.curve[0]
        self.early_end = last < len(slopes) - 1
        end = slopes.row[last] if self.early_end else self.curve[-1]
        self.rows = [row for row in self.curve if start <= row <= end]


def diagnose(points: "Points", rows: list[int], from_zero: bool = True) -> "Sliced[Diagnosis]":
    """Read the curve through `rows`, along which x rises."""
    slopes = yield from find_slopes(points, rows, from_zero)
    found = Diagnosis(rows, slopes)
    # What a change of the derivative must exceed: noise, and a wandering static level.
    margin = [
        2 * error + min(_DRIFT_LIMIT, _DRIFT_RATE * points.elapsed[row]) / abs(points.scale[row])
        for row, error in zip(slopes.row, slopes.error)
    ]
    yield
    clear = [
        i
        for i in range(len(slopes))
        if slopes.level[i] > _CLEAR * slopes.error[i] and slopes.u[i] <= _LARGEST_U
    ]
    yield
    if not clear:
        return found
    hump = _storage_hump(slopes, clear, margin)
    if hump is not None:
        clear = [i for i in clear if i >= hump]
    yield
    plateau = yield from _radial_plateau(slopes, clear, margin, hump is not None)
    if plateau:
        yield from _read_plateau(found, plateau, clear, margin, hump is not None)
    else:
        yield from _read_without_plateau(found, clear, margin, hump)
    return found


def _storage_hump(slopes: Slopes, clear: list[int], margin: list[float]) -> "int | None":
    """The top of the hump that follows a unit slope, if the curve has one."""
    lowest = 1e30
    for i in clear:
        if slopes.u[i] < _STORAGE_U[0]:
            return None
        if slopes.u[i] <= _STORAGE_U[1]:
            lowest = min(lowest, slopes.level[i] + margin[i])
            if slopes.level[i] - margin[i] > _STORAGE_RISE * lowest:
                return _first_peak(slopes, i, margin)
    return None


def _first_peak(slopes: Slopes, start: int, margin: list[float]) -> int:
    peak = start
    for i in range(start, len(slopes)):
        if slopes.raw[i] > slopes.raw[peak]:
            peak = i
        elif slopes.raw[i] + margin[i] < 0.9 * slopes.raw[peak]:
            break
    return peak


def _flat_run(slopes: Slopes, clear: list[int], start: int) -> list[int]:
    """The slopes from `clear[start]` on that one level could account for."""
    low, high = 0.0, 1e30
    end = start
    while end < len(clear):
        i = clear[end]
        allowed = _FLAT * slopes.level[i] + 2 * slopes.error[i]
        low, high = max(low, slopes.level[i] - allowed), min(high, slopes.level[i] + allowed)
        if low > high or (end > start and i - clear[end - 1] > 4):
            break
        end += 1
    return clear[start:end]


def _span(slopes: Slopes, run: list[int]) -> float:
    return slopes.x[run[-1]] - slopes.x[run[0]]


def _level(slopes: Slopes, run: list[int]) -> float:
    return median([slopes.level[i] for i in run])


def _radial_plateau(
    slopes: Slopes, clear: list[int], margin: list[float], storage: bool
) -> "Sliced[list[int]]":
    """The first plateau that is not the floor of a dip; empty if there is none."""
    peak = 0.0
    for start in range(len(clear)):
        i = clear[start]
        run = _flat_run(slopes, clear, start)
        yield
        # A sparse record has few slopes, each of which speaks for more of it.
        whole = len(run) == len(slopes) and len(run) > 1
        if slopes.u[run[-1]] <= _PLATEAU_U and (whole or _span(slopes, run) >= _PLATEAU):
            if storage or _level(slopes, run) > _FALLEN * peak:
                return run
            if _span(slopes, run) >= 2 * _PLATEAU and _level(slopes, run) > 0.4 * peak:
                return run
        peak = max(peak, slopes.raw[i] - margin[i])
    return []


def _read_plateau(
    found: Diagnosis, run: list[int], clear: list[int], margin: list[float], storage: bool
) -> "Sliced[None]":
    slopes = found.slopes
    level = _level(slopes, run)
    yield
    found.regime, bend = _name_bend(slopes, run[-1] + 1, level, margin)
    yield

    def near(i: int, share: float, errors: float) -> bool:
        return abs(slopes.level[i] - level) <= share * level + errors * slopes.error[i]

    # A blemish that never became a bend does not end the plateau.
    later = [i for i in clear if run[-1] < i < bend and near(i, _FLAT, 1)]
    if 2 * len(later) > (later[-1] - run[-1] if later else 0):
        run = run + later
    yield
    first, last = 0, len(run) - 1
    while first < len(run) // 2 and not near(run[first], _TRIM, 1):
        first += 1
    if run[-1] < clear[-1] or bend < len(slopes):
        while last > len(run) // 2 and not near(run[last], _TRIM, 0.5):
            last -= 1
    yield
    reaches_end = run[last] == clear[-1] and bend == len(slopes)
    reaches_end = reaches_end and slopes.x[-1] - slopes.x[run[last]] < REACH
    earlier = [i for i in clear if i < run[first]]
    found.late_start = storage or any(not near(i, 2 * _FLAT, 3) for i in earlier)
    found.keep(
        run[first] if earlier or storage else 0, len(slopes) - 1 if reaches_end else run[last]
    )
    found.span = max(0.01, _span(slopes, run))
    yield
    if not storage and earlier:
        shelf = yield from _shelf_below(slopes, earlier, margin, level)
        found.doubled = bool(shelf)
    if found.regime == "barrier":
        found.image_lag = _image_lag(slopes, run[last], level)


def _name_bend(slopes: Slopes, start: int, level: float, margin: list[float]) -> tuple[str, int]:
    """The regime at the end of the curve, and the slope at which it first left `level`."""
    regime = candidate = "radial"
    bend, since = len(slopes), start
    for i in range(start, len(slopes)):
        value = slopes.level[i]
        seen = regime
        # The rise out of a dip may pass an early plateau that fell short of the true level.
        if value - margin[i] > (1.6 if regime == "recharge" else _RISEN) * level:
            seen = "barrier"
        elif value + margin[i] < _FALLEN * level:
            seen = "recharge"
        elif abs(value - level) + 2 * slopes.error[i] < 0.15 * level:
            seen = "radial"
        if seen != candidate:
            candidate, since = seen, i
        wait = _TO_NAME if regime == "radial" else _TO_RENAME
        if candidate != regime and slopes.x[i] - slopes.x[since] >= wait:
            regime, bend = candidate, min(bend, since)
    return regime, bend


def _shelf_below(
    slopes: Slopes, earlier: list[int], margin: list[float], level: float
) -> "Sliced[list[int]]":
    """The first flat stretch, if the derivative has only risen from it to `level`."""
    if not earlier:
        return []
    shelf = _flat_run(slopes, earlier, 0)
    low = _level(slopes, shelf)
    yield
    if len(shelf) < 2 or level < _RISEN * low:
        return []
    highest = 0.0
    for i in earlier:
        highest = max(highest, slopes.raw[i] - margin[i])
        if slopes.raw[i] + margin[i] < 0.85 * highest:
            return []
    return shelf


def _read_without_plateau(
    found: Diagnosis, clear: list[int], margin: list[float], hump: "int | None"
) -> "Sliced[None]":
    slopes = found.slopes
    last = len(slopes) - 1
    if hump is not None:
        found.late_start = True
        found.keep(hump, last)
        dying = slopes.x[last] - slopes.x[hump] < _STORAGE_TAIL
        found.regime = "storage" if dying else "recharge"
        return
    peak = _first_peak(slopes, clear[0], margin)
    around = [slopes.raw[i] for i in range(max(0, peak - 1), min(last, peak + 1) + 1)]
    regime, bend = _name_bend(slopes, peak + 1, median(around), margin)
    yield
    if bend <= last and slopes.level[bend] < slopes.raw[peak]:
        found.regime = "recharge"
        found.keep(0, min(last - 1, peak + 1))
        return
    shelf = yield from _shelf_below(slopes, clear, margin, slopes.level[last] - margin[last])
    if shelf:
        level = _level(slopes, shelf)
        regime, bend = _name_bend(slopes, shelf[-1] + 1, level, margin)
        if regime == "barrier" and slopes.u[last] < _STORAGE_U[0]:
            found.regime = regime
            found.keep(0, shelf[-1])
            found.image_lag = _image_lag(slopes, shelf[-1], level)


def _image_lag(slopes: Slopes, start: int, level: float) -> "float | None":
    """An image well adds e⁻ᵘ of its own to the derivative, which gives its u at each slope."""
    lags = []
    for i in range(start, len(slopes)):
        excess = slopes.level[i] / level - 1
        if excess > 0.85:
            break
        if excess > 0.15:
            lags.append(slopes.x[i] + log(-log(excess)))
    return exp(median(lags)) if lags else None
