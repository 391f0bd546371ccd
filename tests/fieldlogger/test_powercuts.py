"""The checks themselves are in powercuts.py, which runs under MicroPython on real littlefs."""

import pytest

from drawdown.virtual.process import find_micropython
from tests.fieldlogger.cutting import run_cuts


@pytest.fixture
def micropython(missing_tool):
    return find_micropython() or missing_tool("MicroPython's unix port is not installed")


def test_a_cut_at_every_write_of_a_short_test(micropython):
    figures = run_cuts(micropython, 40, 5, one_in=1)
    assert figures["cuts"] == figures["writes"] > 80
    assert 1000 < figures["oldest_lost_ms"] < 2000


def test_cuts_at_seeded_writes_of_a_longer_test(micropython):
    figures = run_cuts(micropython, 30_000, 5, one_in=60)
    assert figures["cuts"] > 40
    assert figures["bytes"] > 4096  # so the log has grown into a second block of flash
    assert figures["erases"] > 5 * 64  # and littlefs has been round the whole device
