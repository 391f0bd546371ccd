"""Figures of the water-table model: the head map, the hydrographs and the forcings."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from drawdown.notation import Units, duration, shown_size, unit_label
from drawdown.pumpingtest import Floats, Grid, PumpingTest, PumpingWell, Record
from drawdown.results import HeadField, Prediction
from drawdown.units import Kind

if TYPE_CHECKING:
    from drawdown.analysis.forcings import Forcings, Response

__all__ = ["forcings_figure", "head_map", "hydrographs", "overview"]

MOST_WELLS = 12
"""Drawn or named in one figure."""

_STRIP_RATIO = 8
_MOST_MAP_NODES = 500
"""Along a side; more cannot be seen."""
_MOST_POINTS = 400
_LONGEST_NAME = 28
# Okabe and Ito's colours. The dashes tell the lines apart in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv"
_TIME_UNITS = (("d", 86400), ("h", 3600), ("min", 60), ("s", 1))


def head_map(test: PumpingTest, field: HeadField, units: Units = Units.METRIC) -> Figure:
    """The water table at the field's last time; for a strip, its profile."""
    figure = Figure(figsize=(7, 4 if _is_strip(field) else 6), layout="constrained")
    _draw_heads(figure.add_subplot(), test, field, units)
    return figure


def hydrographs(test: PumpingTest, prediction: Prediction, units: Units = Units.METRIC) -> Figure:
    """Drawdown against time in each well, with its readings where it has some."""
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    _draw_hydrographs(figure.add_subplot(), test, prediction, units)
    return figure


def overview(test: PumpingTest, prediction: Prediction, units: Units = Units.METRIC) -> Figure:
    """The head map beside the hydrographs."""
    if prediction.field is None:
        return hydrographs(test, prediction, units)
    if not prediction.drawdown:
        return head_map(test, prediction.field, units)
    figure = Figure(figsize=(13, 5.5), layout="constrained")
    _draw_heads(figure.add_subplot(1, 2, 1), test, prediction.field, units)
    _draw_hydrographs(figure.add_subplot(1, 2, 2), test, prediction, units)
    return figure


def forcings_figure(forcings: "Forcings", units: Units = Units.METRIC) -> Figure:
    """A panel for each well: its response to each forcing alone, beside its record."""
    wells = list(forcings.wells.items())[:MOST_WELLS]
    figure = Figure(figsize=(9, 0.7 + 2.4 * len(wells)), layout="constrained")
    figure.suptitle("Each forcing alone" + _left_out(len(forcings.wells)))
    panels = figure.subplots(len(wells), sharex=True, squeeze=False)[:, 0]
    for axes, (name, well) in zip(panels, wells, strict=True):
        scale = _label_time_axes(axes, forcings.time, units)
        time = forcings.time / scale[0]
        entries = [
            (
                axes.plot(time, response.drawdown / scale[1], **style)[0],
                _with_share(forcing, response),
            )
            for (forcing, response), style in zip(well.alone.items(), _styles(), strict=False)
        ]
        whole = axes.plot(time, well.together.drawdown / scale[1], color="0.75", lw=4, zorder=1)
        entries.append((whole[0], _with_share("all together", well.together)))
        if well.record is not None:
            entries.append((_draw_readings(axes, well.record, scale, "black", "o"), "readings"))
        axes.set_title(_plain(name), loc="left", parse_math=False)
        axes.label_outer()
        _legend(axes, entries, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def _with_share(name: str, response: "Response") -> str:
    if response.explained is None:
        return _plain(name)
    return f"{_plain(name)}: explains {max(response.explained, 0):.0%}"


def _draw_hydrographs(axes: Axes, test: PumpingTest, prediction: Prediction, units: Units) -> None:
    scale = _label_time_axes(axes, prediction.time, units)
    order = prediction.time.argsort()
    time = prediction.time[order] / scale[0]
    entries: list[tuple[Artist, str]] = []
    wells = list(prediction.drawdown.items())[:MOST_WELLS]
    for (name, drawdown), style, marker in zip(wells, _styles(), cycle(_MARKERS), strict=False):
        dots = "." if len(time) < 20 else ""
        line = axes.plot(time, drawdown[order] / scale[1], marker=dots, **style)[0]
        entries.append((line, _plain(name)))
        if prediction.low is not None and prediction.high is not None:
            low, high = (end[name][order] / scale[1] for end in (prediction.low, prediction.high))
            axes.fill_between(time, low, high, color=style["color"], alpha=0.2, lw=0)
        if (record := test.records.get(name)) is not None:
            points = _draw_readings(axes, record, scale, style["color"], marker)
            entries.append((points, f"{_plain(name)}, readings"))
    axes.set_title("Hydrographs" + _left_out(len(prediction.drawdown)))
    _legend(axes, entries, loc="upper left", bbox_to_anchor=(1, 1))


def _label_time_axes(axes: Axes, time: Floats, units: Units) -> tuple[float, float]:
    """Set up drawdown, running down, against time; give the size of each axis's unit."""
    label, size = next((u for u in _TIME_UNITS if time.max() >= 3 * u[1]), _TIME_UNITS[-1])
    axes.set_xlabel(f"Time ({label})")
    axes.set_ylabel(f"Drawdown ({unit_label(Kind.LENGTH, units)})")
    axes.invert_yaxis()
    axes.axhline(0, color="0.4", lw=0.6)
    axes.grid(color="0.9")
    return size, shown_size(Kind.LENGTH, units)


def _draw_readings(
    axes: Axes, record: Record, scale: tuple[float, float], colour: str, marker: str
) -> Artist:
    shown = slice(None, None, len(record.time) // _MOST_POINTS + 1)
    time, drawdown = record.time[shown] / scale[0], record.drawdown[shown] / scale[1]
    return axes.plot(time, drawdown, marker, color=colour, ms=3.5, mfc="none", mew=0.7)[0]


def _is_strip(field: HeadField) -> bool:
    shorter, longer = sorted((np.ptp(field.x), np.ptp(field.y)))
    return bool(longer > _STRIP_RATIO * shorter)


def _draw_heads(axes: Axes, test: PumpingTest, field: HeadField, units: Units) -> None:
    (_draw_profile if _is_strip(field) else _draw_map)(axes, test, field, units)
    axes.set_title(f"Water table at {duration(float(field.time[-1]))}", pad=12)
    axes.ticklabel_format(useOffset=False, style="plain")


def _draw_map(axes: Axes, test: PumpingTest, field: HeadField, units: Units) -> None:
    size, unit = shown_size(Kind.LENGTH, units), unit_label(Kind.LENGTH, units)
    rows, columns = (
        np.linspace(0, count - 1, min(count, _MOST_MAP_NODES)).round().astype(int)
        for count in field.head.shape[1:]
    )
    x, y = field.x[columns] / size, field.y[rows] / size
    head = field.head[-1][np.ix_(rows, columns)] / size
    level = float(head.mean())
    flat = np.ptp(head) < 1e-6
    levels = [level - 0.01, level + 0.01] if flat else 12
    filled = axes.contourf(x, y, head, levels=levels, cmap="cividis")
    if not flat:
        axes.contour(filled, colors="white", linewidths=0.4)
    bar = axes.inset_axes((1.04, 0, 0.04, 1))
    axes.figure.colorbar(filled, cax=bar, label=f"Head ({unit})")
    bar.ticklabel_format(useOffset=False)
    axes.set(xlabel=f"x ({unit})", ylabel=f"y ({unit})", aspect="equal")
    axes.locator_params(nbins=5)
    keys = {} if test.grid is None else _draw_forcings(axes, test.grid, size)
    for well in test.wells:
        pumps = isinstance(well, PumpingWell)
        point = well.x / size, well.y / size
        marker = axes.plot(*point, "v" if pumps else "o", mfc="white", mec="black", clip_on=False)
        keys["pumping well" if pumps else "observation well"] = marker[0]
    named = test.wells if len(test.wells) <= MOST_WELLS else ()
    for number, well in enumerate(sorted(named, key=lambda well: (well.y, well.x))):
        _name(axes, well.name, (well.x / size, well.y / size), number)
    entries = [(artist, label) for label, artist in keys.items()]
    _legend(axes, entries, loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=3)


def _draw_forcings(axes: Axes, grid: Grid, size: float) -> dict[str, Artist]:
    """Mark the open edges and the patches of recharge; give one of each kind, for the legend."""
    x, y = np.divide(grid.x, size), np.divide(grid.y, size)
    ends = {"west": (x[[0, 0]], y), "east": (x[[1, 1]], y)}
    ends |= {"south": (x, y[[0, 0]]), "north": (x, y[[1, 1]])}
    keys: dict[str, Artist] = {}
    for side, edge in grid.edges.items():
        if edge.level is not None or edge.inflow is not None:
            label, colour, dash = ("edge with a level", _COLOURS[0], "-")
            if edge.level is None:
                label, colour, dash = ("edge with inflow", _COLOURS[1], ":")
            keys[label] = axes.plot(*ends[side], dash, color=colour, lw=4, clip_on=False)[0]
    for patch in grid.recharge:
        left, right = np.clip(patch.x or grid.x, *grid.x) / size
        bottom, top = np.clip(patch.y or grid.y, *grid.y) / size
        if (left, right, bottom, top) != (*x, *y):
            box = Rectangle((left, bottom), right - left, top - bottom, fill=False, ls="--")
            box.set_path_effects([withStroke(linewidth=2.5, foreground="white")])
            keys["recharge"] = axes.add_patch(box)
    return keys


def _draw_profile(axes: Axes, test: PumpingTest, field: HeadField, units: Units) -> None:
    """The strip's mean across its width, now and at the start."""
    size, unit = shown_size(Kind.LENGTH, units), unit_label(Kind.LENGTH, units)
    along_x = np.ptp(field.x) > np.ptp(field.y)
    place = (field.x if along_x else field.y) / size
    head, drawdown = (
        values[-1].mean(axis=0 if along_x else 1) / size for values in (field.head, field.drawdown)
    )
    start = axes.plot(place, head + drawdown, "--", color="0.4")[0]
    now = axes.plot(place, head, color=_COLOURS[0])[0]
    for number, well in enumerate(test.wells[:MOST_WELLS]):
        at = (well.x if along_x else well.y) / size
        point = at, float(np.interp(at, place, head))
        axes.plot(*point, "v" if isinstance(well, PumpingWell) else "o", mfc="white", mec="black")
        _name(axes, well.name, point, 2 * number)
    axes.set(xlabel=f"{'x' if along_x else 'y'} ({unit})", ylabel=f"Head ({unit})")
    axes.margins(y=0.1)
    axes.grid(color="0.9")
    _legend(axes, [(now, duration(float(field.time[-1]))), (start, "start")], loc="upper left")


def _name(axes: Axes, name: str, point: tuple[float, float], number: int) -> None:
    """Names go above and below in turn, so that those of close wells stay apart."""
    axes.annotate(
        _plain(name),
        point,
        xytext=(0, -8 if number % 2 else 7),
        textcoords="offset points",
        ha="center",
        va="top" if number % 2 else "bottom",
        size="small",
        parse_math=False,
        path_effects=[withStroke(linewidth=2.5, foreground="white")],
    )


def _styles() -> Iterator[dict[str, Any]]:
    for colour, dash in zip(cycle(_COLOURS), cycle(_DASHES)):
        yield {"color": colour, "linestyle": dash}


def _legend(axes: Axes, entries: Sequence[tuple[Artist, str]], **placing: Any) -> None:
    """Labels are given outright, since matplotlib would drop one that begins with "_"."""
    if entries:
        handles, labels = zip(*entries, strict=True)
        legend = axes.legend(handles, ["" for _ in labels], frameon=False, **placing)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False, size="small")


def _plain(name: str) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in name)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def _left_out(wells: int) -> str:
    return f" (the first {MOST_WELLS} of {wells} wells)" if wells > MOST_WELLS else ""
