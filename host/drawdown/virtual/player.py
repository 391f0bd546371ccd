"""Playing a scenario at a pace that can be watched: each tenfold of time takes as long."""

import threading
import time
from collections.abc import Callable
from typing import Self

from drawdown.errors import DrawdownError
from drawdown.virtual.board import VirtualBoard

DECADE_S = 15.0

_TICK_S = 0.1
_LONGEST_TICK_S = 0.25
_OPENING_S = 3.0
# The first seconds after a mark pass as quickly as those around this time after it.
_FIRST_S = 5.0
# The clock is held just short of a record's end, so that the sensor still has a level to give.
_SHORT_OF_END_S = 1.0


class Player:
    """Runs a board's clock, and marks the scenario's rates until somebody else marks one."""

    def __init__(
        self, board: VirtualBoard, mark: Callable[[float], None], decade_s: float = DECADE_S
    ) -> None:
        self._board, self._mark, self._decade_s = board, mark, decade_s
        self.waiting = False
        """Whether the clock stands at the end."""
        self._script = list(board.scenario.rates)
        self._marked = 0
        self._closing = threading.Event()
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join()

    def check(self) -> None:
        """Raise whatever has stopped the board."""
        if failure := self._failure or self._board.failure:
            raise failure

    def _run(self) -> None:
        # Time for a browser to open, so that the start is seen.
        self._closing.wait(_OPENING_S * self._decade_s / DECADE_S)
        last = time.monotonic()
        try:
            while not self._closing.wait(_TICK_S):
                now = time.monotonic()
                # A slow laptop slows the show down, or the board would have no time to answer.
                self._play(min(now - last, _LONGEST_TICK_S))
                last = now
        except Exception as error:
            self._failure = error

    def _play(self, real_s: float) -> None:
        board, marks, elapsed = self._board, self._board.marks, self._board.elapsed or 0.0
        if len(marks) != self._marked:
            self._script = []
        until = self._script[0][0] if self._script else self._end(marks)
        due = elapsed >= until - 0.001
        self.waiting = due and not self._script
        if self._script and due:
            self._mark_next()
        elif not marks:
            board.advance(real_s)
        else:
            since = max(elapsed - marks[-1][0], _FIRST_S)
            step = since * (10 ** (real_s / self._decade_s) - 1)
            board.advance(min(max(step, self._first_reading() - elapsed), until - elapsed))

    def _mark_next(self) -> None:
        try:
            self._mark(self._script[0][1])
        except DrawdownError:
            self._board.advance(_TICK_S)  # the line was busy, or the test has been ended
        else:
            self._marked += 1
            del self._script[0]

    def _first_reading(self) -> float:
        """A record has no level to give before this, and the logger would call that a fault."""
        scenario = self._board.scenario
        if scenario.well.record is None:
            return 0.0
        times = scenario.well.record.time - scenario.zero
        return float(times[times > 0][0]) + _FIRST_S

    def _end(self, marks: list[tuple[float, float]]) -> float:
        """A simulated well is given time to answer a visitor's mark."""
        scenario = self._board.scenario
        end = scenario.end - _SHORT_OF_END_S
        visited = len(marks) > self._marked and not scenario.replays
        return max(end, 2 * marks[-1][0]) if visited else end
