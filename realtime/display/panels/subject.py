"""What the subject sees: one quantity as a bar and a trace, and the target to hold it on."""

import numpy as np

from realtime.display.model.axes import Plot, ticks
from realtime.display.model.frame import ShownSensor
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST, GOOD, PANEL, STALE, TEXT, WARNING
from realtime.display.panels.traces import SPAN_S, TraceBuffer
from realtime.readout.wording import number, unit_text

_ON_TARGET = 0.05


def draw_target(
    sketch: Sketch,
    box: Box,
    times: np.ndarray,
    values: np.ndarray,
    target: float,
    unit: str | None,
    *,
    stay_below: bool = False,
) -> None:
    """`times` are before now. The scale follows from the target alone, so it never moves."""
    span = (0.0, (2.5 if stay_below else 1.4) * target)
    sketch.box(box, PANEL)
    trace_box, bar_box = box.inset(60, 20, 20, 36).columns(5, 1, gap=24)
    plot, bar = Plot(sketch, trace_box, (-SPAN_S, 0), span), Plot(sketch, bar_box, (0, 1), span)
    plot.grid("s", ticks(span))
    step = max(1, len(times) // 1500)
    plot.line(times[::step], values[::step], FIRST, 3)
    latest = values[times > -0.15]
    now = float(np.mean(latest)) if len(latest) and np.isfinite(latest).all() else None
    if now is not None:
        met = now <= target if stay_below else abs(now / target - 1) <= _ON_TARGET
        bar.bars(np.array([0.5]), np.zeros(1), np.array([now]), GOOD if met else FIRST, bar_box.width)
    reading = "no reading" if now is None else f"{number(now, 3)} {unit_text(unit) if unit else ''}"
    sketch.text(reading, trace_box.left + 14, trace_box.top + 46, 44, STALE if now is None else TEXT, bold=True)
    y = float(plot.y(target))
    sketch.line([trace_box.left, bar_box.right], y, WARNING, 3)
    goal = f"{'stay below' if stay_below else 'hold at'} {target:g} {unit_text(unit) if unit else ''}"
    sketch.text(goal, trace_box.left + 14, y - 34, 22, WARNING, bold=True)


def draw_force(sketch: Sketch, box: Box, buffer: TraceBuffer, sensors: list[ShownSensor], target: float) -> None:
    force = next((shown for shown in sensors if shown.sensor.kind == "force"), None)
    if force is None:
        sketch.message("A target line needs a force sensor. Name one with --channel NAME=force.", box)
    else:
        draw_target(sketch, box, *buffer.trace(force, centred=False), target, force.sensor.unit)
