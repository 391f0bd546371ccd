"""Results as terminal tables, in the reader's units."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from drawdown.cli.output import console, printable, say
from drawdown.notation import (
    Units,
    describe_parameter,
    digits,
    duration,
    show,
    shown_size,
    unit_label,
)
from drawdown.units import Kind

if TYPE_CHECKING:
    from drawdown.results import Analysis, Parameter, Prediction, Result

MISSING = "–"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """A table whose first `left` columns are text and the rest numbers. Nothing is cut off."""
    from rich import box
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        table.add_column(
            printable(header), justify="left" if index < left else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(printable, row))
    console().print(table)


def heading(label: str, kind: Kind | None, units: Units) -> str:
    """A column's title with its unit: "T (m²/d)"."""
    return label if kind is None else f"{label} ({unit_label(kind, units)})"


def cell(value: float | None, kind: Kind | None, units: Units) -> str:
    """An SI value as the digits under `heading`."""
    return MISSING if value is None else digits(value / shown_size(kind, units))


def interval(parameter: "Parameter", kind: Kind | None, units: Units) -> str:
    """A parameter's 95 % interval, with an open end said in words."""
    if parameter.held:
        return "held"
    low, high = (cell(end, kind, units) for end in (parameter.low, parameter.high))
    if parameter.low is None:
        return "not bounded" if parameter.high is None else f"below {high}"
    return f"above {low}" if parameter.high is None else f"{low} to {high}"


def print_analysis(analysis: "Analysis", units: Units) -> None:
    """The finding, then every method side by side, then what the reader should beware of."""
    say(analysis.test.name, style="bold")
    featured = analysis.best or (
        next(iter(analysis.results)) if len(analysis.results) == 1 else None
    )
    if featured:
        say()
        compared = len(analysis.ranking) > 1
        say(f"Best supported: {featured}" if compared else featured, style="bold")
        if compared and analysis.reason:
            say(analysis.reason)
        _print_result(analysis.results[featured], units)
    elif analysis.reason:
        say(analysis.reason)
    if len(analysis.results) > 1:
        say()
        _print_methods(analysis.results, units)
    _print_grouped("Warnings", ((m, w) for m, r in analysis.results.items() for w in r.warnings))
    _print_grouped("Not run", analysis.skipped.items())
    _print_sources(analysis)


def _print_result(result: "Result", units: Units) -> None:
    rows = []
    for name, parameter in result.parameters.items():
        symbol, kind = describe_parameter(name)
        value = show(parameter.value, kind, units)
        rows.append([symbol, value, interval(parameter, kind, units), parameter.note or ""])
    columns = 4 if any(row[3] for row in rows) else 3
    headers = ["Parameter", "Value", "95 % interval", "Note"]
    print_table(headers[:columns], (row[:columns] for row in rows), left=columns)
    say(f"{result.readings} readings, RMSE {show(result.rmse, Kind.LENGTH, units)}")


def _print_methods(results: Mapping[str, "Result"], units: Units) -> None:
    kind = Kind.TRANSMISSIVITY
    rows = []
    for method, result in results.items():
        transmissivity = result.parameters["transmissivity"]
        storativity = result.parameters.get("storativity")
        others = [
            f"{symbol} {show(parameter.value, other_kind, units)}"
            for name, parameter in result.parameters.items()
            if name not in ("transmissivity", "conductivity", "storativity") and not parameter.held
            for symbol, other_kind in [describe_parameter(name)]
        ]
        rows.append(
            [
                method,
                cell(transmissivity.value, kind, units),
                interval(transmissivity, kind, units),
                cell(storativity.value if storativity else None, None, units),
                cell(result.rmse, Kind.LENGTH, units),
                "\n".join(others),
            ]
        )
    headers = ["Method", heading("T", kind, units), "95 % interval", "S"]
    print_table([*headers, heading("RMSE", Kind.LENGTH, units), ""], rows)


def _print_grouped(title: str, remarks: Iterable[tuple[str, str]]) -> None:
    """Each remark once, after all that it applies to."""
    subjects = defaultdict(list)
    for subject, remark in remarks:
        subjects[remark].append(subject)
    if subjects:
        say()
        say(title, style="bold")
    for remark, names in subjects.items():
        say(f"  {', '.join(names)}: {remark}")


def _print_sources(analysis: "Analysis") -> None:
    from drawdown.files.welldata import describe

    wanted = analysis.options.wells
    _print_grouped(
        "Data",
        (
            (name, line)
            for name, record in analysis.test.records.items()
            if record.source is not None and (not wanted or name in wanted)
            for line in describe(record.source)
        ),
    )


def print_prediction(prediction: "Prediction", units: Units) -> None:
    """Drawdown by time and well."""
    kind = Kind.LENGTH
    say(heading("Drawdown", kind, units), style="bold")

    def value(well: str, index: int) -> str:
        text = cell(float(prediction.drawdown[well][index]), kind, units)
        if prediction.low is None or prediction.high is None:
            return text
        low, high = (float(end[well][index]) for end in (prediction.low, prediction.high))
        return f"{text} ({cell(low, kind, units)} to {cell(high, kind, units)})"

    times = [duration(time) for time in prediction.time]
    wells = list(prediction.drawdown)
    rows = [["Time", *wells]]
    rows += [[time, *(value(well, index) for well in wells)] for index, time in enumerate(times)]
    if len(wells) > max(len(times), 4):  # the longer list goes down the page
        rows = [list(column) for column in zip(*rows, strict=True)]
        rows[0][0] = "Well"
    print_table(rows[0], rows[1:])
    if prediction.low is not None:
        say("In brackets: the 95 % band from the fit's uncertainty.")
    if prediction.balance_error is not None:
        say(f"The water balance closes to {prediction.balance_error:.1e} of the water moved.")
    for warning in prediction.warnings:
        say(f"Warning: {warning}")
