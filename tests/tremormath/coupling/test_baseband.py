import numpy as np
import pytest

from tremormath.coupling.baseband import band_centre_hz, baseband

TIMES = np.arange(1200) / 120


def shifted(samples, centre_hz=5.0):
    (series,) = baseband(samples[None], np.array([centre_hz]), 120)
    return series


def test_a_tone_keeps_half_its_amplitude_and_turns_at_its_distance_from_the_centre():
    series = shifted(2 * np.cos(2 * np.pi * 5.5 * TIMES))
    assert len(series) == 36
    assert np.abs(series) == pytest.approx(1, abs=0.02)
    assert np.angle(series[1:] / series[:-1]) == pytest.approx(2 * np.pi * 0.5 / 4, abs=0.01)


@pytest.mark.parametrize("frequency_hz", [1.9, 8.1, 10, 15])
def test_a_tone_a_hertz_beyond_the_band_is_40_db_down(frequency_hz):
    assert np.abs(shifted(2 * np.cos(2 * np.pi * frequency_hz * TIMES))).max() < 0.01


def test_an_offset_does_not_pass_at_all():
    assert np.abs(shifted(np.full(1200, 1e6), centre_hz=2.5)).max() < 1e-8


def test_a_missing_sample_spoils_the_five_values_that_cover_it():
    samples = np.ones(1200)
    samples[600] = np.nan
    assert np.flatnonzero(np.isnan(shifted(samples))).tolist() == [16, 17, 18, 19, 20]


def test_each_signal_has_a_centre_of_its_own():
    tone = np.cos(2 * np.pi * 12 * TIMES)
    outside, inside = np.abs(baseband(np.array([tone, tone]), np.array([5.0, 12.0]), 120)).mean(axis=1)
    assert (outside, inside) == pytest.approx((0, 0.5), abs=0.01)


@pytest.mark.parametrize(
    ("frequency_hz", "top_hz", "centre_hz"), [(5.2, 45, 5), (5.3, 45, 5.5), (1, 45, 2.5), (9, 9, 7)]
)
def test_the_centre_lies_on_a_scale_of_half_hertz_clear_of_both_ends(frequency_hz, top_hz, centre_hz):
    assert band_centre_hz(frequency_hz, top_hz) == centre_hz
