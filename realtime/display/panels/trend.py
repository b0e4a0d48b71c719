"""The panel of the tremor's size and frequency over the last minutes."""

import math

import numpy as np

from realtime.display.model.axes import Plot, legend, panel, round_up, ticks
from realtime.display.model.frame import Frame, ShownSensor
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import MUTED, WARNING, faded
from realtime.display.model.trend import TREND_S
from realtime.readout.sizes import mm_per_rms
from realtime.text.wording import unit_text

_S_PER_MINUTE = 60
_MINUTES = (-TREND_S / _S_PER_MINUTE, 0.0)
_FREQUENCY_STEP_HZ = 4


def trend_sensors(frame: Frame) -> list[ShownSensor]:
    """The sensors of the cards that can share one scale of size with the first of them."""
    followed = [shown for shown in frame.leads if shown.sensor.kind != "eeg"]
    return [shown for shown in followed if _size_unit(frame, shown) == _size_unit(frame, followed[0])]


def _size_unit(frame: Frame, shown: ShownSensor) -> str:
    unit = None if "unit" in shown.artefacts else shown.sensor.unit
    has_displacement = mm_per_rms(shown.sensor.kind, unit, 1.0, frame.settings.stiffness_n_mm) is not None
    return "mm" if has_displacement else f"{unit_text(shown.sensor.unit)} RMS"


def draw_trend(sketch: Sketch, box: Box, frame: Frame) -> None:
    """Size above and frequency below, with the markers across both."""
    sensors = trend_sensors(frame)
    unit = _size_unit(frame, sensors[0])
    sizes = [shown.trend.displacement_mm if unit == "mm" else shown.trend.rms for shown in sensors]
    largest = np.fmax.reduce(np.concatenate(sizes), initial=0.0)
    size_range = (0.0, round_up(largest) if largest > 0 else 1.0)
    frequency_range = _frequency_range(np.concatenate([shown.trend.frequency_hz for shown in sensors]), frame.top_hz)

    panel(sketch, box, "Trend", f"size in {unit}, and Hz")
    legend_height = legend(sketch, box, [(shown.sensor.name, shown.colour) for shown in sensors], most_rows=1)
    area = box.inset(44, 34 + legend_height, 22, 24)
    size_box, frequency_box = area.rows(1.3, 1, gap=18)
    size_plot = Plot(sketch, size_box, _MINUTES, size_range, units=("min", unit))
    size_plot.axes(None, ticks(size_range, 2))
    frequency_plot = Plot(sketch, frequency_box, _MINUTES, frequency_range, units=("min", "Hz"))
    frequency_plot.axes("min", {hz: f"{hz:g}" for hz in frequency_range})
    sketch.text(unit, size_box.left + 4, size_box.top + 13, 12, MUTED)
    sketch.text("Hz", frequency_box.left + 4, frequency_box.top + 13, 12, MUTED)

    for shown, size in zip(sensors, sizes, strict=True):
        minutes = shown.trend.time_s / _S_PER_MINUTE
        size_plot.curve(minutes, size, shown.colour, 1.5)
        frequency_plot.curve(minutes, shown.trend.frequency_hz, shown.colour, 1.5)
    _draw_markers(size_plot, area, frame.trend_markers)


def _frequency_range(frequencies_hz: np.ndarray, top_hz: float) -> tuple[float, float]:
    """The multiples of 4 Hz on either side of the frequencies, so that the scale seldom moves."""
    known_hz = frequencies_hz[np.isfinite(frequencies_hz)]
    if not len(known_hz):
        return 0.0, top_hz
    low_steps = math.floor(known_hz.min() / _FREQUENCY_STEP_HZ)
    high_steps = math.floor(known_hz.max() / _FREQUENCY_STEP_HZ) + 1
    return _FREQUENCY_STEP_HZ * low_steps, _FREQUENCY_STEP_HZ * high_steps


def _draw_markers(plot: Plot, area: Box, markers: list[tuple[float, str]]) -> None:
    """Each marker's text stands to its left, as far as the one before leaves room."""
    free_from = area.left
    for time_s, text in sorted(markers):
        x = float(plot.x(time_s / _S_PER_MINUTE))
        plot.sketch.polyline(x, [area.top, area.bottom], faded(WARNING, 0.7), 1)
        room = x - free_from - 6
        if room > 20:
            plot.sketch.text(text, x - 3, plot.area.bottom + 14, 12, WARNING, align=RIGHT, room=room)
        free_from = x
