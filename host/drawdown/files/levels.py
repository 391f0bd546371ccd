"""From a level of any kind to drawdown: which way it is measured, and from what static level."""

import re
from dataclasses import dataclass, replace

import numpy as np

from drawdown import notation
from drawdown.errors import InputError
from drawdown.files import levelunits
from drawdown.files.headings import Heading, words
from drawdown.files.readings import Readings
from drawdown.files.settings import DataSettings
from drawdown.files.vocabulary import DOWNWARD_WORDS, Role
from drawdown.pumpingtest import Floats

_STATIC_READINGS = 10
_STATIC_WINDOW_S = 3600.0
_LEAST_AIR_M = 7.0
"""The air's pressure at 3000 m of altitude, as a height of water."""
_STATIC_NOTE = re.compile(
    r"(?:\bstatic\b|\bswl\b|\brest(?:ing)? (?:water )?level|\binitial (?:water )?level|ruhewasser"
    r"|niveau statique|nivel est[aá]tico)(?P<label>[^\d\0]{0,40}?)[\s\0:=]*"
    r"(?P<number>-?\d+(?:[.,]\d+)?)(?![\d.,]*[:/-]\d)[\s\0]*(?P<unit>[a-z]*)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Meaning:
    quantity: Role
    sign: int
    """1 where the value grows as the water falls, and -1 where it shrinks."""
    warning: str | None = None


@dataclass(frozen=True)
class Static:
    metres: float
    origin: str
    warning: str | None = None


def sign_of(quantity: Role) -> int:
    return 1 if quantity in (Role.DRAWDOWN, Role.DEPTH) else -1


def find_meaning(
    readings: Readings, time: Floats, values: Floats, settings: DataSettings, pumping_sign: int
) -> Meaning:
    """What the column measures. Where its heading leaves that open, the way it moved decides."""
    role, name = readings.heading.role, f"column {readings.column.label!r}"
    if role is Role.AIR:
        raise InputError(
            f"{name} is a barometer's; name the level logger's file, and give this one with "
            f"{settings.spell('barometer', readings.file.path.name)}"
        )
    if readings.is_clean and settings.quantity is None:
        return Meaning(role, sign_of(role))
    if role in (Role.UNKNOWN, Role.LEVEL):
        meaning = _infer(readings.heading, time, values, settings, pumping_sign)
    else:
        meaning = _check(role, time, values, settings, pumping_sign)
    remedy = (
        f"give {settings.spell('quantity', 'depth')} (or drawdown, height, elevation, pressure)"
    )
    if meaning is None:
        raise InputError(f"{name} does not say what it measures; {remedy}")
    return replace(meaning, warning=meaning.warning and f"{name} {meaning.warning}, {remedy}")


def _infer(
    heading: Heading, time: Floats, values: Floats, settings: DataSettings, pumping_sign: int
) -> Meaning | None:
    moved = _movement(time, values) * pumping_sign
    if heading.role is Role.UNKNOWN and settings.static_level is None:
        if abs(values[0]) <= (0.3 if time[0] > 0 else 0.01) * np.abs(values).max():
            note = "starts near zero and was taken as drawdown; if it is not"
            return Meaning(Role.DRAWDOWN, moved or 1, note)
        if time[0] > 0:
            return None
    may_be_recovery = time[0] > 0.2 * time[-1] or (time[0] > 0 and settings.time_shift)
    if not moved or may_be_recovery:
        return None
    if moved > 0 and DOWNWARD_WORDS.search(words(heading.text)):
        return Meaning(Role.DEPTH, 1)
    if moved > 0:
        return Meaning(Role.DEPTH, 1, "grew with pumping and was taken as a depth; if it is not")
    return Meaning(
        Role.ELEVATION, -1, "fell with pumping and was taken as measured up; if it is not"
    )


def _check(
    role: Role, time: Floats, values: Floats, settings: DataSettings, pumping_sign: int
) -> Meaning:
    """Hold a heading against the way that the water must have moved."""
    sign, is_drawdown = sign_of(role), role is Role.DRAWDOWN
    at_rest = abs(np.median(values[time <= 0][-_STATIC_READINGS:])) if time[0] <= 0 else 0.0
    if is_drawdown and at_rest > max(0.02, 0.1 * np.ptp(values)):
        return Meaning(role, sign, f"is {at_rest:.3g} m from zero at the start; if it is a level")
    if sign * pumping_sign * _movement(time, values, from_zero=is_drawdown) >= 0:
        return Meaning(role, sign)
    is_negative = np.median(values[time > 0]) * (pumping_sign if is_drawdown else 1) < 0
    if sign > 0 and is_negative and settings.quantity is None:
        return Meaning(role, -1, "counts downward as negative, and was turned; if that is wrong")
    if time[0] > 0.2 * time[-1] and not is_drawdown:  # a recovery alone
        return Meaning(role, sign)
    note = f"shows the water moving against the pump when read as {role}; if the start is right"
    return Meaning(role, sign, note)


def _movement(time: Floats, values: Floats, *, from_zero: bool = False) -> int:
    """1 if the values grew after the start, -1 if they shrank, and 0 if that is not clear."""
    after = np.flatnonzero(time > 0)
    if len(after) < 2:
        return 0
    # Spread evenly in log time, a long recovery or a logger lifted out weighs little.
    moments = np.geomspace(max(time[after[0]], time[-1] / 1e4), time[-1], 60)
    before = 0.0 if from_zero else np.median(values[: max(after[0], 1)][-_STATIC_READINGS:])
    low, high = np.percentile(np.interp(moments, time, values) - before, (5, 95))
    return int(np.sign(low + high)) if abs(low + high) > 0.5 * (high - low) else 0


def find_static(readings: Readings, time: Floats, values: Floats, settings: DataSettings) -> Static:
    """The user's static level, or the last readings before the start, or the sheet's own note."""
    if settings.static_level is not None:
        try:
            given = levelunits.parse(settings.static_level)
        except InputError as error:
            raise settings.error("static_level", str(error)) from None
        return Static(given, "given", _far_from_readings(given, time, values))
    before = np.flatnonzero(time <= 0)[-_STATIC_READINGS:]
    if len(before):
        before = before[time[before] >= time[before[-1]] - _STATIC_WINDOW_S]
        level = float(np.median(values[before]))
        return Static(level, _origin(time[before]), _unsteady(values[before], values))
    if (noted := _noted_static(readings)) is not None:
        return Static(noted, "noted in the file", _far_from_readings(noted, time, values))
    example = settings.spell("static_level", f"{readings.values[0]:g} {readings.unit.name}")
    raise InputError(
        f"the first reading is {notation.duration(time[0])} after the start, so the static level "
        f"is not known; give it in the column's own terms, as with {example}"
    )


def _origin(times: Floats) -> str:
    if len(times) > 1:
        return f"median of the last {len(times)} readings up to the start"
    if times[0] == 0:
        return "the reading at the start"
    return f"the reading {notation.duration(-times[0])} before the start"


def _unsteady(before: Floats, values: Floats) -> str | None:
    spread = float(np.ptp(before))
    if spread <= max(0.02, 0.05 * np.ptp(values)):
        return None
    return f"the readings that set the static level differ by {spread:.2g} m; check the start time"


def _far_from_readings(static: float, time: Floats, values: Floats) -> str | None:
    nearest = values[np.argmin(np.abs(time))]
    allowed = max(0.05, np.ptp(values) * (0.2 if time[0] <= 0 else 10))
    if abs(nearest - static) <= allowed:
        return None
    return (
        f"the static level is {abs(nearest - static):.3g} m from the reading nearest the start; "
        "check that both are measured from the same point"
    )


def _noted_static(readings: Readings) -> float | None:
    levels = set()
    for row in readings.table.notes:
        if match := _STATIC_NOTE.search("\0".join(row)[:500]):
            in_label = (levelunits.find(word) for word in re.findall(r"\w+", match["label"]))
            unit = levelunits.find(match["unit"]) or next(filter(None, in_label), readings.unit)
            levels.add(float(match["number"].replace(",", ".")) * unit.metres)
    return levels.pop() if len(levels) == 1 else None


def air_warning(readings: Readings, settings: DataSettings) -> str | None:
    """Say so if the air's pressure seems to be part of the level."""
    heading = readings.heading
    is_raw = heading.role in (Role.HEIGHT, Role.PRESSURE) and heading.absolute is None
    is_high = is_raw and np.percentile(readings.metres, 2) > _LEAST_AIR_M
    if heading.role is Role.AIR or not (heading.absolute or is_high):
        return None
    doubt = "looks uncompensated" if heading.absolute else "may be uncompensated"
    return (
        f"the record {doubt}: a change of 1 kPa in the air then reads as 10 cm of water; "
        f"give a barometer's file with {settings.spell('barometer', 'FILE')}"
    )
