import numpy as np
import pytest

from realtime.display.model.shapes import Quads
from realtime.display.model.style import FIRST, GOOD
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.panels.subject import draw_force, draw_target
from tests.realtime.display.scenes import drawn, frame_of, shapes, texts, words

TIMES_S = np.linspace(-2, 0, 201)


@pytest.mark.parametrize(
    ("value", "stay_below", "is_met"),
    [
        (104, False, True),
        (96, False, True),
        (106, False, False),
        (94, False, False),
        (20, True, True),
        (101, True, False),
    ],
)
def test_the_bar_is_green_within_5_percent_of_a_target_or_under_a_threshold(value, stay_below, is_met):
    values = np.where(TIMES_S > -0.2, value, 0.0)
    sketch = drawn(draw_target, TIMES_S, values, 100, "N", stay_below=stay_below)
    assert bool(shapes(sketch, Quads, GOOD)) == is_met
    assert ("stay below 100 N" if stay_below else "hold at 100 N") in texts(sketch)


def test_a_missing_value_is_no_signal_and_earns_no_green():
    sketch = drawn(draw_target, TIMES_S, np.append(np.zeros(200), np.nan), 1, None, stay_below=True)
    assert "no signal" in texts(sketch)
    assert not shapes(sketch, Quads, GOOD)


@pytest.mark.parametrize("stay_below", [True, False])
def test_the_bar_goes_on_growing_however_large_the_value_is(stay_below):
    def bar_top(value):
        sketch = drawn(draw_target, TIMES_S, np.full(201, value), 1, None, stay_below=stay_below)
        return shapes(sketch, Quads, FIRST)[-1].corners[..., 1].min()

    assert (np.diff([bar_top(value) for value in (1.2, 2, 3, 10, 50)]) < 0).all()


def test_a_target_force_without_a_force_sensor_says_what_to_do():
    assert "--channel NAME=force" in words(drawn(draw_force, TraceBuffer(), frame_of().sensors, 80))
