import numpy as np
import pytest

from realtime.results import MapResult
from tests.tremorscope.reporting.hand_built import condition, emg, limb
from tremorscope.reporting.figures.scalp import covers_scalp, map_figure, telling_map

PLACES = {"C3": -0.4 + 0j, "C4": 0.4 + 0j, "Fz": 0.4j, "Pz": -0.4j}


def scalp_map(muscle, at_c3):
    return MapResult(
        emg=muscle,
        harmonic=1,
        frequency_hz=5.0,
        coherency=dict.fromkeys(PLACES, 0.1) | {"C3": at_c3},
        threshold=dict.fromkeys(PLACES, 0.5),
        significant=("C3",) if at_c3 > 0.5 else (),
        maximum="C3",
        maximum_side="left",
    )


def mapped(*maps):
    analysed = condition("rest", limb(muscle=emg()), result={"maps": maps})
    analysed.plotted.electrode_places.update(PLACES)
    return analysed


def test_a_map_tells_something_only_if_it_marks_an_electrode_and_the_most_coherent_is_taken():
    assert telling_map(mapped(scalp_map("a", 0.3))) is None
    assert telling_map(mapped(scalp_map("a", 0.6), scalp_map("b", 0.8))).emg == "b"


def test_a_few_electrodes_make_no_map():
    assert not covers_scalp(mapped())


def test_the_left_of_the_head_is_drawn_on_the_left():
    found = scalp_map("a", 0.85)
    (image,) = map_figure([(mapped(found), found)]).axes[0].images
    shares = image.get_array().filled(np.nan)
    assert (shares[80, 48], shares[80, 112]) == pytest.approx((0.85, 0.15), abs=0.11)
