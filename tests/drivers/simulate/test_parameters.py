from dataclasses import replace

import pytest

from drivers.simulate.parameters import Hand, Scenario
from drivers.simulate.scenarios import SCENARIOS
from drivers.simulate.simulation import Task

HAND = Hand(tremor_hz=6.0, burst_depth=4.0, resonance_hz=8.0, relaxation_s=0.1, gain_m_s2=0.4)
PATIENT = Scenario("a test", HAND, HAND, side_coherency=0.5)


def test_four_times_the_mass_halves_the_resonance_and_leaves_the_central_rhythm():
    loaded = PATIENT.doing(Task(load_g=1800)).right
    assert loaded == replace(HAND, resonance_hz=4.0, relaxation_s=0.4, gain_m_s2=0.1)
    assert PATIENT.loaded(1800).hands == (loaded, loaded)


@pytest.mark.parametrize(
    ("postures", "posture", "depth", "gain"),
    [({"rest": 0}, "rest", 0, 0.04), ({}, "rest", 4, 0.4), ({"posture": 0}, "posture", 0, 0.4)],
)
def test_only_a_hand_that_rests_without_tremor_goes_slack(postures, posture, depth, gain):
    hand = replace(PATIENT, postures=postures).doing(Task(posture)).left
    assert (hand.burst_depth, hand.gain_m_s2) == pytest.approx((depth, gain))


@pytest.mark.parametrize(
    ("scenario", "depths"), [("parkinson", [5, 2, 1]), ("essential", [0, 4, 4]), ("orthostatic", [0, 0, 0])]
)
def test_each_tremor_shows_in_its_own_postures(scenario, depths):
    hands = [SCENARIOS[scenario].doing(Task(posture)).right for posture in ("rest", "posture", "movement")]
    assert [hand.burst_depth for hand in hands] == depths


@pytest.mark.parametrize(
    ("entrainable", "task", "expected"),
    [
        (False, Task(tapping_hz=3.0), (3, 6, 0)),
        (False, Task(tapping_hz=3.0, tapping_side="right"), (6, 3, 0)),
        (True, Task(tapping_hz=3.0), (3, 3, 0.97)),
        (True, Task(), (6, 6, 0.5)),
    ],
)
def test_tapping_takes_over_one_hand_and_the_other_only_if_it_is_entrainable(entrainable, task, expected):
    patient = replace(PATIENT, entrainable=entrainable).doing(task)
    assert (patient.left.tremor_hz, patient.right.tremor_hz, patient.side_coherency) == expected
