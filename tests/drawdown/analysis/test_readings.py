"""Long records are averaged into bins of log time."""

import numpy as np
import pytest

from drawdown.analysis.analytic import fit
from drawdown.analysis.readings import MOST_READINGS, gather
from drawdown.models.predict import predict
from drawdown.results import Options
from tests.drawdown.analysis import simulated
from tests.drawdown.models.reference import RATE, one_well

STOP = 30_000.0
TRUTH = one_well(pump={"rates": ((0.0, RATE), (STOP, 0.0))})


def logged(times, size=0.0):
    return simulated.observe(TRUTH, times, size, np.random.default_rng(2))


def test_a_short_record_is_kept_as_it_is_from_time_zero_on():
    readings = gather(logged(np.arange(-3.0, MOST_READINGS + 1)), Options())
    assert readings.times["OW"].tolist() == list(range(1, MOST_READINGS + 1))
    assert readings.binned == {}


@pytest.mark.parametrize("robust", [False, True])
def test_bins_restart_at_a_change_and_stay_on_the_curve(robust):
    well = gather(logged(np.arange(1.0, 60_001)), Options(robust=robust)).wells["OW"]
    assert len(well.time) <= MOST_READINGS
    assert well.count.sum() == 60_000
    assert well.count[well.time <= STOP].sum() == STOP
    assert well.time[well.time > STOP][:3] == pytest.approx(STOP + np.array([1, 2, 3]))
    assert well.drawdown == pytest.approx(predict(TRUTH, well.time).drawdown["OW"], abs=1e-3)


def test_a_binned_fit_says_so():
    result = fit("theis", logged(np.arange(1.0, 60_001), 0.02), Options())
    assert result.parameters["transmissivity"].value == pytest.approx(1e-3, rel=2e-3)
    assert result.details["binned"] == {"OW": {"readings": 60_000, "bins": result.readings}}
    assert "60000 readings of OW were averaged" in result.warnings[0]
