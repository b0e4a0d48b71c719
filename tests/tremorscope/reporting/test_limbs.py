import numpy as np
import pytest

from drivers.arrays import from_arrays
from realtime.readout.result import read_result
from tests.support import sine
from tremorscope import Settings
from tremorscope.analysis.whole_window import whole_window
from tremorscope.reporting.limbs import limbs_of, side_to_side_pair

RATE_HZ = 120
TIMES_S = np.arange(12 * RATE_HZ) / RATE_HZ


def analysed(*labels, arrays=None, **settings):
    """The layout and the result, of independent noise under each label unless `arrays` has a signal for it."""
    rng = np.random.default_rng(0)
    noise = {label: rng.standard_normal(len(TIMES_S)) for label in labels}
    window = whole_window(from_arrays(noise | (arrays or {}), RATE_HZ), Settings(**settings))
    return window.layout, read_result(window)


def names(pair):
    return pair and (pair.a, pair.b)


@pytest.mark.parametrize(
    ("labels", "leads"),
    [
        (["right_gyro", "right_acc", "left_eeg", "left_gyro"], {"left": "left_gyro", "right": "right_acc"}),
        (["head_acc", "right_acc", "Cz"], {"right": "right_acc", "head_acc": "head_acc"}),
        (["left_acc", "pulse"], {"left": "left_acc"}),
        (["pulse", "gyro"], {"gyro": "gyro"}),
        (["one", "two", "three", "four"], {"one": "one", "two": "two", "three": "three", "four": "four"}),
        (["C3", "Cz"], {}),
        (["gyro", "acc1", "acc2", "acc3"], {"acc1": "acc1", "acc2": "acc2", "acc3": "acc3", "gyro": "gyro"}),
        (
            ["right_wrist_acc", "right_finger_acc", "right_finger_gyro"],
            {"right_wrist_acc": "right_wrist_acc", "right_finger_acc": "right_finger_acc"},
        ),
    ],
)
def test_each_place_is_a_limb_led_by_its_best_sensor_of_movement(labels, leads):
    limbs = limbs_of(*analysed(*labels))
    assert [(limb.label, limb.lead.name) for limb in limbs] == list(leads.items())


def test_the_muscle_is_the_first_of_its_side_and_not_the_most_coherent():
    tremor = sine(TIMES_S) + np.random.default_rng(1).normal(0, 0.1, (2, len(TIMES_S)))
    layout, result = analysed(
        "left_acc",
        "right_extensor_envelope",
        arrays={"right_flexor_envelope": tremor[0], "right_acc": tremor[1]},
    )
    left, right = limbs_of(layout, result)
    assert (left.muscle, left.muscle_with_lead, left.antagonists) == (None, None, None)
    assert right.muscle.name == "right_extensor_envelope"
    assert names(right.muscle_with_lead) == ("right_extensor_envelope", "right_acc")
    assert names(right.antagonists) == ("right_extensor_envelope", "right_flexor_envelope")


def test_a_muscle_of_the_opposite_side_is_not_taken_even_if_it_was_paired():
    _, right = limbs_of(*analysed("left_envelope", "right_acc", pairs=[("left_envelope", "right_acc")]))
    assert right.muscle is None


def test_a_sensor_of_unknown_kind_may_be_the_muscle_in_either_place_of_the_pair():
    (limb,) = limbs_of(*analysed("acc", "probe", pairs=[("acc", "probe")]))
    assert limb.muscle.name == "probe"


def test_a_muscle_that_leads_is_its_own_muscle():
    limb, flexor = limbs_of(*analysed("right_extensor_envelope", "right_flexor_envelope"))
    assert flexor.label == "right_flexor_envelope"
    assert limb.muscle is limb.lead
    assert limb.muscle_with_lead is None


def test_a_dead_sensor_gives_way_to_one_that_can_be_judged():
    dead = dict.fromkeys(["right_acc", "right_extensor_envelope"], np.zeros(len(TIMES_S)))
    (limb,) = limbs_of(*analysed("right_gyro", "right_flexor_envelope", arrays=dead))
    assert (limb.label, limb.lead.name, limb.muscle.name) == ("right", "right_gyro", "right_flexor_envelope")


def test_the_sides_are_compared_by_their_movement_if_a_muscle_is_flat():
    found = analysed("left_acc", "right_acc", "left_envelope", arrays={"right_envelope": np.zeros(len(TIMES_S))})
    assert names(side_to_side_pair(*found)) == ("left_acc", "right_acc")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["left_acc", "right_acc", "left_envelope", "right_envelope"], ("left_envelope", "right_envelope")),
        (["left_acc", "right_acc", "right_envelope"], ("left_acc", "right_acc")),
        (["right_acc", "right_envelope"], None),
    ],
)
def test_the_sides_are_compared_by_their_muscles_if_both_have_one(labels, expected):
    assert names(side_to_side_pair(*analysed(*labels))) == expected
