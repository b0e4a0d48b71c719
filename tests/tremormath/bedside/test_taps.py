import numpy as np
import pytest

from benchmarks.validation.tasks import RATE_HZ, tapping
from tremormath.bedside.taps import count_taps

STYLES = ("swings", "harmonics", "knocks")


def tapped(rate_hz, style, interval_cv=0.06):
    return tapping(np.random.default_rng(2), 30, rate_hz, style, interval_cv)[0]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("beat_hz", [1, 3, 5])
def test_each_tap_is_counted_once_however_it_shows(beat_hz, style):
    taps = count_taps([tapped(beat_hz, style)], RATE_HZ, beat_hz)
    assert taps.kept_beat
    assert taps.rate_hz == pytest.approx(beat_hz, rel=0.05)
    assert taps.tap_count == pytest.approx(30 * beat_hz, rel=0.07)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("beat_hz", [1, 3])
def test_taps_on_every_other_beat_do_not_keep_it(beat_hz, style):
    assert not count_taps([tapped(beat_hz / 2, style)], RATE_HZ, beat_hz).kept_beat


def test_irregular_taps_and_noise_do_not_keep_the_beat():
    noise = np.random.default_rng(0).standard_normal(3000)
    assert not count_taps([tapped(3, "swings", 0.4), noise], RATE_HZ, 3).kept_beat


def test_a_hole_costs_its_taps_and_is_not_held_against_the_hand():
    signal = tapped(3, "swings")
    signal[1000:2000] = np.nan
    assert count_taps([signal], RATE_HZ, 3).on_beat_share > 0.9


def test_a_signal_that_is_missing_or_still_has_no_taps():
    assert count_taps([np.full(3000, np.nan), np.zeros(3000)], RATE_HZ, 3) is None
