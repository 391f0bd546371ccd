"""The `[grid]` and `[[recharge]]` tables of a test file."""

from drawdown.files.section import Section
from drawdown.pumpingtest import Grid


def read_grid(top: Section) -> Grid | None:
    """The grid that a test file describes, or None where it has none."""
    if "grid" in top or "recharge" in top:
        raise top.error("grid", "this version has no water-table model; remove the table")
    return None
