import pytest

from realtime.results import EegResult, MapResult
from tests.tremorscope.reporting.hand_built import condition, emg, limb, texts
from tremorscope.reporting.figures.scalp import map_figure

PLACES = {"C3": -0.4 + 0j, "C4": 0.4 + 0j, "Fz": 0.4j, "Pz": -0.4j}


def scalp_map(muscle, at_c3):
    coherency = dict.fromkeys(PLACES, 0.1) | {"C3": at_c3}
    return MapResult(
        emg=muscle,
        harmonic=1,
        frequency_hz=5.0,
        coherency=coherency,
        threshold=dict.fromkeys(PLACES, 0.5),
        significant=("C3",) if at_c3 > 0.5 else (),
        maximum="C3",
        maximum_side="left",
    )


def page_of(located, *maps):
    result = {"eeg": EegResult(reference="laplacian", located=located), "maps": maps}
    analysed = condition("rest", limb(side="left", muscle=emg()), limb(muscle=emg(side="right")), result=result)
    analysed.electrode_places.update(PLACES)
    return map_figure(analysed, "rest")


@pytest.mark.parametrize(("located", "at_c3", "is_drawn"), [(7, 0.3, False), (8, 0.3, True), (4, 0.7, True)])
def test_a_map_is_drawn_if_it_marks_an_electrode_or_covers_the_scalp(located, at_c3, is_drawn):
    assert (page_of(located, scalp_map("right_extensor", at_c3)) is not None) is is_drawn


def test_without_maps_there_is_no_page():
    assert page_of(20) is None
    assert map_figure(condition("rest", limb()), "rest") is None


def test_the_page_is_of_the_most_coherent_muscle():
    page = page_of(4, scalp_map("left_extensor", 0.6), scalp_map("right_extensor", 0.8))
    assert texts(page) == ["rest: EEG coherency with right_extensor (Hjorth Laplacian)"]
    written = " ".join(texts(page.axes[0]))
    assert "Maximum 0.80 at C3 (left, opposite the muscle)" in written
    assert "Maximum 0.60" not in written
