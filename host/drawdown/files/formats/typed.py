"""CSV, TSV or aligned text from a spreadsheet, a script or a keyboard."""

from drawdown.errors import InputError
from drawdown.files import cellgrid, layout
from drawdown.files.document import Document
from drawdown.files.table import Table

NAME = "table"


def matches(document: Document) -> bool:
    return True


def tables(document: Document) -> list[Table]:
    table = layout.find_table(cellgrid.split(document.lines))
    if table is None:
        raise InputError(
            f"there are no readings in its first {cellgrid.SAMPLE_ROWS} lines; expected a logger's "
            'export, or rows of a time and a level under headings like "time (min),drawdown (m)"'
        )
    return [table]
