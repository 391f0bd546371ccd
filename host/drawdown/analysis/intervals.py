"""The ends of each 95 % interval, and which of them the data leave open.

A narrow interval comes from the slopes at the optimum. Those mislead when it is wide, as for a
leakage factor that may be anything above some value. Then the misfit itself is followed outwards,
refitting the other unknowns at each stop, until it has risen as far as the noise allows.
"""

from dataclasses import dataclass

import numpy as np

from drawdown.analysis.descent import descend
from drawdown.analysis.misfit import Misfit, Trial
from drawdown.analysis.noise import Spread
from drawdown.pumpingtest import Floats

# In the fitter's coordinates: a factor of 2.7.
_WIDE = 1.0
_BISECTIONS = 4
_TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class Intervals:
    """In the fitter's coordinates. An end at or past a limit of the search is open."""

    low: Floats
    high: Floats
    lowest: Trial
    """The best point met on the way, which a search that stopped on a plateau will have missed."""


def find(misfit: Misfit, best: Trial, spread: Spread, minima: list[Trial]) -> Intervals:
    """The intervals round `best`, wide enough for any of the other `minima` that fits as well."""
    half_widths = spread.half_widths
    low, high = best.x - half_widths, best.x + half_widths
    wide = [] if misfit.problem.costly else np.flatnonzero(half_widths > _WIDE).tolist()
    visited = [best, *minima]
    if wide:
        misfit = misfit.cheaper(best)
    for index in wide:
        ceiling = best.cost + spread.allowance[index]
        low[index] = _follow(misfit, best, index, misfit.low[index], ceiling, visited)
        high[index] = _follow(misfit, best, index, misfit.high[index], ceiling, visited)
    # A wide unknown drags the others with it, further than their slopes here tell.
    for trial in visited[1:]:
        allowed = trial.cost <= best.cost + spread.allowance
        low = np.where(allowed, np.minimum(low, trial.x), low)
        high = np.where(allowed, np.maximum(high, trial.x), high)
    return Intervals(low, high, min(visited, key=lambda trial: trial.cost))


def _follow(
    misfit: Misfit, best: Trial, index: int, limit: float, ceiling: float, visited: list[Trial]
) -> float:
    """Where one coordinate, moved towards `limit`, first takes the misfit above `ceiling`."""
    inside, heading = best, np.eye(len(best.x))[index]

    def refit(position: float) -> Trial:
        start = np.clip(inside.x + heading * (position - inside.x[index]), misfit.low, misfit.high)
        start[index] = position
        visited.append(descend(misfit, start, _TOLERANCE, pinned=index))
        return visited[-1]

    outside, stride, halvings = None, _WIDE, 0
    while inside.x[index] != limit and halvings < _BISECTIONS:
        here = float(inside.x[index])
        if outside is None:
            position = float(np.clip(limit, here - stride, here + stride))
            stride *= 2
        else:
            position, halvings = (here + outside) / 2, halvings + 1
        trial = refit(position)
        if trial.cost > ceiling:
            outside = position
        else:
            heading, inside = (trial.x - inside.x) / (position - here), trial
    return limit if outside is None else outside
