from dataclasses import replace

import numpy as np
import pytest

from acquire.events import Chunk, Marker
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box, Polyline, Quads
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.panels.traces import Traces, without_drift
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts
from tests.support import sine

TIMES_S = np.arange(500) / 100
FRAME = frame_of(("acc (m/s^2)",))


@pytest.fixture
def shown():
    return FRAME.sensors[0]


def buffer_of(shown, values):
    buffer = TraceBuffer()
    buffer(Chunk(shown.stream, TIMES_S, values[:, None]))
    return buffer


def test_a_scale_moves_only_when_the_trace_leaves_it_or_shrinks_to_under_a_third(shown):
    traces = Traces()
    scales = []
    for amplitude in (1.5, 0.7, 1.9, 2.2, 0.8, 0):
        sketch = drawn(traces.draw, FRAME, buffer_of(shown, amplitude * sine(TIMES_S, 5)))
        scales += [text for text in texts(sketch) if text.startswith("±")]
    assert scales == [f"±{scale} m/s²" for scale in (2, 2, 2, 5, 1, 1)]


def test_a_single_spike_survives_when_there_are_more_samples_than_pixels(shown):
    values = np.zeros(500)
    values[123] = 0.9
    sketch = drawn(Traces().draw, FRAME, buffer_of(shown, values), box=Box(0, 0, 100, 270))
    (columns,) = shapes(sketch, Quads, shown.colour)
    assert not shapes(sketch, Polyline)
    assert np.ptp(columns.corners[..., 1]) == pytest.approx(0.9 * 100, abs=2)


def test_a_marker_is_drawn_with_its_text(shown):
    buffer = buffer_of(shown, sine(TIMES_S))
    buffer(Marker(shown.stream, 4.0, "tap"))
    assert "tap" in texts(drawn(Traces().draw, FRAME, buffer))


@pytest.mark.parametrize("sweep_s", [0.5, 30])
def test_the_sweep_is_what_is_shown(shown, sweep_s):
    times_s = np.arange(4000) / 100
    buffer = TraceBuffer()
    buffer(Chunk(shown.stream, times_s, sine(times_s)[:, None]))
    traces = Traces()
    traces.sweep_s = sweep_s
    (plot,) = drawn(traces.draw, FRAME, buffer).readables
    assert plot.x_range == (-sweep_s, 0)
    assert len(plot.curves[0].x) == pytest.approx(100 * sweep_s, abs=1)


def test_a_gain_is_set_by_its_buttons_and_the_wheel_and_let_go_by_its_scale(shown):
    traces = Traces()

    def labels():
        return texts(drawn(traces.draw, FRAME, buffer_of(shown, 1.5 * sine(TIMES_S))))

    plus = labels()["+"]
    assert traces.rows.press(plus.x, plus.y)
    assert labels()["±1 m/s²"].bold
    for _ in range(2):
        traces.rows.turn_wheel(Pointer(Gesture.WHEEL, 300, 200, notches=-1))
    scale = labels()["±5 m/s²"]
    assert traces.rows.press(scale.x + 2, scale.y)
    assert not traces.rows.press(300, 200)
    assert not any(label.bold for label in labels().values())


def test_raw_emg_loses_its_drift_and_keeps_its_potentials(shown):
    times_s = np.arange(2000) / 1000
    potentials = sine(times_s, 120)
    drifting = potentials + 500 + 40 * times_s
    drifting[1000] = np.nan
    steady = without_drift(replace(shown.sensor, kind="emg"), times_s, drifting)
    assert np.nanmax(np.abs(steady - potentials)[50:-50]) < 0.1
    assert without_drift(shown.sensor, times_s, drifting) is drifting
