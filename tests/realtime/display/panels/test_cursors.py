import numpy as np
import pytest

from acquire.events import Chunk
from realtime.display.model.axes import Plot
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import FIRST
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.panels.cursors import Cursors
from realtime.display.panels.strips import Situation
from realtime.display.screen import Screen
from tests.layout import sketch_faults
from tests.realtime.display.scenes import BOX, drawn, frame_of, texts, words
from tests.support import sine


@pytest.fixture
def plots():
    sketch = Sketch()
    times_s = np.linspace(0, 1, 1001)
    Plot(sketch, Box(0, 100, 1000, 200), (0, 1), (-10, 10), units=("s", "µV")).curve(times_s, 8 * times_s, FIRST)
    return [sketch]


def read(cursors, plots, x, y=150, gesture=Gesture.MOVE):
    cursors.follow(Pointer(gesture, x, y))
    return list(texts(drawn(cursors.draw, plots)))


def test_a_cursor_reads_the_time_the_curve_and_its_own_height_until_it_leaves(plots):
    cursors = Cursors()
    assert read(cursors, plots, 250) == ["0.250 s", "2.00 µV", "pointer at 5.00 µV"]
    assert read(cursors, plots, 250, y=400) == []
    assert read(cursors, plots, 250, gesture=Gesture.LEAVE) == []


def test_a_pinned_cursor_gives_the_duration_and_its_frequency(plots):
    cursors = Cursors()
    read(cursors, plots, 250)
    cursors.toggle_pin(plots)
    assert read(cursors, plots, 300)[-1] == "Δ 50.0 ms, or 20.0 Hz"
    cursors.toggle_pin(plots)
    assert "Δ" not in read(cursors, plots, 300)[-1]


def test_the_label_stays_on_the_screen(plots):
    cursors = Cursors()
    cursors.follow(Pointer(Gesture.MOVE, 999, 299))
    sketch = drawn(cursors.draw, plots, box=BOX._replace(width=1000, height=300))
    assert max(text.y for text in texts(sketch).values()) < 300
    assert max(text.x for text in texts(sketch).values()) < 990


def test_every_plot_of_the_monitor_can_be_read_and_nothing_is_overprinted():
    frame = frame_of()
    buffer = TraceBuffer()
    times_s = np.arange(500) / 100
    buffer(Chunk(frame.sensors[0].stream, times_s, np.tile(sine(times_s)[:, None], 4)))
    screen = Screen(buffer)
    sketches = screen.sketches(frame, Situation("a"), (1280, 720))
    assert sketch_faults(sketches, (1280, 720)) == []
    readings = []
    for plot in [plot for sketch in sketches for plot in sketch.readables]:
        screen.point(Pointer(Gesture.MOVE, plot.area.right - 20, plot.area.centre_y))
        readings.append(words(screen.sketches(frame, Situation("a"), (1280, 720))[-1]))
    assert len(readings) == 4 + 2 + 4  # the plots, the trend's two, and a trace for each sensor
    assert all(readings)
    assert any(" s pointer at 10.0 Hz" in reading and reading.endswith("dB") for reading in readings)
