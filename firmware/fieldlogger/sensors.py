"""One reading from all the sensors, and whether its level can be believed."""

from wellwire import blocks
from wellwire.level import Window

from .drivers.part import PartError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from wellwire.blocks import Reading

    from .drivers.part import PressureSensor
    from .faults import Faults
    from .hardware import Hardware

_AIR_EVERY_MS = 1000
_FLOW_EVERY_MS = 10_000
_BATTERY_EVERY_MS = 600_000
# A slow channel keeps its value until it has moved this far, which costs the log nothing.
_TEMPERATURE_STEP_CC = 5
_BATTERY_STEP_MV = 20
_FLOW_STEP_SHARE = 200

_DRY_PA = 200
_SUSPECT_REPEATS = 5
_STUCK_REPEATS = 40
# A probe with a steady output repeats itself honestly, but no well stands still for this long.
_STUCK_QUIET_MS = 6 * 3_600_000


class Sensors:
    def __init__(self, hardware: "Hardware", faults: "Faults") -> None:
        self._hardware = hardware
        self._faults = faults
        self.latest: Reading = [None] * blocks.CHANNELS
        """Its time is the board's uptime."""
        self.recent = Window()
        self.suspect = False
        """The level may be stuck: read it again soon, whatever the schedule says."""
        self._known_air_pa: int | None = None
        self._due_ms = [0] * blocks.CHANNELS
        self._raw: tuple[int, int | None] | None = None
        self._repeats = 0
        self._moved_ms = 0

    def read(
        self, now_ms: int, settings: "dict[str, Any]", idle: "Callable[[int], None]"
    ) -> "Reading":
        """Take a reading. `idle(ms)` passes the time that the conversions take."""
        hardware = self._hardware
        level, barometer = hardware.level, hardware.barometer
        reading = list(self.latest)
        reading[blocks.TIME] = now_ms
        if not barometer or barometer.fault:
            reading[blocks.AIR] = None
            _convert([level], idle)
        elif self._is_due(blocks.AIR, now_ms, _AIR_EVERY_MS):
            _convert([level, barometer], idle)
            reading[blocks.AIR] = None if barometer.fault else barometer.pressure_pa
            self._known_air_pa = reading[blocks.AIR] or self._known_air_pa
        else:
            _convert([level], idle)
        self._read_slow_channels(reading)
        if level.fault:
            reading[blocks.PRESSURE] = reading[blocks.FLAGS] = None
            self._faults.set("level", level.fault.kind, level.fault.detail)
        else:
            reading[blocks.PRESSURE] = level.pressure_pa
            _follow(reading, blocks.TEMPERATURE, level.temperature_cc, _TEMPERATURE_STEP_CC)
            self._judge(reading, settings)
            self.recent.add(level.pressure_pa, reading[blocks.AIR])
        self.latest = reading
        return list(reading)

    def water_pa(
        self, pressure_pa: int, air_pa: "int | None", settings: "dict[str, Any]"
    ) -> "int | None":
        """The pressure of the water alone; None for an absolute sensor with no air to go by."""
        air_pa = air_pa or self._known_air_pa
        zero_pa: int | None = settings["zero_pa"]
        zero_air_pa: int | None = settings["zero_air_pa"]
        if zero_pa is not None:
            return pressure_pa - zero_pa - (air_pa - zero_air_pa if air_pa and zero_air_pa else 0)
        if not self._hardware.level.absolute:
            return pressure_pa
        return None if air_pa is None else pressure_pa - air_pa

    def _is_due(self, channel: int, now_ms: int, every_ms: int) -> bool:
        due = now_ms >= self._due_ms[channel]
        if due:
            self._due_ms[channel] = now_ms + every_ms
        return due

    def _read_slow_channels(self, reading: "Reading") -> None:
        now_ms = reading[blocks.TIME]
        battery, flow = self._hardware.battery, self._hardware.flow
        if battery and self._is_due(blocks.BATTERY, now_ms, _BATTERY_EVERY_MS):
            _follow(reading, blocks.BATTERY, battery.millivolts(), _BATTERY_STEP_MV)
        if flow and not flow.running:
            reading[blocks.FLOW] = 0
            self._due_ms[blocks.FLOW] = now_ms + _FLOW_EVERY_MS
        elif flow:
            rate = flow.take_rate() if self._is_due(blocks.FLOW, now_ms, _FLOW_EVERY_MS) else None
            if rate is not None:
                _follow(reading, blocks.FLOW, rate, rate // _FLOW_STEP_SHARE)
            elif reading[blocks.FLOW] == 0:
                reading[blocks.FLOW] = None

    def _judge(self, reading: "Reading", settings: "dict[str, Any]") -> None:
        level, now_ms = self._hardware.level, reading[blocks.TIME]
        raw = (level.pressure_pa, level.temperature_cc)
        if raw == self._raw:
            self._repeats += 1
        else:
            self._raw, self._repeats, self._moved_ms = raw, 0, now_ms
        self.suspect = level.noisy and _SUSPECT_REPEATS <= self._repeats < _STUCK_REPEATS
        water_pa = self.water_pa(level.pressure_pa, reading[blocks.AIR], settings)
        frozen = level.noisy or now_ms - self._moved_ms > _STUCK_QUIET_MS
        if water_pa is not None and water_pa < _DRY_PA:
            reading[blocks.FLAGS] = blocks.DRY
            self._faults.set("level", "dry", "out of the water")
        elif frozen and self._repeats >= _STUCK_REPEATS:
            reading[blocks.FLAGS] = blocks.STUCK
            self._faults.set("level", "stuck", "stuck at one value")
        else:
            reading[blocks.FLAGS] = None
            self._faults.clear("level")


def _convert(sensors: "list[PressureSensor]", idle: "Callable[[int], None]") -> None:
    """Run the sensors' conversions side by side. A failure is left in that sensor's `fault`."""
    started = False
    while sensors:
        waits = []
        for sensor in list(sensors):
            try:
                wait_ms = sensor.poll() if started else sensor.start()
            except PartError:
                wait_ms = 0
            if wait_ms:
                waits.append(wait_ms)
            else:
                sensors.remove(sensor)
        started = True
        if waits:
            idle(min(waits))


def _follow(reading: "Reading", channel: int, value: "int | None", step: int) -> None:
    held = reading[channel]
    if value is None or held is None or abs(value - held) >= step:
        reading[channel] = value
