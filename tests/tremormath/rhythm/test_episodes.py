import numpy as np
import pytest

from tests.tremormath.rhythm.short_spectra import BAND_HZ, TIMES, knock, moments_of, noise, tone
from tremormath.rhythm.episodes import Episode, find_episodes, largest_over_3_s, read_now, time_share
from tremormath.rhythm.presence import Presence, find_presence


def episodes_s(samples, established_hz=(5.2,)):
    moments = moments_of(samples + 0.05 * noise())
    episodes = find_episodes(moments, find_presence(moments, established_hz, BAND_HZ))
    return [
        (pytest.approx(1 + each.start / 4, abs=0.1), pytest.approx(1 + each.stop / 4, abs=0.1)) for each in episodes
    ]


@pytest.mark.parametrize("established_hz", [(), (5.2,)])
def test_the_edges_are_found_within_a_tenth_of_a_second(established_hz):
    samples = tone(start_s=4.1, stop_s=9.4) + 3 * tone(start_s=20.2, stop_s=23.3)
    assert episodes_s(samples, established_hz) == [(4.1, 9.4), (20.2, 23.3)]


def test_a_tremor_that_is_always_there_is_one_episode_over_the_whole_window():
    assert episodes_s(tone()) == [(0, 30)]


def test_a_pause_of_two_seconds_ends_an_episode_and_a_dip_does_not():
    assert episodes_s(tone(stop_s=10) + tone(start_s=12)) == [(0, 10), (12, 30)]
    assert episodes_s(tone() * np.where(np.abs(TIMES - 15) < 0.8, 0.3, 1)) == [(0, 30)]


def test_an_episode_goes_on_across_a_knock_or_a_lost_sample_but_not_across_a_long_gap():
    assert episodes_s(tone() + 100 * knock(15)) == [(0, 30)]
    assert episodes_s(np.where(TIMES == 15, np.nan, tone())) == [(0, 30)]
    assert len(episodes_s(np.where(np.abs(TIMES - 15) < 3, np.nan, tone()))) == 2


def test_half_a_second_of_shaking_is_no_episode():
    assert episodes_s(tone(start_s=10, stop_s=10.5), established_hz=()) == []


def test_the_share_is_of_the_usable_time():
    usable = np.ones(113, bool)  # 30 s
    first_6_s = Episode(-4, 20)
    assert time_share([], usable, ~usable) == 0
    assert time_share([first_6_s], usable, ~usable) == pytest.approx(6 / 30)
    usable[50:90] = False
    assert time_share([first_6_s, Episode(40.5, 60)], usable, ~usable) == pytest.approx((6 + 3.125) / 21.75)


def test_the_share_leaves_out_the_time_at_which_a_tremor_may_be_hidden():
    usable = np.ones(113, bool)
    covered = (np.arange(113) >= 50) & (np.arange(113) < 90)
    assert time_share([Episode(-4, 20)], usable, covered) == pytest.approx(6 / 20)
    assert time_share([], usable, usable) is None


def test_the_largest_size_is_a_mean_over_nine_moments():
    assert largest_over_3_s(np.array([1.0] * 20 + [4] * 3 + [1] * 20)) == pytest.approx(np.sqrt((3 * 16 + 6) / 9))
    assert largest_over_3_s(np.array([3.0, 4])) == pytest.approx(np.sqrt(12.5))


@pytest.mark.parametrize(
    ("newest", "tremor", "measuring"),
    [
        ("5555", True, [1, 2, 3, 4]),
        ("55..", True, [1, 2]),
        ("5577", True, [3, 4]),
        ("5...", False, []),
        ("...?", False, []),
        ("..??", None, []),
        ("5..?", None, []),
    ],
)
def test_now_is_read_from_the_last_four_moments(newest, tremor, measuring):
    """A digit is a frequency, a dot is no tremor, and a question mark a covered moment."""
    moments = f"5{newest}"
    frequency_hz = np.array([float(each) if each.isdigit() else np.nan for each in moments])
    now = read_now(Presence(frequency_hz, np.array([each == "?" for each in moments])))
    assert (now.tremor, now.moments.tolist()) == (tremor, measuring)
