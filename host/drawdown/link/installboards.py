"""The boards that the firmware runs on, each described by a file in `boards/`."""

import json
from typing import Any

from drawdown.bundled import boards_folder
from drawdown.errors import InputError

Board = dict[str, Any]


def boards() -> dict[str, Board]:
    paths = sorted(boards_folder().glob("*.json"), key=lambda path: path.stem)
    return {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}


def board(name: str) -> Board:
    """One board's description. "Pico W", "pico_w" and "picow" all name `pico-w`."""
    known = boards()
    for key, description in known.items():
        if _letters(key) == _letters(name):
            return description
    raise InputError(f"--board: {name!r} is not a known board; choose from {', '.join(known)}")


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))
