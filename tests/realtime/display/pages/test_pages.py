from types import SimpleNamespace

from realtime.display.model.shapes import Picture, Polyline, Quads
from realtime.display.model.style import FIRST, SECOND, TEXT
from realtime.display.pages.fit import draw_fit
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.motor_units import MotorUnitsPage
from realtime.display.pages.scalp import ScalpPage
from realtime.readout.fits import fit_pair, pair_data
from tests.realtime.display.scenes import analysed, drawn, frame_of, shapes, texts, words

SCALP = ("right_envelope", "C3", "C4", "Cz", "Fz", "Pz", "F3", "F4", "P3", "P4")


def watched(page, *labels, **settings):
    page.watch(*analysed(*labels, **settings))
    return drawn(page.draw, frame_of(*labels, **settings))


def test_the_graph_page_has_a_spectrum_for_each_sensor_and_a_coherency_for_each_pair():
    sketch = watched(GraphPage(), graph=("right_acc", "right_envelope", "left_acc"))
    assert len(shapes(sketch, Polyline, FIRST)) == len(shapes(sketch, Polyline, SECOND)) == 3
    assert "with right_envelope" in texts(sketch)


def test_pages_without_their_sensors_say_what_is_needed():
    assert "--graph A,B,C" in words(watched(GraphPage()))
    assert "A map needs EEG channels" in words(watched(ScalpPage()))


def test_a_click_near_an_electrode_shows_its_spectra_and_a_click_elsewhere_changes_nothing():
    page = ScalpPage()
    sketch = watched(page, SCALP)
    assert page.muscle == "right_envelope"
    head = shapes(sketch, Picture)[0].box

    page.click(head.centre_x + 3, head.centre_y)
    assert "Cz; dashed" in words(watched(page, SCALP))
    page.click(head.left, head.top)
    assert "Cz; dashed" in words(watched(page, SCALP))


def test_the_raster_shows_recent_discharges_once_the_motor_units_are_known():
    drive = SimpleNamespace(status="Calibrating…", pnr_db=[], newest_s=100.0, raster=[])
    page = MotorUnitsPage(drive)
    assert "Calibrating…" in texts(watched(page, ("drive",)))

    drive.pnr_db = [30, 28]
    drive.raster = [(10.0, 0), (99.0, 0), (99.5, 1)]
    sketch = watched(page, ("drive",))
    first, second = shapes(sketch, Quads, FIRST)[-1].corners.mean(axis=1)
    assert first[0] < second[0] and first[1] > second[1]
    assert "Neural drive: H2/H1" in words(sketch)


def test_a_fit_is_shown_in_words_and_four_plots():
    window, result = analysed()
    fitted = fit_pair(pair_data(window, result.pair("right_envelope", "right_acc")))
    sketch = drawn(draw_fit, fitted)
    assert {"right_envelope – right_acc", "Spectra", "Coherency", "Phase", "Cross-correlation"} <= set(texts(sketch))
    assert bool(shapes(sketch, Polyline, TEXT)) == bool(fitted.phase or fitted.hand)
