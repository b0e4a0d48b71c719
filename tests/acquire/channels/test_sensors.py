import pytest

from acquire.channels.labels import describe
from acquire.channels.sensors import (
    Sensor,
    across_sides,
    are_alike,
    are_antagonists,
    default_pairs,
    find_sensor,
    group_sensors,
    unique_name,
)
from acquire.errors import TremorscopeError


def sensors_of(**labels_by_stream):
    return group_sensors((name, tuple(map(describe, labels))) for name, labels in labels_by_stream.items())


def columns_of(**labels_by_stream):
    return {sensor.name: sensor.columns for sensor in sensors_of(**labels_by_stream)}


def pairs_of(*labels):
    return [(first.name, second.name) for first, second in default_pairs(sensors_of(all=labels))]


def test_a_taken_name_is_numbered_from_2():
    assert [unique_name("a", taken) for taken in (["b"], ["a"], ["a", "a_2"])] == ["a", "a_2", "a_3"]


def test_axes_make_one_sensor_in_axis_order_and_only_clashes_get_the_stream_name():
    columns = columns_of(wrist=["acc_z", "acc_x", "acc_y", "gx", "gy"], hand=["acc_x", "acc_y", "emg"])
    assert list(columns.items()) == [("wrist_acc", (1, 2, 0)), ("gyro", (3, 4)), ("hand_acc", (5, 6)), ("emg", (7,))]


def test_a_sensor_has_the_unit_of_its_results_whatever_its_axes_are_in():
    assert sensors_of(s=["left_acc_x (g)", "LEFT_ACC_Y (mg)"]) == [
        Sensor("left_acc", "acc", "m/s^2", "left", "s", (0, 1))
    ]


@pytest.mark.parametrize(
    ("labels", "columns"),
    [
        (["acc_x", "acc_y", "acc_x", "acc_y"], {"acc": (0, 1), "acc_2": (2, 3)}),
        (["acc_x", "acc_x", "acc_y", "acc_y"], {"acc": (0, 2), "acc_2": (1, 3)}),
        (["acc_x (g)", "acc_y (counts)"], {"acc_x": (0,), "acc_y": (1,)}),
        (["emg_x", "emg_y"], {"emg_x": (0,), "emg_y": (1,)}),
        (["force_x", "force_y"], {"force": (0, 1)}),
        (["x", "y"], {"imu": (0, 1)}),
        (["x (g)", "y (g)"], {"acc": (0, 1)}),
        (["emg", "emg"], {"emg": (0,), "emg_2": (1,)}),
    ],
)
def test_only_different_axes_of_one_instrument_are_grouped(labels, columns):
    assert columns_of(imu=labels) == columns


def test_axes_on_different_sides_are_not_grouped():
    channels = [describe("acc_x", side="left"), describe("acc_y", side="right")]
    assert len(group_sensors([("s", channels)])) == 2


def test_letter_case_matters_only_where_it_tells_two_sensors_apart():
    sensors = sensors_of(s=["emg", "EMG", "acc"])
    assert find_sensor(sensors, "EMG").columns == (1,)
    assert find_sensor(sensors, " ACC ").columns == (2,)
    for name in ("Emg", "gyro"):
        with pytest.raises(TremorscopeError, match=f'No sensor is named "{name}". The sensors are: emg, EMG, acc.'):
            find_sensor(sensors, name)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["extensor", "flexor"], True),
        (["ECR L", "FCU env L"], True),
        (["emg ext", "emg flex"], True),
        (["triceps", "brachioradialis"], True),
        (["triceps", "biceps"], True),
        (["emg TA", "soleus"], True),
        (["tibialis", "gastrocnemius"], True),
        (["extensor L", "flexor R"], False),
        (["extensor", "ECU"], False),
        (["extensor", "biceps"], False),
        (["extensor", "flexor acc"], False),
    ],
)
def test_antagonists_are_muscles_of_one_joint_and_side(labels, expected):
    first, second = sensors_of(s=labels)
    assert are_antagonists(first, second) == are_antagonists(second, first) == expected


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["gyro1 (dps)", "gyro2 (rad/s)"], True),
        (["gyro1 (dps)", "gyro2"], False),
        (["gyro", "acc"], False),
        (["gyro1", "gx", "gy"], False),
    ],
)
def test_sensors_are_alike_in_kind_unit_and_number_of_axes(labels, expected):
    assert are_alike(*sensors_of(s=labels)) == expected


def test_only_two_known_sides_can_be_across():
    left, right, unknown = sensors_of(s=["acc L", "acc R", "acc"])
    assert across_sides(left, right)
    assert across_sides(right, left)
    assert not across_sides(left, left)
    assert not across_sides(left, unknown)


def test_default_pairs_are_muscle_with_motion_antagonists_left_with_right_and_muscle_with_eeg():
    assert pairs_of("acc L", "acc R", "extensor L", "flexor L", "extensor R", "C3") == [
        ("extensor L", "acc L"),
        ("flexor L", "acc L"),
        ("extensor R", "acc R"),
        ("extensor L", "flexor L"),
        ("acc L", "acc R"),
        ("extensor L", "extensor R"),
        ("extensor L", "C3"),
        ("flexor L", "C3"),
        ("extensor R", "C3"),
    ]


def test_every_kind_of_muscle_is_paired_with_every_kind_of_motion_of_unknown_side():
    assert pairs_of("spikes L", "force", "gyro", "temp") == [("spikes L", "force"), ("spikes L", "gyro")]


def test_muscles_of_a_side_are_paired_if_they_are_the_only_two_or_antagonists():
    assert pairs_of("emg1", "emg2", "temp") == [("emg1", "emg2")]
    assert pairs_of("extensor", "deltoid", "flexor") == [("extensor", "flexor")]


def test_left_is_paired_with_right_by_name_or_as_the_only_ones_of_their_kind():
    assert pairs_of("hand acc R", "finger acc L", "gyro L") == [("finger acc L", "hand acc R")]
    assert pairs_of("acc1 L", "acc2 L", "acc2 R") == [("acc2 L", "acc2 R")]
    assert pairs_of("acc2 L", "acc1 R", "acc2 R") == [("acc2 L", "acc2 R")]
    assert pairs_of("emg L", "envelope R", "temp") == [("emg L", "envelope R")]


def test_eeg_is_not_paired_across_sides():
    channels = [describe("C3", side="left"), describe("C4", side="right"), describe("Cz")]
    assert default_pairs(group_sensors([("s", channels)])) == []


def test_just_two_single_channels_are_a_pair_whatever_they_are():
    assert pairs_of("one", "two") == [("one", "two")]
    assert pairs_of("one", "two", "three") == []
    assert pairs_of("one", "acc_x", "acc_y") == []
