"""Writing the clean table, and making text safe for a spreadsheet."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from drawdown.errors import InputError
from drawdown.pumpingtest import Floats

HEADER = ("time_s", "drawdown_m")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
# A spreadsheet that splits at semicolons begins a new cell after each, whatever the quotes say.
_FORMULA = re.compile(r'(^|;)(?=[\s"]{0,80}[-=+@＝＋－＠])')


def spreadsheet_safe(text: str) -> str:
    """Text for one CSV cell, on one line, that no spreadsheet will take for a formula."""
    return _FORMULA.sub(r"\1'", " ".join(_CONTROL.sub(" ", text).split()))


def write_clean(
    path: Path,
    time: Floats | Sequence[float],
    drawdown: Floats | Sequence[float],
    *,
    inputs: Iterable[Path] = (),
) -> None:
    """Write seconds and metres. The file appears whole or not at all, and is never an input."""
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise InputError(f"{path} is a file that was read; write the table under another name")
    partial = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        with partial.open("w", encoding="utf-8", newline="") as stream:
            stream.write(",".join(HEADER) + "\n")
            stream.writelines(f"{t:.13g},{s:.9g}\n" for t, s in zip(time, drawdown, strict=True))
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise InputError(f"{path}: {error.strerror}; name a file that can be written") from None
