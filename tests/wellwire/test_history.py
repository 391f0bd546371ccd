import pytest

from tests.wellwire.logs import event
from wellwire import settings
from wellwire.history import History
from wellwire.level import Window

UTC = 1_800_000_000_000


def history_of(*events, most=None):
    history = History(most)
    for each in events:
        history.apply(each)
    return history


def clock(time_ms, since_ms, source="rtc"):
    return event("clock", time_ms, utc_ms=UTC + since_ms, source=source)


def rate(time_ms, value):
    return event("rate", time_ms, rate_mm3s=value)


def boot(time_ms):
    return event("boot", time_ms)


def test_a_stretch_between_two_cuts_that_saw_no_clock_stays_unplaced():
    history = history_of(clock(0, 0), rate(10, 5), boot(1000), boot(2000), clock(2500, 90_500))
    assert [history.place(t) for t in (999, 1000, 1999, 2000)] == [999, None, None, 90_000]


def test_a_gap_is_measured_by_the_clocks_nearest_to_it():
    drifted = clock(9000, 9400)
    history = history_of(clock(0, 0), rate(10, 5), drifted, boot(10_000), clock(10_000, 15_400))
    assert history.place(10_000) == 15_000


@pytest.mark.parametrize(("since_ms", "placed"), [(99_500, 100_000), (50_000, None)])
def test_time_never_runs_backwards(since_ms, placed):
    history = history_of(clock(0, 0), rate(10, 5), boot(100_000), clock(100_000, since_ms))
    assert history.place(100_000) == placed


def test_a_cut_before_the_pump_starts_hides_only_what_came_before():
    history = history_of(boot(1000), rate(2000, 5))
    assert (history.place(500), history.place(3000), history.rates()) == (None, 3000, [(2000, 5)])


def test_a_change_of_rate_at_an_unknown_time_is_a_horizon_until_corrected():
    history = history_of(rate(10, 5), boot(1000), rate(1500, 0))
    assert (history.horizon_ms(), history.rates()) == (1500, [(10, 5)])
    history.apply(event("correction", 1600, step=1, at_ms=7000))
    assert (history.horizon_ms(), history.rates()) == (None, [(10, 5), (7000, 0)])


def test_corrections_move_add_and_cancel_steps():
    history = history_of(
        *(rate(100, None), rate(500, 0), rate(900, 0)),
        event("correction", 1000, step=0, at_ms=80),
        event("correction", 1000, step=0, rate_mm3s=5),
        event("correction", 1000, step=1, rate_mm3s=5),
        event("correction", 1000, step=3, at_ms=700, rate_mm3s=8),
    )
    assert history.rates() == [(80, 5), (700, 8), (900, 0)]


def test_a_brown_out_does_not_grow_a_boards_history():
    stutter = [e for n in range(200) for e in (boot(10**6 + n), clock(10**6 + n, 10**6 + 50 * n))]
    history = history_of(clock(0, 0), rate(10, 5), *stutter, most=10)
    assert len(history.stretches) == 10
    assert (history.place(500), history.place(10**6 + 199)) == (500, 10**6 + 50 * 199)


def test_the_static_level_ignores_a_probe_being_lowered_and_a_wild_reading():
    window = Window()
    for pressure in (110_000, 150_000, 190_000, 200_010, 199_990, 260_000, 200_020, 199_980):
        window.add(pressure, None)
    assert window.summary() == {
        "pressure_pa": 200_000,
        "air_pa": None,
        "noise_pa": 18,
        "readings": 4,
    }


@pytest.mark.parametrize(
    "change",
    [{"colour": 1}, {"max_gap_ms": 99}, {"max_gap_ms": 1.5}, {"name": "é" * 31}, {"name": 5}],
)
def test_bad_settings_are_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        settings.changed(settings.defaults(), change)
