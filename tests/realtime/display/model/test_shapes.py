import numpy as np
import pytest

from realtime.display.model.font import shortened, text_width, wrapped
from realtime.display.model.shapes import CENTRE, LEFT, RIGHT, Box, Sketch
from realtime.display.model.style import TEXT


def test_columns_and_rows_fill_a_box_in_proportion():
    box = Box(10, 20, 310, 110)
    assert box.columns(1, 2, gap=10) == [(10, 20, 100, 110), (120, 20, 200, 110)]
    assert box.rows(3, 1, gap=10) == [(10, 20, 310, 75), (10, 105, 310, 25)]


def test_an_inset_box_never_vanishes():
    assert Box(0, 0, 100, 50).inset(1, 2, 3, 4) == (1, 2, 96, 44)
    assert Box(0, 0, 10, 10).inset(20, 20, 20, 20) == (20, 20, 1, 1)


def test_a_dot_is_a_circle_about_its_centre():
    sketch = Sketch()
    sketch.dots([10, 50], 20, 3, TEXT)
    corners = sketch.shapes[0].corners.reshape(2, -1, 4, 2)
    distance = np.linalg.norm(corners - np.array([[10, 20], [50, 20]])[:, None, None], axis=-1)
    np.testing.assert_allclose(distance, np.broadcast_to([0, 3, 3, 3], distance.shape), atol=1e-12)


@pytest.mark.parametrize(("align", "share"), [(LEFT, 0), (CENTRE, 0.5), (RIGHT, 1)])
def test_text_is_aligned_and_says_where_it_ends(align, share):
    sketch = Sketch()
    end = sketch.text("two\nlines", 100, 0, 20, align=align)
    (text,) = sketch.shapes
    assert text.text == "two lines"
    assert text.x == pytest.approx(100 - share * text_width("two lines", 20))
    assert end == pytest.approx(text.x + text_width("two lines", 20))


def test_text_that_is_too_wide_ends_in_an_ellipsis_within_its_room():
    text = "right_extensor_carpi_radialis"
    assert shortened(text, 14, False, 1000) == text
    short = shortened(text, 14, False, 100)
    assert text.startswith(short.removesuffix("…")) and short.endswith("…")
    assert 85 < text_width(short, 14) <= 100


def test_wrapping_breaks_between_words_only():
    width = text_width("one two", 14)
    assert wrapped("one two three unbreakable_and_long", 14, width) == ["one two", "three", "unbreakable_and_long"]
