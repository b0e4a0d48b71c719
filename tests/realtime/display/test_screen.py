import numpy as np
import pytest

from acquire.events import Chunk
from realtime.display._matplotlib import render
from realtime.display.model.shapes import Box, Quads, Sketch
from realtime.display.model.style import BACKGROUND, faded, heat
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.pages.graph import GraphPage
from realtime.display.panels.strips import Banner, Situation
from realtime.display.screen import Screen, scale_for
from tests.realtime.display.scenes import frame_of, shapes, texts

SIZE_PX = (1440, 900)
LIVE = Situation("lsl")
TITLES = {"Traces", "Trend", "Spectra", "Spectrogram", "Coherency", "Phase", "Couplings"}


@pytest.fixture
def screen():
    return Screen(TraceBuffer())


def titles(sketches):
    return TITLES & set(texts(*sketches))


def test_panels_follow_the_sensors_and_a_page_takes_their_place(screen):
    assert titles(screen.sketches(frame_of(), LIVE, SIZE_PX)) == TITLES - {"Couplings"}
    assert titles(screen.sketches(frame_of(("acc",)), LIVE, SIZE_PX)) == {"Traces", "Trend", "Spectra", "Spectrogram"}
    assert "Trend" not in titles(screen.sketches(frame_of(("Cz",)), LIVE, SIZE_PX))
    screen.page = GraphPage()
    assert titles(screen.sketches(frame_of(), LIVE, SIZE_PX)) == {"Couplings"}


def test_before_the_first_frame_the_screen_says_what_it_waits_for(screen):
    assert "No stream yet." in texts(*screen.sketches(None, Situation("lsl", waiting="No stream yet."), SIZE_PX))


def test_new_samples_draw_only_the_traces_again(screen):
    frame = frame_of()
    before = screen.sketches(frame, LIVE, SIZE_PX)
    screen.buffer(Chunk(frame.sensors[0].stream, np.arange(10) / 100, np.zeros((10, 4))))
    after = screen.sketches(frame, LIVE, SIZE_PX)
    assert [old is new for old, new in zip(before, after, strict=True)] == [True, False, True, False]


@pytest.mark.parametrize("stale", [False, True])
def test_stale_plots_are_veiled(screen, stale):
    panels, *_ = screen.sketches(frame_of(), Situation("lsl", stale=stale), SIZE_PX)
    assert bool(shapes(panels, Quads, faded(BACKGROUND, 0.55))) == stale


def test_a_banner_moves_the_cards_down(screen):
    plain = texts(*screen.sketches(frame_of(), LIVE, SIZE_PX))
    guided = texts(*screen.sketches(frame_of(), Situation("lsl", banner=Banner("Rest", "Let go.")), SIZE_PX))
    assert guided["Let go."].y < guided["RIGHT"].y == plain["RIGHT"].y + 133


@pytest.mark.parametrize(("size_px", "scale"), [((1220, 800), 1), ((4000, 1600), 2), ((1290, 900), 1), ((9, 9), 0.25)])
def test_the_scale_fits_the_design_in_coarse_steps(size_px, scale):
    assert scale_for(size_px) == scale


def test_matplotlib_paints_each_kind_of_shape_in_its_place():
    sketch = Sketch()
    sketch.box(Box(0, 0, 20, 20), (1, 0, 0, 1))
    sketch.polyline([30, 30], [0, 50], (0, 1, 0, 1), 6)
    sketch.picture(heat(np.ones((2, 2))), Box(40, 30, 10, 20))
    sketch.text("H", 60, 40, 30, (0, 0, 1, 1))
    pixels = render([sketch], (200, 100), 2.0)
    assert pixels[20, 20].tolist() == [255, 0, 0]
    assert pixels[50, 60].tolist() == [0, 255, 0]
    assert pixels[80, 90].tolist() == [253, 231, 37]
    assert (pixels[40:80, 120:170] == [0, 0, 255]).all(axis=-1).any()
