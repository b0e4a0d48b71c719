import pytest

from tests.tremorscope.reporting.hand_built import visit
from tremorscope.reporting.steps import guess_step, recorded_steps


@pytest.mark.parametrize(
    ("name", "posture", "load_g"),
    [
        ("rest", None, 0),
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
    [("tap 3 Hz", 3, "left"), ("Tapping RIGHT 2,5hz", 2.5, "right"), ("stimulation 3 Hz", None, "left")],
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
