"""Stepped rates, as seen from the times of the readings."""

import numpy as np

from drawdown.pumpingtest import Floats, Series

# A reading typed as "0.34 d" and a change typed as "8.16 h" differ by rounding alone.
_SAME_TIME = 1e-12


def _since(starts: Floats, times: Floats) -> Floats:
    elapsed = times - starts[:, None]
    elapsed[elapsed <= _SAME_TIME * np.maximum(starts, 1)[:, None]] = 0
    return elapsed


def steps(rates: Series, times: Floats) -> tuple[Floats, Floats]:
    """The seconds since each change [step, time], 0 until after it, and each change in m³/s."""
    changes, before = [], 0.0
    for start, rate in rates:
        if rate != before:
            changes.append((start, rate - before))
        before = rate
    starts, sizes = np.array(changes, dtype=np.float64).reshape(-1, 2).T
    return _since(starts, times), sizes


def rate_at(rates: Series, times: Floats) -> Floats:
    """In m³/s. At the very moment of a change, the old rate still holds."""
    starts, values = np.array(rates, dtype=np.float64).reshape(-1, 2).T
    passed = np.searchsorted(starts + _SAME_TIME * np.maximum(starts, 1), times)
    return np.concatenate([[0.0], values])[passed]
