import numpy as np
import pytest

from realtime.conditioning.mains import hum_dominates, loud_harmonics
from tests.support import sine

TIMES = np.arange(1000) / 1000


def mixture(share, frequency_hz, other_hz):
    """One channel with this share of its power at the first frequency."""
    return (np.sqrt(share) * sine(TIMES, frequency_hz) + np.sqrt(1 - share) * sine(TIMES, other_hz))[:, None]


@pytest.mark.parametrize(
    ("frequency_hz", "share", "dominates"), [(50, 0.63, True), (60, 0.63, True), (50, 0.57, False), (53, 0.9, False)]
)
def test_hum_dominates_from_60_percent_of_the_power_on(frequency_hz, share, dominates):
    assert hum_dominates(mixture(share, frequency_hz, 8), 1000).tolist() == [dominates]


def test_offset_and_drift_do_not_hide_hum():
    assert hum_dominates(1e4 + mixture(0.1, 50, 1), 1000).all()


def test_hum_is_not_judged_at_a_low_rate_on_few_samples_or_with_a_nan():
    assert not hum_dominates(np.cos(np.pi * np.arange(100))[:, None], 100).any()
    assert not hum_dominates(sine(np.arange(30) / 120, 50)[:, None], 120).any()
    assert not hum_dominates(np.where(TIMES == 0.5, np.nan, sine(TIMES, 50))[:, None], 1000).any()


@pytest.mark.parametrize(
    ("frequency_hz", "share", "loud"), [(100, 0.28, {100}), (100, 0.22, set()), (420, 0.5, {420}), (400, 0.5, set())]
)
def test_a_harmonic_up_to_the_seventh_is_loud_from_a_quarter_of_the_power_on(frequency_hz, share, loud):
    assert loud_harmonics(mixture(share, frequency_hz, 77), 1000) == loud


def test_harmonics_are_found_in_any_channel_however_loud_the_mains_itself():
    samples = np.hstack([mixture(0.01, 150, 50), mixture(0.01, 180, 60)])
    assert loud_harmonics(samples, 1000) == {150, 180}
