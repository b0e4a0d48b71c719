"""Dideriksen and others (2015)."""

import numpy as np
import pytest

from tests.support import sine
from tremormath.emg.spike_trains import agreement, find_bursts
from tremormath.models.second_oscillator import measured_ratio, square_bursts
from tremormath.rhythm.harmonics import twitch, waveform_gain
from tremorscope import analyze, predicted_h2_h1, second_oscillator_gain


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


@pytest.mark.parametrize(("shape", "offsets"), [("doublet", [0, 20]), ("triplet", [0, 20, 40])])
def test_eq7_doublets_and_triplets_match_a_simulated_train(shape, offsets):
    train = np.isin(np.arange(30000) % 200, offsets).astype(float)
    assert analyze({"spikes": train}, rate_hz=1000).sensors["spikes"].h2_h1 == pytest.approx(
        predicted_h2_h1(5, 0, shape, 0.02), abs=0.005
    )


@pytest.mark.parametrize(("interval_cv", "ratio"), [(0, 0.347), (0.1, 0.18)])
def test_a_measured_ratio_follows_the_lines_alone(interval_cv, ratio):
    measured = measured_ratio(square_bursts(np.random.default_rng(0), 5, interval_cv, 600, 1000), 1000, 5)
    assert [measured, predicted_h2_h1(5, interval_cv, "square", 0.06, continuous=False)] == pytest.approx(
        [ratio] * 2, abs=0.015
    )


def test_figure_5_a_regular_second_oscillator_adds_or_cancels_by_its_phase():
    gains = [second_oscillator_gain(np.random.default_rng(0), 0.5, phase, 0, repeats=1) for phase in (0, np.pi)]
    assert gains[0] > 2 and gains[1] < 0.1
    assert all(
        second_oscillator_gain(np.random.default_rng(0), 0.5, phase, 0.1, repeats=5) > 1.1 for phase in (0, np.pi)
    )


def test_eq13_a_twitch_filters_the_drives_ratio():
    drive, shape = square_bursts(np.random.default_rng(0), 5, 0, 30, 1000), twitch(0.04, 1000)
    expected = measured_ratio(drive, 1000, 5) * waveform_gain(shape, 1000, 5)
    assert measured_ratio(np.convolve(drive, shape, "valid"), 1000, 5) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("frequency_hz", [4.0, 5.25, 6.13])
def test_h2_h1_of_two_lines_over_a_noise_floor(frequency_hz):
    times = np.arange(12000) / 100
    samples = (
        sine(times, frequency_hz) + 0.5 * sine(times, 2 * frequency_hz) + np.random.default_rng(0).normal(0, 0.6, 12000)
    )
    sensor = analyze({"gyro": samples}, rate_hz=100).sensors["gyro"]
    assert sensor.h2_h1 == pytest.approx(0.25, abs=0.02)
    assert sensor.h2_h1_ci[0] < sensor.h2_h1 < sensor.h2_h1_ci[1]
    assert sensor.h2_h1_cut_off is None


def test_bursts_have_the_duration_and_variability_that_were_put_in():
    rng = np.random.default_rng(0)
    level = square_bursts(rng, 5, 0.1, 120, 1000, duty=0.4)
    bursts = find_bursts([np.flatnonzero(rng.random(len(level)) < 0.05 * level) for _ in range(20)], 1000, 5)
    assert (bursts.duration, bursts.interval_cv) == pytest.approx((0.6 * 0.4, 0.1), abs=0.015)


def test_agreement_counts_shared_over_all_discharges_at_the_best_lag():
    assert agreement(np.array([100, 300, 500, 700]), np.array([108, 309, 508, 900, 1000]), 1, 20) == 3 / 6
