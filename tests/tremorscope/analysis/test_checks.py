import math

import pytest

from acquire.errors import TremorscopeError
from realtime.settings import Settings
from tests.support import stream
from tests.tremorscope.made_up import hand_recording
from tremorscope.analysis.checks import check_names, check_recording, checked_stretch

STREAMS = [stream("hand", 100, "acc", "force")]


def claiming(duration_s, sampled_s):
    """A recording that claims this length, with this many seconds' worth of samples."""
    recording = hand_recording(4)
    recording.duration_s = duration_s
    recording.sample_counts = dict.fromkeys(recording.streams, 100 * sampled_s)
    return recording


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"channels": ["emg*=envelope"]}, "The channels are: acc, force"),
        ({"channels": ["*=ignore"]}, "Every channel is ignored"),
        ({"pairs": [("acc", "emg")]}, "The sensors are: acc, force"),
    ],
)
def test_names_that_mean_nothing_are_refused(values, message):
    with pytest.raises(TremorscopeError, match=message):
        check_names(STREAMS, Settings(**values))


def test_a_recording_is_checked_for_the_names_too():
    with pytest.raises(TremorscopeError, match="The sensors are"):
        check_recording(hand_recording(4), Settings(given=["C3"]))


def test_two_segments_are_just_enough():
    check_recording(claiming(6 - 1e-7, 6), Settings(segment_s=3))
    with pytest.raises(TremorscopeError, match=r"hand is too short: it lasts 5\.99 s, and the analysis needs 6 s"):
        check_recording(claiming(5.99, 6), Settings(segment_s=3))


def test_a_recording_without_samples_says_what_it_has():
    recording = claiming(10, 0)
    with pytest.raises(TremorscopeError, match=r"^hand holds no samples\.$"):
        check_recording(recording, Settings())
    recording.markers = hand_recording(4, {0: "a", 1: "b"}).markers
    recording.warnings.append("It is cut off.")
    with pytest.raises(TremorscopeError, match=r"no samples\. It has 2 markers, .* lists\. It is cut off\.$"):
        check_recording(recording, Settings())


@pytest.mark.parametrize(("asked", "taken"), [((None, None), (0, 20)), ((3, 7), (3, 7)), ((16, 99), (16, 20))])
def test_a_stretch_ends_with_the_recording_at_the_latest(asked, taken):
    assert checked_stretch(claiming(20, 20), Settings(), *asked) == taken


@pytest.mark.parametrize("asked", [(-1, 9), (5, 5), (20, None), (None, 0), (math.nan, 9), (0, math.nan)])
def test_a_stretch_must_run_forward_within_the_recording(asked):
    with pytest.raises(TremorscopeError, match="must lie before the stop, within the 20 s of hand"):
        checked_stretch(claiming(20, 20), Settings(), *asked)


def test_a_stretch_needs_two_segments_too():
    with pytest.raises(TremorscopeError, match="The stretch from 17 to 20 s is too short"):
        checked_stretch(claiming(20, 20), Settings(), 17, None)


def test_48_hours_are_the_most():
    recording = claiming(49 * 3600, 49 * 3600)
    assert checked_stretch(recording, Settings(), 3600, None) == (3600, 49 * 3600)
    with pytest.raises(TremorscopeError, match="spans 48 hours, and one analysis takes 48 at most"):
        checked_stretch(recording, Settings(), 3599, None)


def test_a_stretch_that_is_nearly_all_gap_points_to_a_wrong_time():
    recording = claiming(1601, 10)
    assert checked_stretch(recording, Settings(), None, 1600) == (0, 1600)
    with pytest.raises(TremorscopeError, match="has 10 s of samples, spread over 1601 s"):
        checked_stretch(recording, Settings(), None, None)
