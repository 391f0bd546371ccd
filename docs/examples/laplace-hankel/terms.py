"""Print the three terms of the drawdown in the unconfined example's piezometer."""

from pathlib import Path

import drawdown

test = drawdown.load(Path(__file__).with_name("unconfined.toml"))
times = [10.0**power for power in range(-1, 8)]
parts = drawdown.terms(test, times)["piezometer"]

print("   time (s)    h1 (m)    h2 (m)    h3 (m)     s (m)")
for time, *metres in zip(times, parts.h1, parts.h2, parts.h3, parts.drawdown, strict=True):
    print(f"{time:11g}", *(f"{value:9.5f}" for value in metres))
