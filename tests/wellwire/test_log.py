import random
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.wellwire.logs import (
    FLUSH,
    REOPEN,
    TEST,
    event,
    events_in,
    plain,
    reading,
    readings_in,
    split,
    write,
)
from wellwire import blocks, events, varint
from wellwire.events import Event
from wellwire.writer import Writer

values = st.none() | st.integers(-(2**40), 2**40) | st.integers(-70, 70)
times = st.integers(0, 2**42)
any_reading = st.tuples(times, *[values] * 6).map(list)
any_event = st.builds(lambda t, text: event("note", t, text=text), times, st.text(max_size=50))
any_event |= st.builds(lambda t, q: event("rate", t, rate_mm3s=q, source="host"), times, values)
any_item = any_reading | any_event | st.sampled_from([FLUSH, REOPEN])


def long_test(count=2500):
    noise, items = random.Random(1), []
    for index in range(count):
        if index % 150 == 20 and index < count // 2:
            items.append(event("rate", 60_000 * index, rate_mm3s=index, source="host"))
        level, air = round(noise.gauss(200_000, 25)), round(noise.gauss(101_325, 3))
        items += [reading(60_000 * index, level, air, 1200 + index // 100), FLUSH]
    return items


ITEMS = long_test()
READINGS = [item for item in ITEMS if isinstance(item, list)]
EVENTS = plain(item for item in ITEMS if isinstance(item, Event))
LOG = write(ITEMS)
BY_BLOCK = [list(block.readings()) for block in split(LOG)]


def assert_costs_only(damaged, numbers):
    for block, original in zip(split(damaged), BY_BLOCK, strict=True):
        found = list(block.readings())
        assert block.whole == (block.number not in numbers)
        assert found == (original if block.whole else original[: len(found)])
    assert events_in(damaged) == EVENTS


@settings(max_examples=60)
@given(st.lists(any_item, min_size=20, max_size=80))
def test_whatever_is_written_is_read_back(items):
    data = write(items)
    assert readings_in(data) == [item for item in items if isinstance(item, list)]
    assert events_in(data) == plain(item for item in items if isinstance(item, Event))
    assert all(block.whole for block in split(data))


@given(st.integers(0, len(LOG) - 1), st.integers(1, 255))
@settings(max_examples=40)
def test_a_wrong_byte_costs_only_its_blocks_readings(at, bits):
    damaged = LOG[:at] + bytes([LOG[at] ^ bits]) + LOG[at + 1 :]
    assert_costs_only(damaged, {at // blocks.SIZE})


@pytest.mark.parametrize("filler", [b"\x00", b"\xff", b"\x81"])
@pytest.mark.parametrize("page", [0, 1])
def test_events_outlive_a_whole_page_of_flash(page, filler):
    damaged = LOG[: 4096 * page] + filler * 4096 + LOG[4096 * (page + 1) :]
    assert_costs_only(damaged, range(8 * page, 8 * page + 8))


def test_a_log_cut_at_any_byte_gives_its_whole_flushes_and_can_go_on():
    for size in range(1, 2 * blocks.SIZE + 30):
        found = readings_in(LOG[:size])
        assert found == READINGS[: len(found)]
        writer = Writer(TEST, split(LOG[:size])[-1])
        writer.add_reading(reading(10**9))
        resumed = readings_in(LOG[:size] + writer.take())
        assert resumed[-1] == reading(10**9)
        assert resumed[:-1] in (found, found[:-1])
    assert len(found) >= len(BY_BLOCK[0] + BY_BLOCK[1])


@given(st.binary(max_size=blocks.SIZE - blocks.HEADER_SIZE))
def test_noise_behind_a_good_header_gives_nothing(noise):
    data = blocks.header(TEST, 0) + noise
    assert readings_in(data) == events_in(data) == []


def test_a_block_of_another_test_or_place_is_not_believed():
    second = LOG[blocks.SIZE : 2 * blocks.SIZE]
    assert blocks.Block(second, TEST, 1).whole
    assert not list(blocks.Block(second, TEST + 1, 1).readings())
    assert not list(blocks.Block(second, TEST, 2).readings())


def test_a_flush_for_every_reading_still_takes_under_seven_bytes():
    assert len(LOG) / len(READINGS) < 7


def test_the_bytes_are_those_of_the_specification():
    data = write([reading(0, 1000), reading(100, 990), event("note", 150, text="hi")])
    body = bytes.fromhex("8944444c 01 0700 0000  02 d20f  03 c801 13  c0 06 06 9601 06 6869")
    assert data == body + (zlib.crc32(body) & 0xFFFF).to_bytes(2, "little")


def test_what_a_later_firmware_adds_is_stepped_over():
    new_channel = bytes([0x22, 0b100, 0x14, 0x55])
    new_record = bytes([0x45, 2, 1, 2])
    new_kind = bytes([0x40, 3, 99, 5, 7])
    new_field = bytes([0xC0, 5, 6, 9, 4, ord("x"), 3])
    data = blocks.header(TEST, 0) + new_channel + new_record + new_kind + new_field
    data += blocks.check(data)
    assert readings_in(data) == [reading(0, 9)]
    assert events_in(data) == [("unknown", 5, {}), ("note", 9, {"text": "x"})]


@given(st.integers(-(2**62), 2**62))
def test_integers_of_any_size(value):
    out = bytearray()
    varint.put(out, varint.fold(value))
    folded, end = varint.get(bytes(out), 0)
    assert (varint.unfold(folded), end) == (value, len(out))


def test_clipping_keeps_whole_characters():
    assert events.clip("aé🙂b", 6) == "aé"
