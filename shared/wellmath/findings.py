"""Every method run on the points of one well, a slice at a time."""

from wellmath import recovery
from wellmath.estimate import not_yet
from wellmath.jacob import radius_of_influence, straight_line
from wellmath.nrate import judge_bows, match_bows, theis_rows
from wellmath.regime import diagnose
from wellmath.window import choose_window, diagnose_pumping, judge, pumping_window, step_breaks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wellmath.estimate import Estimate, Sliced
    from wellmath.points import Points
    from wellmath.regime import Diagnosis


def while_pumping(
    points: "Points", located: bool
) -> "Sliced[tuple[Diagnosis, Estimate, Estimate]]":
    """The diagnosis, Jacob's line and the N-rate bows. Without a known distance, only T."""
    found = yield from diagnose_pumping(points, not located)
    rows = yield from pumping_window(points, found)
    yield
    breaks = [] if located else step_breaks(points, rows)
    line = judge((yield from straight_line(points, rows, breaks, True, located)), [found])
    add_radius(line, points.time[-1] if len(points) else 0.0)
    yield
    rows, noise = theis_rows(points, found)
    yield
    return found, line, judge_bows((yield from match_bows(points, rows, noise, located)), found)


def after_stop(
    points: "Points", pumping: "Diagnosis", stop_x: float, level: "float | None", located: bool
) -> "Sliced[tuple[Estimate, Estimate]]":
    """Theis's and Agarwal's readings of a recovery; `level` is s(tp)/Q. Changes `points`."""
    if not len(points):
        return not_yet("no reading since the stop."), not_yet("no reading since the stop.")
    recovery.count_from_stop(points, level)
    yield
    from_zero = level is not None
    found = yield from diagnose(points, list(range(len(points))), from_zero, not located)
    rows = yield from choose_window(points, found, from_zero)
    line = yield from straight_line(points, rows, [], from_zero, located)
    residual = recovery.residual(line, [found], [pumping], (stop_x, level or 0.0))
    rise = recovery.agarwal(line, [found], [pumping])
    add_radius(rise, points.time[0] - points.elapsed[0])
    return residual, rise


def add_radius(estimate: "Estimate", pumped_for: float) -> None:
    if estimate.line is not None:
        lag = estimate.lag if estimate.storativity else None
        estimate.details["radius_of_influence"] = lag and radius_of_influence(lag, pumped_for)
