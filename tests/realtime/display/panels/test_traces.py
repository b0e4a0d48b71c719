import numpy as np
import pytest

from acquire.events import Chunk, Marker
from realtime.display.model.shapes import Box, Polyline, Quads
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.panels.traces import Traces
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts
from tests.support import sine

TIMES_S = np.arange(500) / 100


@pytest.fixture
def shown():
    return frame_of(("acc (m/s^2)",)).sensors[0]


def buffer_of(shown, values):
    buffer = TraceBuffer()
    buffer(Chunk(shown.stream, TIMES_S, values[:, None]))
    return buffer


def test_a_scale_moves_only_when_the_trace_leaves_it_or_shrinks_to_under_a_third(shown):
    traces = Traces()
    scales = []
    for amplitude in (1.5, 0.7, 1.9, 2.2, 0.8, 0):
        sketch = drawn(traces.draw, [shown], buffer_of(shown, amplitude * sine(TIMES_S, 5)))
        scales += [text for text in texts(sketch) if text.startswith("±")]
    assert scales == [f"±{scale} m/s²" for scale in (2, 2, 2, 5, 1, 1)]


def test_a_single_spike_survives_when_there_are_more_samples_than_pixels(shown):
    values = np.zeros(500)
    values[123] = 0.9
    sketch = drawn(Traces().draw, [shown], buffer_of(shown, values), box=Box(0, 0, 100, 270))
    (columns,) = shapes(sketch, Quads, shown.colour)
    assert not shapes(sketch, Polyline)
    assert np.ptp(columns.corners[..., 1]) == pytest.approx(0.9 * 100, abs=2)


def test_a_marker_is_drawn_with_its_text(shown):
    buffer = buffer_of(shown, sine(TIMES_S))
    buffer(Marker(shown.stream, 4.0, "tap"))
    assert "tap" in texts(drawn(Traces().draw, [shown], buffer))
