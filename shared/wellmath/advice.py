"""What to tell the crew: one short sentence for each thing known, held steady against noise."""

from math import sqrt

from wellmath.jacob import BOOK_U, TOLERABLE_U, radius_of_influence
from wellmath.plateau import DECADE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wellmath.estimate import Estimate
    from wellmath.regime import Diagnosis

# T has settled when its interval lies within this share of it, on a plateau this long.
_SETTLED = 0.1
_SETTLED_SPAN = DECADE
# A finding replaces another once it has stood while the time grew by this factor.
CONFIRM = 1.2
AT_ONCE = 0.0
# A barrier's image is twice as far off as the barrier, and it is the image that must be felt.
_EXPLORED = 0.5

_REGIMES = {
    "unknown": "Flow regime not clear yet.",
    "storage": "Water is still coming from the well casing.",
    "radial": "Radial flow: no boundary seen so far.",
    "barrier": "The line has steepened: a barrier.",
    "recharge": "The line has flattened: leakage, a river or delayed yield.",
}


class Steady:
    """A finding that changes only when the new one has lasted."""

    def __init__(self) -> None:
        self.value: Any = None
        self._candidate: Any = None
        self._since = 0.0

    def update(self, seen: "Any", time: float, confirm: float = CONFIRM) -> "Any":
        """The finding to give, `seen` being the newest; it must last until `confirm` times then."""
        if seen != self._candidate:
            self._candidate, self._since = seen, time
        if self.value is None or time >= confirm * self._since:
            self.value = seen
        return self.value


class Advice:
    """The findings of one refresh, most urgent first."""

    def __init__(self) -> None:
        self.messages: list[dict[str, Any]] = []
        self.facts: dict[str, Any] = {
            "regime": "unknown",
            "settled": False,
            "radius": None,
            "image_distance": None,
            "time_to_go": None,
            "recovered": None,
            "time_to_90": None,
        }

    def say(self, key: str, text: str) -> None:
        self.messages.append({"key": key, "text": text, "warning": key.startswith("warning:")})

    def to_json(self) -> "dict[str, Any]":
        document = dict(self.facts)
        document["text"] = " ".join([message["text"] for message in self.messages])
        document["messages"] = self.messages
        return document

    def regime(self, regime: str, image_distance: "float | None", pumping: bool) -> None:
        self.facts["regime"] = regime
        text = _REGIMES[regime]
        if regime == "barrier" and image_distance:
            self.facts["image_distance"] = image_distance
            text = f"Barrier: its image well is about {rounded(image_distance)} m away."
        elif regime == "storage" and not pumping:
            text = "Casing storage lasted until the pump stopped."
        self.say("regime:" + regime, text)

    def settled(self, radius: float, short_by: float) -> None:
        """`radius` is 0 if unknown; `short_by`, the seconds that the user's minimum lacks."""
        self.facts["settled"] = True
        text = "T has settled"
        if self.facts["regime"] != "radial":
            text += " on the part before the bend"
        elif radius:
            self.facts["radius"] = radius
            text += f"; explored to about {rounded(radius)} m"
        else:
            text += "; a boundary may lie further out"
        if short_by > 0:
            self.facts["time_to_go"] = short_by
            self.say("settled:minimum", f"{text}; your minimum needs {duration(short_by)} more.")
        else:
            self.say("settled:yes", text + ".")

    def unsettled(self, wait: float, pumping: bool, doubled: bool) -> None:
        """`wait` is the seconds that u needs to fall to 0.01; 0 or less if it has."""
        regime = self.facts["regime"]
        if doubled:
            text = "T has not settled: a near barrier may be halving it."
        elif not pumping:
            text = "T had not settled when the pump stopped."
        elif regime in ("barrier", "recharge"):
            text = "T has not settled: the line bent too soon; fit it on the laptop."
        elif wait > 0 and regime != "storage":
            self.facts["time_to_go"] = wait
            text = f"T has not settled: pump about {duration(wait)} more."
        else:
            text = "T has not settled: keep pumping."
        self.say("settled:no", text)

    def limit(self, name: str, wait: "float | None") -> None:
        """Warn of the "sensor" or the "intake"; `wait` is 0 once reached, and None if unsure."""
        place = "sensor" if name == "sensor" else "pump intake"
        text = f"The level may reach the {place} before the end."
        if wait:
            text = f"At this slope the level will reach the {place} in about {duration(wait)}."
        elif wait is not None:
            text = f"The level has reached the {place}."
        self.say("warning:" + name, text)

    def recovery(self, share: float, done: bool, wait: "float | None") -> None:
        percent = self.facts["recovered"] = 100 * share
        text = f"Recovered {max(0, min(100, int(percent)))} %"
        if done:
            self.facts["time_to_90"] = 0.0
        elif wait is not None:
            self.facts["time_to_90"] = wait
            text += f"; 90 % in about {duration(wait)}"
        self.say("recovery:done" if done else "recovery:running", text + ".")


def has_settled(found: "Diagnosis", line: "Estimate", bows: "Estimate", was_settled: bool) -> bool:
    """Whether the line's T is good to 10 %. Having settled, it is given half as much again."""
    if line.transmissivity is None or found.doubled or not found.span:
        return False
    slack = 1.5 if was_settled else 1.0
    value, low, high = line.transmissivity
    # The bows rest on earlier readings than the line, so a slow bend sets the two apart.
    # A plateau twice as long as is needed outweighs bows that disagree among themselves.
    heeded = bows.valid or found.span < 2 * _SETTLED_SPAN
    if heeded and bows.transmissivity and not was_settled:
        apart = abs(value / bows.transmissivity[0] - 1)
        if apart > _SETTLED / 2 or (bows.details["spread"] or 0.0) > _SETTLED:
            return False
    return (
        found.span * slack >= _SETTLED_SPAN
        and line.details["u_end"] <= (TOLERABLE_U if was_settled else BOOK_U)
        and max(value / (low or 1e-30), (high or 1e30) / value) <= 1 + _SETTLED * slack
    )


def explored(lag: float, time: float) -> float:
    """How far out a boundary would have shown by `time`, with `lag` = S/(4T)."""
    return _EXPLORED * radius_of_influence(lag, time)


def image_distance(
    found: "Diagnosis", lag: "float | None", distance: "float | None"
) -> "float | None":
    """From the sensor to the image well: a distance goes as the root of the time to be felt."""
    if found.image_lag and lag and distance:
        return distance * sqrt(found.image_lag / lag)
    return None


def rounded(value: float) -> str:
    """Two significant figures, without an exponent."""
    if value < 9.5:
        return f"{value:.1f}"
    unit = 1
    while value >= 100 * unit:
        unit *= 10
    return str(int(value / unit + 0.5) * unit)


def duration(seconds: float) -> str:
    if seconds < 5400:
        return f"{max(1, int(seconds / 60 + 0.5))} min"
    if seconds < 172800:
        return rounded(seconds / 3600) + " h"
    return rounded(seconds / 86400) + " days"
