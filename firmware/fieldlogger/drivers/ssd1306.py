"""Solomon SSD1306 display of 128 x 64 dots, on I2C, written one page of 8 rows at a time."""

from .part import Part, PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .i2c import I2CBus

WIDTH = 128
PAGES = 8

_ADDRESS = 0x3C
_DATA = 0x40
_SET_UP = (
    b"\x00"  # commands follow
    b"\xae"  # dark
    b"\xa8\x3f\xd3\x00\x40\xda\x12"  # 64 rows, from the first, wired alternately
    b"\xa1\xc8"  # the pins are at the top
    b"\x20\x02"  # page addressing
    b"\x81\xff\xa4\xa6"  # full contrast, for daylight; show the memory, white on black
)
_LIGHT = b"\x00\x8d\x14\xaf"  # the charge pump, then the dots
_DARKEN = b"\x00\xae\x8d\x10"


class SSD1306(Part):
    model = "ssd1306"

    def __init__(self, bus: "I2CBus") -> None:
        self._bus = bus
        self._page = bytearray(1 + WIDTH)
        self._page[0] = _DATA
        self.columns = memoryview(self._page)[1:]  # draw here; bit 0 is the top row
        self.lit = False
        self.drawn = False  # cleared whenever the display may have lost its picture

    def _set_up(self) -> None:
        self.lit = self.drawn = False
        self._bus.write(_ADDRESS, _SET_UP)

    def light(self, on: bool) -> None:
        self._write(_LIGHT if on else _DARKEN)
        self.lit = on

    def show(self, page: int) -> None:
        """Send `columns` to one page: 3 ms at 400 kHz."""
        self._write(bytes((0x00, 0xB0 + page, 0x00, 0x10)))
        self._write(self._page)

    def _write(self, data: "bytes | bytearray") -> None:
        try:
            self._bus.write(_ADDRESS, data)
        except PartError as error:
            raise self._failed(error)
