"""What is wrong just now, and which changes in that are worth their room in the log."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# A loose wire must not fill the flash: a part may log a burst of changes, then one in ten minutes.
_BURST = 12
_PERIOD_MS = 600_000
_NAMES = {"level": "level sensor", "flow": "flow meter"}


class Faults:
    def __init__(self) -> None:
        self.present: dict[str, tuple[str, str]] = {}
        """The kind and the detail, by part."""
        self._logged: dict[str, str] = {}
        self._credit_ms: dict[str, int] = {}

    def set(self, part: str, kind: str, detail: str) -> None:
        self.present[part] = (kind, detail)

    def clear(self, part: str) -> None:
        self.present.pop(part, None)

    def sentences(self) -> list[str]:
        """The level sensor's first, as it matters most."""
        parts = sorted(self.present, key=lambda part: (part != "level", part))
        return [f"{_NAMES.get(part, part)}: {self.present[part][1]}" for part in parts]

    def begin_log(self, logged: "dict[str, str]") -> None:
        """`logged` is the kind that the log last gave for each part."""
        self._logged = logged

    def log_changes(self, now_ms: int, log: "Callable[[dict[str, str | None]], None]") -> None:
        if not self.present and not self._logged:
            return
        for part in sorted(set(self.present) | set(self._logged)):
            kind, detail = self.present.get(part, (None, None))
            credit_ms = max(
                self._credit_ms.get(part, -_BURST * _PERIOD_MS), now_ms - _BURST * _PERIOD_MS
            )
            if kind == self._logged.get(part) or credit_ms > now_ms:
                continue
            self._credit_ms[part] = credit_ms + _PERIOD_MS
            if kind is None:
                del self._logged[part]
            else:
                self._logged[part] = kind
            log({"part": part, "kind": kind, "detail": detail})
