"""The cursor that follows the mouse over any plot and reads it, and a second one that a click pins down."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from realtime.display.model.font import text_width
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box, Curve, Readable, Sketch
from realtime.display.model.style import BACKGROUND, MUTED, RULE, TEXT, Colour, faded
from realtime.text.wording import measure_text, time_text

_TEXT_SIZE = 13
_LINE_HEIGHT = 18
_PADDING = 7
_FROM_POINTER = 14
_MOST_CURVES = 6
_REACH = 12.0
"""A curve is read if it has a point within so many design units of the cursor, or passes through it."""

Line = tuple[str, Colour]


class _Pin(NamedTuple):
    """A value along x, on the plots that have this unit."""

    x: float
    unit: str


class Cursors:
    """Follows the pointer, and draws over the sketches whose plots it reads."""

    def __init__(self) -> None:
        self._place: tuple[float, float] | None = None
        self._pin: _Pin | None = None

    @property
    def state(self) -> object:
        """Changes when the cursors need drawing again."""
        return self._place, self._pin

    def follow(self, pointer: Pointer) -> None:
        """Move the cursor with the pointer."""
        self._place = None if pointer.gesture is Gesture.LEAVE else (pointer.x, pointer.y)

    def toggle_pin(self, sketches: Sequence[Sketch]) -> None:
        """Pin the second cursor where the pointer is, or take it away."""
        plot = self._plot_under(sketches)
        if self._pin or not (plot and self._place):
            self._pin = None
        else:
            self._pin = _Pin(plot.x_at(self._place[0]), plot.x_unit)

    def draw(self, sketch: Sketch, screen: Box, sketches: Sequence[Sketch]) -> None:
        """A line through all plots that share the axis of the one under the pointer, and what it reads there."""
        plot = self._plot_under(sketches)
        if plot is None or self._place is None:
            return
        x, y = self._place
        pin = self._pin if self._pin and self._pin.unit == plot.x_unit else None
        for other in _all_plots(sketches):
            if (other.area.left, other.x_range) == (plot.area.left, plot.x_range):
                _draw_upright(sketch, other, plot.x_at(x), faded(TEXT, 0.6))
                if pin:
                    _draw_upright(sketch, other, pin.x, TEXT)
        _draw_label(sketch, screen, x, y, _readings(plot, x, y, pin))

    def _plot_under(self, sketches: Sequence[Sketch]) -> Readable | None:
        """The room above a plot, where its label may stand, counts too."""
        if self._place is None:
            return None
        near = [plot for plot in _all_plots(sketches) if plot.area.inset(0, -_LINE_HEIGHT, 0, 0).holds(*self._place)]
        return min(near, key=lambda plot: plot.area.top, default=None)


def _all_plots(sketches: Sequence[Sketch]) -> list[Readable]:
    return [plot for sketch in sketches for plot in sketch.readables]


def _draw_upright(sketch: Sketch, plot: Readable, value: float, colour: Colour) -> None:
    low, high = plot.x_range
    if low <= value <= high:
        area = plot.area
        sketch.polyline(area.left + (value - low) / (high - low) * area.width, [area.top, area.bottom], colour, 1)


def _readings(plot: Readable, x: float, y: float, pin: _Pin | None) -> list[Line]:
    """The place along x, each curve's value there, the value at the pointer's height, and the distance to the pin."""
    at = plot.x_at(x)
    per_unit = (plot.x_range[1] - plot.x_range[0]) / plot.area.width
    lines = [(time_text(at, per_unit) if plot.x_unit == "s" else measure_text(at, plot.x_unit), TEXT)]
    for curve in plot.curves[:_MOST_CURVES]:
        value = _value_on(curve, at, _REACH * per_unit)
        if np.isfinite(value):
            lines.append((f"{curve.name} {measure_text(value, curve.unit or plot.y_unit)}".strip(), curve.colour))
    height = plot.y_at(y)
    lines.append((f"pointer at {measure_text(height, plot.y_unit)}", MUTED))
    if plot.depth_at and (depth := plot.depth_at(at, height)):
        lines.append((depth, TEXT))
    if pin:
        lines.append((_distance_text(abs(at - pin.x), plot.x_unit), TEXT))
    return lines


def _value_on(curve: Curve, at: float, reach: float) -> float:
    """The value of the curve's nearest point, so that it is one that was measured. NaN beyond the curve's ends."""
    if not len(curve.x) or not curve.x.min() - reach <= at <= curve.x.max() + reach:
        return np.nan
    return float(curve.y[np.argmin(np.abs(curve.x - at))])


def _distance_text(distance: float, unit: str) -> str:
    if unit != "s" or not distance:
        return f"Δ {measure_text(distance, unit)}"
    length = measure_text(1000 * distance, "ms") if distance < 1 else measure_text(distance, "s")
    return f"Δ {length}, or {measure_text(1 / distance, 'Hz')}"


def _draw_label(sketch: Sketch, screen: Box, x: float, y: float, lines: list[Line]) -> None:
    """Below and to the right of the pointer, unless it would leave the screen there."""
    width = max(text_width(text, _TEXT_SIZE) for text, _ in lines) + 2 * _PADDING
    height = _LINE_HEIGHT * len(lines) + _PADDING
    left = x + _FROM_POINTER if x + _FROM_POINTER + width < screen.right else x - _FROM_POINTER - width
    top = min(y + _FROM_POINTER, screen.bottom - height)
    label = Box(left, top, width, height)
    sketch.box(label, RULE)
    sketch.box(label.inset(1, 1, 1, 1), BACKGROUND)
    for row, (text, colour) in enumerate(lines, start=1):
        sketch.text(text, left + _PADDING, top + _LINE_HEIGHT * row - 1, _TEXT_SIZE, colour)
