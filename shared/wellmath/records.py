"""The classical methods on whole records. All values are SI, and drawdown is positive down.

Each method takes `wells`; `rates`, as (start, rate) for one pumping well, where 0 stops and a
negative rate injects; and a `window` of (from, to), either of which may be None. Given a window,
a method uses all the readings in it. Otherwise it finds its own.

Poor data raise nothing: the `Estimate` then has no `transmissivity`, and its `reason` says why.
"""

from math import exp, log

from wellmath import recovery as _recovery
from wellmath.derivative import bourdet
from wellmath.estimate import Estimate, finish, not_yet
from wellmath.findings import add_radius
from wellmath.jacob import TOLERABLE_U, storativity, straight_line
from wellmath.nrate import above_noise, combine, match_bows, theis_rows
from wellmath.points import Points
from wellmath.reduction import Reduced, Well, pool, real_steps
from wellmath.regime import diagnose
from wellmath.traces import Trace, bow_curve, line_through
from wellmath.window import choose_window, diagnose_pumping, judge, pumping_window, step_breaks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from wellmath.nrate import Bow
    from wellmath.reduction import Schedule, Window
    from wellmath.regime import Diagnosis

__all__ = [
    "Estimate",
    "Trace",
    "Well",
    "agarwal",
    "derivative",
    "jacob",
    "nrate",
    "nrate_distance",
    "recovery",
]

_NO_PUMPING = "the pump has not run."
# Wells share a line if its slope is within this much, in ln, of that of their parallel lines.
_ONE_LINE = 0.2


class _Part:
    """One well's share of an analysis: the `rows` of `points` that it offers."""

    def __init__(self, index: int, reduced: Reduced) -> None:
        self.index, self.reduced = index, reduced
        self.points = reduced.points
        self.rows: list[int] = []
        self.found: list[Diagnosis] = []
        self.pumping: list[Diagnosis] = []
        # For recovery, s(tp)/Q if that is known.
        self.level: float | None = 0.0

    def marks(self, used: "Sequence[int]", step: "int | None") -> list[tuple[float, float, bool]]:
        """(x, y, used) of the points of a recovery `step`, or with None of all the pumping."""
        whole, points, chosen = self.reduced.whole, self.points, set(used)
        rows = [(points, row, 0.0, row in chosen) for row in range(len(points))]
        rows += [(whole, row, self.level or 0.0, False) for row in self.reduced.outside()]
        rows.sort(key=lambda entry: entry[0].time[entry[1]])
        return [
            (source.x[row], source.y[row] + lift, flag)
            for source, row, lift, flag in rows
            if (source.step[row] > 0 if step is None else source.step[row] == -step)
        ]


def jacob(wells: "Sequence[Well]", rates: "Schedule", window: "Window | None" = None) -> Estimate:
    """T and S from the straight line of drawdown against log superposition time over r²."""
    steps = real_steps(rates)
    if not steps or not wells:
        return not_yet(_NO_PUMPING)
    parts = _parts(wells, steps, window)
    for part in parts:
        if _forced(window):
            part.rows = [row for row in range(len(part.points)) if part.points.step[row] > 0]
        else:
            part.found = [finish(diagnose_pumping(part.points, part.reduced.distance is None))]
            part.rows = finish(pumping_window(part.points, part.found[0]))
    line, used = _pooled_line(parts, one_line=True)
    estimate = judge(line, [found for part in used for found in part.found])
    if estimate.line is None:
        return estimate
    last = max(part.points.time[-1] for part in used)
    add_radius(estimate, min(last, steps[-1][0] - steps[0][0]) if not steps[-1][1] else last)
    rate = steps[-1][1] or steps[-2][1]
    for part in parts:
        shift = part.reduced.log_area if len(parts) == 1 else 0.0
        _draw_line(estimate, part, None, _shifted(1, shift, rate, 0.0))
    return _conclude(estimate, parts, used, steps)


def recovery(
    wells: "Sequence[Well]", rates: "Schedule", window: "Window | None" = None
) -> Estimate:
    """T from the residual drawdown against log t/t′ after the last stop."""
    return _after_stop(wells, real_steps(rates), window, by_rise=False)


def agarwal(wells: "Sequence[Well]", rates: "Schedule", window: "Window | None" = None) -> Estimate:
    """T and S from the rise since the last stop against log tp·t′/t."""
    return _after_stop(wells, real_steps(rates), window, by_rise=True)


def nrate(wells: "Sequence[Well]", rates: "Schedule", window: "Window | None" = None) -> Estimate:
    """T and S from each bow of s/tⁿ whose apex the record holds, with their mean and spread."""
    steps = real_steps(rates)
    if not steps or not wells:
        return not_yet(_NO_PUMPING)
    parts = _parts(wells, steps, window)
    used = [part for part in parts if part.reduced.distance] or parts[:1]
    noise = 0.0
    for part in used:
        found = finish(diagnose_pumping(part.points, part.reduced.distance is None))
        part.rows, own_noise = theis_rows(part.points, found)
        if _forced(window):
            part.rows = above_noise(part.points, found.curve, own_noise)
        noise = max(noise, own_noise)
    pooled, starts = pool([(part.points, part.rows) for part in used])
    order = sorted(range(len(pooled)), key=lambda row: pooled.x[row])
    located = used[0].reduced.distance is not None
    estimate = finish(match_bows(pooled, order, noise, located))
    if len(used) > 1 and len(estimate.bows) < 2:
        # Wells that share no curve each get their own bows, whose spread shows how they differ.
        spans = zip([0] + starts, starts + [len(pooled)])
        each = [finish(match_bows(pooled, list(range(*span)), noise, located)) for span in spans]
        bows = [bow for alone in each for bow in alone.bows]
        estimate = combine(pooled, bows, located) if len(bows) > len(estimate.bows) else estimate
    for bow in estimate.bows:
        for part, start in zip(used, [0] + starts):
            rows = [part.rows[row - start] for row in bow.rows if 0 <= row - start < len(part.rows)]
            shift = part.reduced.log_area if len(used) == 1 else 0.0
            marks = part.marks(rows, None)
            if rows:
                estimate.traces.append(_draw_bow(part.index, bow, marks, shift, steps[0][1]))
    return _conclude(estimate, parts, used, steps)


def nrate_distance(
    distances: "Sequence[float]", drawdowns: "Sequence[float]", rate: float, time: float
) -> Estimate:
    """T and S from bows against t/r², through wells read `time` seconds into a constant rate."""
    if not rate or not time > 0:
        return not_yet(_NO_PUMPING)
    points = Points()
    for distance, drawdown in sorted(zip(distances, drawdowns), reverse=True):
        age = time / (distance * distance)
        points.append((time, time, 1, rate, log(age), drawdown / rate, age))
    estimate = finish(match_bows(points, above_noise(points, list(range(len(points))), 0), 0, True))
    for bow, entry in zip(estimate.bows, estimate.details.get("bows", ())):
        entry["apex_time"] = time
        marks = [(points.x[row], points.y[row], row in bow.rows) for row in range(len(points))]
        estimate.traces.append(_draw_bow(0, bow, marks, 0.0, rate))
    return estimate


def derivative(
    times: "Sequence[float]", drawdowns: "Sequence[float]", smoothing: float = 0.3
) -> tuple[list[float], list[float]]:
    """The Bourdet derivative ds/d(ln t), and the times that have one; `smoothing` is in ln t."""
    readings = [reading for reading in Well(times, drawdowns).readings if reading[0] > 0]
    slopes = bourdet([log(time) for time, _ in readings], [s for _, s in readings], smoothing)
    return [readings[i][0] for i, _ in slopes], [slope for _, slope in slopes]


def _forced(window: "Window | None") -> bool:
    return window is not None and (window[0] is not None or window[1] is not None)


def _parts(wells: "Sequence[Well]", steps: "Schedule", window: "Window | None") -> list[_Part]:
    window = window if _forced(window) else None
    return [_Part(index, Reduced(well, steps, window)) for index, well in enumerate(wells)]


def _after_stop(
    wells: "Sequence[Well]", steps: "Schedule", window: "Window | None", by_rise: bool
) -> Estimate:
    stops = [number for number, (_, rate) in enumerate(steps, 1) if not rate]
    if not stops or not wells:
        return not_yet("the pump has not stopped.")
    step = stops[-1]
    parts = _parts(wells, steps, window)
    for part in parts:
        _prepare_recovery(part, step, _forced(window))
    known = [part for part in parts if part.level is not None]
    line, used = _pooled_line((by_rise and known) or parts, one_line=by_rise)
    found = [curve for part in used for curve in part.found]
    pumping = [curve for part in used for curve in part.pumping]
    if by_rise:
        estimate = _recovery.agarwal(line, found, pumping)
        add_radius(estimate, steps[step - 1][0] - steps[0][0])
    else:
        origin = (used[-1].reduced.stop_x, used[-1].level or 0.0)
        estimate = _recovery.residual(line, found, pumping, origin)
    rate = steps[step - 2][1]
    for part in parts if estimate.line else ():
        if not by_rise:
            axes = _shifted(-1, part.reduced.stop_x, -rate, rate * (part.level or 0.0))
        elif part.level is not None:
            axes = _shifted(1, part.reduced.log_area if len(parts) == 1 else 0.0, rate, 0.0)
        else:
            continue
        _draw_line(estimate, part, step, axes)
    return _conclude(estimate, parts, used, steps)


def _prepare_recovery(part: _Part, step: int, forced: bool) -> None:
    reduced = part.reduced
    before, _ = _recovery.split_at_stop(reduced.whole, step)
    _, part.points = _recovery.split_at_stop(reduced.points, step)
    part.level = _recovery.level_at_stop(before, step, reduced.stop_x)
    _recovery.count_from_stop(part.points, part.level)
    part.pumping = [finish(diagnose_pumping(before, reduced.distance is None))]
    part.rows = list(range(len(part.points)))
    if not forced:
        from_zero = part.level is not None
        part.found = [finish(diagnose(part.points, part.rows, from_zero, reduced.distance is None))]
        part.rows = finish(choose_window(part.points, part.found[0].rows, from_zero))


def _pooled_line(parts: list[_Part], one_line: bool) -> tuple[Estimate, list[_Part]]:
    """The line through the wells that can share one, and those wells.

    With `one_line`, wells at known distances share an intercept too, and so give S.
    """
    used = [part for part in parts if part.rows] or parts
    if one_line:
        used = [part for part in used if part.reduced.distance] or used
    if len(used) > 1 and used[0].found:
        used = [part for part in used if _reaches_line(part)] or used
    for part in parts:
        part.rows = part.rows if part in used else []
    line = _fit(used, one_line)
    if one_line and len(used) > 1 and used[0].reduced.distance:
        parallel = _fit(used, one_line=False)
        if parallel.line and not (line.line and _agree(line.line.slope, parallel.line.slope)):
            line = _with_own_storativities(parallel, used)
    return line, used


def _agree(slope: float, other: float) -> bool:
    return abs(log(slope / other)) <= _ONE_LINE


def _with_own_storativities(parallel: Estimate, parts: list[_Part]) -> Estimate:
    """For wells on parallel lines: the geometric mean of their S, and its range."""
    if parallel.line is None:
        return parallel
    slope = parallel.line.slope
    lines = [line_through(part.points, part.rows, slope) for part in parts]
    values = [storativity(line) for line in lines]
    parallel.storativity = exp(sum(map(log, values)) / len(values)), min(values), max(values)
    parallel.doubt(
        "The wells do not fall on one line: T is from their common slope, and S spans their own."
    )
    return parallel


def _reaches_line(part: _Part) -> bool:
    alone = _fit([part], one_line=True)
    return alone.line is not None and (alone.details["u_end"] or 0.0) <= TOLERABLE_U


def _fit(parts: list[_Part], one_line: bool) -> Estimate:
    pooled, starts = pool([(part.points, part.rows) for part in parts])
    rows = list(range(len(pooled)))
    located = all(part.reduced.distance for part in parts)
    breaks = [] if one_line else starts
    if not located:
        breaks = sorted(set(starts + step_breaks(pooled, rows)))
    from_zero = all(part.level is not None for part in parts) and (located or len(parts) == 1)
    return finish(straight_line(pooled, rows, breaks, from_zero, located and not breaks))


def _shifted(
    sign: int, shift: float, factor: float, lift: float
) -> "Callable[[float, float], tuple[float, float]]":
    return lambda x, y: (shift + sign * x, lift + factor * y)


def _draw_line(
    estimate: Estimate,
    part: _Part,
    step: "int | None",
    axes: "Callable[[float, float], tuple[float, float]]",
) -> None:
    marks = part.marks(part.rows, step)
    ends = []
    if estimate.line is not None and part.rows:
        points = part.points
        line = estimate.line
        if estimate.parallel:
            last = [row for row in part.rows if points.step[row] == points.step[part.rows[-1]]]
            line = line_through(points, last, line.slope)
        xs = [x for x, _, _ in marks if abs(x) < 50] or [0.0]
        first = min(points.x[row] for row in part.rows)
        start = min(first, max(min(xs), line.zero()))
        ends = [(x, line.at(x)) for x in (min(xs) if part.level is None else start, max(xs))]
    estimate.traces.append(Trace(part.index).draw(marks, ends, axes))


def _draw_bow(
    well: int, bow: "Bow", marks: list[tuple[float, float, bool]], shift: float, rate: float
) -> Trace:
    def axes(x: float, y: float) -> tuple[float, float]:
        return x + shift, abs(rate) * y * exp(-bow.n * (x + shift))

    shown = [mark for mark in marks if mark[1] > 0 and abs(mark[0]) < 50]
    return Trace(well, bow.n).draw(shown, bow_curve(bow), axes)


def _conclude(
    estimate: Estimate, parts: list[_Part], used: list[_Part], steps: "Schedule"
) -> Estimate:
    if estimate.transmissivity is None:
        return estimate
    if "window" in estimate.details:
        estimate.details["window"] = [time + steps[0][0] for time in estimate.details["window"]]
    wild = sum(part.reduced.wild for part in used)
    if wild:
        estimate.warnings.append(f"Wild readings left out: {wild}.")
    if len(used) < len(parts):
        estimate.warnings.append(
            f"Only {len(used)} of the {len(parts)} wells could be used together by this method."
        )
    return estimate
