"""Any 4-20 mA transducer, read across a shunt on input A0 of a TI ADS1115."""

from .part import GARBLED, LOOP, RANGE, PartError, PressureSensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from .i2c import I2CBus
    from .part import Settings, Ticks

_ADDRESS = 0x48
_RESULT = b"\x00"
_CONFIG = b"\x01"
# One shot, A0 against ground, 4.096 V, 16 a second: the quietest rate that allows 10 Hz.
_SETUP = b"\xc3\x23"
_START = _CONFIG + _SETUP
_CONVERSION_MS = 71  # its oscillator may run 10 % slow
_NANOVOLTS_PER_CODE = 125_000

# NAMUR NE 43, in microamperes: 3.8 to 20.5 mA is a measurement; 3.6 and 21 signal a failure.
_BROKEN_UA = 3600
_LOWEST_UA = 3800
_HIGHEST_UA = 20_500
_SHORTED_UA = 21_000


class CurrentLoop(PressureSensor):
    """Settings: `range_pa` (at 20 mA), `zero_pa` (at 4 mA), `shunt_ohm`, `absolute`."""

    model = "4-20ma"
    reading_ms = _CONVERSION_MS

    def __init__(self, bus: "I2CBus", settings: "Settings", time: "Ticks") -> None:
        super().__init__(time)
        self.absolute = bool(settings.get("absolute"))
        self._zero_pa = int(settings.get("zero_pa", 0))
        self._span_pa = int(settings["range_pa"]) - self._zero_pa
        self._shunt_milliohm = round(float(settings.get("shunt_ohm", 150)) * 1000)
        if self._span_pa <= 0 or self._shunt_milliohm <= 0:
            raise ValueError("range or shunt")
        self.min_pa = self._pascals(_LOWEST_UA * self._shunt_milliohm)
        self.max_pa = self._pascals((_HIGHEST_UA + 1) * self._shunt_milliohm)
        self._bus = bus
        self._word = bytearray(2)

    def _set_up(self) -> None:
        self._bus.read(_ADDRESS, _CONFIG, self._word)

    def _measure(self) -> "Iterator[int]":
        word = self._word
        self._bus.write(_ADDRESS, _START)
        yield _CONVERSION_MS
        # The result register keeps its old value, so check that this conversion did take place.
        self._bus.read(_ADDRESS, _CONFIG, word)
        if word != _SETUP:
            raise PartError(GARBLED, "ADS1115 did not convert")
        self._bus.read(_ADDRESS, _RESULT, word)
        nanovolts = (((word[0] << 8 | word[1]) ^ 0x8000) - 0x8000) * _NANOVOLTS_PER_CODE
        _check_current(nanovolts // self._shunt_milliohm)
        self.pressure_pa = self._pascals(nanovolts)

    def _pascals(self, nanovolts: int) -> int:
        at_4_ma = 4000 * self._shunt_milliohm
        above = (nanovolts - at_4_ma) * self._span_pa
        return self._zero_pa + (above + 2 * at_4_ma) // (4 * at_4_ma)


def _check_current(microamperes: int) -> None:
    if _LOWEST_UA <= microamperes <= _HIGHEST_UA:
        return
    current = f"{max(microamperes, 0) / 1000:.1f} mA"
    if microamperes <= _BROKEN_UA:
        raise PartError(LOOP, "loop broken or unpowered: " + current)
    if microamperes >= _SHORTED_UA:
        raise PartError(LOOP, "loop shorted or probe failed: " + current)
    raise PartError(RANGE, current + " is out of range")
