"""One button, polled: no bounce gets through, and light sleep needs no interrupt to wake it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import Pin

SETTLE_MS = 20


class Button:
    def __init__(self, pin: "Pin", ticks_diff: "Callable[[int, int], int]") -> None:
        self.down = False
        self.changed_at = 0  # the tick at which `down` was first seen as it now is
        self._pin = pin
        self._ticks_diff = ticks_diff
        self._differs_since: int | None = None

    @property
    def settling(self) -> bool:
        return self._differs_since is not None

    def poll(self, now: int) -> bool:
        """True if `down` has just changed."""
        if (not self._pin.value()) == self.down:
            self._differs_since = None
        elif self._differs_since is None:
            self._differs_since = now
        elif self._ticks_diff(now, self._differs_since) >= SETTLE_MS:
            self.down = not self.down
            self.changed_at = self._differs_since
            self._differs_since = None
            return True
        return False
