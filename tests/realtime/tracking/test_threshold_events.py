import pytest

from realtime.results import NowResult, SensorResult
from realtime.tracking.threshold_events import EventDetector, TremorEvent
from tests.realtime.inputs import result_with


def events_of(verdicts, thresholds=None, tracked=None):
    """For a `now` every half second. A tremor has an RMS of 2 then, whatever the window says."""
    detector = EventDetector(thresholds or {}, hold_s=0)
    events = []
    for index, tremor in enumerate(verdicts):
        now = NowResult(tremor=tremor, rms=2.0 if tremor else None)
        sensor = SensorResult(kind="acc", unit=None, tremor=True, rms=0.9, now=now)
        events += detector.of_result(result_with(index / 2, {"hand": sensor}), tracked)
    return events


def test_a_threshold_has_hysteresis():
    detector = EventDetector({"acc": 2.0}, hold_s=0)
    events = []
    for time_s, rms in enumerate([2.0, 2.2, 1.9, 2.1, 1.61, 1.6, 1.9, 2.01]):
        events += detector.of_amplitude("acc", rms, time_s)
    expected = [("above_threshold", 1), ("below_threshold", 5), ("above_threshold", 7)]
    assert [(event.name, event.time_s) for event in events] == expected


def test_a_crossing_must_last_for_the_hold_time_and_no_signal_restarts_the_wait():
    detector = EventDetector({"acc": 2.0}, hold_s=2)
    events = []
    for time_s, rms in enumerate([3, 3, 1, 3, 3, 3, 1, 1, None, None, None, 1, 1, 1]):
        events += detector.of_amplitude("acc", rms, time_s)
    assert [(event.name, event.time_s) for event in events] == [("above_threshold", 5), ("below_threshold", 13)]


def test_onset_and_offset_come_after_half_a_second():
    events = events_of([False, True, True, True, True, False, False, False, False])
    assert events == [TremorEvent("tremor_onset", "hand", 1.0), TremorEvent("tremor_offset", "hand", 3.0)]


@pytest.mark.parametrize("interruption", [False, None])
def test_an_interruption_restarts_the_wait(interruption):
    assert events_of([True, interruption, True, True]) == [TremorEvent("tremor_onset", "hand", 1.5)]


def test_a_sensor_that_cannot_be_read_has_not_stopped_trembling():
    events = events_of([True] * 3 + [None] * 4, {"hand": 1.0})
    assert [event.name for event in events] == ["above_threshold", "tremor_onset"]


def test_the_rms_of_now_crosses_thresholds_except_for_the_tracked_sensor():
    expected = [TremorEvent("above_threshold", "hand", 0), TremorEvent("below_threshold", "hand", 0.5)]
    assert events_of([True, False], {"hand": 1.0}) == expected
    assert events_of([True, False], {"hand": 1.0}, tracked="hand") == []
