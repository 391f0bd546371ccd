"""The LED says the state by a count of blinks, every four seconds."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

IDLE_BLINKS, LOGGING_BLINKS, TROUBLE_BLINKS = 1, 2, 5

_CYCLE_MS = 4000
_BLINK_MS = 250
_LIT_MS = 30


class Led:
    def __init__(self, pin: "Pin") -> None:
        self._pin = pin
        self._phase_ms = 0
        self._lit: bool | None = None

    def blink(self, passed_ms: int, blinks: int, steady: bool) -> int:
        """Move on by `passed_ms`. Returns the ms until the next change."""
        phase_ms = self._phase_ms = (self._phase_ms + passed_ms) % _CYCLE_MS
        blink, into_ms = phase_ms // _BLINK_MS, phase_ms % _BLINK_MS
        lit = blink < blinks and into_ms < _LIT_MS
        if (lit or steady) != self._lit:  # on a Pico W each write goes through the radio chip
            self._lit = lit or steady
            self._pin.value(self._lit)
        if lit:
            return _LIT_MS - into_ms
        return _BLINK_MS - into_ms if blink + 1 < blinks else _CYCLE_MS - phase_ms
