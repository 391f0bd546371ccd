"""Drawdown beside TTim on three classic tests, and alone on long records.

    python -m tests.benchmarks.speed [CASES]

CASES is a folder that holds field-oude-korendijk, field-dalem and field-ione. Without it,
../shared/cases is used if it exists, and simulated copies otherwise. Needs the `benchmark` extra,
and Linux or macOS for the memory.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import drawdown
from tests.benchmarks import ttim_fits
from tests.drawdown.analysis import simulated

REPOSITORY = Path(__file__).resolve().parents[2]
ROUNDS = 10

# Folder: method, the ratio to reach, and the copy's values, rate, distances, times and noise.
CASES = {
    "field-oude-korendijk": (
        "theis",
        100,
        {"thickness": 7.0, "transmissivity": 5.35e-3, "storativity": 1.78e-4},
        (9.12e-3, (30.0, 90.0), np.geomspace(6, 5e4, 35), 0.03),
    ),
    "field-dalem": (
        "hantush",
        20,
        {
            "thickness": 37.0,
            "transmissivity": 0.0194,
            "storativity": 1.76e-3,
            "leakage_factor": 745,
        },
        (8.81e-3, (30.0, 60.0, 90.0, 120.0), np.geomspace(1300, 2.9e4, 13), 0.005),
    ),
    "field-ione": (
        "neuman",
        10,
        {"thickness": 12.0, "transmissivity": 0.0247, "storativity": 8.2e-3}
        | {"specific_yield": 0.153, "anisotropy": 0.246},
        (0.0738, (19.2,), np.geomspace(60, 2.56e5, 72), 0.009),
    ),
}

# The child reports its own peak in bytes. On Linux ru_maxrss would start from this process's.
MEASURED_ANALYSIS = """
import pathlib, resource, sys
from drawdown.cli.main import run
status = run(["analyze", sys.argv[1], "--json"])
if sys.platform == "linux":
    peak = 1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak, file=sys.stderr)
sys.exit(status)
"""


def write_copy(folder, aquifer, rate, distances, times, noise):
    middle = (aquifer["thickness"] / 2,) * 2
    truth = drawdown.PumpingTest(
        aquifer=drawdown.Aquifer(**aquifer),
        pumping_wells=(drawdown.PumpingWell(name="PW", rates=((0.0, rate),)),),
        observation_wells=tuple(
            drawdown.ObservationWell(name=f"p{r:.0f}", x=r, screen=middle) for r in distances
        ),
    )
    test = simulated.observe(truth, times, noise, np.random.default_rng(1))
    folder.mkdir()
    lines = ["[aquifer]", f'thickness = "{aquifer["thickness"]} m"']
    lines += ["[[pumping_well]]", f'rates = [["0 s", "{rate} m3/s"]]']
    for well in test.observation_wells:
        rows = np.column_stack([well.record.time, well.record.drawdown])
        np.savetxt(
            folder / f"{well.name}.csv", rows, "%.4f", ",", header="time_s,drawdown_m", comments=""
        )
        lines += ["[[observation_well]]", f'distance = "{well.x} m"', f'depth = "{middle[0]} m"']
        lines += [f'data = "{well.name}.csv"']
    (folder / "test.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder


def for_ttim(test, method):
    wells = [
        {"distance": w.x, "time": w.record.time.tolist(), "drawdown": w.record.drawdown.tolist()}
        for w in test.observation_wells
    ]
    rate = test.pumping_wells[0].rates[0][1]
    return {"method": method, "thickness": test.aquifer.thickness, "rate": rate, "wells": wells}


def seconds(action, *arguments, **keywords):
    start = time.perf_counter()
    action(*arguments, **keywords)
    return time.perf_counter() - start


def warm_fits(folder, method):
    """Our seconds and TTim's, each in its best round, and how far the answers differ."""
    test = drawdown.load(folder)
    ours, theirs = [], []
    for _ in range(ROUNDS):
        fit, read = ttim_fits.calibration(for_ttim(test, method))
        theirs.append(seconds(ttim_fits.run, fit))
        ours.append(statistics.mean(seconds(drawdown.analyze, test, method) for _ in range(10)))
    found = drawdown.analyze(test, method).results[method].parameters
    difference = max(abs(value / found[name].value - 1) for name, value in read().items())
    return min(ours), min(theirs), difference


def process(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, check=True)


def print_warm_fits(folders):
    print("| Test | Method | Drawdown | TTim | Ratio | Target | Largest difference |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for name, (method, target, *_) in CASES.items():
        ours, theirs, difference = warm_fits(folders[name], method)
        title = name.removeprefix("field-").replace("-", " ").title()
        print(
            f"| {title} | `{method}` | {ours * 1e3:.1f} ms | {theirs * 1e3:.0f} ms "
            f"| {theirs / ours:.0f}× | {target}× | {difference:.2%} |"
        )


def print_processes(ione, scratch):
    case = scratch / "ione.json"
    case.write_text(json.dumps(for_ttim(drawdown.load(ione), "neuman")), encoding="utf-8")
    commands = {
        "`drawdown analyze`, all methods": ("-m", "drawdown", "analyze", ione),
        "TTim: import and one fit": ("-m", "tests.benchmarks.ttim_fits", case),
    }
    print("\n| Whole process, on Ione | Time |\n| --- | --- |")
    for label, command in commands.items():
        print(
            f"| {label} | {statistics.median(seconds(process, *command) for _ in range(3)):.2f} s |"
        )


def print_long_records(scratch):
    print("\n| Readings | `drawdown analyze`, all methods | Peak memory |\n| --- | --- | --- |")
    aquifer, (rate, distances, _, noise) = CASES["field-ione"][2:]
    for count in (10_000, 100_000, 1_000_000):
        times = np.linspace(1, 1e6, count)
        folder = write_copy(scratch / str(count), aquifer, rate, distances, times, noise)
        start = time.perf_counter()
        peak = int(process("-c", MEASURED_ANALYSIS, folder).stderr.split()[-1])
        print(f"| {count:,} | {time.perf_counter() - start:.1f} s | {peak / 1e6:.0f} MB |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="?", type=Path)
    cases = parser.parse_args().cases or REPOSITORY.parent / "shared" / "cases"
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        folders = {name: cases.resolve() / name for name in CASES}
        if all(folder.is_dir() for folder in folders.values()):
            print("Field data.\n")
        else:
            print("Simulated copies of the field tests.\n")
            for name, (_, _, aquifer, layout) in CASES.items():
                folders[name] = write_copy(scratch / name, aquifer, *layout)
        print_warm_fits(folders)
        print_processes(folders["field-ione"], scratch)
        print_long_records(scratch)


if __name__ == "__main__":
    main()
