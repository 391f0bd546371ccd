"""A well's `data` key: from its file to a record of drawdown."""

import hashlib
from datetime import date, datetime

import numpy as np

from drawdown.files.section import Section
from drawdown.pumpingtest import Record, Source

KEYS = ("data",)
UNDATED = date(1900, 1, 1)
"""The day that stands in where only a time of day is known."""
_CLEAN_HEADER = "time_s,drawdown_m"


def read_record(section: Section, start: datetime | None) -> Record | None:
    """The record that a well's table names, or None where it names none."""
    path = section.file("data")
    if path is None:
        return None
    try:
        data = path.read_bytes()
        header, *rows = data.decode().splitlines()
        if header != _CLEAN_HEADER:
            raise ValueError(f"the first line must be {_CLEAN_HEADER}")
        time, drawdown = np.loadtxt(rows, delimiter=",", ndmin=2).T
    except (OSError, ValueError) as error:
        raise section.error("data", f"{path}: {error}") from None
    source = Source(
        path=path,
        sha256=hashlib.sha256(data).hexdigest(),
        format="clean",
        column="drawdown_m",
        quantity="drawdown",
        unit="m",
    )
    return Record(time, drawdown, source)
