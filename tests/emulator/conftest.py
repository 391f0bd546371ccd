import pytest

from tests.emulator import tools


@pytest.fixture(autouse=True)
def _needs_the_emulator():
    if reason := tools.why_not():
        pytest.skip(reason)
