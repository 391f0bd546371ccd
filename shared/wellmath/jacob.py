"""The straight line of Cooper and Jacob (1946).

For small u, s/Q = ln(2.24584·T·t/(r²S))/(4πT). So s/Q against ln(t/r²) is a line of slope m that
meets zero at (t/r²)₀, and

    T = 1/(4πm)        S = 2.24584·T·(t/r²)₀        R = 1.4986·√(Tt/S)
"""

from math import exp, log, pi, sqrt

from wellmath.estimate import Estimate, not_yet
from wellmath.line import Line, fit_line
from wellmath.theis import EULER, above_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wellmath.estimate import Interval, Sliced
    from wellmath.points import Points

# The line is 0.25 % low at the book's limit of u, and 2 % low at the tolerable one.
BOOK_U = 0.01
TOLERABLE_U = 0.05
# A record that ends above this u has no straight part at all.
LARGEST_U = 0.25


def transmissivity(slope: float) -> float:
    return 1 / (4 * pi * slope)


def lag(line: Line) -> float:
    """S/(4T), so that u = lag·r²/t. A skin can put it beyond what single precision holds."""
    return exp(min(40.0, max(-60.0, line.zero())) - EULER)


def storativity(line: Line) -> float:
    return 4 * transmissivity(line.slope) * lag(line)


def radius_of_influence(lag: float, time: float) -> float:
    return 1.4986 * sqrt(time / (4 * lag))


def straight_line(
    points: "Points", rows: list[int], breaks: list[int], from_zero: bool, with_storativity: bool
) -> "Sliced[Estimate]":
    """T, and S if asked, from the line through `rows`, which may jump at `breaks`.

    `from_zero` says that y counts from the level before the step, so that u can be known.
    """
    xs, ys = [points.x[row] for row in rows], [points.y[row] for row in rows]
    line = yield from fit_line(xs, ys, breaks)
    if line is None:
        return not_yet("a line needs at least three readings at different times.")
    if line.slope < -line.slope_error:
        return not_yet("the level is moving the wrong way for this rate.")
    if line.slope <= 1.25 * line.slope_error:
        return not_yet("the level shows no steady trend beyond its scatter.")

    # The same points, less what the Theis curve adds at finite u, show how biased the line is.
    unbiased = line
    for _ in range(3 if from_zero else 0):
        slope, u_age = unbiased.slope, lag(unbiased)
        if u_age < 1e-4 * min(points.age[row] for row in rows):
            break
        yield
        straightened = [
            y - slope * above_line(min(2.0, u_age / points.age[row])) for row, y in zip(rows, ys)
        ]
        yield
        unbiased = (yield from fit_line(xs, straightened, breaks)) or unbiased
    if unbiased.slope <= 1.25 * unbiased.slope_error:
        return not_yet("the level shows no steady trend beyond its scatter.")

    estimate = Estimate()
    estimate.line, estimate.rows, estimate.readings = line, rows, len(rows)
    estimate.parallel = bool(breaks)
    rate = abs(points.scale[rows[-1]])
    estimate.rmse = line.scatter * rate
    times = [points.time[row] for row in rows]
    estimate.details = {"slope": line.slope * rate * log(10), "window": [min(times), max(times)]}
    steep, gentle = _tilted(unbiased, 1), _tilted(unbiased, -1)
    estimate.transmissivity = _interval(
        transmissivity(line.slope), transmissivity(steep.slope), transmissivity(gentle.slope)
    )
    if with_storativity:
        estimate.storativity = _interval(storativity(line), storativity(steep), storativity(gentle))
    yield
    ages = [points.age[row] for row in rows]
    estimate.lag = lag(unbiased) if from_zero else None
    estimate.details["u"] = estimate.lag and estimate.lag / min(ages)
    estimate.details["u_end"] = estimate.lag and estimate.lag / max(ages)
    return estimate


def _tilted(line: Line, sign: int) -> Line:
    """The line at one end of its interval. It stands at least 0.4 % off: no reading is exact."""
    error = max(line.slope_error, 0.004 * line.slope)
    return Line(line.x, line.y - sign * line.y_error, line.slope + sign * error)


def _interval(value: float, one_end: float, other_end: float) -> "Interval":
    return value, min(value, one_end, other_end), max(value, one_end, other_end)
