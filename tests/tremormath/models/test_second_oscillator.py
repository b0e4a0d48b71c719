"""Dideriksen and others (2015)."""

import numpy as np
import pytest

from tremormath.models.second_oscillator import measured_ratio, second_oscillator_gain, square_bursts
from tremormath.rhythm.harmonics import predicted_h2_h1


def seeded():
    return np.random.default_rng(0)


def test_regular_pulses_are_centred_on_a_beat_that_the_phase_delays():
    train = square_bursts(seeded(), 5, 0, 0.4, 100, duty=0.2, phase_rad=np.pi / 2)
    assert np.flatnonzero(train).tolist() == [3, 4, 5, 6, 23, 24, 25, 26]


@pytest.mark.parametrize(("wanders", "correlation"), [(False, -0.5), (True, 0)])
def test_intervals_vary_as_asked_and_make_up_for_one_another_unless_the_train_wanders(wanders, correlation):
    train = square_bursts(seeded(), 5, 0.1, 200, 500, wanders=wanders)
    intervals = np.diff(np.flatnonzero(np.diff(train) > 0))
    assert intervals.std() / intervals.mean() == pytest.approx(0.1, rel=0.07)
    assert np.corrcoef(intervals[1:], intervals[:-1])[0, 1] == pytest.approx(correlation, abs=0.07)


@pytest.mark.parametrize(("interval_cv", "ratio"), [(0, 0.347), (0.1, 0.18)])
def test_a_measured_ratio_follows_the_spectral_lines_alone(interval_cv, ratio):
    measured = measured_ratio(square_bursts(seeded(), 5, interval_cv, 600, 1000), 1000, 5)
    predicted = predicted_h2_h1(5, interval_cv, "square", 0.06, continuous=False)
    assert [measured, predicted] == pytest.approx([ratio, ratio], abs=0.015)


def test_figure_5_a_regular_second_oscillator_adds_or_cancels_by_its_phase():
    assert second_oscillator_gain(seeded(), 0.5, 0, 0, repeats=1) > 2
    assert second_oscillator_gain(seeded(), 0.5, np.pi, 0, repeats=1) < 0.1
    for phase_rad in (0, np.pi):
        assert second_oscillator_gain(seeded(), 0.5, phase_rad, 0.1, repeats=5) > 1.1


def test_in_phase_the_fourier_coefficients_of_the_two_oscillators_add():
    expected = (1 + 0.5 * np.sinc(0.3) / np.sinc(0.6)) ** 2
    assert second_oscillator_gain(seeded(), 0.5, 0, 0, repeats=2) == pytest.approx(expected, rel=0.005)
