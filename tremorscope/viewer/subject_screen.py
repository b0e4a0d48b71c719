"""The subject's screen: an examination's instruction, and the quantity that the subject is to control."""

import numpy as np

from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.trace_buffer import SPAN_S, TraceBuffer
from realtime.display.panels.strips import BANNER_HEIGHT, Banner, draw_banner
from realtime.display.panels.subject import draw_force, draw_target
from tremorscope.live.feedback.tracking import Tracking
from tremorscope.live.runner import Runner

_MARGIN = 8
_NO_TARGET = "There is no target. Pass --target FORCE, or --track SENSOR with --threshold SENSOR=RMS."


def subject_sketch(box: Box, runner: Runner, banner: Banner | None, frame: Frame | None, buffer: TraceBuffer) -> Sketch:
    """The force and its target if there is one, or else the tracked RMS and its threshold."""
    sketch = Sketch()
    area = box.inset(_MARGIN, _MARGIN, _MARGIN, _MARGIN)
    if banner:
        draw_banner(sketch, area._replace(height=BANNER_HEIGHT), banner, keys=False)
        area = area.inset(0, BANNER_HEIGHT + _MARGIN, 0, 0)

    target_force = runner.session.settings.target_force
    tracking = runner.feedback.tracking
    thresholds = runner.feedback.thresholds
    if frame and target_force:
        draw_force(sketch, area, buffer, frame.sensors, target_force)
    elif tracking and tracking.sensor and tracking.sensor.name in thresholds:
        times_s, rms = _tracked_rms(tracking)
        threshold = thresholds[tracking.sensor.name]
        draw_target(sketch, area, times_s, rms, threshold, tracking.sensor.unit, stay_below=True)
    elif not banner:
        sketch.message(_NO_TARGET, area)
    return sketch


def _tracked_rms(tracking: Tracking) -> tuple[np.ndarray, np.ndarray]:
    """Times, with the newest value at 0 s, and the RMS; each (samples,). It is NaN where the track is not valid."""
    pieces = list(tracking.recent)
    if not pieces:
        return np.empty(0), np.empty(0)
    times_s = np.concatenate([piece.time_s for piece in pieces])
    amplitude = np.concatenate([np.where(piece.valid, piece.amplitude, np.nan) for piece in pieces])
    times_s -= times_s[-1]
    in_span = times_s > -SPAN_S
    rms_per_amplitude = np.nan if tracking.input_stopped else np.sqrt(0.5)
    return times_s[in_span], amplitude[in_span] * rms_per_amplitude
