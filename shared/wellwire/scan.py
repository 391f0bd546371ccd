"""Going through a log's events in order, making good those of a damaged block."""

from wellwire import blocks, events

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from wellwire.blocks import Block
    from wellwire.events import Event

# The farthest echo is due 9 blocks on, and a crowd of others can push it a little further.
ECHO_REACH = 12


def scan_events(
    block_at: "Callable[[int], Block]", count: int
) -> "Iterator[tuple[int, Event] | None]":
    """Each event of `count` blocks, with its place in the log.

    None comes after every block read, so that a board can turn to its sensor in between.
    """
    for number in range(count):
        block = block_at(number)
        found = dict(block.events())
        if not block.whole:
            for later in range(number + 1, min(count, number + 1 + ECHO_REACH)):
                yield None
                for place, body in block_at(later).events(echoes=True):
                    if place // blocks.SIZE == number:
                        found[place] = body
        for place in sorted(found):
            yield place, events.decode(found[place])
        yield None
