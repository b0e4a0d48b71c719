import pytest

from acquire.channels.sensors import Sensor
from realtime.results import PairResult, Result, SensorResult
from realtime.text.muscle_text import muscle_note

EXTENSOR, FLEXOR = (Sensor(name, "emg", "uV", None, "emg", (0,)) for name in ("extensor", "flexor"))
COHERENT = {"significant": True, "confirmed": True, "at_tremor": True, "phase_rad": -3.0}


@pytest.mark.parametrize(
    ("changes", "has_rhythm", "words"),
    [
        ({}, True, "alternating, 172° apart"),
        ({"phase_rad": 0.1}, True, "synchronous, 6° apart, which cross-talk would also give"),
        ({"confirmed": False}, True, "alternating, 172° apart (a first sign)"),
        ({"significant": None}, True, "no phase (withheld)"),
        ({}, False, "no phase (not both have a rhythm)"),
    ],
)
def test_the_lower_of_two_antagonists_has_their_phase_in_words(changes, has_rhythm, words):
    sensors = {
        "extensor": SensorResult(kind="emg", unit="uV", tremor=has_rhythm),
        "flexor": SensorResult(kind="emg", unit="uV", tremor=True, burst_ms=61.7),
    }
    pair = PairResult(a="extensor", b="flexor", **COHERENT | changes)
    result = Result(start_s=0, stop_s=1, sensors=sensors, pairs=(pair,), streams={})
    assert muscle_note(EXTENSOR, [EXTENSOR, FLEXOR], result) == ""
    assert muscle_note(FLEXOR, [EXTENSOR, FLEXOR], result) == f"bursts of 62 ms · with extensor: {words}"
