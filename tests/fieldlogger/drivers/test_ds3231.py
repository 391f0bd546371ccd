from datetime import datetime, timedelta

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fieldlogger.drivers.part import PartError
from tests.fieldlogger.drivers.rig import Rig

EPOCH = datetime(2000, 1, 1)


def seconds(moment):
    return (moment - EPOCH) // timedelta(seconds=1)


@given(st.datetimes(EPOCH, datetime(2099, 12, 30)))
@example(datetime(2028, 2, 29, 23, 59, 59))
@example(datetime(2000, 12, 31, 23, 59, 59))
def test_registers_agree_with_the_calendar(moment):
    rig = Rig()
    rig.hardware.clock.set(seconds(moment))
    assert (
        rig.bench.rtc.registers[:7].hex() == f"{moment:%S%M%H}0{moment.isoweekday()}{moment:%d%m%y}"
    )
    rig.clock.sleep_ms(61_000)
    assert rig.hardware.clock.read() == seconds(moment) + 61


def test_a_clock_that_ever_stopped_is_not_trusted_until_it_is_set():
    rig = Rig(epoch_s=800_000_000)
    assert rig.hardware.clock.read() == 800_000_000
    rig.bench.rtc.lose_cell()
    assert rig.hardware.clock.read() is None
    rig.bench.rtc.registers[0x0E] |= 0x80  # told to stop whenever it is on its cell
    rig.hardware.clock.set(5)
    assert rig.hardware.clock.read() == 5
    assert not rig.bench.rtc.registers[0x0E] & 0x80


@pytest.mark.parametrize(("register", "hour"), [(0x52, 0), (0x41, 1), (0x72, 12), (0x71, 23)])
def test_twelve_hour_mode(register, hour):
    rig = Rig(epoch_s=0)
    rig.bench.rtc.ticking = False
    rig.bench.rtc.registers[2] = register
    assert rig.hardware.clock.read() == 3600 * hour


@pytest.mark.parametrize(
    "registers", ["00000001300226", "6000000101012a", "00002401010126", "00000001010026"]
)
def test_an_impossible_date_is_a_fault(registers):
    rig = Rig(epoch_s=0)
    rig.bench.rtc.ticking = False
    rig.bench.rtc.registers[:7] = bytes.fromhex(registers)
    with pytest.raises(PartError, match="no valid date"):
        rig.hardware.clock.read()
    assert "clock" in rig.hardware.faults()


@pytest.mark.parametrize("year", [1999, 2100])
def test_a_year_that_it_cannot_hold(year):
    with pytest.raises(PartError, match="2000 to 2099"):
        Rig().hardware.clock.set(seconds(datetime(year, 6, 1)))
