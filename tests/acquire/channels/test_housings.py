import pytest

from acquire.channels.housings import gyroscopes_by_accelerometer
from acquire.channels.labels import describe
from acquire.channels.sensors import group_sensors


def axes(*sensors):
    return tuple(describe(sensor.format(axis)) for sensor in sensors for axis in "xyz")


@pytest.mark.parametrize(
    ("streams", "expected"),
    [
        ({"s": axes("acc_{} (g)", "gyro_{} (rad/s)")}, {"acc": "gyro"}),
        ({"s": axes("a{} (g)", "g{} (deg/s)")}, {"acc": "gyro"}),
        ({"s": axes("L_acc_{} (g)", "R_acc_{} (g)", "gyro_left_{} (deg/s)")}, {"L_acc": "gyro_left"}),
        ({"a": axes("hand_acc_{} (g)"), "b": axes("hand_gyro_{} (deg/s)")}, {"hand_acc": "hand_gyro"}),
        ({"s": axes("hand_acc_{} (g)", "forearm_gyro_{} (deg/s)")}, {}),
        ({"s": axes("acc_{} (g)", "gyro_{}")}, {}),
        ({"s": axes("acc_{} (g)") + axes("gyro_{} (deg/s)")[:2]}, {}),
    ],
)
def test_a_gyroscope_shares_a_housing_only_if_nothing_but_its_kind_differs(streams, expected):
    found = gyroscopes_by_accelerometer(group_sensors(streams.items()))
    assert {accelerometer.name: gyroscope.name for accelerometer, gyroscope in found.items()} == expected


def test_two_devices_with_equal_labels_keep_their_own_gyroscopes():
    device = axes("acc_{} (g)", "gyro_{} (deg/s)")
    found = gyroscopes_by_accelerometer(group_sensors([("one", device), ("two", device)]))
    assert [(accelerometer.stream, gyroscope.stream) for accelerometer, gyroscope in found.items()] == [
        ("one", "one"),
        ("two", "two"),
    ]
