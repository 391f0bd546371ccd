"""What all parts share: typed faults, probing, and one non-blocking way to read a pressure."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any, Protocol, TypeAlias

    Settings: TypeAlias = dict[str, Any]

    class Ticks(Protocol):
        """The part of MicroPython's `time` that the firmware uses."""

        def ticks_ms(self) -> Any: ...
        def ticks_add(self, __ticks: Any, __delta: int) -> Any: ...
        def ticks_diff(self, __later: Any, __earlier: Any) -> int: ...
        def sleep_ms(self, __ms: int) -> None: ...
        def sleep_us(self, __us: int) -> None: ...


MISSING = "missing"
BUS = "bus"
GARBLED = "garbled"
RANGE = "range"
LOOP = "loop"
DEVICE = "device"
SETTINGS = "settings"


class PartError(Exception):
    """A part failed. `kind` is one of those above; `detail` is short, for the display."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(detail)
        self.kind = kind
        self.detail = detail


class Part:
    """Something wired to the board. Making one touches no bus: `probe` does."""

    model = ""
    fault: "PartError | None" = None

    def probe(self) -> None:
        """Find the part and set it up. The outcome is left in `fault`."""
        try:
            self._set_up()
            self.fault = None
        except PartError as error:
            self._failed(error)

    def _set_up(self) -> None:
        raise NotImplementedError

    def _failed(self, error: PartError) -> PartError:
        self.fault = error
        return error


class PressureSensor(Part):
    """Call `start`, then `poll` until it gives 0; each says how many ms to wait.

    A driver writes `_set_up`, and `_measure`: a generator that yields the ms to wait between its
    steps, and leaves the result in `pressure_pa` and `temperature_cc` (0.01 degC).
    """

    absolute = False
    min_pa = 0
    max_pa = 0
    reading_ms = 0
    noisy = False  # True where a long run of equal readings can only mean a stuck sensor
    listening = False  # True while bytes are due that light sleep or a flash write would lose
    pressure_pa = 0
    temperature_cc: "int | None" = None

    def __init__(self, time: "Ticks") -> None:
        self._time = time
        self._steps: Iterator[int] = iter(())
        self._due = time.ticks_ms()

    def start(self) -> int:
        try:
            # A part that lost power has forgotten its set-up, and may even be another unit.
            if self.fault is not None and self.fault.kind not in (RANGE, LOOP):
                self._set_up()
        except PartError as error:
            raise self._failed(error)
        self._steps = self._measure()
        return self._advance()

    def poll(self) -> int:
        early_ms = self._time.ticks_diff(self._due, self._time.ticks_ms())
        return early_ms if early_ms > 0 else self._advance()

    def _advance(self) -> int:
        try:
            for wait_ms in self._steps:
                self._due = self._time.ticks_add(self._time.ticks_ms(), wait_ms)
                return wait_ms
            if not self.min_pa <= self.pressure_pa <= self.max_pa:
                raise PartError(RANGE, f"{self.pressure_pa // 1000} kPa is out of range")
        except PartError as error:
            raise self._failed(error)
        self.fault = None
        return 0

    def _measure(self) -> "Iterator[int]":
        raise NotImplementedError


class Unusable(PressureSensor):
    """Stands for a level sensor whose settings are wrong, so that the logger can still say so."""

    model = "unknown"

    def __init__(self, time: "Ticks", reason: str) -> None:
        super().__init__(time)
        self._reason = reason

    def _set_up(self) -> None:
        raise PartError(SETTINGS, self._reason)
