"""An I2C bus that parts hang on, with the RP2 port's errors."""

_EIO = 5
_ETIMEDOUT = 110


class Chip:
    address = 0
    plugged = True

    def write(self, data: bytes) -> None:
        raise NotImplementedError

    def read(self, count: int) -> bytes:
        raise NotImplementedError


class Bus:
    """Serves as `machine.I2C`."""

    def __init__(self) -> None:
        self.chips: list[Chip] = []
        self.connected = False  # whether the controller has the pins
        self.held = False
        self._pulses: int | None = None

    def stick(self, pulses: "int | None" = 5) -> None:
        """Hold SDA low until SCL has been pulsed so often; with None, until `release`."""
        self.held = True
        self._pulses = pulses

    def release(self) -> None:
        self.held = False

    def clocked(self) -> None:
        if self.held and self._pulses is not None:
            self._pulses -= 1
            self.held = self._pulses > 0

    def writeto(self, address: int, data: bytes) -> int:
        self._chip(address).write(bytes(data))
        return len(data)

    def readfrom_into(self, address: int, into: bytearray) -> None:
        into[:] = self._chip(address).read(len(into))

    def _chip(self, address: int) -> Chip:
        if self.held or not self.connected:
            raise OSError(_ETIMEDOUT)
        for chip in self.chips:
            if chip.address == address and chip.plugged:
                return chip
        raise OSError(_EIO)
