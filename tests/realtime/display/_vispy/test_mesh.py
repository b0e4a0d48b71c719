import numpy as np
import pytest

from realtime.display._vispy.atlas import Atlas
from realtime.display._vispy.mesh import tessellate
from realtime.display.model.font import glyph, text_width
from realtime.display.model.shapes import Box, Sketch

RED = (1, 0, 0, 1)


def area_px(vertices):
    first, second, third = (vertices["position"] @ [1, 1j]).reshape(-1, 3).T
    return np.abs(((second - first).conj() * (third - first)).imag).sum() / 2


def test_a_box_becomes_two_solid_triangles_of_its_scaled_area():
    sketch, atlas = Sketch(), Atlas()
    sketch.box(Box(1, 2, 10, 5), RED)
    vertices = tessellate(sketch.shapes, 2.0, atlas)
    x, y = vertices["texel"][0].astype(int)
    assert area_px(vertices) == pytest.approx(200)
    assert np.all(vertices["colour"] == RED)
    assert np.all(atlas.coverage[y - 1 : y + 1, x - 1 : x + 1] == 255)


def test_a_polyline_has_no_stroke_across_a_missing_point():
    sketch = Sketch()
    sketch.polyline([0, 100, np.nan, 200, 300], 0, RED, 3)
    assert area_px(tessellate(sketch.shapes, 1.0, Atlas())) == pytest.approx(2 * 100 * (3 + 1), rel=0.01)


def test_each_glyph_shows_its_own_part_of_the_atlas_at_its_place_in_the_text():
    atlas = Atlas()
    quads = atlas.text_quads("Hz", 40, False).astype(int)
    for character, (top_left, _, bottom_right, _) in zip("Hz", quads, strict=True):
        pixels = atlas.coverage[top_left[3] : bottom_right[3], top_left[2] : bottom_right[2]]
        np.testing.assert_array_equal(pixels, glyph(character, 40, False).coverage)
        assert bottom_right[1] == pytest.approx(0, abs=1)  # on the baseline
    assert quads[1, 2, 0] == pytest.approx(text_width("Hz", 40), abs=3)


def test_a_full_atlas_starts_again_and_says_so(monkeypatch):
    monkeypatch.setattr("realtime.display._vispy.atlas.ATLAS_PX", 68)
    atlas = Atlas()
    for character in "MWQO@HNDGU":
        atlas.text_quads(character, 30, True)
    assert atlas.generation > 0
