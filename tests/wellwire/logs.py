"""Writing and reading logs with wellwire alone."""

from wellwire import blocks
from wellwire.events import Event
from wellwire.scan import scan_events
from wellwire.writer import Writer

TEST = 7
FLUSH = "flush"
REOPEN = "reopen"


def reading(time_ms, pressure=200_000, air=None, temperature=None, flow=None, flags=None):
    return [time_ms, pressure, air, temperature, flow, flags, None]


def event(kind, time_ms, /, **fields):
    return Event(kind, time_ms, fields)


def split(data):
    starts = range(0, len(data), blocks.SIZE)
    return [blocks.Block(data[at : at + blocks.SIZE], TEST, at // blocks.SIZE) for at in starts]


def write(items):
    """Readings, events, FLUSH, and REOPEN: a flush, and then a new writer as after a power cut."""
    writer, data = Writer(TEST), b""
    for item in items:
        if isinstance(item, Event):
            writer.add_event(item)
        elif isinstance(item, list):
            writer.add_reading(item)
        else:
            data += writer.take()
        if item == REOPEN and data:
            writer = Writer(TEST, split(data)[-1])
            for place, logged in placed_events(data):
                writer.owe_echoes(place, logged)
    return data + writer.take()


def readings_in(data):
    return [found for block in split(data) for found in block.readings()]


def placed_events(data):
    found = split(data)
    return list(filter(None, scan_events(found.__getitem__, len(found))))


def plain(events):
    """Events in a form that compares."""
    return [
        (e.kind, e.time_ms, {k: v for k, v in e.fields.items() if v is not None}) for e in events
    ]


def events_in(data):
    return plain(logged for _, logged in placed_events(data))
