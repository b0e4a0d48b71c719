import numpy as np
import pytest

from tests.tremormath.rhythm.short_spectra import BAND_HZ, TIMES, at, knock, moments_of, noise, tone
from tremormath.rhythm.passing import with_passing_rhythms
from tremormath.rhythm.presence import find_presence, follow, power_near


def presence_of(samples, *established_hz, level=0.05):
    return find_presence(moments_of(samples + level * noise()), established_hz, BAND_HZ)


def test_the_power_near_a_tone_is_its_mean_square():
    np.testing.assert_allclose(power_near(moments_of(2 * tone(5.3)).spectra, 5.3), 2, rtol=0.005)


def test_a_clear_tremor_is_seen_without_being_established():
    presence = presence_of(tone(start_s=10, stop_s=20))
    assert presence.seen[at(10.5) : at(19.5)].all()
    assert not presence.seen[: at(9.5)].any() and not presence.seen[at(20.75) :].any()


def test_a_faint_tremor_is_seen_only_once_it_is_established():
    assert presence_of(tone(), level=2).seen.mean() < 0.2
    assert presence_of(tone(), 5.2, level=2).seen.mean() > 0.9


def test_of_a_rhythm_that_is_too_faint_no_moment_says_that_it_is_absent():
    presence = presence_of(tone(), 5.2, level=6)
    assert presence.is_too_faint
    assert (presence.seen | presence.covered).all()


@pytest.mark.parametrize("ringing_hz", [0, 5.2, 13])
def test_a_knock_covers_a_tremor_and_is_none_itself(ringing_hz):
    presence = presence_of(tone() + 200 * knock(15, ringing_hz), 5.2)
    assert presence.covered[at(14.5) : at(15.75)].all()
    assert presence.seen[: at(13.25)].all() and presence.seen[at(17.25) :].all()
    assert not presence_of(200 * knock(15, ringing_hz)).seen.any()


@pytest.mark.parametrize("length_s", [2, 5])
def test_the_abrupt_edges_of_a_tremor_are_no_disturbance(length_s):
    moments = moments_of(tone(start_s=10, stop_s=10 + length_s) + 0.001 * noise())
    rhythm = follow(moments, 5.2)
    assert not rhythm.is_disturbed.any()
    assert rhythm.usual_power == pytest.approx(0.5, rel=0.25)


@pytest.mark.parametrize("size", [1, 1.5, 2, 3])
def test_movement_that_goes_on_in_the_pause_of_a_tremor_is_no_tremor(size):
    presence = presence_of(tone(stop_s=10) + size * noise(seed=1) * (TIMES > 22), 5.2)
    assert not presence.seen[at(23) :].any()
    assert presence.covered[at(23) :].mean() > 0.9


def test_lost_samples_cover_their_moments():
    samples = tone()
    samples[1800] = np.nan
    assert np.flatnonzero(presence_of(samples, 5.2).covered).tolist() == list(range(at(14.25), at(16.25)))


@pytest.mark.parametrize(("other_size", "expected_hz"), [(1.5, 5.2), (2.5, 8.7)])
def test_the_strongest_rhythm_keeps_the_lead_until_another_has_twice_its_size(other_size, expected_hz):
    presence = presence_of(tone() + other_size * tone(8.7, start_s=20), 5.2, 8.7)
    assert presence.frequency_hz[at(25)] == pytest.approx(expected_hz, abs=0.05)


def test_a_faint_rhythm_that_goes_on_does_not_fill_the_pauses_of_a_tremor():
    presence = presence_of(tone(stop_s=15) + 0.02 * tone(9.3), 5.2, 9.3)
    assert presence.seen[at(16) :].mean() < 0.1  # a few moments show it as a clear peak


@pytest.mark.parametrize(("large_tremor", "is_found"), [(0, True), (30, False)])
def test_a_rhythm_that_passes_is_found_in_a_long_window_unless_it_is_tiny_beside_the_strongest(large_tremor, is_found):
    parts = [large_tremor * tone(), 0 * TIMES, 0.75 * tone(8), 0 * TIMES]
    moments = moments_of(np.concatenate([part + noise(seed) for seed, part in enumerate(parts)]))
    strongest_hz = [5.2] if large_tremor else []
    alone = find_presence(moments, strongest_hz, BAND_HZ)
    presence = with_passing_rhythms(moments, alone, BAND_HZ, 0.05)
    assert alone.seen[at(61) : at(89)].mean() < 0.7
    assert (presence.seen[at(61) : at(89)].mean() > 0.95) == is_found
    assert not presence.seen[at(92) :].any()
