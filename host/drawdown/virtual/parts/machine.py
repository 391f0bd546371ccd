"""A fake `machine`, wired as a board's data file says. A wrong pin or bus is refused."""

from .i2c import Bus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .clock import Clock
    from .modbus import FakeModbusProbe

_LONGEST_WATCHDOG_MS = 8388


class Pin:
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING = 4

    def __init__(self, name: "int | str") -> None:
        self.name = name
        self.level = 0
        self.pull: int | None = None
        self.sense: Callable[[], int] | None = None  # what the outside does to it
        self.on_init: Callable[[], None] | None = None
        self.on_write: Callable[[int], None] | None = None
        self.handler: Callable[[Pin], None] | None = None

    def init(self, mode: int, pull: "int | None" = None, value: "int | None" = None) -> None:
        self.pull = pull
        self.level = int(pull == Pin.PULL_UP) if value is None else value
        if self.on_init:
            self.on_init()

    def value(self, level: "int | None" = None) -> int:
        if level is None:
            return self.sense() if self.sense else self.level
        self.level = int(level)
        if self.on_write:
            self.on_write(self.level)
        return self.level

    def irq(self, handler: "Callable[[Pin], None]", trigger: int, hard: bool = False) -> None:
        self.handler = handler


class _Pins:
    """Serves as `machine.Pin`, which gives the same object for the same pin."""

    IN, OUT, PULL_UP, PULL_DOWN = Pin.IN, Pin.OUT, Pin.PULL_UP, Pin.PULL_DOWN

    def __init__(self) -> None:
        self.made: dict[int | str, Pin] = {}

    def __call__(self, name: "int | str", *setup: int, value: "int | None" = None) -> Pin:
        if name not in self.made:
            self.made[name] = Pin(name)
        if setup:
            self.made[name].init(setup[0], setup[1] if setup[1:] else None, value)
        return self.made[name]


class _Converter:
    def __init__(self, volts: float) -> None:
        code = min(int(volts / 3.3 * 4096), 4095)
        self._reading = code << 4 | code >> 8

    def read_u16(self) -> int:
        return self._reading


class Watchdog:
    """It resets nothing, but remembers the longest time between feeds."""

    def __init__(self, clock: "Clock", timeout_ms: int) -> None:
        if timeout_ms > _LONGEST_WATCHDOG_MS:
            raise ValueError("timeout exceeds 8388")
        self.longest_ms = 0
        self._timeout_ms = timeout_ms
        self._clock = clock
        self._fed_ms = clock.elapsed_ms()

    def feed(self) -> None:
        now_ms = self._clock.elapsed_ms()
        self.longest_ms = max(self.longest_ms, now_ms - self._fed_ms)
        self._fed_ms = now_ms

    def expired(self) -> bool:
        return max(self.longest_ms, self._clock.elapsed_ms() - self._fed_ms) >= self._timeout_ms


class _Registers:
    """Serves as `machine.mem32`, for the one write that stops the watchdog."""

    def __init__(self, machine: "Machine", watchdog_control: int) -> None:
        self._machine = machine
        self._stop = (watchdog_control | 0x3000, 0x40000000)

    def __setitem__(self, address: int, value: int) -> None:
        if (address, value) != self._stop:
            raise ValueError("unknown register")
        self._machine.watchdog = None


class Machine:
    PWRON_RESET, WDT_RESET = 1, 3

    def __init__(self, board: "dict[str, Any]", clock: "Clock") -> None:
        self.Pin = _Pins()
        self.mem32 = _Registers(self, int(board["watchdog_control"], 16))
        self.buses = {name: self._wire(board[name]) for name in ("level_i2c", "parts_i2c")}
        self.probe: FakeModbusProbe | None = None
        self.volts: Callable[[int | str], float] = lambda _pin: 0.0
        self.watchdog: Watchdog | None = None
        self.light_sleeps = 0
        self.cause = Machine.PWRON_RESET
        self._board = board
        self._clock = clock

    def _wire(self, wiring: "dict[str, int]") -> Bus:
        bus = Bus()
        sda, scl = self.Pin(wiring["sda"]), self.Pin(wiring["scl"])
        sda.sense = lambda: int(not bus.held)
        scl.sense = lambda: 1
        scl.on_write = lambda level: bus.clocked() if level else None
        sda.on_init = scl.on_init = lambda: setattr(bus, "connected", False)
        return bus

    def I2C(self, number: int, sda: Pin, scl: Pin, freq: int, timeout: int) -> Bus:
        for name, bus in self.buses.items():
            wiring = self._board[name]
            if (wiring["id"], wiring["sda"], wiring["scl"]) == (number, sda.name, scl.name):
                bus.connected = True
                return bus
        raise ValueError("bad SCL pin")

    def UART(
        self, number: int, baudrate: int, parity: "int | None", stop: int, tx: Pin, rx: Pin
    ) -> "FakeModbusProbe":
        wiring, probe = self._board["rs485"], self.probe
        if not probe or (wiring["id"], wiring["tx"], wiring["rx"]) != (number, tx.name, rx.name):
            raise ValueError("bad TX pin")
        probe.line = (baudrate, parity, stop)
        self.Pin(wiring["send"]).on_write = lambda level: setattr(probe, "sending", bool(level))
        return probe

    def ADC(self, pin: Pin) -> _Converter:
        return _Converter(self.volts(pin.name))

    def WDT(self, timeout: int) -> Watchdog:
        if self.watchdog:
            self.watchdog.feed()
        else:
            self.watchdog = Watchdog(self._clock, timeout)
        return self.watchdog

    def reset_cause(self) -> int:
        return self.cause

    def lightsleep(self, ms: int) -> None:
        self.light_sleeps += 1
        self._clock.sleep_ms(ms)
