"""The battery's voltage, through a divider on one of the board's own analogue inputs."""

from .part import MISSING, Part, PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import ADC

_REFERENCE_MV = 3300
_SAMPLES = 16  # the converter is noisy, and has missing codes
_ABSENT_MV = 1500  # no board runs on less
_TWELVE_VOLT_MV = 7000  # above this it is taken for a 12 V lead-acid battery
_LOW_TWELVE_VOLT_MV = 11_600
_LOW_MV = 3300  # three alkaline or NiMH cells, or one lithium-ion cell


class Battery(Part):
    model = "divider"
    low = False

    def __init__(self, connect: "Callable[[], ADC]", divider: float) -> None:
        """`connect` drains the pin and gives its converter; `divider` is volts in over out."""
        self._connect = connect
        self._mv_per_count = divider * _REFERENCE_MV / 65535 / _SAMPLES

    def _set_up(self) -> None:
        if self.millivolts() is None and self.fault:
            raise self.fault

    def millivolts(self) -> "int | None":
        """None where no battery is wired to the divider."""
        adc = self._connect()
        mv = round(sum(adc.read_u16() for _ in range(_SAMPLES)) * self._mv_per_count)
        if mv < _ABSENT_MV:
            self.low = False
            self.fault = PartError(MISSING, "no voltage on the divider")
            return None
        self.low = mv < (_LOW_TWELVE_VOLT_MV if mv > _TWELVE_VOLT_MV else _LOW_MV)
        self.fault = None
        return mv
