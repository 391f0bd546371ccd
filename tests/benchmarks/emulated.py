"""The firmware's pace, delays, heap and capacity on an emulated Pico. See docs/emulator.md.

python -m tests.benchmarks.emulated [timing] [modules] [capacity]
"""

import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import serial

import drawdown
from drawdown.files import rawlog
from drawdown.link.client import Logger
from drawdown.virtual import scenario
from drawdown.virtual.board import VirtualBoard
from tests.emulator import tools, well
from tests.emulator.pico import Pico, installed

RATE = 0.025
PUMPING_S = 3 * 86400
RECOVERY_S = 86400
FAST_S = 10
RTC_S = 800_000_000
READINGS = 150_000
PROBE_PIN = 22
PROBE_EVERY_MS = 25

AQUIFER = f"""
[aquifer]
transmissivity = "200 m2/d"
storativity = 2.5e-4
[[pumping_well]]
name = "PW"
rates = [["0 s", "{RATE} m3/s"]]
[[observation_well]]
name = "OW"
distance = "10 m"
"""
# gc.mem_alloc() counts garbage too. So an interrupt, raised from outside whenever the board is
# at work, collects first and keeps the largest figure.
HEAP_PROBE = f"""
import gc, machine
peak = [0]
def probe(_):
    gc.collect()
    peak[0] = max(peak[0], gc.mem_alloc())
machine.Pin({PROBE_PIN}, machine.Pin.IN).irq(probe)
"""
BY_MODULE = """
import gc, machine, time
used = 0
def note(label):
    global used
    gc.collect()
    print("=" + label, gc.mem_alloc() - used)
    used = gc.mem_alloc()
note("MicroPython's own")
import wellmath.live
note("wellmath")
from wellwire import blocks, events, frames, history, level, scan, settings, writer
note("wellwire")
from fieldlogger.hardware import load
hardware = load(machine, time)
note("hardware and drivers")
import fieldlogger.panel.painter
note("panel")
from fieldlogger import app, store, usb
logger = app.Logger(hardware, store.Store(""), usb.UsbPort())
note("the rest of fieldlogger")
print("=all of these, idle", used)
print("=its whole size", gc.mem_alloc() + gc.mem_free())
"""


def confined_well(scratch):
    (scratch / "test.toml").write_text(AQUIFER, encoding="utf-8")
    return scenario.plan(drawdown.load(scratch / "test.toml"))


def say(label, figure):
    print(f"{label:<58}{figure}", flush=True)


def fast_pace(pico, logger, label, each_second=lambda: None):
    """The gaps between conversions, as the sensor saw them, with the longest gap set to 0.1 s."""
    logger.configure(max_gap=0.1)
    pico.skip(1)
    first, began_s, busy_ms = len(pico.sampled_ms), pico.seconds, pico.busy_ms
    while pico.seconds < began_s + FAST_S:
        each_second()
        pico.skip(1)
    gaps = np.diff(pico.sampled_ms[first:])
    busy = (pico.busy_ms - busy_ms) / (pico.seconds - began_s) / 1000
    say(
        label,
        f"{1000 / gaps.mean():.2f} a second, worst delay {gaps.max() - 100:.0f} ms, "
        f"{np.sum(gaps > 120)} of {len(gaps)} over 20 ms, {busy:.0%} busy",
    )
    logger.configure(max_gap=60.0)


def probe_heap(pico):
    worked_ms = 0.0

    def toggle(busy_ms):
        nonlocal worked_ms
        worked_ms += busy_ms
        if worked_ms > 2 * PROBE_EVERY_MS:  # half of it is the collection itself
            worked_ms, pico.pins[PROBE_PIN] = 0.0, not pico.pins.get(PROBE_PIN)

    pico.after_slice = toggle


def peak_heap(pico):
    with serial.Serial(pico.port, timeout=120) as port:
        port.write(b"\x03")
        port.read_until(b">>> ")
        port.write(b"print(peak)\r")
        return int(re.search(rb"\[(\d+)\]", port.read_until(b"]"))[1])


def logged_virtually(scratch, work, **setup):
    """The flash of a virtual board after `work`, which would take the emulator hours or days."""
    flash = scratch / "flash"
    flash.mkdir()
    with (
        VirtualBoard(confined_well(scratch), flash=str(flash), rtc_s=RTC_S, **setup) as board,
        Logger.open(board.port, timeout_s=60, set_clock=False) as logger,
    ):
        logger.start(distance=10.0)
        board.advance(10)
        logger.rate(RATE)
        work(board, logger)
    return {f"/tests/{path.name}": path.read_bytes() for path in (flash / "tests").iterdir()}


def pump_and_recover(board, logger):
    logger.configure(max_gap=3600.0)
    board.advance(PUMPING_S)
    logger.stop()
    board.advance(RECOVERY_S)


def timing(scratch):
    """The emulator resumes a four-day test, so that every estimator has its fill of bins."""
    files = installed({}) | logged_virtually(scratch, pump_and_recover)
    files["/boot.py"] = HEAP_PROBE.encode()
    gone_s = PUMPING_S + RECOVERY_S + 20
    pico = Pico(files=files, epoch_s=RTC_S + gone_s + 12)
    marks = [(0.0, RATE), (PUMPING_S, 0.0)]
    well.lower_into(pico, confined_well(scratch), scratch, marks, pumped_s=gone_s)
    with pico:
        with Logger.open(pico.port, timeout_s=120, set_clock=False) as logger:
            fast_pace(pico, logger, "While the estimates are rebuilt, display lit")
            while logger.estimates(wait_s=0)["pending"]:
                assert pico.seconds < 600, logger.status()
                pico.skip(5)
            say("Estimates of four days rebuilt, after power-on", f"{pico.seconds:.0f} s")

            def watch():
                logger.status(), logger.estimates(wait_s=0)

            fast_pace(pico, logger, "With a host asking each second, display lit", watch)
            refresh(pico, logger)
            idle_stretch(pico)
            probe_heap(pico)
            pico.press(0.3)
            logger.configure(max_gap=1.0)
            pico.skip(2)
            logger.estimates(wait_s=3600), logger.status(), logger.plot(), logger.read(1, 0)
            pico.after_slice = lambda _busy_ms: None
            logger.rate(RATE)
            fast_pace(pico, logger, "After a change of rate, display lit")
            print("Faults:", logger.status()["faults"], "Watchdog resets:", pico.watchdog_resets)
            logger.end()
        say("Peak heap", f"{peak_heap(pico) / 1000:.0f} KB")


def refresh(pico, logger):
    pico.skip(2)
    results = logger.estimates(wait_s=3600)["results"]
    made = [method for method, result in results.items() if result["parameters"]]
    figures = logger.status()["timing"]
    say(f"Refresh of {', '.join(sorted(made))}", f"{figures['refresh_ms']} ms")
    say("Its longest slice, with any garbage collection", f"{figures['slice_ms']} ms")


def idle_stretch(pico):
    """The battery budget rests on the share of the time for which the processor runs."""
    while pico.bench.display.lit:
        pico.skip(1)
    busy_ms = pico.busy_ms
    pico.skip(120)
    say("Busy at one reading a minute, display dark", f"{(pico.busy_ms - busy_ms) / 120e3:.1%}")


def modules(_scratch):
    with Pico(files=installed({}) | {"/main.py": BY_MODULE.encode()}) as pico:
        for line in pico.printed().splitlines():
            if line.startswith("="):
                label, size = line[1:].rsplit(" ", 1)
                say(f"Heap: {label}", f"{int(size) / 1000:.0f} KB")


def capacity(scratch):
    def fill(board, logger):
        board.advance(60 * READINGS)
        logger.end()

    stored = logged_virtually(scratch, fill, flash_bytes=8 << 20, weather_pa=1000.0)
    log = stored["/tests/0001.ddl"]
    readings = len(rawlog.decode(log, "the log").time)
    with (
        Pico(files=installed({}) | stored) as pico,
        Logger.open(pico.port, timeout_s=120) as logger,
    ):
        assert logger.size(1) == len(log)
        free_bytes = logger.status()["flash"]["free_bytes"]
    each = len(log) / readings
    say(f"Flash with {readings} readings of {each:.2f} bytes", f"{free_bytes} bytes left")
    say("Readings that a Pico holds", f"{readings + free_bytes / each:.0f}")


BENCHMARKS = {"timing": timing, "modules": modules, "capacity": capacity}


def main(names):
    if reason := tools.why_not():
        raise SystemExit(reason)
    print("All figures are emulated.")
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[name](Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1:])
