import numpy as np
import pytest

from tremormath.coupling.coherence import coherency, critical_coherency
from tremormath.filters import emg_filter
from tremormath.spectra.welch import Welch

WELCH = Welch(120.0, 240, 30, 45.0)


def test_default_window_has_59_degrees_of_freedom_and_a_line_at_0_315():
    dof = WELCH.dof(np.ones(113))
    assert dof == pytest.approx(59, abs=0.5)
    assert critical_coherency(dof, 0.05) == pytest.approx(0.315, abs=0.002)


def test_dof_matches_the_variance_of_the_estimate_when_segments_are_left_out():
    kept = np.arange(33) % 16 < 9
    power = np.abs(WELCH.transform(np.random.default_rng(0).standard_normal((1200, 400)))[kept, 4:]) ** 2
    estimates = power.mean(axis=0)
    assert 2 * estimates.mean() ** 2 / estimates.var() == pytest.approx(WELCH.dof(kept), rel=0.04)


@pytest.mark.parametrize("frequency_hz", [2.2, 5.25, 13.1])
def test_transform_between_bins_equals_the_direct_sum(frequency_hz):
    samples = np.random.default_rng(1).standard_normal((3600, 1))
    bins, weights = WELCH.between_bins(np.array([frequency_hz]))
    wave = WELCH.taper * np.exp(-2j * np.pi * frequency_hz * np.arange(240) / 120)
    direct = np.lib.stride_tricks.sliding_window_view(samples[:, 0], 240)[::30] @ wave
    assert abs(coherency(WELCH.transform(samples)[:, bins[0], 0] @ weights[0], direct)) > 0.9995


@pytest.mark.parametrize("rate_hz", [250.0, 1000.0, 2048.0])
def test_emg_filter_is_symmetric_and_removes_offset_movement_and_mains(rate_hz):
    taps = emg_filter(rate_hz, 30.0, 0.0, (50.0, 60.0, 100.0))
    gain = np.abs(np.exp(-2j * np.pi * np.outer([0, 5, 49.9, 60.1, 100, 80], np.arange(len(taps))) / rate_hz) @ taps)
    np.testing.assert_allclose(taps, taps[::-1], atol=1e-12)
    assert gain[:5].max() < 2e-3
    assert gain[5] == pytest.approx(1, abs=0.01)
