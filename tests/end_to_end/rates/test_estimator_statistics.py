"""The formulas for variances and intervals, against Monte Carlo."""

import numpy as np
import pytest

from tremormath.confidence import spectrum_interval
from tremormath.coupling.coherence import coherency, critical_coherency, noise_limit, phase_variance
from tremormath.coupling.partial import residuals
from tremormath.spectra.welch import Welch

WELCH = Welch(120.0, 240, 30, 45.0)
DOF_OF_30_S = WELCH.dof(np.ones(113))


def transforms(records):
    """From (records, samples) to (records, bins, segments)."""
    return WELCH.transform(records.T).transpose(2, 1, 0)


def test_dof_matches_the_variance_of_the_estimate_when_segments_are_left_out():
    kept = np.arange(33) % 16 < 9
    noise = np.random.default_rng(0).standard_normal((1200, 400))
    estimates = np.mean(np.abs(WELCH.transform(noise)[kept, 4:]) ** 2, axis=0)
    assert 2 * estimates.mean() ** 2 / estimates.var() == pytest.approx(WELCH.dof(kept), rel=0.04)


@pytest.mark.parametrize(("ratio_a", "ratio_b"), [(np.inf, 1.0), (4.0, 0.5)], ids=["eq26", "eq27"])
def test_observational_noise_limits_the_coherency(ratio_a, ratio_b):
    common, noise_a, noise_b = np.random.default_rng(0).standard_normal((3, 1, 120_000))
    a = transforms(common + noise_a / ratio_a**0.5)
    b = transforms(common + noise_b / ratio_b**0.5)
    assert abs(coherency(a, b)).mean() == pytest.approx(noise_limit(ratio_a, ratio_b), abs=0.005)


def test_eq28_phase_variance_matches_monte_carlo():
    common, own = np.random.default_rng(0).standard_normal((2, 100, 3600))
    phases = np.angle(coherency(transforms(common), transforms(0.8 * common + 0.6 * own)))[:, 2:]
    assert phases.var() == pytest.approx(phase_variance(0.8, DOF_OF_30_S), rel=0.08)


def test_the_interval_of_a_spectrum_covers_95_percent():
    noise = transforms(np.random.default_rng(0).standard_normal((100, 3600)))
    true_density = 1 / 60
    estimates = np.mean(abs(noise[:, 2:]) ** 2, axis=-1)
    low, high = spectrum_interval(DOF_OF_30_S)
    covered = (estimates * low < true_density) & (estimates * high > true_density)
    assert covered.mean() == pytest.approx(0.95, abs=0.012)


def test_partial_coherency_of_noise_crosses_its_threshold_in_5_percent():
    records, given, steps = 20_000, 3, 8
    real, imaginary = np.random.default_rng(0).standard_normal((2, records, 2 + given, steps))
    pair = residuals(real + 1j * imaginary)
    crossed = abs(coherency(pair[:, 0], pair[:, 1])) > critical_coherency(2 * steps, 0.05, given)
    assert crossed.mean() == pytest.approx(0.05, abs=0.005)
