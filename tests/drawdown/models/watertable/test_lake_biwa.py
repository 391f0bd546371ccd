"""The example runs, and shows what its page says."""

from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).parents[4] / "docs" / "examples" / "lake-biwa"


def test_the_four_forcings(cli):
    output = cli("predict", EXAMPLE, "--times", "2 d,8 d,20 d", "--forcings", "--json").json
    assert output["warnings"] == []
    assert output["balance_error"] < 1e-10
    # Far from every edge the rain just fills the pores, and stays.
    assert output["drawdown"]["middle"] == pytest.approx(np.array([56, 56, 138]) / -200, abs=0.002)
    page = (EXAMPLE / "README.md").read_text(encoding="utf-8")
    for name, well in output["forcings"]["wells"].items():
        assert list(well["alone"]) == ["rivers", "lake", "hill inflow", "rain"]
        rises = " | ".join(f"{abs(response['peak']):.2f}" for response in well["alone"].values())
        assert f"| {name} | {rises} |" in page


def test_local_infiltration_gives_a_quick_rise_and_fall(cli, tmp_path):
    plot, field = tmp_path / "strip.png", tmp_path / "strip.npz"
    arguments = ("--times", "2 d,8 d", "--plot", plot, "--field", field, "--json")
    output = cli("predict", EXAMPLE / "strip.toml", *arguments).json
    assert output["warnings"] == []
    assert output["drawdown"]["under"] == pytest.approx([-0.54, -0.17], abs=0.005)
    assert plot.read_bytes().startswith(b"\x89PNG")
    with np.load(field) as saved:
        stored = -0.2 * np.trapezoid(saved["drawdown"][0, 0], saved["x"])
    assert stored == pytest.approx(5 * 0.056 * 30)
