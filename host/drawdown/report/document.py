"""The report of one test, and the summary of several, as a page or a PDF."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from drawdown.notation import Units
from drawdown.report import comparison, inputs, remarks, text, typesetting
from drawdown.report.content import Block, Column, Picture, Remarks, Report, Row, Section, Table
from drawdown.report.export import rendered
from drawdown.report.figures import plots
from drawdown.report.finding import finding
from drawdown.report.saving import write_whole
from drawdown.results import Analysis, Outcome
from drawdown.units import Kind

if TYPE_CHECKING:
    from drawdown.analysis.forcings import Forcings

__all__ = ["write_report", "write_summary"]

MOST_EVENTS = 200


def write_report(
    analysis: Analysis,
    path: Path,
    units: Units = Units.METRIC,
    *,
    forcings: "Forcings | None" = None,
    flags: Sequence[str] = (),
) -> None:
    """Write one self-contained HTML page, or a PDF if the name ends in .pdf.

    `flags` are the command line's words that stood in for a test file, where there was none.
    """
    _write(describe(analysis, units, forcings, flags), path)


def write_summary(outcomes: Sequence[Outcome], path: Path, units: Units = Units.METRIC) -> None:
    """Write one table of several tests, in which one that failed is a row with its error."""
    _write(summarise(outcomes, units), path)


def _write(report: Report, path: Path) -> None:
    typeset = typesetting.pdf if path.suffix.lower() == ".pdf" else typesetting.page
    write_whole(path, typeset(report))


def describe(
    analysis: Analysis, units: Units, forcings: "Forcings | None", flags: Sequence[str]
) -> Report:
    pictures = {
        plot.name: Picture(
            plot.name, number, plot.title, plot.caption, rendered(plot.figure, "svg").decode()
        )
        for number, plot in enumerate(plots(analysis, units, forcings), 1)
    }

    def taken(*names: str) -> list[Block]:
        return [pictures.pop(name) for name in names if name in pictures]

    record = [*taken("record"), *_events(analysis), *taken("plan")]
    model = taken("diagnostic", "residuals", "heads", "forcings")
    model += _forcings(forcings, analysis, units) if forcings else []
    methods = [comparison.methods_table(analysis, units), *taken("methods")]
    sections = [
        finding(analysis, units),
        Section("The record", record),
        Section("The model" if analysis.ranking else "Diagnosis", model),
        Section("Graphical methods", taken(*pictures)),
        Section("All methods side by side", methods + comparison.method_notes(analysis, units)),
        inputs.inputs(analysis, units, flags),
    ]
    subtitle = " · ".join(_outline(analysis, units))
    return _report("Pumping-test analysis", analysis.test.name, subtitle, sections, units)


def _report(heading: str, title: str, subtitle: str, parts: list[Section], units: Units) -> Report:
    filled = [section for section in parts if section.blocks]
    paper = "us-letter" if units is Units.US else "a4"
    return Report(heading, title, subtitle, filled, inputs.program(), paper)


def _outline(analysis: Analysis, units: Units) -> list[str]:
    """The test in a few words: when, at what rate, and for how long."""
    test = analysis.test
    said = [test.start.date().isoformat()] if test.start else []
    rates = sorted({rate for pump in test.pumping_wells for _, rate in pump.rates if rate})
    if len(test.pumping_wells) > 1:
        said.append(text.counted(len(test.pumping_wells), "pumping well"))
    elif rates:
        injects = rates[-1] < 0
        sizes = sorted(-rate for rate in rates) if injects else rates
        least = f"{text.exact(sizes[0], Kind.RATE, units, 5)} to " if len(sizes) > 1 else ""
        most = text.given(sizes[-1], Kind.RATE, units, 5)
        said.append(f"{'Injection' if injects else 'Pumped'} at {least}{most}")
    records = [r for name, r in test.records.items() if name in (analysis.options.wells or [name])]
    count = text.counted(sum(len(record.time) for record in records), "reading")
    span = text.duration(max(record.time[-1] for record in records))
    return [*said, f"{count} in {text.counted(len(records), 'well')} over {span}"]


def _events(analysis: Analysis) -> list[Block]:
    events = sorted(analysis.test.events, key=lambda event: event.time)
    rows = [
        Row([str(number), text.duration(event.time), event.text])
        for number, event in enumerate(events[:MOST_EVENTS], 1)
    ]
    columns = [Column("No."), Column("Time"), Column("Event", "text")]
    rest = f"The first {MOST_EVENTS} of {len(events)}; the test file has them all."
    return (
        [Table("Events", columns, rows, text.when(len(events) > MOST_EVENTS, rest))] if rows else []
    )


def _forcings(forcings: "Forcings", analysis: Analysis, units: Units) -> list[Block]:
    rows = [
        Row(
            [
                well,
                name,
                text.number(response.peak, Kind.LENGTH, units),
                "" if response.explained is None else f"{max(response.explained, 0):.0%}",
            ],
            "best" if name == responses.best else "plain",
        )
        for well, responses in forcings.wells.items()
        for name, response in (*responses.alone.items(), ("all together", responses.together))
    ]
    columns = [Column("Well", "text"), Column("Forcing", "text")]
    columns += [Column(text.heading("Peak drawdown", Kind.LENGTH, units)), Column("Explains")]
    footnote = "A negative drawdown is a rise. Explains: 1 − Σ(record − response)²/Σrecord²."
    warnings = [remarks.reworded(said, analysis.test, units) for said in forcings.warnings]
    return [Table.of_filled("Each forcing alone", columns, rows, " ".join([footnote, *warnings]))]


def summarise(outcomes: Sequence[Outcome], units: Units) -> Report:
    names = [outcome.analysis.test.name if outcome.analysis else "" for outcome in outcomes]
    rows, further, warnings, files = [], [], [], []
    for outcome, name in zip(outcomes, names, strict=True):
        analysis = outcome.analysis
        label = name if name and names.count(name) == 1 else str(outcome.path)
        if analysis is None:
            rows.append(Row([label, f"Not analysed. {outcome.error}"], "error"))
            continue
        result, test = analysis.featured, analysis.test
        cells = [label, comparison.method_cell(result), *comparison.estimate_cells(result, units)]
        rows.append(Row(cells, "doubtful" if result.doubtful else "plain"))
        if others := comparison.further_parameters(result, units):
            further.append((label, others))
        said = [f"{well}: {w}" for well, s in analysis.sources.items() for w in s.warnings]
        said += [analysis.reason] if analysis.reason and not analysis.best else []
        warnings += [(label, remarks.reworded(w, test, units)) for w in (*said, *result.warnings)]
        files += [(f"{label}: {file}", digest) for file, digest in inputs.checksums(test)]
    columns = [Column("Test", "text"), Column("Model", "text"), *comparison.estimate_columns(units)]
    notes = [Remarks("Further parameters", further), Remarks("Warnings", warnings, "warning")]
    table = Table.of_filled("", columns, rows, comparison.legend_of(rows))
    sections = [
        Section("Findings", [table, *(note for note in notes if note.entries)]),
        Section("Inputs", [Remarks("SHA-256 checksums", files, "code")] if files else []),
    ]
    subtitle = f"{sum(outcome.analysis is not None for outcome in outcomes)} analysed"
    if failed := sum(outcome.analysis is None for outcome in outcomes):
        subtitle += f" · {failed} failed"
    title = f"Summary of {text.counted(len(outcomes), 'test')}"
    return _report("Pumping-test analysis", title, subtitle, sections, units)
