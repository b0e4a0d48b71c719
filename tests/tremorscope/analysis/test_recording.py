import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.arrays import from_arrays
from realtime.settings import Settings
from tests.tremorscope.made_up import hand_recording, hand_signals
from tremorscope.analysis.recording import analyze_conditions, analyze_recording, usable_conditions

MARKERS = {0: "rest", 4: "cough", 7.9: "posture", 14: "cough", 15: "end"}
NOTE = "Left out as shorter than 4 s: cough."


def test_the_result_carries_the_name_and_says_what_is_simulated():
    recording = hand_recording(8)
    recording.simulated = True
    result = analyze_recording(recording, Settings(), file="a.csv", start_s=1, stop_s=7)
    assert (result.file, result.simulated, result.start_s, result.stop_s) == ("a.csv", True, 1, 7)
    assert result.sensors["acc"].frequency_hz == pytest.approx(5.3, abs=0.05)


def test_fits_are_added_only_on_request():
    assert analyze_recording(hand_recording(), Settings(), file=None).pairs[0].fit is None
    assert analyze_recording(hand_recording(), Settings(), file=None, fit=True).pairs[0].fit is not None


@pytest.mark.parametrize(("label", "rate_hz"), [("acc", 2), ("emg", 50)])
def test_a_recording_with_nothing_usable_is_refused_with_the_reason(label, rate_hz):
    recording = from_arrays({label: np.random.default_rng(0).normal(size=10 * rate_hz)}, rate_hz)
    with pytest.raises(TremorscopeError, match=r"Nothing in .* can be analysed: .*Hz.*[^.]\.$"):
        analyze_recording(recording, Settings(), file=None)


def test_one_usable_stream_is_enough():
    recording = from_arrays({"slow": np.arange(16.0), "acc": hand_signals(8)["acc_g"]}, {"slow": 2, "acc": 100})
    assert analyze_recording(recording, Settings(), file=None).sensors["acc"].tremor


def test_conditions_under_two_segments_are_left_out_and_named_once():
    conditions, notes = usable_conditions(hand_recording(16, MARKERS), Settings())
    assert conditions == [("rest", 0, 4), ("posture", 7.9, 14)]
    assert notes == [NOTE]


def test_there_is_no_note_if_nothing_is_left_out():
    assert usable_conditions(hand_recording(8, {0: "rest"}), Settings()) == ([("rest", 0, 8)], [])


def test_each_condition_gets_its_own_result_with_the_note():
    rest, posture = analyze_conditions(hand_recording(16, MARKERS), Settings(), file="a.csv")
    assert (rest.condition, rest.file, rest.start_s, rest.stop_s) == ("rest", "a.csv", 0, 4)
    assert (posture.condition, posture.start_s) == ("posture", pytest.approx(7.9, abs=0.01))
    assert rest.warnings[-1] == posture.warnings[-1] == NOTE


@pytest.mark.parametrize(("markers", "reason"), [({}, "It has no markers that begin one."), ({7: "cough"}, NOTE)])
def test_a_recording_without_a_usable_condition_is_refused_with_the_reason(markers, reason):
    with pytest.raises(TremorscopeError, match=f"no condition to analyse. {reason} Leave --by-marker out"):
        analyze_conditions(hand_recording(8, markers), Settings(), file=None)
