"""What the loggers' text exports have in common."""

from collections.abc import Callable
from dataclasses import replace

from drawdown.errors import InputError
from drawdown.files import cellgrid, headings, layout
from drawdown.files.document import Document
from drawdown.files.headings import Heading
from drawdown.files.table import Table
from drawdown.files.vocabulary import LEVELS, Role


def no_readings(what: str) -> InputError:
    return InputError(f"this {what} holds no readings; download or export it again")


def body(document: Document, first: int) -> tuple[list[str], dict[str, int]]:
    """The lines from index `first` on, without a last one that a failed copy has cut short."""
    lines = document.lines[first:]
    if len(lines) > 2 and lines[-1].strip():  # a whole export ends with a line end
        last, before = (len(line.rstrip(" ,;\t")) for line in lines[:-3:-1])
        marks = [sum(map(line.count, ".,;\t")) for line in lines[:-3:-1]]
        if last < before and marks[0] < marks[1] and not lines[-1].startswith("END"):
            return lines[:-1], {"cut short": 1}
    return lines, {}


def headed_table(
    document: Document,
    header: int,
    what: str,
    interpret: Callable[[str], Heading] = headings.interpret,
) -> Table:
    """The table whose headings are on the line of index `header`."""
    lines, skipped = body(document, header)
    grid = cellgrid.split(lines, header + 1)
    if len(grid) < 2 or not any(map(str.strip, lines[1:50])):
        raise no_readings(what)
    table = layout.make_table(grid, 1, [interpret(cell) for cell in grid.row(0)])
    layout.refuse_split_numbers(grid, 0, table)
    return replace(table, from_logger=True, one_sensor=True, skipped=skipped)


def mark_levels(table: Table, change: Callable[[Heading], Heading]) -> Table:
    """Add what the format knows to the heading of each level column."""
    for column in table.columns:
        if column.heading.role in LEVELS:
            column.heading = change(column.heading)
    return table


def as_height(heading: Heading, absolute: bool | None) -> Heading:
    """Loggers call the water above their sensor a level or a depth."""
    role = Role.HEIGHT if heading.role is Role.LEVEL else heading.role
    if heading.absolute is not None:
        absolute = heading.absolute
    return replace(heading, role=role, absolute=absolute)


def as_barometer(heading: Heading) -> Heading:
    return replace(heading, role=Role.AIR)
