import numpy as np
import pytest

from tests.tremormath.models.exact_pairs import HZ, delay, exact_pair, oscillator
from tremormath.models.phase_problem import PhaseProblem, Start

BINS = np.arange(4, 60, 2)


@pytest.mark.parametrize("delay_s", [-0.24, 0.03, 0.24])
def test_the_first_start_is_the_true_delay_and_the_others_are_distinct(delay_s):
    first, *others = PhaseProblem(exact_pair(-1j * delay(delay_s)), BINS).delay_starts()
    assert (*first.values, first.quarter_turns) == pytest.approx((delay_s, 1))
    assert len(others) == 3
    assert all(other.quarter_turns != 1 or abs(other.values[0] - delay_s) > 0.017 for other in others)


def test_the_first_start_of_an_oscillator_is_near_the_truth():
    problem = PhaseProblem(exact_pair(oscillator(8, 0.16, derivatives=2) * delay(0.02)), BINS)
    first, *_ = problem.oscillator_starts((0, 2))
    delay_s, *logs = first.values
    assert (delay_s, *np.exp(logs), first.quarter_turns) == pytest.approx((0.02, 8, 0.16, 2), rel=0.06)


@pytest.mark.parametrize(("noise", "dof", "variance"), [(1, 24, 1 / 20), (1, 5, 1 / 2), (0, 24, 0)])
def test_the_delays_variance_follows_from_eq28_and_a_smallest_error(noise, dof, variance):
    solution = PhaseProblem(exact_pair(delay(0), noise_b=noise, dof=dof), BINS).fit(Start(np.array([0.001]), 0))
    expected = (variance + 0.005**2) / np.sum((2 * np.pi * BINS / 2) ** 2)
    assert solution.covariance.item() == pytest.approx(expected, rel=1e-3, abs=0)


def test_a_sloping_input_spectrum_does_not_bias_the_delay():
    pair = exact_pair(delay(0.1), drive=np.exp(-HZ / 2), noise_b=0)
    solution = PhaseProblem(pair, BINS).fit(Start(np.array([0.101]), 0))
    assert solution.values.item() == pytest.approx(0.1, abs=2e-5)
