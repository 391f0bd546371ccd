"""Points and lines on each method's own axes, for a report to draw."""

from math import exp

from wellmath.line import Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from wellmath.nrate import Bow
    from wellmath.points import Points


class Trace:
    """One well's points, whether the estimate uses each, and the line or bow through them.

    x is meant for a logarithmic axis. `well` counts the wells as given; `n` is the bow's.
    """

    def __init__(self, well: int, n: "float | None" = None) -> None:
        self.well, self.n = well, n
        self.x: list[float] = []
        self.y: list[float] = []
        self.used: list[bool] = []
        self.line_x: list[float] = []
        self.line_y: list[float] = []

    def draw(
        self,
        marks: "list[tuple[float, float, bool]]",
        line: "list[tuple[float, float]]",
        axes: "Callable[[float, float], tuple[float, float]]",
    ) -> "Trace":
        """Fill in the trace; `axes` takes x and y of `Points` to ln x and y of the plot."""
        for x, y, used in marks:
            log_x, height = axes(x, y)
            # Just after a deep cut in the rate, superposition time is off any scale.
            if abs(log_x) < 100:
                self.x.append(exp(log_x))
                self.y.append(height)
                self.used.append(used)
        for x, y in line:
            log_x, height = axes(x, y)
            self.line_x.append(exp(max(-100.0, min(100.0, log_x))))
            self.line_y.append(height)
        return self


def line_through(points: "Points", rows: list[int], slope: float) -> Line:
    """The line of that slope through the middle of those rows."""
    x = sum(points.x[row] for row in rows) / len(rows)
    y = sum(points.y[row] for row in rows) / len(rows)
    return Line(x, y, slope)


def bow_curve(bow: "Bow") -> list[tuple[float, float]]:
    """The matched bow, from well before its apex to well after."""
    reach = 1.2 if bow.n > 1 else 2.0 if bow.n == 1 else 3.0
    xs = [bow.apex + reach * (i / 20 - 1) for i in range(51)]
    return [(x, bow.at(x)) for x in xs]
