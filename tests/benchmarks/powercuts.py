"""Power cuts on real littlefs under MicroPython: at every write of a short test, and at over 1,000
seeded writes of a long one. It stops at the first reading that is lost or false."""

import sys

from drawdown.virtual.process import find_micropython
from tests.fieldlogger.cutting import run_cuts

TESTS = {"10 min + 2 min": (600, 120, 1), "48 h + 12 h": (172_800, 43_200, 18)}


def main():
    micropython = find_micropython() or sys.exit("MicroPython's unix port is not installed")
    print("test            readings  bytes  writes  cuts  oldest lost  erases  most in one block")
    for name, order in TESTS.items():
        print(
            "{:<15}{readings:>9}{bytes:>7}{writes:>8}{cuts:>6}{oldest_lost_ms:>10} ms"
            "{erases:>8}{most_erases:>19}".format(name, **run_cuts(micropython, *order)),
            flush=True,
        )


if __name__ == "__main__":
    main()
