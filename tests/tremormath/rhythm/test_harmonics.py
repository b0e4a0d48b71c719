"""Dideriksen and others (2015)."""

import numpy as np
import pytest

from tremormath.models.second_oscillator import measured_ratio, square_bursts
from tremormath.rhythm import harmonics
from tremormath.rhythm.harmonics import band_centres_hz, harmonic_powers, predicted_h2_h1, twitch, waveform_gain


def test_the_three_ratios_of_figure_1():
    ratios = [
        predicted_h2_h1(6, 0.18),
        predicted_h2_h1(6, 0, "square", 0.055),
        predicted_h2_h1(6, 0, "sinusoidal", 0.055),
    ]
    assert ratios == pytest.approx([0.38, 0.26, 0.58], abs=0.01)


def test_figure_2_has_its_minimum_near_15_percent():
    variability = np.linspace(0, 0.3, 61)
    ratios = predicted_h2_h1(6, variability, jitter_per_cv=1)
    assert (ratios[0], variability[np.argmin(ratios)]) == pytest.approx((1, 0.15), abs=0.02)


def test_without_the_continuous_part_jitter_leaves_the_ratio_of_two_gaussians():
    assert predicted_h2_h1(5, 0.1, continuous=False) == pytest.approx(np.exp(-6 * np.pi**2 * 0.01))


@pytest.mark.parametrize(("shape", "discharges"), [("single", 1), ("doublet", 2), ("triplet", 3)])
def test_a_burst_of_discharges_filters_as_its_impulses_do(shape, discharges):
    impulses = np.tile(np.arange(20) == 0, discharges)
    assert predicted_h2_h1(5, 0, shape, 0.02) == pytest.approx(waveform_gain(impulses, 1000, 5))


def test_eq13_a_twitch_filters_the_drives_ratio():
    drive = square_bursts(np.random.default_rng(0), 5, 0, 30, 1000)
    waveform = twitch(0.04, 1000)
    expected = measured_ratio(drive, 1000, 5) * waveform_gain(waveform, 1000, 5)
    assert measured_ratio(np.convolve(drive, waveform, "valid"), 1000, 5) == pytest.approx(expected, rel=0.01)


def test_a_twitch_peaks_at_one_after_its_contraction_time_and_dies_away():
    waveform = twitch(0.04, 1000)
    assert (np.argmax(waveform), waveform.max()) == (40, 1)
    assert waveform[-1] < 2e-5


def test_h2_is_less_the_mean_of_the_bands_one_and_a_half_hz_to_either_side():
    assert band_centres_hz(5).tolist() == [5, 10, 8.5, 11.5]
    assert harmonic_powers(np.array([10.0, 5, 1, 3])).tolist() == [10, 3]


def test_a_band_is_sampled_at_the_middles_of_its_quarters():
    assert harmonics.BAND_OFFSETS_HZ.tolist() == [-0.375, -0.125, 0.125, 0.375]


def test_the_cut_off_is_the_papers():
    assert (harmonics.CUT_OFF, harmonics.CUT_OFF_MOTOR_UNITS) == (0.09, 3)
    assert "0.09 separated Parkinson's disease (above) from essential tremor (below)" in harmonics.CUT_OFF_TEXT
