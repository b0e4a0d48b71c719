"""Traces in rows, with their gains: the live panel, and the rows that the review's timeline shares with it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from acquire.channels.sensors import Sensor
from realtime.display.model.axes import Plot, panel
from realtime.display.model.font import text_width
from realtime.display.model.frame import Frame, ShownSensor
from realtime.display.model.gains import Gains
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import CENTRE, RIGHT, Box, Sketch
from realtime.display.model.style import MUTED, RULE, TEXT, WARNING, Colour, faded
from realtime.display.model.trace_buffer import SPAN_S, TraceBuffer
from realtime.text.muscle_text import muscle_note
from realtime.text.wording import unit_text

_MOST_SAMPLES_PER_COLUMN = 3
_LEAST_ROOM_FOR_DOTS = 8
"""Samples that lie so many design units apart each get a dot."""
_DRIFT_S = 0.05
"""Raw EMG is drawn less its moving mean over this long, which takes out what is slower than about 10 Hz."""
_LABEL_HEIGHT = 16
_LOWEST_ROW = 29
_MARGINS = (14, 30, 22, 24)
_BUTTON_WIDTH = 18
_MOST_SCALE_WIDTH = 84


class Row(NamedTuple):
    """One sensor's trace."""

    sensor: Sensor
    colour: Colour
    times_s: np.ndarray
    """(samples,)."""
    values: np.ndarray
    """(samples,), about 0. NaN breaks the line."""
    artefacts: str = ""
    note: str = ""
    is_outline: bool = False
    """The values are no samples, but by turns the lowest and the highest of many."""
    name: str = ""
    """If it is not the sensor's."""


class _Controls(NamedTuple):
    """Where a row and its buttons were last drawn."""

    name: str
    row: Box
    smaller: Box
    larger: Box
    scale: Box


class TraceRows:
    """Draws rows one above the other, and lets the mouse set their gains."""

    def __init__(self) -> None:
        self.gains = Gains()
        self._controls: list[_Controls] = []

    def draw(
        self, sketch: Sketch, area: Box, x_range: tuple[float, float], rows: Sequence[Row], *, gutter: float = 0.0
    ) -> list[Box]:
        """Fill the area with the rows, and return their boxes.

        Each has its name on the left, and its scale with two buttons on the right: above the trace, or else beside
        the area if that has a `gutter` on either side.
        """
        self._controls = []
        if not rows:
            return []
        peaks = {row.sensor.name: float(np.fmax.reduce(np.abs(row.values), initial=0.0)) for row in rows}
        scales = self.gains.scales([row.sensor for row in rows], peaks)
        boxes = area.rows(*[1] * len(rows), gap=2)
        for row, box in zip(rows, boxes, strict=True):
            scale = scales[row.sensor.name]
            unit = unit_text(row.sensor.unit) if row.sensor.unit else ""
            label_height = _LABEL_HEIGHT if row.note or not gutter else 0
            trace_box = box.inset(0, min(label_height, box.height / 2), 0, 0)
            _draw_trace(Plot(sketch, trace_box, x_range, (-scale, scale), units=("s", unit)), row)
            whole_row = box.inset(-gutter, 0, -gutter, 0)
            controls = self._draw_gain(sketch, whole_row, row.sensor.name, f"±{scale:g} {unit}".strip())
            self._controls.append(controls)
            if gutter:
                _draw_label_beside(sketch, box, gutter, row)
            else:
                _draw_label_above(sketch, box._replace(width=controls.scale.left - box.left), row)
        return boxes

    def _draw_gain(self, sketch: Sketch, row: Box, name: str, scale_text: str) -> _Controls:
        larger = Box(row.right - _BUTTON_WIDTH, row.top, _BUTTON_WIDTH, _LABEL_HEIGHT)
        smaller = larger._replace(left=larger.left - _BUTTON_WIDTH - 2)
        for button, sign in ((smaller, "−"), (larger, "+")):
            sketch.box(button, RULE)
            sketch.text(sign, button.centre_x, row.top + 13, 13, TEXT, align=CENTRE)
        is_fixed = self.gains.is_fixed(name)
        width = min(_MOST_SCALE_WIDTH, text_width(scale_text, 12, is_fixed))
        ink = TEXT if is_fixed else MUTED
        sketch.text(scale_text, smaller.left - 6, row.top + 13, 12, ink, bold=is_fixed, align=RIGHT, room=width)
        return _Controls(name, row, smaller, larger, Box(smaller.left - 6 - width, row.top, width, _LABEL_HEIGHT))

    def press(self, x: float, y: float) -> bool:
        """Answer a press on a button, or on a scale that was set, which lets that go. Returns whether it was one."""
        for each in self._controls:
            if each.scale.holds(x, y):
                self.gains.release(each.name)
                return True
            if each.larger.holds(x, y) or each.smaller.holds(x, y):
                self.gains.step(each.name, magnify=each.larger.holds(x, y))
                return True
        return False

    def turn_wheel(self, pointer: Pointer) -> None:
        """A whole notch over a row is a step of its gain."""
        for each in self._controls:
            if pointer.gesture is Gesture.WHEEL and abs(pointer.notches) >= 1 and each.row.holds(pointer.x, pointer.y):
                self.gains.step(each.name, magnify=pointer.notches > 0)


class Traces:
    """The panel of the live traces, which show the last `sweep_s`."""

    def __init__(self) -> None:
        self.rows = TraceRows()
        self.sweep_s = SPAN_S

    @staticmethod
    def fit_in(box: Box, count: int) -> bool:
        """Whether so many traces can still be read in a panel of this size."""
        return box.inset(*_MARGINS).height >= count * _LOWEST_ROW

    def draw_background(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        """The title and the time axis, which need not be drawn again for each new sample."""
        if frame.shows_emg:
            panel(sketch, box, "EMG", "raw, less its drift; click for a second cursor, to measure a burst")
        else:
            panel(sketch, box, "Traces", "raw, less the mean, along the principal axis")
        self._whole_plot(sketch, box).axes("s", {})

    def draw(self, sketch: Sketch, box: Box, frame: Frame, buffer: TraceBuffer) -> None:
        """The traces, and the markers across them."""
        whole = self._whole_plot(sketch, box)
        rows = [self._row(shown, frame, buffer) for shown in frame.sensors]
        self.rows.draw(sketch, whole.area, whole.x_range, rows)
        free_from = box.left
        for time_s, text in sorted(buffer.markers(self.sweep_s)):
            x = float(whole.x(time_s))
            sketch.polyline(x, [whole.area.top, whole.area.bottom], faded(WARNING, 0.7), 1)
            if x - free_from > 28:
                sketch.text(text, x - 4, whole.area.bottom - 4, 13, WARNING, align=RIGHT, room=x - free_from - 8)
            free_from = x

    def _row(self, shown: ShownSensor, frame: Frame, buffer: TraceBuffer) -> Row:
        times_s, values = buffer.trace(shown, span_s=self.sweep_s)
        note = ""
        if frame.shows_emg:
            values = without_drift(shown.sensor, times_s, values)
            note = muscle_note(shown.sensor, [each.sensor for each in frame.sensors], frame.result)
        return Row(shown.sensor, shown.colour, times_s, values, ", ".join(shown.artefacts), note)

    def _whole_plot(self, sketch: Sketch, box: Box) -> Plot:
        return Plot(sketch, box.inset(*_MARGINS), (-self.sweep_s, 0), (0, 1))


def without_drift(sensor: Sensor, times_s: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Raw EMG less its moving mean, and any other signal as it is. The arrays are (samples,)."""
    if sensor.kind != "emg" or len(times_s) < 2 or times_s[-1] <= times_s[0]:
        return values
    length = max(3, round(_DRIFT_S * len(times_s) / (times_s[-1] - times_s[0])))
    is_known = np.isfinite(values)
    sums = uniform_filter1d(np.where(is_known, values, 0.0), length)
    shares = uniform_filter1d(is_known.astype(float), length)
    return np.asarray(values - sums / np.maximum(shares, 1 / length))


def _draw_label_beside(sketch: Sketch, box: Box, gutter: float, row: Row) -> None:
    """The artefacts stand under the name. In a row too low for that, a mark after the name stands for them."""
    left = box.left - gutter + 4
    name_end = sketch.text(row.name or row.sensor.name, left, box.top + 13, 13, row.colour, room=gutter - 18)
    if box.height >= 2 * _LABEL_HEIGHT - 3:
        sketch.text(row.artefacts, left, box.top + 27, 12, WARNING, bold=True, room=gutter - 8)
    elif row.artefacts:
        sketch.text("!", name_end + 4, box.top + 13, 13, WARNING, bold=True)
    sketch.text(row.note, box.left + 4, box.top + 13, 13, TEXT, room=box.width - 8)


def _draw_label_above(sketch: Sketch, box: Box, row: Row) -> None:
    baseline = box.top + 13
    x = sketch.text(row.name or row.sensor.name, box.left + 4, baseline, 13, row.colour, room=0.6 * box.width)
    for text, colour in ((row.artefacts, WARNING), (row.note, TEXT)):
        if text and box.right - x > 40:
            x = sketch.text(text, x + 10, baseline, 13, colour, bold=colour == WARNING, room=box.right - x - 16)


def _draw_trace(plot: Plot, row: Row) -> None:
    times_s, values = row.times_s, row.values
    if not len(times_s):
        return
    if not row.is_outline and len(times_s) <= _MOST_SAMPLES_PER_COLUMN * int(plot.area.width):
        plot.curve(times_s, values, row.colour, 1.5)
        if len(times_s) * _LEAST_ROOM_FOR_DOTS <= plot.area.width:
            plot.dots(times_s, values, 2.5, row.colour)
        return
    # There are more samples than the screen can show, so each column is filled from its lowest to its highest value.
    column_of_sample = np.floor(plot.x(times_s))
    first_samples = np.flatnonzero(np.diff(column_of_sample, prepend=-1))  # (columns,)
    next_values = np.append(values[1:], values[-1])  # taken in too, so that neighbouring columns touch
    high = np.fmax.reduceat(np.maximum(values, next_values), first_samples)
    low = np.fmin.reduceat(np.minimum(values, next_values), first_samples)
    left = column_of_sample[first_samples]
    right = np.append(left[1:], left[-1] + 1) if row.is_outline else left + 1
    plot.sketch.rectangles(left, plot.y(high) - 0.5, right, plot.y(low) + 0.5, row.colour)
    if not row.is_outline:
        plot.let_read(times_s, values, row.colour)
