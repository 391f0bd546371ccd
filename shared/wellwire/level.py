"""From raw pressures to drawdown, by one rule on the board and on the laptop."""

from wellwire import blocks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wellwire.blocks import Reading
    from wellwire.history import History

GRAVITY = 9.80665
STATIC_READINGS = 16
_CENTRE_READINGS = 5
_OUTLIER_DEVIATIONS = 7  # median deviations: nearly five standard ones
_LEAST_DEVIATION_PA = 15


def is_good(reading: "Reading") -> bool:
    return reading[blocks.PRESSURE] is not None and not reading[blocks.FLAGS]


class Window:
    """The last few readings of a level at rest."""

    def __init__(self) -> None:
        self._pairs: list[tuple[int, int | None]] = []

    def __len__(self) -> int:
        return len(self._pairs)

    def add(self, pressure_pa: int, air_pa: "int | None") -> None:
        self._pairs.append((pressure_pa, air_pa))
        if len(self._pairs) > STATIC_READINGS:
            self._pairs.pop(0)

    def summary(self) -> "dict[str, int | None]":
        """The fields of a `static` event. Readings of a probe still being lowered are left out."""
        airs = [air for _, air in self._pairs if air is not None]
        air_pa = airs[-1] if airs else None
        levels = [p if air is None else p - air + airs[-1] for p, air in self._pairs]
        recent = levels[-_CENTRE_READINGS:]
        centre = _median(recent)
        deviation = _median([abs(level - centre) for level in recent])
        reach = _OUTLIER_DEVIATIONS * max(deviation, _LEAST_DEVIATION_PA)
        kept = [level - centre for level in levels if abs(level - centre) <= reach]
        mean = sum(kept) / len(kept)
        variance = sum((value - mean) ** 2 for value in kept) / max(1, len(kept) - 1)
        return {
            "pressure_pa": centre + round(mean),
            "air_pa": air_pa,
            "noise_pa": round(variance**0.5) if len(kept) > 2 else None,
            "readings": len(kept),
        }


def _median(values: list[int]) -> int:
    return sorted(values)[len(values) // 2]


class Gauge:
    """Give it a test's good readings in order: those before time zero, then the rest."""

    def __init__(self, history: "History") -> None:
        self.pa_per_m = GRAVITY * history.settings["density_kgm3"]
        self.static: dict[str, int | None] | None = None
        self._history = history
        self._window = Window()
        self._first_air_pa: int | None = None
        self._air_pa: int | None = None

    def add_static(self, reading: "Reading") -> None:
        self._window.add(reading[blocks.PRESSURE], reading[blocks.AIR])

    def resting(self) -> "dict[str, int | None] | None":
        """The static level by the readings so far."""
        return self._window.summary() if len(self._window) else None

    def fix_static(self) -> None:
        """Settle the static level: as logged at the mark, unless time zero has moved since."""
        logged = self._history.latest.get("static")
        rates = self._history.rates()
        self.static = self.resting()
        if logged is not None:
            unmoved = rates and rates[0][0] == self._history.place(logged.time_ms)
            if unmoved or self.static is None:
                self.static = logged.fields
        if self.static is not None:
            self._first_air_pa = self._air_pa = self.static.get("air_pa")

    def follow_air(self, air_pa: "int | None") -> None:
        """While the barometer is out, its last value stands."""
        if air_pa is not None:
            self._air_pa = air_pa
            if self._first_air_pa is None:
                self._first_air_pa = air_pa

    def drawdown(self, pressure_pa: int, air_pa: "int | None") -> "float | None":
        """Metres below the static level; None if there is no static level."""
        static_pa = self.static["pressure_pa"] if self.static else None
        if static_pa is None:
            return None
        if air_pa is None:
            air_pa = self._air_pa
        if air_pa is not None and self._first_air_pa is not None:
            pressure_pa -= air_pa - self._first_air_pa
        return float((static_pa - pressure_pa) / self.pa_per_m)
