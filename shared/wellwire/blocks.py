"""One block of a log: its layout, how far it can be trusted, and the records in it.

A block stands alone, so damage to one costs nothing in the others.
"""

import binascii
import struct

from wellwire import varint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    # Time in ms on the logger's own axis, then the channels below: integers, or None.
    Reading = list[Any]

MAGIC = b"\x89DDL"
VERSION = 1
SIZE = 512
HEADER = "<4sBHH"  # magic, version, test number, block number
HEADER_SIZE = 9
BODY_END = SIZE - 5  # then a byte of flags and the CRC-32
HAS_EVENTS = 1
CHECK_SIZE = 2

# A record's first byte.
CHECKED = 0x80
EVENT = 0x40
ECHO = 0x41
PADDING = 0xFF
MORE = 0x20
TAG_CHANNELS = 5

# The places in a reading. A later format may add channels; a reader steps over them.
TIME, PRESSURE, AIR, TEMPERATURE, FLOW, FLAGS, BATTERY = range(7)
CHANNELS = 7

# Why a reading's level is not to be believed.
STUCK = 1
DRY = 2


def header(test: int, number: int) -> bytes:
    return struct.pack(HEADER, MAGIC, VERSION, test, number)


def check(data: "bytes | bytearray") -> bytes:
    """What ends a flush: half of the CRC-32 of the block so far."""
    return struct.pack("<H", binascii.crc32(data) & 0xFFFF)


def seal(data: "bytes | bytearray") -> bytes:
    return struct.pack("<I", binascii.crc32(data))


def is_sealed(data: bytes) -> bool:
    return len(data) == SIZE and seal(data[:-4]) == data[-4:]


def skip(data: bytes, at: int) -> int:
    """Where the record at `at` ends, before any check."""
    tag = data[at]
    at += 1
    if tag & EVENT:
        length, at = varint.get(data, at)
        return at + length
    changed, at = _changed_channels(data, tag, at)
    while changed:
        if changed & 1:
            _, at = varint.get(data, at)
        changed >>= 1
    return at


def _changed_channels(data: bytes, tag: int, at: int) -> tuple[int, int]:
    changed = tag & (MORE - 1)
    if tag & MORE:
        more, at = varint.get(data, at)
        changed |= more << TAG_CHANNELS
    return changed, at


class Block:
    """Block `number` of log `test`. Only the records before `end` are trusted."""

    def __init__(self, data: bytes, test: int, number: int) -> None:
        self.data = data
        self.number = number
        ours = data[:HEADER_SIZE] == header(test, number)
        self.sealed = ours and is_sealed(data)
        self.end = BODY_END if self.sealed else self._last_check() if ours else 0
        self.whole = self.sealed or 0 < self.end == len(data)
        # Each channel's last stored value; for time, the last step.
        self.stored = [0] * CHANNELS
        self.time_ms = 0

    def _last_check(self) -> int:
        data = self.data
        at = HEADER_SIZE
        last = last_but_one = 0
        try:
            while at < min(len(data), BODY_END) and data[at] != PADDING:
                tag = data[at]
                at = skip(data, at)
                if tag & CHECKED:
                    if data[at : at + CHECK_SIZE] != check(data[:at]):
                        break
                    at += CHECK_SIZE
                    last_but_one, last = last, at
        except IndexError:
            pass
        # Damage slips past one short check once in 65,536 times, so where a full block has
        # lost its seal, a flush counts only if the next one vouches for it too.
        return last_but_one if len(data) == SIZE else last

    def _records(self) -> "Iterator[tuple[int, int]]":
        """Where each trusted record begins and ends."""
        at = HEADER_SIZE
        while at < self.end and self.data[at] != PADDING:
            end = skip(self.data, at)
            yield at, end
            at = end + CHECK_SIZE if self.data[at] & CHECKED else end

    def events(self, *, echoes: bool = False) -> "Iterator[tuple[int, bytes]]":
        """Each event's place in the log and its bytes; or the same for each echo's original."""
        data = self.data
        if self.sealed and not echoes and not data[BODY_END] & HAS_EVENTS:
            return
        for at, end in self._records():
            if data[at] & ~CHECKED == (ECHO if echoes else EVENT):
                place = self.number * SIZE + at
                _, at = varint.get(data, at + 1)
                if echoes:
                    place, at = varint.get(data, at)
                yield place, data[at:end]

    def readings(self) -> "Iterator[Reading]":
        """The readings. Going through them leaves `stored` and `time_ms` as the writer had them."""
        data = self.data
        self.stored = stored = [0] * CHANNELS
        self.time_ms = 0
        at = HEADER_SIZE
        while at < self.end and data[at] != PADDING:
            tag = data[at]
            if tag & EVENT:
                at = skip(data, at)
            else:
                at = self._apply(tag, at + 1)
                self.time_ms += stored[TIME]
                reading: Reading = [code - 1 if code > 0 else code or None for code in stored]
                reading[TIME] = self.time_ms
                yield reading
            if tag & CHECKED:
                at += CHECK_SIZE

    def _apply(self, tag: int, at: int) -> int:
        changed, at = _changed_channels(self.data, tag, at)
        channel = 0
        while changed:
            if changed & 1:
                folded, at = varint.get(self.data, at)
                if channel < CHANNELS:
                    self.stored[channel] += varint.unfold(folded)
            changed >>= 1
            channel += 1
        return at
