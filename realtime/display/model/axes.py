"""A titled panel with axes, which maps data to design units."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from realtime.display.model.font import text_width
from realtime.display.model.shapes import Box, Quads, Sketch
from realtime.display.model.style import GRID, MUTED, PANEL, Colour

Range = tuple[float, float]
PHASE_TICKS = {-math.pi: "−π", -math.pi / 2: "−π/2", 0.0: "0", math.pi / 2: "π/2", math.pi: "π"}
_VIRIDIS = np.array([[24, 29, 37], [68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]])


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(max(value, 1e-30)))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= value * (1 - 1e-9))


def ticks(span: Range, most: int = 6) -> dict[float, str]:
    step = round_up((span[1] - span[0]) / most)
    values = step * np.arange(math.ceil(span[0] / step - 1e-9), math.floor(span[1] / step + 1e-9) + 1)
    return {value: f"{value + 0.0:g}".replace("-", "−") for value in values.tolist()}


def heat(shares: np.ndarray) -> np.ndarray:
    """Values from 0 to 1 as RGBA bytes on a scale that brightens evenly. NaN is transparent."""
    stops = np.array([0, 0.1, 0.325, 0.55, 0.775, 1])
    channels = [np.interp(np.nan_to_num(shares), stops, values) for values in _VIRIDIS.T]
    return np.stack([*channels, 255 * ~np.isnan(shares)], axis=-1).astype(np.uint8)


def panel(sketch: Sketch, box: Box, title: str, note: str = "") -> None:
    sketch.box(box, PANEL)
    end = sketch.text(title, box.left + 10, box.top + 20, 15, bold=True, room=box.width - 20)
    if note and box.right - end > 60:
        sketch.text(note, end + 10, box.top + 20, 13, MUTED, room=box.right - end - 18)


def legend(sketch: Sketch, box: Box, entries: Sequence[tuple[str, Colour]], most_rows: int = 3) -> float:
    """Names in their colours under a panel's title. Returns the height that they take."""
    x, row = box.left + 10, 0
    for text, colour in entries:
        if x > box.left + 10 and x + text_width(text, 12) > box.right - 8:
            x, row = box.left + 10, row + 1
        if row >= most_rows:
            return 15.0 * most_rows
        x = sketch.text(text, x, box.top + 37 + 15 * row, 12, colour, room=box.right - 8 - x) + 12
    return 15.0 * (row + 1) if entries else 0.0


class Plot:
    def __init__(self, sketch: Sketch, area: Box, x_range: Range, y_range: Range) -> None:
        self.sketch, self.area, self.x_range, self._y_range = sketch, area, x_range, y_range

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
        y_ticks: Mapping[float, str] | None = None,
        entries: Sequence[tuple[str, Colour]] = (),
    ) -> "Plot":
        panel(sketch, box, title, note)
        plot = cls(sketch, box.inset(44, 34 + legend(sketch, box, entries), 22, 24), x_range, y_range)
        plot.grid(x_unit, y_ticks or ticks(y_range, int(np.clip(plot.area.height // 22, 2, 5))))
        return plot

    def grid(self, x_unit: str | None, y_ticks: Mapping[float, str]) -> None:
        """Grid lines with their numbers; the last number along x carries the unit, and None leaves them out."""
        area, sketch = self.area, self.sketch
        x_ticks = ticks(self.x_range, int(np.clip(area.width // 45, 2, 8)))
        xs, ys = self.x(list(x_ticks)), self.y(list(y_ticks))
        sketch.rectangles(xs - 0.5, area.top, xs + 0.5, area.bottom, GRID)
        sketch.rectangles(area.left, ys - 0.5, area.right, ys + 0.5, GRID)
        for x, text in zip(xs, x_ticks.values() if x_unit is not None else (), strict=False):
            sketch.text(f"{text} {x_unit}".strip() if x == xs[-1] else text, x, area.bottom + 16, 12, MUTED, align=0.5)
        for y, text in zip(ys, y_ticks.values(), strict=True):
            sketch.text(text, area.left - 6, y + 4, 12, MUTED, align=1)

    def x(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(np.interp(np.asarray(values, float), self.x_range, (self.area.left, self.area.right)))

    def y(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(np.interp(np.asarray(values, float), self._y_range, (self.area.bottom, self.area.top)))

    def line(self, x: ArrayLike, y: ArrayLike, colour: Colour, width: float = 2.0) -> None:
        inside = np.asarray(x) <= self.x_range[1] + 1e-9
        self.sketch.line(np.where(inside, self.x(x), np.nan), self.y(y), colour, width)

    def dashes(self, x: np.ndarray, y: np.ndarray, colour: Colour) -> None:
        inside = x <= self.x_range[1] + 1e-9
        path = self.x(x[inside]) + 1j * self.y(y[inside])
        length = np.append(0.0, np.cumsum(np.abs(np.diff(path))))
        points = np.interp(np.arange(0, length[-1], 3.0), length, path)
        self.sketch.line(np.where(np.arange(len(points)) % 3 == 2, np.nan, points.real), points.imag, colour, 1.5)

    def dots(self, x: ArrayLike, y: ArrayLike, radius: float, colour: Colour) -> None:
        self.sketch.dots(self.x(x), self.y(y), radius, colour)

    def bars(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: Colour, width: float = 2.0) -> None:
        self.sketch.rectangles(self.x(x) - width / 2, self.y(high), self.x(x) + width / 2, self.y(low), colour)

    def band(self, x: np.ndarray, low: np.ndarray, high: np.ndarray, colour: Colour) -> None:
        lower, upper = (np.column_stack([self.x(x), self.y(edge)]) for edge in (low, high))
        self.sketch.shapes.append(Quads(np.stack([lower[:-1], lower[1:], upper[1:], upper[:-1]], axis=1), colour))

    def say(self, text: str) -> None:
        """Why there is nothing to see."""
        area = self.area
        self.sketch.text(
            text,
            area.left + area.width / 2,
            area.top + area.height / 2 - 6,
            15,
            MUTED,
            align=0.5,
            room=area.width,
        )
