"""An I2C bus that turns failures into typed faults, and frees itself when a part holds it low."""

from .part import BUS, MISSING, PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from machine import I2C, Pin

    from .part import Ticks

_ETIMEDOUT = 110
_HALF_PULSE_US = 10
_PULSES = 9  # a part stopped in mid-byte lets go within eight bits and an acknowledge


class I2CBus:
    def __init__(self, connect: "Callable[[], I2C]", sda: "Pin", scl: "Pin", time: "Ticks") -> None:
        """`connect` hands both pins to the I2C controller and resets it."""
        self._connect = connect
        self._sda = sda
        self._scl = scl
        self._time = time
        self._free()  # a reset in mid-transfer leaves the bus held

    def write(self, address: int, data: "bytes | bytearray") -> None:
        try:
            if self._i2c.writeto(address, data) != len(data):
                raise OSError(0)
        except OSError as error:
            raise self._diagnose(address, error)

    def read(self, address: int, command: bytes, into: bytearray) -> None:
        """Send a command or a register's number, then fill `into` with the answer."""
        self.write(address, command)
        try:
            self._i2c.readfrom_into(address, into)
        except OSError as error:
            raise self._diagnose(address, error)

    def _diagnose(self, address: int, error: OSError) -> PartError:
        held = self._scl.value() != self._sda.value()  # with both low, a part has no power
        if held or error.args[0] == _ETIMEDOUT:
            self._free()
        if held:
            return PartError(BUS, "I2C bus held low")
        return PartError(MISSING, f"no answer at I2C 0x{address:02x}")

    def _free(self) -> None:
        """Clock until SDA is let go, then send a stop (NXP UM10204, "Bus clear")."""
        sda, scl = self._sda, self._scl
        for pin in (sda, scl):
            pin.init(pin.OPEN_DRAIN, pin.PULL_UP, value=1)
        for _ in range(_PULSES):
            if sda.value():
                break
            self._pulse(scl)
        self._pulse(sda)
        self._i2c = self._connect()

    def _pulse(self, pin: "Pin") -> None:
        for level in (0, 1):
            pin.value(level)
            self._time.sleep_us(_HALF_PULSE_US)
