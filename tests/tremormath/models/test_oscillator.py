"""The equations of Timmer 1998, each against SciPy, a simulation or a number in the paper."""

import numpy as np
import pytest
from scipy import signal

from tremormath.coupling.coherence import coherency, noise_limit, phase_variance, spectrum_interval
from tremormath.models.oscillator import ar2_coefficients, ar2_peak_hz, ar2_phase, stiffness
from tremormath.spectra.periodogram import Periodogram
from tremormath.spectra.welch import Welch

A1, A2 = ar2_coefficients(10, 0.1, 300)
HZ = np.linspace(3, 20, 17001)
RESPONSE = signal.freqz([1], [1, -A1, -A2], HZ, fs=300)[1]
WELCH = Welch(120.0, 240, 30, 45.0)


def test_eq2_and_eq3_give_the_papers_coefficients():
    assert pytest.approx((1.8922, -0.9355), abs=5e-5) == (A1, A2)


def test_eq14_is_the_peak_of_the_spectrum():
    assert [ar2_peak_hz(10, 0.1, 300), HZ[np.argmax(abs(RESPONSE))]] == pytest.approx([9.874, 9.874], abs=1e-3)


def test_eq22_is_the_lag_of_the_filter_and_eq23_its_continuous_twin():
    np.testing.assert_allclose(ar2_phase(HZ, A1, A2, 300), -np.angle(RESPONSE), atol=1e-9)
    np.testing.assert_allclose(np.angle(stiffness(HZ, 10, 0.1)), -np.angle(RESPONSE) + 2 * np.pi * HZ / 300, atol=0.003)


def transforms(*signals):
    return [WELCH.transform(x.T).transpose(2, 1, 0) for x in signals]


@pytest.mark.parametrize(("ratio_a", "ratio_b"), [(np.inf, 1.0), (4.0, 0.5)], ids=["eq26", "eq27"])
def test_observational_noise_limits_the_coherency(ratio_a, ratio_b):
    common, first, second = np.random.default_rng(0).standard_normal((3, 1, 120_000))
    measured = abs(coherency(*transforms(common + first / ratio_a**0.5, common + second / ratio_b**0.5)))
    assert measured.mean() == pytest.approx(noise_limit(ratio_a, ratio_b), abs=0.005)


def test_eq28_phase_variance_matches_monte_carlo():
    common, own = np.random.default_rng(0).standard_normal((2, 100, 3600))
    phases = np.angle(coherency(*transforms(common, 0.8 * common + 0.6 * own)))[:, 2:]
    assert phases.var() == pytest.approx(phase_variance(0.8, WELCH.dof(np.ones(113))), rel=0.08)


def test_the_interval_of_a_spectrum_covers_95_percent():
    (noise,) = transforms(np.random.default_rng(0).standard_normal((100, 3600)))
    ratio, (low, high) = np.mean(abs(noise[:, 2:]) ** 2, axis=-1) * 60, spectrum_interval(WELCH.dof(np.ones(113)))
    assert np.mean((ratio * low < 1) & (ratio * high > 1)) == pytest.approx(0.95, abs=0.012)


def test_the_smoothed_periodogram_equals_scipys_tapered_one_under_a_triangle():
    samples = np.random.default_rng(0).standard_normal((3600, 2)) @ [[1, 0.5], [0, 1]]
    raw = signal.csd(samples.T[:, None], samples.T[None], 120, "bartlett", 3600)[1].conj()
    smoothed = raw[..., 270:331] @ signal.windows.bartlett(61) / 30
    periodogram = Periodogram(samples, 120)
    expected = smoothed[0, 1] / np.sqrt(smoothed[0, 0] * smoothed[1, 1])
    assert periodogram.series(np.array([10.0])).coherency[0] == pytest.approx(expected, abs=2e-3)
    bins, kernel = periodogram.adaptive_kernel(np.array([10.0, 5.0]), 5.0, 0.2)
    assert kernel[0] @ abs(periodogram.transforms[0, bins]) ** 2 == pytest.approx(smoothed[0, 0].real, rel=2e-3)
    assert periodogram.dof(kernel) == pytest.approx([50, 10], rel=0.03)
