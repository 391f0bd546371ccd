"""How long `drawdown read` takes over a million rows: python -m tests.benchmarks.reading [ROWS]

Each file is read by a new process, so the times include start-up. NumPy's own reader on the clean
table, also in a new process, is the yardstick.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

TARGET_S = 5.0
NUMPY = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"


def write_files(folder, rows):
    seconds = np.arange(rows)
    drawdown = 0.2 * np.log1p(seconds) + np.random.default_rng(0).normal(0, 0.002, rows)
    clock = np.datetime_as_string(np.datetime64("2026-05-14T09:00:00") + seconds).tolist()
    depths = (f"{12 + s:.3f}".replace(".", ",") for s in drawdown.tolist())
    tables = {
        "clean": ("time_s,drawdown_m", (f"{t},{s:.4f}" for t, s in enumerate(drawdown.tolist()))),
        "clock times, decimal commas": (
            "Brunnen 3\r\n\r\nDatum;Uhrzeit;Abstich (m);Temperatur (°C)",
            (
                f"{t[8:10]}.{t[5:7]}.{t[:4]};{t[11:]};{depth};11,25"
                for t, depth in zip(clock, depths, strict=True)
            ),
        ),
    }
    for number, (name, (header, lines)) in enumerate(tables.items()):
        path = folder / f"{number}.csv"
        path.write_bytes("\r\n".join((header, *lines, "")).encode("cp1252"))
        yield name, path


def timed(*arguments):
    """Wall seconds, CPU seconds and output of a Python process."""
    wall, cpu = time.perf_counter(), sum(os.times()[2:4])
    output = subprocess.check_output([sys.executable, *map(str, arguments)])
    return time.perf_counter() - wall, sum(os.times()[2:4]) - cpu, output


def main(rows=1_000_000):
    with tempfile.TemporaryDirectory() as folder:
        files = dict(write_files(Path(folder), rows))
        wall, yardstick, _ = timed("-c", NUMPY, files["clean"])
        print(f"{f'{rows:,} rows':<30}{'wall s':>8}{'CPU s':>8}{'CPU ratio':>11}")
        print(f"{'numpy.loadtxt, clean':<30}{wall:8.2f}{yardstick:8.2f}{1:11.1f}")
        for name, path in files.items():
            flags = ("--start", "2026-05-14T09:00:00", "--json")
            wall, cpu, output = timed("-m", "drawdown", "read", path, *flags)
            assert json.loads(output)["readings"] == rows
            verdict = "under" if wall < TARGET_S else "OVER"
            ratio = cpu / yardstick if yardstick else float("nan")  # Windows reports no child's CPU
            print(f"{name:<30}{wall:8.2f}{cpu:8.2f}{ratio:11.1f}  {verdict} {TARGET_S:g} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
