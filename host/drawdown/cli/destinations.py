"""Checks on the files that a command is to write."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from drawdown.errors import InputError

if TYPE_CHECKING:
    from drawdown.pumpingtest import PumpingTest


def check_destination(flag: str, path: Path | None, suffixes: Sequence[str] = ()) -> None:
    """Refuse a name that cannot be written, before the work that would go into it."""
    if path is None:
        return
    if path.is_dir():
        raise InputError(f"{flag}: {path} is a folder; name a file")
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{flag}: {path} must end in one of {', '.join(suffixes)}")
    if not path.parent.is_dir():
        raise InputError(f"{flag}: there is no folder {path.parent}; make it, or name another")


def protect_inputs(
    outputs: Iterable[Path | None], named: Iterable[Path], tests: Iterable["PumpingTest"]
) -> None:
    """Refuse to write over any file that a test was read from."""
    inputs = [*named, *(file for test in tests for file in test.files)]
    for output in outputs:
        if output and output.exists() and any(f.exists() and output.samefile(f) for f in inputs):
            raise InputError(f"{output} is one of the test's own files; write to another name")
