import numpy as np
import pytest

from drawdown.cli.main import DEBUG_VARIABLE
from tests.drawdown.theis import TIMES, Q, S, T, theis, write_record, write_test


@pytest.fixture
def folder(tmp_path):
    return write_test(tmp_path / "site")


def estimate(document, method, name="transmissivity"):
    return document["results"][method]["parameters"][name]["value"]


def test_json_has_the_fixed_keys(cli, folder):
    document = cli("analyze", folder, "--method", "theis", "--method", "Jacob", "--json").json
    assert document["best"] == "theis"
    assert list(document["results"]) == ["theis", "jacob"]
    for result in document["results"].values():
        assert {"parameters", "rmse", "readings", "warnings"} <= set(result)
        assert {"value", "low", "high"} <= set(result["parameters"]["storativity"])
    assert estimate(document, "theis") == pytest.approx(T, rel=1e-4)
    assert document["sources"]["OW"]["column"] == "drawdown_m"


@pytest.mark.parametrize(
    ("units", "shown"), [("metric", "432 m²/d"), ("us", "4650 ft²/d"), ("si", "5.00e-3 m²/s")]
)
def test_the_table_is_in_the_readers_units(cli, folder, monkeypatch, units, shown):
    monkeypatch.chdir(folder)
    outcome = cli("analyze", "--method", "theis", "--method", "jacob", "--units", units)
    assert shown in outcome.out
    assert outcome.out.startswith("[bold]Site")


def test_a_data_file_alone(cli, tmp_path):
    time = np.concatenate([TIMES, 86400 + TIMES])
    file = write_record(tmp_path / "ow.csv", rates=((0, Q), (86400, 0)), time=time)
    flags = ["--rate", "864 m3/d", "--distance", "30 m", "--stop", "1 d", "--json"]
    document = cli("analyze", file, *flags, "--method", "agarwal").json
    assert estimate(document, "agarwal", "storativity") == pytest.approx(S, rel=0.05)


def test_a_bad_test_among_several_is_a_row(cli, folder, tmp_path):
    outcome = cli("analyze", folder, tmp_path / "lost", "--method", "theis", "--json")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    outcome.status = 0
    good, bad = outcome.json["tests"]
    assert estimate(good, "theis") == pytest.approx(T, rel=1e-4)
    assert "no such file" in bad["error"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lost.toml"], "lost.toml: no such file"),
        (["ow.csv"], "needs the rate"),
        (["ow.csv", "--rate", "864", "--distance", "30 m"], "--rate: '864' has no unit"),
        (["ow.csv", "--rate", "1 L/s", "--distance", "0 m"], "--distance: must be above zero"),
        (["--rate", "1 L/s"], "--rate can go only with a data file"),
        (["--from", "3 m"], "--from: 'm' is not a unit of a time"),
        (["--method", "thiem"], "test.toml: thiem cannot run"),
        (["--report", "report.docx"], "must end in"),
        (["--csv", "lost/results.csv"], "no folder lost"),
        (["--method", "theis", "--csv", "ow.csv"], "one of the test's own files"),
        (["--method", "theis", "--forcings"], "needs the water-table fit"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(cli, folder, monkeypatch, arguments, cause):
    monkeypatch.chdir(folder)
    before = {file: file.read_bytes() for file in folder.iterdir()}
    outcome = cli("analyze", *arguments, "--json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


def test_a_fault_of_our_own_shows_no_traceback(cli, folder, monkeypatch):
    monkeypatch.delenv(DEBUG_VARIABLE)
    monkeypatch.setattr("drawdown.analysis.run.run", lambda *_: 1 / 0)
    outcome = cli("analyze", folder)
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in outcome.err


def test_init_writes_a_file_that_works_once_filled_in(cli, tmp_path):
    file = tmp_path / "new" / "test.toml"
    assert cli("init", file.parent, "--json").json == {"file": str(file)}
    assert "'? m3/d' is not a pumping rate" in cli("analyze", file).err
    filled = file.read_text().replace("? m3/d", "864 m3/d").replace("? m", "30 m")
    file.write_text(filled)
    write_record(file.parent / "ow1.csv")
    document = cli("analyze", file, "--method", "theis", "--json").json
    assert estimate(document, "theis") == pytest.approx(T, rel=1e-4)
    assert cli("init", file.parent).status == 2
    assert file.read_text() == filled


def test_predict_from_known_values(cli, tmp_path):
    folder = write_test(tmp_path, 'transmissivity = "432 m2/d"\nstorativity = 2e-4')
    document = cli("predict", folder, "--times", "0 s,1 min, 1.5 h;2 d", "--json").json
    assert document["time"] == [0, 60, 5400, 172800]
    assert document["drawdown"]["OW"] == pytest.approx(theis(np.array(document["time"]), 30))
    table = cli("predict", folder, "--times", "5400 s").out
    assert f"90 min  {document['drawdown']['OW'][2]:.3f}" in table


def test_predict_from_a_fit(cli, folder):
    flags = ["--times", "1 yr", "--distance", "200 m", "--rate", "500 m3/d", "--method", "theis"]
    document = cli("predict", folder, *flags, "--json").json
    (expected,) = theis(np.array([365.25 * 86400]), 200, ((0, 500 / 86400),))
    low, middle, high = (document[key]["200 m"][0] for key in ("low", "drawdown", "high"))
    assert middle == pytest.approx(expected, rel=1e-4)
    assert low < middle < high


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--times", "1,5 h"], "unclear"),
        (["--times", ""], "not a time"),
        (["--times", "-1 h"], "negative"),
        (["--times", "1 h"], "transmissivity"),
        (["--times", "1 h", "--robust"], "add --fit"),
        (["--times", "1 h", "--method", "jacob"], "graphical method"),
        (["--times", "1 h", "--field", "heads.npz"], "need a [grid]"),
    ],
)
def test_predict_refusals(cli, folder, arguments, cause):
    outcome = cli("predict", folder, *arguments)
    assert outcome.status == 2
    assert cause in outcome.err
