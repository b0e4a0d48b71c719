"""The panel of scrolling traces."""

import numpy as np

from realtime.display.model.axes import Plot, panel, round_up
from realtime.display.model.frame import ShownSensor
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import MUTED, WARNING, Colour, faded
from realtime.display.model.trace_buffer import SPAN_S, TraceBuffer
from realtime.text.wording import unit_text

_LEAST_FILL = 0.3
"""A trace gets a finer scale once it fills less than this share of its own."""
_HEADROOM = 1.1
_FLAT = 1e-9
_MOST_SAMPLES_PER_COLUMN = 3


class Traces:
    """Draws a row for each sensor. It remembers each row's scale, which moves in steps and only when it must."""

    def __init__(self) -> None:
        self._scales: dict[str, float] = {}

    def draw_background(self, sketch: Sketch, box: Box) -> None:
        """The title and the time axis, which need not be drawn again for each new sample."""
        panel(sketch, box, "Traces", "raw, less the mean, along the principal axis")
        _whole_plot(sketch, box).axes("s", {})

    def draw(self, sketch: Sketch, box: Box, sensors: list[ShownSensor], buffer: TraceBuffer) -> None:
        """The traces, and the markers across them."""
        whole = _whole_plot(sketch, box)
        if sensors:
            equal_shares = [1] * len(sensors)
            for shown, row in zip(sensors, whole.area.rows(*equal_shares, gap=2), strict=True):
                self._draw_row(sketch, row, shown, buffer)
        for time_s, text in buffer.markers():
            x = float(whole.x(time_s))
            room = max(20, x - box.left - 8)
            sketch.polyline(x, [whole.area.top, whole.area.bottom], faded(WARNING, 0.7), 1)
            sketch.text(text, x - 4, whole.area.bottom - 4, 13, WARNING, align=RIGHT, room=room)

    def _draw_row(self, sketch: Sketch, row: Box, shown: ShownSensor, buffer: TraceBuffer) -> None:
        times_s, values = buffer.trace(shown)
        scale = self._scale_for(shown.sensor.name, values)
        below_label = row.inset(0, min(16, row.height / 3), 0, 0)
        _draw_trace(Plot(sketch, below_label, (-SPAN_S, 0), (-scale, scale)), times_s, values, shown.colour)
        baseline = row.top + 13
        name_end = sketch.text(shown.sensor.name, row.left + 4, baseline, 13, shown.colour, room=row.width / 2)
        room = row.left + 0.75 * row.width - name_end
        sketch.text(", ".join(shown.artefacts), name_end + 10, baseline, 13, WARNING, bold=True, room=room)
        sketch.text(f"±{scale:g} {unit_text(shown.sensor.unit)}", row.right - 4, baseline, 12, MUTED, align=RIGHT)

    def _scale_for(self, name: str, values: np.ndarray) -> float:
        peak = float(np.fmax.reduce(np.abs(values), initial=0.0))
        scale = self._scales.get(name)
        if scale is None or not _LEAST_FILL * scale <= peak <= scale:
            scale = round_up(_HEADROOM * peak) if peak > _FLAT else 1.0
            self._scales[name] = scale
        return scale


def _whole_plot(sketch: Sketch, box: Box) -> Plot:
    return Plot(sketch, box.inset(14, 30, 22, 24), (-SPAN_S, 0), (0, 1))


def _draw_trace(plot: Plot, times_s: np.ndarray, values: np.ndarray, colour: Colour) -> None:
    if len(times_s) <= _MOST_SAMPLES_PER_COLUMN * int(plot.area.width):
        plot.curve(times_s, values, colour, 1.5)
        return
    # There are more samples than the screen can show, so each column is filled from its lowest to its highest value.
    column_of_sample = np.floor(plot.x(times_s))
    first_samples = np.flatnonzero(np.diff(column_of_sample, prepend=-1))  # (columns,)
    next_values = np.append(values[1:], values[-1])  # taken in too, so that neighbouring columns touch
    high = np.fmax.reduceat(np.fmax(values, next_values), first_samples)
    low = np.fmin.reduceat(np.fmin(values, next_values), first_samples)
    left = column_of_sample[first_samples]
    plot.sketch.rectangles(left, plot.y(high) - 0.5, left + 1, plot.y(low) + 0.5, colour)
