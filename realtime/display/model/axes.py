"""A panel's title, legend and axes, and the mapping from data to design units."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from realtime.display.model.font import text_width
from realtime.display.model.shapes import CENTRE, RIGHT, Box, Curve, Quads, Readable, Sketch
from realtime.display.model.style import MUTED, PANEL, RULE, Colour

Range = tuple[float, float]
Ticks = Mapping[float, str]
"""The label of each marked value on an axis."""
LegendEntry = tuple[str, Colour]

PHASE_TICKS = {-math.pi: "−π", -math.pi / 2: "−π/2", 0.0: "0", math.pi / 2: "π/2", math.pi: "π"}

_ROUNDING = 1e-9
_LABEL_SIZE = 12
_LEGEND_ROW_HEIGHT = 15
_MOST_LEGEND_ROWS = 3
_ROOM_PER_X_TICK = 45
_ROOM_PER_Y_TICK = 22
_DASH_STEP = 3.0
"""A dashed curve has a point every so many design units, and every third point is left out."""


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(max(value, 1e-30)))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= value * (1 - _ROUNDING))


def ticks(span: Range, most: int = 6) -> dict[float, str]:
    """Round values that divide the span into at most `most` steps, with their labels."""
    low, high = span
    step = round_up((high - low) / most)
    first = math.ceil(low / step - _ROUNDING)
    last = math.floor(high / step + _ROUNDING)
    values = step * np.arange(first, last + 1)
    return {value: _tick_label(value) for value in values.tolist()}


def _tick_label(value: float) -> str:
    unsigned_zero = value + 0.0
    return f"{unsigned_zero:g}".replace("-", "−")


def panel(sketch: Sketch, box: Box, title: str, note: str = "") -> None:
    """A panel's background and title, with a note after it if there is room."""
    baseline = box.top + 20
    sketch.ground(box, PANEL)
    title_end = sketch.text(title, box.left + 10, baseline, 15, bold=True, room=box.width - 20)
    room = box.right - title_end
    if note and room > 60:
        sketch.text(note, title_end + 10, baseline, 13, MUTED, room=room - 18)


def legend(sketch: Sketch, box: Box, entries: Sequence[LegendEntry], most_rows: int = _MOST_LEGEND_ROWS) -> float:
    """Names in their colours under a panel's title, as many as fit. Returns the height that they take."""
    if not entries:
        return 0.0
    left = box.left + 10
    right = box.right - 8
    x = left
    row = 0
    for text, colour in entries:
        if x > left and x + text_width(text, _LABEL_SIZE) > right:
            x = left
            row += 1
        if row >= most_rows:
            break
        baseline = box.top + 37 + _LEGEND_ROW_HEIGHT * row
        x = sketch.text(text, x, baseline, _LABEL_SIZE, colour, room=right - x) + 12
    return float(_LEGEND_ROW_HEIGHT * min(row + 1, most_rows))


class Plot:
    """Draws data into `area` of a sketch. Values beyond a range are drawn at its edge.

    With the `units` of x and y, a cursor can read it.
    """

    def __init__(
        self, sketch: Sketch, area: Box, x_range: Range, y_range: Range, *, units: tuple[str, str] | None = None
    ) -> None:
        self.readable = Readable(area, x_range, y_range, *(units or ("", "")))
        if units:
            sketch.readables.append(self.readable)
        self.sketch = sketch
        self.area = area
        self.x_range = x_range
        self._y_range = y_range

    @classmethod
    def titled(
        cls,
        sketch: Sketch,
        box: Box,
        title: str,
        note: str,
        x_range: Range,
        y_range: Range,
        *,
        x_unit: str = "Hz",
        y_unit: str = "",
        y_ticks: Ticks | None = None,
        entries: Sequence[LegendEntry] = (),
    ) -> "Plot":
        """Fill the box with a panel, its legend and its axes, and return the plot inside them."""
        panel(sketch, box, title, note)
        legend_height = legend(sketch, box, entries)
        plot = cls(sketch, box.inset(44, 34 + legend_height, 22, 24), x_range, y_range, units=(x_unit, y_unit))
        y_steps = int(np.clip(plot.area.height // _ROOM_PER_Y_TICK, 2, 5))
        plot.axes(x_unit, y_ticks or ticks(y_range, y_steps))
        return plot

    def axes(self, x_unit: str | None, y_ticks: Ticks) -> None:
        """A rule and a label at each tick. The last label along x carries `x_unit`; with None, x has no labels."""
        area = self.area
        x_steps = int(np.clip(area.width // _ROOM_PER_X_TICK, 2, 8))
        x_ticks = ticks(self.x_range, x_steps)
        xs = self.x(list(x_ticks))
        ys = self.y(list(y_ticks))
        self.sketch.rectangles(xs - 0.5, area.top, xs + 0.5, area.bottom, RULE)
        self.sketch.rectangles(area.left, ys - 0.5, area.right, ys + 0.5, RULE)
        if x_unit is not None:
            for x, number in zip(xs, x_ticks.values(), strict=True):
                label = f"{number} {x_unit}".strip() if x == xs[-1] else number
                self.sketch.text(label, x, area.bottom + 16, _LABEL_SIZE, MUTED, align=CENTRE)
        for y, label in zip(ys, y_ticks.values(), strict=True):
            self.sketch.text(label, area.left - 6, y + 4, _LABEL_SIZE, MUTED, align=RIGHT)

    def x(self, values: ArrayLike) -> np.ndarray:
        """Values along x in design units."""
        return np.asarray(np.interp(np.asarray(values, float), self.x_range, (self.area.left, self.area.right)))

    def y(self, values: ArrayLike) -> np.ndarray:
        """Values along y in design units."""
        return np.asarray(np.interp(np.asarray(values, float), self._y_range, (self.area.bottom, self.area.top)))

    def _is_before_end(self, x: ArrayLike) -> np.ndarray:
        _, end = self.x_range
        return np.asarray(np.asarray(x) <= end + _ROUNDING)

    def curve(self, x: ArrayLike, y: ArrayLike, colour: Colour, width: float = 2.0, *, name: str | None = "") -> None:
        """A curve through the points, up to the end of the x range. A cursor reads it unless its `name` is None."""
        if name is not None:
            self.let_read(x, y, colour, name)
        xs = np.where(self._is_before_end(x), self.x(x), np.nan)
        self.sketch.polyline(xs, self.y(y), colour, width)

    def let_read(self, x: ArrayLike, y: ArrayLike, colour: Colour, name: str = "", unit: str = "") -> None:
        """Have a cursor read these points, however they are drawn."""
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        self.readable.curves.append(Curve(xs, ys, colour, name, unit))

    def dashes(self, x: np.ndarray, y: np.ndarray, colour: Colour) -> None:
        """A dashed curve, whose dashes are equally long however steep it is."""
        inside = self._is_before_end(x)
        path = self.x(x[inside]) + 1j * self.y(y[inside])
        travelled = np.append(0.0, np.cumsum(np.abs(np.diff(path))))
        points = np.interp(np.arange(0, travelled[-1], _DASH_STEP), travelled, path)
        is_gap = np.arange(len(points)) % 3 == 2
        self.sketch.polyline(np.where(is_gap, np.nan, points.real), points.imag, colour, 1.5)

    def dots(self, x: ArrayLike, y: ArrayLike, radius: float, colour: Colour) -> None:
        """A dot at each point. `radius` is in design units."""
        self.sketch.dots(self.x(x), self.y(y), radius, colour)

    def bars(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: Colour, width: float = 2.0) -> None:
        """An upright bar from `low` to `high` at each x. `width` is in design units."""
        centres = self.x(x)
        self.sketch.rectangles(centres - width / 2, self.y(high), centres + width / 2, self.y(low), colour)

    def band(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: Colour) -> None:
        """Fill the space between two curves."""
        lower = np.column_stack([self.x(x), self.y(low)])  # (points, 2)
        upper = np.column_stack([self.x(x), self.y(high)])
        corners = np.stack([lower[:-1], lower[1:], upper[1:], upper[:-1]], axis=1)
        self.sketch.shapes.append(Quads(corners, colour))

    def say(self, text: str) -> None:
        """Say in the middle of the plot why there is nothing to see."""
        area = self.area
        self.sketch.text(text, area.centre_x, area.centre_y - 6, 15, MUTED, align=CENTRE, room=area.width)
