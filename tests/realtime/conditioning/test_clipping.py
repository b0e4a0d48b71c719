import numpy as np
import pytest

from realtime.conditioning.clipping import is_rail
from tests.realtime.inputs import noise
from tests.support import sine

TIMES = np.arange(500) / 500


@pytest.mark.parametrize(
    "samples",
    [np.clip(noise(0, 500), -2, 2), np.clip(np.round(300 * sine(TIMES)), -200, 200)],
    ids=["noise", "quantised wave"],
)
def test_a_signal_that_is_cut_off_has_a_rail_at_both_ends(samples):
    assert is_rail(samples, samples.max())
    assert is_rail(samples, samples.min())


@pytest.mark.parametrize(
    "samples",
    [
        noise(0, 500),
        sine(TIMES, 12.5),
        np.round(30 * sine(TIMES)),
        np.sign(sine(TIMES)),
        np.repeat(noise(0, 50), 10),
    ],
    ids=["noise", "repeating peaks", "coarse steps", "square wave", "held samples"],
)
def test_a_signal_that_merely_turns_has_none(samples):
    assert not is_rail(samples, samples.max())


@pytest.mark.parametrize(("count", "expected"), [(4, False), (5, True)])
def test_five_scattered_samples_at_the_extreme_are_a_pile(count, expected):
    samples = noise(0, 200)
    samples[10 : 10 + 10 * count : 10] = 5.0
    assert is_rail(samples, 5.0) is expected


@pytest.mark.parametrize("direction", [1, -1], ids=["entered", "left"])
@pytest.mark.parametrize(("plateau", "expected"), [([11] * 3, True), ([10] * 3, False), ([11] * 2, False)])
def test_a_plateau_of_three_is_a_rail_if_an_edge_is_over_six_steps(plateau, expected, direction):
    top = plateau[0]
    samples = np.array([0, 1, 2, 3, 4, *plateau, top - 1, top - 2, 0], float)[::direction]
    assert is_rail(samples, top) is expected
