"""Thirty days at a reading a minute on the virtual board, under MicroPython's 400 KiB heap."""

import tempfile
from pathlib import Path

from tests.drawdown.virtual.month import run_month
from tests.wellmath import runtimes


def main():
    with tempfile.TemporaryDirectory() as folder:
        month = run_month(Path(folder), max_gap=60)
    readings, size = len(month.fetched.log.rows), month.fetched.size
    print(f"readings {readings}, bytes {size}, bytes a reading {size / readings:.2f}")
    print(f"heap in use: day 2 {month.heap[2]}, day 30 {month.heap[30]}; faults {month.faults}")
    for runtime in (runtimes.under_cpython, runtimes.in_single_precision):
        print(f"estimates {runtime.__name__}: within {100 * month.disagreement(runtime):.4f} %")


if __name__ == "__main__":
    main()
