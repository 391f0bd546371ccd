"""The manual's own test file, through the command line."""

import re
from pathlib import Path

import numpy as np
import pytest

from tests.drawdown.models.watertable.plains import HOUR, radial_drawdown

PAGE = Path(__file__).parents[4] / "docs" / "methods" / "watertable.md"
EXAMPLE = re.search(r"```toml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
TIMES = HOUR * np.array([2, 4, 8, 12, 18, 24])


@pytest.fixture
def folder(tmp_path):
    def write(text):
        (tmp_path / "test.toml").write_text(text, encoding="utf-8")
        return tmp_path

    return write


@pytest.fixture(scope="module")
def radial():
    """The drawdown at 24 m and in the well, before the river is felt."""
    return radial_drawdown(340 / 86400, 0.1, [24, 0.1], TIMES, k=8.6 / 86400)


def test_predict(cli, folder, radial):
    output = cli("predict", folder(EXAMPLE), "--times", "1 d", "--json").json
    assert [*output["drawdown"]["OW1"], *output["drawdown"]["PW1"]] == pytest.approx(
        radial[:, -1], rel=0.005
    )
    assert output["warnings"] == []


def test_analyze_with_forcings(cli, folder, radial):
    unknown = re.sub(r"(conductivity|specific_yield) = .*", "", EXAMPLE).replace('"5 m"', '"10 m"')
    path = folder(unknown + 'data = "ow1.csv"\n')
    rows = np.column_stack([TIMES, radial[0]])
    np.savetxt(path / "ow1.csv", rows, "%.5f", ",", header="time_s,drawdown_m", comments="")
    output = cli("analyze", path, "--method", "watertable", "--forcings", "--json").json
    parameters = output["results"]["watertable"]["parameters"]
    assert parameters["conductivity"]["value"] == pytest.approx(8.6 / 86400, rel=0.02)
    assert parameters["specific_yield"]["value"] == pytest.approx(0.1, rel=0.02)
    assert output["forcings"]["wells"]["OW1"]["best"] == "pumping"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("340 m3/d", "900 m3/d", "well 'PW1' at x = 0 m, y = 0 m runs dry after about"),
        ('west.level = "10 m"', 'initial = "steady"', "no steady state"),
        ('"24 m"', '"24 km"', "off the grid"),
        ('spacing = "5 m"', 'spacing = "5 mm"', "past the limit"),
        ('spacing = "5 m"', 'spacing = "5 m"\nstep = "1 ms"', "more than 500,000 steps"),
    ],
)
def test_a_fault_is_one_message_that_names_the_file(cli, folder, old, new, message):
    outcome = cli("predict", folder(EXAMPLE.replace(old, new)), "--times", "1 d")
    assert outcome.status == 2
    assert message in outcome.err
    assert outcome.err.count("test.toml") == 1
