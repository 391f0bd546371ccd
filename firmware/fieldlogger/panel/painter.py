"""Keeps the display up to date, one changed line at a time, so that no sample waits for it."""

from . import font, screens

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..drivers.ssd1306 import SSD1306

_REFRESH_MS = 1000
_TURN_MS = 5000  # for each part of a long sentence


class Painter:
    def __init__(self, display: "SSD1306", describe: "Callable[[screens.View], None]") -> None:
        self._display = display
        self._describe = describe
        self._view = screens.View()
        self._view_age_ms = _REFRESH_MS
        self._page = (screens.LEVEL, 0)
        self._page_age_ms = 0
        self._subject: object = None  # what `_wanted` was composed for
        self._wanted: screens.Lines = []
        self._shown: list[tuple[str, int] | None] = []
        self._unsent = False

    @property
    def on_last_page(self) -> bool:
        return self._page[0] == screens.LOGGER and not self._display.fault

    def home(self) -> None:
        self._page = (screens.LEVEL, 0)
        self._view_age_ms = _REFRESH_MS

    def next_page(self, state: str) -> None:
        pages = screens.pages(state, self._view)
        self._page = pages[(self._position(pages) + 1) % len(pages)]
        self._page_age_ms = 0
        self._subject = None

    def darken(self) -> None:
        if self._display.lit and not self._display.fault:
            self._display.light(False)

    def step(
        self, passed_ms: int, state: str, action: "str | None", armed: "bool | None", notice: str
    ) -> int:
        """Do one small thing; return the ms until the next. `armed` is None but during a hold."""
        if self._display.fault:
            return _REFRESH_MS
        self._view_age_ms += passed_ms
        self._page_age_ms += passed_ms
        subject = (state, action, armed, notice)
        if self._view_age_ms >= _REFRESH_MS and self._is_drawn():
            self._view_age_ms = 0
            self._subject = None
            self._view = screens.View()
            self._describe(self._view)
        elif subject != self._subject:
            self._subject = subject
            self._wanted = self._compose(state, action, armed, notice)
            self._unsent = True
        elif not self._draw_a_line():
            return max(_REFRESH_MS - self._view_age_ms, 0)
        return 0

    def _position(self, pages: "list[tuple[str, int]]") -> int:
        if self._page not in pages:
            self._page = pages[0]
        return pages.index(self._page)

    def _compose(
        self, state: str, action: "str | None", armed: "bool | None", notice: str
    ) -> "screens.Lines":
        if action and armed is not None:
            return screens.holding(action, armed)
        if notice:
            return screens.message(notice)
        page = self._position(screens.pages(state, self._view))
        return screens.screen(state, self._view, page, action, self._page_age_ms // _TURN_MS)

    def _is_drawn(self) -> bool:
        """A busy logger must finish one picture before it asks for the next."""
        return not self._display.drawn or self._shown == self._wanted

    def _draw_a_line(self) -> bool:
        display = self._display
        if not display.drawn:
            self._shown = [None] * len(self._wanted)
            display.drawn = self._unsent = True
        for row, line in enumerate(self._wanted):
            if line != self._shown[row]:
                font.draw(display.columns, *line)
                display.show(row)
                self._shown[row] = line
                return True
        if self._unsent:
            # Even when lit: it is how an unplugged display is noticed while nothing changes.
            self._unsent = False
            display.light(True)
        return False
