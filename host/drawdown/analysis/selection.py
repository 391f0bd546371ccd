"""Which readings an analysis takes, and whether they look like a pumping test at all."""

from dataclasses import replace

import numpy as np

from drawdown.errors import InputError
from drawdown.notation import duration
from drawdown.pumpingtest import AnyWell, Floats, PumpingTest, Record
from drawdown.results import Options

FEWEST_READINGS = 3
# A rise smaller than this share of the test's largest drawdown is taken for background.
_BACKGROUND_SHARE = 0.2


def select(test: PumpingTest, options: Options) -> PumpingTest:
    """The test with only the wells and times asked for, and Jacob's correction if asked for."""
    records = test.records
    if not records:
        raise InputError('no well has readings; give one a line like data = "ow1.csv"')
    for name in options.wells:
        if name not in records:
            raise InputError(f"no well named {name!r} has readings; use {', '.join(records)}")
    first, last = options.from_time, options.to_time
    if first is not None and last is not None and first >= last:
        raise InputError(f"the window from {duration(first)} to {duration(last)} is empty")

    def narrowed(well: AnyWell) -> AnyWell:
        record = well.record
        if record is None or (options.wells and well.name not in options.wells):
            return replace(well, record=None)
        inside = options.window(record.time)
        time, drawdown = record.time[inside], record.drawdown[inside]
        if options.jacob_correction:
            drawdown = _jacob_corrected(drawdown, test.aquifer.thickness, well.name)
        usable = len(time) > 0 and time[-1] > 0
        return replace(well, record=Record(time, drawdown, record.source) if usable else None)

    selected = replace(
        test,
        observation_wells=tuple(map(narrowed, test.observation_wells)),
        pumping_wells=tuple(map(narrowed, test.pumping_wells)),
    )
    count = sum(np.count_nonzero(record.time > 0) for record in selected.records.values())
    if count < FEWEST_READINGS:
        windowed = first is not None or last is not None
        remedy = "widen the time window" if windowed else "check the data and the start time"
        raise InputError(
            f"too few readings: {count} after time zero, and any method needs "
            f"{FEWEST_READINGS} or more; {remedy}"
        )
    return selected


def _jacob_corrected(drawdown: Floats, thickness: float | None, well: str) -> Floats:
    """s − s²/2b: what a confined aquifer of the same initial thickness would show."""
    if thickness is None:
        raise InputError("Jacob's correction needs the aquifer's thickness; give it")
    if len(drawdown) and drawdown.max() >= thickness:
        raise InputError(
            f"{well}: the drawdown reaches {drawdown.max():.3g} m, the aquifer's whole thickness "
            f"of {thickness:.3g} m, so Jacob's correction cannot apply; check both"
        )
    return drawdown - drawdown**2 / (2 * thickness)


def check_response(test: PumpingTest) -> None:
    """Refuse records that are flat, or that move against the pumping."""
    rates = [rate for well in test.pumping_wells for _, rate in well.rates if rate]
    if not rates:
        raise InputError("no well pumps; give a pumping well a rate other than zero")
    pumped_at = min(time for well in test.pumping_wells for time, rate in well.rates if rate)
    levels = {
        name: record.drawdown[record.time > pumped_at] for name, record in test.records.items()
    }
    levels = {name: values for name, values in levels.items() if len(values)}
    if not levels:
        raise InputError(
            f"every reading is from before the pump's start at {duration(pumped_at)}; "
            "check the times of the rates and the data's time unit"
        )
    _refuse_flat(levels)
    if min(rates) < 0 < max(rates):
        return  # with pumping and injection together, either sign can be right
    sign = float(np.sign(rates[0]))
    largest = max(float(np.median(np.abs(values))) for values in levels.values())
    never_eased = all(np.all(np.diff(np.abs(well.rates)[:, 1]) >= 0) for well in test.pumping_wells)
    for name, values in levels.items():
        if _moves_backwards(sign * values, _BACKGROUND_SHARE * largest, never_eased):
            action = "rises while the well pumps" if sign > 0 else "falls during injection"
            raise InputError(
                f"{name}: the drawdown has the wrong sign: the water {action}. Drawdown is "
                "positive down, and a positive rate pumps out; if the file holds a level, "
                "say so with `quantity`"
            )


def _refuse_flat(levels: dict[str, Floats]) -> None:
    if not all(map(_is_trendless, levels.values())):
        return
    # Wells that are each steady, but at different drawdowns, still give distance-drawdown.
    scatter = max(float(values.std()) for values in levels.values())
    if np.ptp([np.median(values) for values in levels.values()]) <= 3 * scatter:
        raise InputError(
            f"{', '.join(levels)}: the drawdown is flat: it does not change beyond its noise, so "
            "it says nothing of the aquifer; check the column, the start time and the time window"
        )


def _is_trendless(values: Floats) -> bool:
    """Von Neumann's ratio on ranks: near 2 for noise, near 0 for a curve, wild readings or not."""
    if np.ptp(values) == 0:
        return True
    ranks = np.searchsorted(np.sort(values), values).astype(float)
    return bool(np.sum(np.diff(ranks) ** 2) > np.sum((ranks - ranks.mean()) ** 2))


def _moves_backwards(values: Floats, background: float, never_eased: bool) -> bool:
    """Whether drawdown, signed so that it should be positive and growing, is clearly neither."""
    if _is_trendless(values):
        return bool(np.median(values) < -background)
    low, high = np.sort(values)[[len(values) // 20, -1 - len(values) // 20]]
    if -low > max(background, 2 * high):
        return True
    early, late = np.array_split(values, 2)
    shrinks = np.median(early) - np.median(late) > 0.1 * (high - low)
    # A record that first grows and then shrinks has a pump-off that the test file lacks.
    starts_at_top = np.median(values[:3]) > high - 0.1 * (high - low)
    return bool(never_eased and shrinks and starts_at_top and abs(high) > background)
