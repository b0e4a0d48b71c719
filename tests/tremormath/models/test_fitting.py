from dataclasses import replace

import numpy as np
import pytest

from tests.tremormath.models.exact_pairs import delay, exact_pair
from tremormath.models.fitting import solve, thinned

PAIR = exact_pair(2 * delay(0), noise_b=12)


def test_coherency_is_the_cross_spectrum_over_the_root_of_both_spectra():
    assert PAIR.coherency == pytest.approx(0.5)
    assert (exact_pair(delay(0), noise_b=0).coherency < 1).all()


def test_models_are_evaluated_five_times_a_bin_to_beyond_the_band():
    assert PAIR.fine_hz == pytest.approx(np.arange(1, 310) / 10)


def test_smoothing_has_the_mean_and_variance_of_the_hann_tapers_response():
    (weights,) = PAIR.smoothing(np.array([30])).T
    assert weights @ PAIR.fine_hz == pytest.approx(15)
    assert weights @ (PAIR.fine_hz - 15) ** 2 == pytest.approx(0.5**2 / 3, rel=1e-3)


@pytest.mark.parametrize("signal", ["spectrum_a", "spectrum_b"])
@pytest.mark.parametrize(("height", "lost"), [(17, []), (18, [29, 28, 31, 32]), (900, [29, 28, 27, 31, 32, 33])])
def test_bins_into_which_a_spectral_line_leaks_are_not_their_own(signal, height, lost):
    # At 1.5 and 2.5 bins the taper passes 1/34.7 and 1/1700 of the power, and the margin is twice that.
    pair = replace(PAIR, **{signal: np.where(np.arange(91) == 30, height, 1.0)})
    assert set(range(4, 60)) - set(pair.own_bins) == set(lost)


def test_thinning_leaves_no_neighbours():
    assert thinned(np.array([3, 4, 5, 6, 8, 9, 20])).tolist() == [3, 5, 8, 20]


def test_a_line_fit_has_numpys_values_chi_squared_and_covariance():
    x = np.arange(10.0)
    y = 3 * x + np.random.default_rng(0).standard_normal(10)
    solution = solve(lambda trials: (trials[:, :1] * x + trials[:, 1:] - y) / 0.5, np.zeros(2))
    values, covariance = np.polyfit(x, y, 1, w=np.full(10, 2), cov="unscaled")
    assert solution.values == pytest.approx(values, abs=1e-6)
    assert solution.covariance == pytest.approx(covariance, rel=1e-5)
    assert solution.chi2 == pytest.approx(4 * np.sum((np.polyval(values, x) - y) ** 2))
