import sys

import numpy as np
import pytest

from tests.tremorscope.live.sessions import replaying, tremor
from tremorscope import Feedback, TremorscopeError, Trigger
from tremorscope.live.runner import run_session


def run(arrays, feedback, **options):
    return list(run_session(replaying(arrays, **options), feedback, None, False))


def test_the_callback_gets_the_same_results_as_the_loop():
    heard = []
    assert run({"acc": tremor(3)}, Feedback(on_result=heard.append)) == heard


def test_the_track_is_in_the_sensors_unit_and_ends_not_valid():
    pieces = []
    run({"acc (g)": tremor(4)}, Feedback(track="acc", on_track=pieces.append))
    amplitude = np.concatenate([piece.amplitude[piece.valid] for piece in pieces])
    assert np.median(amplitude) == pytest.approx(9.81, rel=0.02)
    assert pieces[-1].valid.tolist() == [False]
    assert pieces[-1].time_s[0] > pieces[-2].time_s[-1]


@pytest.mark.parametrize(("level", "crossings"), [(0.6, ["above_threshold"]), (0.8, [])])
def test_a_tracked_sensors_threshold_is_on_the_rms_and_not_on_the_amplitude(level, crossings):
    events = []
    run({"acc": tremor(4)}, Feedback(track="acc", thresholds={"acc": level}, on_event=events.append))
    assert [event.name for event in events if "threshold" in event.name] == crossings


@pytest.mark.parametrize("spoilt", [slice(400, 401), slice(400, 550)], ids=["one NaN", "a lost lock"])
def test_no_threshold_is_crossed_while_the_tracker_is_not_valid(spoilt):
    samples, events, pieces = tremor(9), [], []
    samples[spoilt] = np.nan
    feedback = Feedback(track="acc", thresholds={"acc": 0.5}, on_event=events.append, on_track=pieces.append)
    run({"acc": samples}, feedback)
    assert not np.concatenate([piece.valid for piece in pieces])[spoilt].any()
    assert [event.name for event in events if "threshold" in event.name] == ["above_threshold"]


def test_the_interpreters_switch_interval_is_short_only_while_tracking():
    usual_s = sys.getswitchinterval()
    results = run_session(replaying({"acc": tremor(3)}), Feedback(track="acc"), None, False)
    assert {sys.getswitchinterval() for _ in results} == {0.0005}
    assert sys.getswitchinterval() == usual_s


@pytest.mark.parametrize(
    ("feedback", "message"),
    [
        (Feedback(thresholds={"acc": 0}), "must be above 0"),
        (Feedback(thresholds={"acc": float("inf")}), "must be above 0"),
        (Feedback(thresholds={"nose": 1}), "nose"),
        (Feedback(track="nose"), "nose"),
        (Feedback(trigger=Trigger()), "need a tracked sensor"),
        (Feedback(track="acc", track_axis=(1, 0, 0)), "each of its 1 channels"),
        (Feedback(track="acc", track_axis=(0,)), "not all 0"),
        (Feedback(threshold_hold_s=-1), "hold time"),
    ],
)
def test_impossible_feedback_is_refused(feedback, message):
    with pytest.raises(TremorscopeError, match=message):
        run({"acc": tremor(3)}, feedback)


def test_a_sensor_too_slow_for_the_band_cannot_be_tracked():
    with pytest.raises(TremorscopeError, match="cannot be tracked"):
        run({"acc": tremor(5, rate_hz=14)}, Feedback(track="acc"), rate_hz=14)
