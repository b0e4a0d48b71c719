import pytest

from acquire.errors import TremorscopeError
from acquire.recordings.base import MARKERS
from realtime.settings import Settings
from tests.tremorscope.made_up import hand_recording
from tremorscope.analysis.description import describe_recording


def test_channels_are_described_as_the_rules_leave_them_and_markers_from_the_first_sample_on():
    recording = hand_recording(4, {103: "later", 101.1234567: "sooner"})
    recording.origin_s = 100
    recording.streams += (MARKERS,)
    recording.warnings.append("It is cut off.")
    assert describe_recording(recording, Settings(channels=["force=ignore", "acc=acc:g:left"])) == {
        "streams": [
            {
                "name": "100Hz",
                "rate_hz": 100,
                "samples": 400,
                "channels": [{"name": "acc", "kind": "acc", "unit": "g", "side": "left"}],
            },
            {"name": "markers", "rate_hz": None, "samples": 0, "channels": []},
        ],
        "markers": [
            {"time_s": 1.123457, "text": "sooner", "duration_s": None},
            {"time_s": 3, "text": "later", "duration_s": None},
        ],
        "duration_s": 4,
        "simulated": False,
        "warnings": ["It is cut off."],
    }


def test_a_rule_that_matches_nothing_is_refused():
    with pytest.raises(TremorscopeError, match="The channels are"):
        describe_recording(hand_recording(4), Settings(channels=["emg=emg"]))
