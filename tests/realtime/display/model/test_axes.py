import numpy as np
import pytest

from realtime.display.model.axes import Plot, legend, round_up, ticks
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import TEXT, heat
from tests.realtime.display.scenes import texts


@pytest.mark.parametrize(("value", "rounded"), [(0.011, 0.02), (1, 1), (2.1, 5), (5, 5), (51, 100)])
def test_scales_move_in_steps_of_1_2_and_5(value, rounded):
    assert round_up(value) == pytest.approx(rounded)


def test_ticks_are_round_and_lie_inside():
    assert ticks((-5.5, 4.0), 5) == {-4: "−4", -2: "−2", 0: "0", 2: "2", 4: "4"}


def test_larger_values_lie_to_the_right_and_higher_up_and_stop_at_the_edge():
    plot = Plot(Sketch(), Box(100, 50, 200, 100), (0, 20), (0, 1))
    assert plot.x([0, 5, 30]).tolist() == [100, 150, 300]
    assert plot.y([0, 0.25, 2]).tolist() == [150, 125, 50]


def test_a_curve_ends_with_the_axis():
    plot = Plot(Sketch(), Box(0, 0, 100, 100), (0, 10), (0, 1))
    plot.curve([5, 10, 15], [0, 1, 0], TEXT)
    np.testing.assert_array_equal(plot.sketch.shapes[0].points, [[50, 100], [100, 0], [np.nan, 100]])


def test_only_the_last_label_along_x_carries_the_unit():
    sketch = Sketch()
    Plot.titled(sketch, Box(0, 0, 300, 200), "Title", "note", (0, 20), (0, 1))
    assert {"Title", "note", "15", "20 Hz"} <= set(texts(sketch))
    assert "15 Hz" not in texts(sketch)


@pytest.mark.parametrize(("count", "rows"), [(0, 0), (1, 1), (2, 2), (9, 3)])
def test_a_legend_wraps_to_three_rows_at_most(count, rows):
    sketch = Sketch()
    entries = [(f"a rather long name {number}", TEXT) for number in range(count)]
    assert legend(sketch, Box(0, 0, 200, 200), entries) == 15 * rows
    assert len(sketch.shapes) == rows


def test_heat_brightens_steadily_and_leaves_the_unknown_clear():
    pixels = heat(np.append(np.linspace(0, 1, 11), np.nan))
    assert np.all(np.diff(pixels[1:-1, :3] @ [0.21, 0.72, 0.07]) > 0)
    assert pixels[:, 3].tolist() == [255] * 11 + [0]
