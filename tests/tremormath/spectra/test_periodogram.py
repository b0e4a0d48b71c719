import numpy as np
import pytest
from scipy import signal

from tremormath.coupling.coherence import Series
from tremormath.spectra.periodogram import Periodogram, bartlett, triangle

TIMES = np.arange(3600) / 120
NOISE = np.random.default_rng(0).standard_normal((3600, 2))


def test_the_smoothed_periodogram_equals_scipys_tapered_one_under_a_triangle():
    samples = NOISE @ [[1, 0.5], [0, 1]]
    _, raw = signal.csd(samples.T[:, None], samples.T[None], 120, "bartlett", 3600)
    smoothed = raw.conj()[..., 270:331] @ signal.windows.bartlett(61) / 30  # at 10 Hz
    expected = smoothed[0, 1] / np.sqrt(smoothed[0, 0] * smoothed[1, 1])

    periodogram = Periodogram(samples, 120)
    assert Series.of(*periodogram.demodulate(np.array([10.0]))).coherency[0] == pytest.approx(expected, abs=2e-3)
    bins, kernel = periodogram.adaptive_kernel(np.array([10.0, 5.0]), 5.0, 0.2)
    assert kernel[0] @ abs(periodogram.transforms[0, bins]) ** 2 == pytest.approx(smoothed[0, 0].real, rel=2e-3)
    assert periodogram.dof(kernel) == pytest.approx([50, 10], rel=0.03)


def test_the_taper_and_the_kernel_are_triangles():
    assert bartlett(4).tolist() == [0.25, 0.75, 0.75, 0.25]
    assert triangle(np.arange(-3, 4), 2).tolist() == [0, 0, 0.25, 0.5, 0.25, 0, 0]


def test_missing_ends_are_cut_off():
    padded = np.pad(NOISE, ((7, 20), (0, 0)), constant_values=np.nan)
    assert np.array_equal(Periodogram(padded, 120).transforms, Periodogram(NOISE, 120).transforms)


def test_a_gap_in_one_signal_is_left_out_of_both_and_costs_degrees_of_freedom():
    samples = np.full((3600, 2), 5.0)
    samples[1200:2400] = [np.nan, 1e6]
    periodogram = Periodogram(samples, 120)
    np.testing.assert_allclose(periodogram.transforms, 0, atol=1e-9)
    assert periodogram.taper_loss == pytest.approx(1.8 * 3 / 2, rel=1e-4)


def test_demodulation_gives_five_bands_1_hz_apart_whose_energy_is_the_density():
    wave = np.sin(2 * np.pi * 11 * TIMES)[:, None]
    centre, nearby, dof, span = Periodogram(wave, 120).demodulate(np.array([10.0]))
    assert np.sum(np.abs(nearby[0, :, 0]) ** 2, axis=-1) == pytest.approx([0, 0, 0, 0.5, 0], abs=0.01)
    assert np.array_equal(centre, nearby[:, 2])
    assert dof == pytest.approx([50], rel=0.01)
    assert span / centre.shape[-1] * 30 == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(
    ("at_hz", "narrowest_hz", "half_base_hz"), [(5, 0.2, 0.2), (4, 0.2, 0.5), (15, 0.2, 1), (15, 1.5, 1.5)]
)
def test_the_triangle_widens_with_the_distance_from_the_peak(at_hz, narrowest_hz, half_base_hz):
    bins, (weights,) = Periodogram(NOISE, 120).adaptive_kernel(np.array([at_hz]), 5.0, narrowest_hz)
    assert weights.max() == pytest.approx(1 / 30 / half_base_hz)
    assert weights @ np.arange(bins.start, bins.stop) / 30 == pytest.approx(at_hz)


def test_a_tone_is_placed_closely_under_the_narrowest_triangle():
    samples = np.sin(2 * np.pi * 5.31 * TIMES)[:, None] + NOISE
    peak = Periodogram(samples, 120).peak(5.0)
    assert peak.frequency_hz == pytest.approx(5.31, abs=0.01)
    assert peak.half_base_hz == pytest.approx(0.1, abs=0.04)


def test_a_broad_peak_gets_the_released_estimate_whose_interval_holds_the_truth():
    resonator = signal.iirpeak(8, 4, fs=120)
    peak = Periodogram(signal.lfilter(*resonator, NOISE, axis=0), 120).peak(7.5)
    assert abs(peak.frequency_hz - 8) < peak.error_hz
    assert peak == pytest.approx((7.8308, 0.4917, 1.152), rel=1e-3)
