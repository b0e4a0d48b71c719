from dataclasses import replace

import numpy as np
import pytest

from drivers.simulate.head import Head
from drivers.simulate.parameters import Hand, Scenario

PATIENT = Scenario("a test", Hand(burst_depth=1.0), Hand(), cortical=1.0)


def answer_to_an_impulse(scenario, side):
    """The EEG with an impulse in one central oscillator, less the same EEG without it."""
    silent = np.zeros((2, 160))
    central = silent.copy()
    central[side, 0] = 1
    with_impulse, without = (Head(scenario, np.random.default_rng(0)).step(*both) for both in (central, silent))
    return with_impulse - without


def test_a_trembling_hand_shows_over_the_opposite_hemisphere_and_a_still_one_nowhere():
    c3, cz, c4 = answer_to_an_impulse(PATIENT, side=0)[0]
    assert c4 == pytest.approx(10)
    assert c3 < cz < 3
    assert not answer_to_an_impulse(PATIENT, side=1).any()


def test_a_chain_passes_the_rhythm_on_20_ms_at_a_time():
    expected = np.zeros((20, 3))
    expected[5, 2] = 40
    expected[10, 0] = 32
    np.testing.assert_allclose(answer_to_an_impulse(replace(PATIENT, chain=("C4", "C3")), side=0), expected, atol=1e-9)
