import numpy as np
import pytest
from scipy import signal, stats

from tremormath.coupling.correlation import LEAST_CROSS_TALK, cross_correlation, cross_talk

A, B = np.random.default_rng(0).standard_normal((2, 600))


def standardised(samples):
    return stats.zscore(samples) / np.sqrt(len(samples))


def lagged_sums(a, b, most_lag):
    lags = signal.correlation_lags(len(b), len(a))
    return signal.correlate(b, a)[np.abs(lags) <= most_lag]


def test_values_equal_scipys_and_a_follower_peaks_at_a_positive_lag():
    follower = np.roll(A, 3) + B + 10
    found = cross_correlation(A, follower, 20, 0.05)
    np.testing.assert_allclose(found.values, lagged_sums(standardised(A), standardised(follower), 20), atol=1e-12)
    assert found.lags[np.argmax(found.values)] == 3


@pytest.mark.parametrize(("alpha", "quantile"), [(0.05, 1.959964), (0.01, 2.575829)])
def test_the_bound_is_bartletts_sum_over_a_third_of_the_record(alpha, quantile):
    a, b = (standardised(signal.lfilter([1], [1, -0.9], noise)) for noise in (A, B))
    bartlett_sum = np.sum(lagged_sums(a, a, 200) * lagged_sums(b, b, 200) * signal.windows.triang(401))
    assert cross_correlation(a, b, 5, alpha).bound == pytest.approx(quantile * np.sqrt(bartlett_sum / 600))


def test_samples_missing_in_one_signal_count_in_neither():
    found = cross_correlation(np.append(A, np.full(600, np.nan)), np.append(B, np.full(600, 1e6)), 5, 0.05)
    whole = cross_correlation(A, B, 5, 0.05)
    np.testing.assert_allclose(found.values, whole.values, atol=1e-12)
    assert found.bound == pytest.approx(whole.bound, rel=0.03)


def test_the_jump_is_the_correlation_of_second_differences_tested_on_one_side():
    leaky = B + 0.1 * A
    products = standardised(np.diff(A, 2)) * standardised(np.diff(leaky, 2))
    centred = products - products.mean()
    variance = lagged_sums(centred, centred, 8) @ np.cos(np.pi * np.arange(-8, 9) / 18) ** 2
    assert cross_talk(A, leaky) == pytest.approx((products.sum(), stats.norm.sf(products.sum() / variance**0.5)))


def test_a_leak_makes_a_jump_and_a_shared_rhythm_hardly_does():
    rhythm = np.sin(2 * np.pi * 5 * np.arange(600) / 120)
    assert cross_talk(A, B + 0.5 * A).chance < 1e-4
    assert cross_talk(A + rhythm, B + rhythm).jump == pytest.approx(cross_talk(A, B).jump, abs=0.005)
    assert LEAST_CROSS_TALK == 0.06
