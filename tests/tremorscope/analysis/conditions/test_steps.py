import pytest

from acquire.events import Marker
from acquire.recordings.conditions import ADDED
from tests.tremorscope.reporting.hand_built import visit
from tremorscope.analysis.conditions.steps import guess_step, recorded_steps, steps_of


@pytest.mark.parametrize(
    ("name", "posture", "load_g"),
    [
        ("rest", "rest", 0),
        ("threshold", None, 0),
        ("of interest", None, 0),
        ("StretchHold_Right", "posture", 0),
        ("load 1,000 g", "posture", 1000),
        ("1.000 g", "posture", 1000),
        ("load 1 000 g", "posture", 1000),
        ("trial 2 500 g", "posture", 500),
        ("1.250 kg", "posture", 1250),
        (".5 kg", "posture", 500),
        ("load_500g", "posture", 500),
        ("levodopa 100 mg", None, 0),
        ("dose 0.1 g", None, 0),
        ("Postural tremor", "posture", 0),
        ("arms outstretched", "posture", 0),
        ("unloaded", "posture", 0),
        ("hold", "posture", 0),
        ("load 500 g", "posture", 500),
        ("1.5kg", "posture", 1500),
        ("0,5 KG", "posture", 500),
        ("3 grips", None, 0),
    ],
)
def test_a_posture_and_its_load_are_read_from_a_name(name, posture, load_g):
    step = guess_step(name)
    assert (step.name, step.posture, step.load_g, step.tapping_hz) == (name, posture, load_g, None)


@pytest.mark.parametrize(
    ("name", "tapping_hz", "side"),
    [
        ("tap 3 Hz", 3, "left"),
        ("Tapping RIGHT 2,5hz", 2.5, "right"),
        ("stimulation 3 Hz", None, "left"),
        ("tap 10 Hz", 10, "left"),
        ("tap left, upright, 3 Hz", 3, "left"),
        ("right hand out, tap left 3 Hz", 3, "left"),
        ("left hand out, tap right 3 Hz", 3, "right"),
        ("tape 50 Hz", None, "left"),
    ],
)
def test_tapping_and_its_side_are_read_from_a_name(name, tapping_hz, side):
    step = guess_step(name)
    assert (step.tapping_hz, step.tapping_side) == (tapping_hz, side)


def test_a_recorded_protocol_gives_its_steps_by_name():
    protocol = '{"condition": [{"name": "first"}, {"name": "heavy", "load_g": 750}]}'
    steps = recorded_steps(visit(about={"protocol": protocol}).recording)
    assert {name: step.load_g for name, step in steps.items()} == {"first": 0, "heavy": 750}


@pytest.mark.parametrize("about", [{}, {"protocol": "{"}, {"protocol": '{"condition": []}'}])
def test_a_missing_or_damaged_protocol_gives_no_steps(about):
    assert recorded_steps(visit(about=about).recording) == {}


@pytest.mark.parametrize(("name", "raise_at_s"), [("rest into posture", 0), ("Re-emergent", 0), ("posture", None)])
def test_a_name_may_say_that_the_arms_are_raised_within_it(name, raise_at_s):
    assert (guess_step(name).posture, guess_step(name).raise_at_s) == ("posture", raise_at_s)


def test_a_step_that_was_added_on_the_spot_is_recorded_too():
    markers = [Marker(ADDED, 1.0, '{"name": "2 mA", "baseline": "off"}'), Marker(ADDED, 2.0, "{")]
    assert recorded_steps(visit(markers=markers).recording)["2 mA"].baseline == "off"


@pytest.mark.parametrize(
    ("names", "baselines"),
    [
        (["off", "2 mA", "posture"], [None, "off", None]),
        (["1 mA", "Baseline"], ["Baseline", None]),
        (["rest off", "posture", "rest on"], [None, None, "rest off"]),
    ],
)
def test_a_name_that_tells_no_task_is_set_against_the_baseline_or_the_first(names, baselines):
    assert [step.baseline for step in steps_of(names, {})] == baselines
