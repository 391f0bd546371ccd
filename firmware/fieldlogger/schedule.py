"""When the next reading is due."""

from wellwire.level import STATIC_READINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FASTEST_MS = 100
_RESTING_MS = 1000
_BURST_MS = STATIC_READINGS * FASTEST_MS


def gap_ms(elapsed_ms: int, settings: "dict[str, Any]", resting: bool) -> int:
    """The wait after a reading taken `elapsed_ms` after the last change of rate.

    Equal steps in log time, between the fastest pace and the longest gap. Before the pump first
    starts (`resting`) a quick burst gives a static level at once, and a slower pace follows.
    """
    gap = int(elapsed_ms * (10 ** (1 / settings["per_decade"]) - 1))
    # Rounded down to one figure, a gap stays the same for a while, which costs the log nothing.
    unit = FASTEST_MS
    while gap >= 10 * unit:
        unit *= 10
    gap -= gap % unit
    least = _RESTING_MS if resting and elapsed_ms >= _BURST_MS else FASTEST_MS
    longest: int = settings["max_gap_ms"]
    return min(max(gap, least), longest)
