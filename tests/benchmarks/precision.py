"""How far W(u) is from SciPy's, and how far the runtimes are from each other.

python -m tests.benchmarks.precision
"""

import numpy as np
from scipy.special import exp1

from tests.wellmath import runtimes, single
from wellmath import well_function


def main():
    us = np.geomspace(1e-15, 30, 50_000).astype(np.float32).astype(float)
    for name, function in (
        ("double", well_function),
        ("single", single.load("theis").well_function),
    ):
        worst = max(abs([function(u) for u in us.tolist()] / exp1(us) - 1))
        print(f"W(u) in {name} precision: largest relative error {worst:.1e}")
    for title, record in (("Luxi", runtimes.luxi_record()), ("30 days", runtimes.month_record())):
        reference = runtimes.values(runtimes.under_cpython(record))
        for runtime in (runtimes.under_micropython, runtimes.in_single_precision):
            found = runtimes.values(runtime(record))
            worst = max(abs(found[key] / value - 1) for key, value in reference.items())
            print(f"{title}, {runtime.__name__}: {len(reference)} estimates within {worst:.1e}")


if __name__ == "__main__":
    main()
