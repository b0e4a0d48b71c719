import numpy as np
import pytest

from tremormath.flatness import band_ordinates, flatness, kolmogorov_distance

BAND_HZ = (2.0, 20.0)
TIMES = np.arange(3600) / 120
NOISE = np.random.default_rng(0).standard_normal(3600)


def test_the_distance_is_the_largest_gap_scaled_by_the_number_of_ordinates():
    # Symmetric, so there is no slope. The cumulative shares are 1/8, 4/8, 7/8 and 1.
    assert kolmogorov_distance(np.array([1.0, 3, 3, 1])) == pytest.approx(1 / 8 * (2 + 0.6))


@pytest.mark.parametrize(("slope", "excused"), [(-0.65, False), (-0.59, True), (0.14, True), (0.2, False)])
def test_a_gentle_fall_and_a_slight_rise_are_excused(slope, excused):
    distance = kolmogorov_distance(np.exp(slope * np.linspace(-1, 1, 400)))
    assert (distance < 0.01) == excused


def test_the_chance_is_the_fitted_tail_of_the_distance():
    samples = NOISE + 0.2 * np.sin(2 * np.pi * 10 * TIMES)
    distance = kolmogorov_distance(band_ordinates(samples, 120, BAND_HZ))
    assert flatness(samples, 120, BAND_HZ) == pytest.approx(6.8 * np.exp(-6 * distance**2), rel=1e-9, abs=0)
    assert flatness(samples, 120, BAND_HZ) < 0.02


def test_the_chance_of_a_very_even_spectrum_is_one():
    sweep = np.cos(np.pi * 2 * TIMES**2)  # from 0 to 60 Hz
    assert flatness(sweep, 120, BAND_HZ) == 1


def test_a_trend_and_a_rhythm_outside_the_band_leave_noise_flat():
    samples = NOISE + 50 + TIMES + np.sin(2 * np.pi * 30 * TIMES)
    assert flatness(samples, 120, BAND_HZ) > 0.1


@pytest.mark.parametrize(("band_hz", "count"), [((2.0, 20.0), 145), ((0.0, 20.0), 153)])
def test_the_band_includes_both_edges_and_starts_at_1_hz_or_above(band_hz, count):
    assert len(band_ordinates(NOISE[:1024], 128, band_hz)) == count


def test_missing_samples_are_cut_out():
    assert flatness(np.insert(NOISE, 100, [np.nan] * 50), 120, BAND_HZ) == flatness(NOISE, 120, BAND_HZ)


def test_a_slow_change_of_level_is_evened_out():
    steady = band_ordinates(NOISE, 120, BAND_HZ)
    growing = band_ordinates(NOISE * np.exp(TIMES / 10), 120, BAND_HZ)
    assert np.corrcoef(steady, growing)[0, 1] > 0.99
