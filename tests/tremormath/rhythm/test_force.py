import numpy as np
import pytest
from scipy import signal, stats

from tremormath.rhythm.force import TRIAL_S, measure_peak, peak_bins, trial_spectra

PEAK = slice(18, 21)
DOF_OF_FOUR_TRIALS = 120 / 1.116


def spectrum_with_peak(height):
    spectrum = np.full(46, 1000.0)
    spectrum[12:24] = 3
    spectrum[PEAK] = 3 * height
    return spectrum


def test_bins_are_sums_of_five_of_scipys_ordinates_within_the_papers_band():
    trials = np.random.default_rng(0).standard_normal((4, round(TRIAL_S * 120), 2)) + 80
    _, density = signal.csd(trials[..., 0], trials[..., 1], 120, ("tukey", 0.2), 1200)
    expected = 0.1 * density.mean(axis=0)[:230].conj().reshape(46, 5).sum(axis=1)
    expected[:3] = 0
    np.testing.assert_allclose(trial_spectra(trials)[:, 0, 1], expected, atol=1e-12)


@pytest.mark.parametrize(("loud", "first"), [([11, 12], 12), ([16, 18], 16), ([23, 24], 21)])
def test_the_peak_is_the_three_largest_consecutive_bins_from_6_to_12_hz(loud, first):
    assert peak_bins(np.isin(np.arange(46), loud) + 1.0) == slice(first, first + 3)


def test_the_peak_is_measured_against_three_average_bins_of_the_other_nine():
    assert measure_peak(spectrum_with_peak(4), PEAK, 4, 0.05) == (6, 3, True, None)


@pytest.mark.parametrize(("margin", "stands_out"), [(1.001, True), (0.999, False)])
def test_a_peak_stands_out_from_the_f_quantile_on(margin, stands_out):
    critical = stats.f.isf(0.01, DOF_OF_FOUR_TRIALS, 3 * DOF_OF_FOUR_TRIALS)
    assert measure_peak(spectrum_with_peak(margin * critical), PEAK, 4, 0.01).stands_out is stands_out


def test_a_peak_of_the_hidden_size_would_be_found_in_80_percent():
    peak = measure_peak(spectrum_with_peak(1), PEAK, 4, 0.05)
    ratio = stats.f(DOF_OF_FOUR_TRIALS, 3 * DOF_OF_FOUR_TRIALS)
    power = (peak.hidden_rms / peak.noise_rms) ** 2
    lift = (1 + 0.9 * power) / (1 + 0.1 * power / 3)  # a tenth of it lies in the other nine bins
    assert ratio.sf(ratio.isf(0.05) / lift) == pytest.approx(0.8)
