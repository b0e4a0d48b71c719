"""What the subject sees: one quantity as a bar and a trace, and the target to hold it on."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from realtime.display.model.axes import Plot, ticks
from realtime.display.model.frame import ShownSensor
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, GOOD, PANEL, STALE, TEXT, WARNING
from realtime.display.model.trace_buffer import SPAN_S, TraceBuffer
from realtime.text.wording import number_text, unit_text

_ON_TARGET_SHARE = 0.05
"""A value this close to the target, as a share of it, counts as holding it."""
_READING_S = 0.15
"""The bar and the number show the mean over this long."""
_LINEAR_FOR_HOLDING = 1.25
_LINEAR_FOR_STAYING_BELOW = 2.0
"""Up to this multiple of the target the scale is linear."""
_LINEAR_SHARE = 0.8
"""Of the height. All larger values are pressed into the rest, so that none is cut off."""
_PRESSED_TICKS = (1.5, 4)
"""In multiples of where the linear part ends."""
_ENOUGH_POINTS = 1500


def draw_target(
    sketch: Sketch,
    box: Box,
    times_s: np.ndarray,
    values: np.ndarray,
    target: float,
    unit: str | None,
    *,
    stay_below: bool = False,
) -> None:
    """A quantity against the target to hold it at or, with `stay_below`, to keep it under.

    `times_s` and `values` have the shape (samples,), and now is 0 s. The scale follows from the target alone, so it
    never moves.
    """
    linear_top = target * (_LINEAR_FOR_STAYING_BELOW if stay_below else _LINEAR_FOR_HOLDING)
    height_of = partial(_height, linear_top=linear_top)
    scale = (0.0, 1.0)
    unit_label = unit_text(unit) if unit else ""
    sketch.ground(box, PANEL)
    trace_box, bar_box = box.inset(60, 20, 20, 36).columns(5, 1, gap=24)
    text_x = trace_box.left + 14

    trace = Plot(sketch, trace_box, (-SPAN_S, 0), scale)
    labels = ticks((0.0, linear_top), 4) | {each * linear_top: f"{each * linear_top:.3g}" for each in _PRESSED_TICKS}
    trace.axes("s", {float(height_of(value)): label for value, label in labels.items()})
    step = max(1, len(times_s) // _ENOUGH_POINTS)
    trace.curve(times_s[::step], height_of(values[::step]), FIRST, 3)

    reading = _reading(times_s, values)
    if reading is None:
        sketch.text("no signal", text_x, trace_box.top + 46, 44, STALE, bold=True)
    else:
        is_met = reading <= target if stay_below else abs(reading / target - 1) <= _ON_TARGET_SHARE
        bar = Plot(sketch, bar_box, (0, 1), scale)
        bar.bars(np.array([0.5]), np.zeros(1), height_of([reading]), GOOD if is_met else FIRST, bar_box.width)
        sketch.text(f"{number_text(reading, 3)} {unit_label}", text_x, trace_box.top + 46, 44, TEXT, bold=True)

    target_y = float(trace.y(height_of(target)))
    task = "stay below" if stay_below else "hold at"
    sketch.polyline([trace_box.left, bar_box.right], target_y, WARNING, 3)
    sketch.text(f"{task} {target:g} {unit_label}", text_x, target_y - 34, 22, WARNING, bold=True)


def _height(values: ArrayLike, linear_top: float) -> np.ndarray:
    """As a share of the plot's. It rises with the value for ever, and never reaches 1."""
    relative = np.asarray(values, float) / linear_top
    return np.where(relative <= 1, _LINEAR_SHARE * relative, 1 - (1 - _LINEAR_SHARE) / np.maximum(relative, 1))


def _reading(times_s: np.ndarray, values: np.ndarray) -> float | None:
    latest = values[times_s > -_READING_S]
    if len(latest) and np.isfinite(latest).all():
        return float(np.mean(latest))
    return None


def draw_force(sketch: Sketch, box: Box, buffer: TraceBuffer, sensors: list[ShownSensor], target: float) -> None:
    """The first force sensor against the force to hold."""
    force = next((shown for shown in sensors if shown.sensor.kind == "force"), None)
    if force is None:
        sketch.message("A target line needs a force sensor. Name one with --channel NAME=force.", box)
        return
    times_s, values = buffer.trace(force, centred=False)
    draw_target(sketch, box, times_s, values, target, force.sensor.unit)
