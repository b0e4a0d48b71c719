import numpy as np
import pytest

from acquire.channels.labels import describe
from drivers.files.tables.table import Table
from drivers.files.tables.vendor_labels import with_vendor_units


def completed(labels, stem="a", preamble=()):
    return with_vendor_units(labels, Table(f"{stem}.csv", np.empty((0, len(labels))), list(preamble)))


@pytest.mark.parametrize(
    ("stem", "expected"),
    [
        ("Accelerometer", "accelerometer_x (m/s^2)"),
        ("TotalAcceleration", "acceleration_x (m/s^2)"),
        ("AccelerometerUncalibrated", "accelerometer_x ()"),
        ("GyroscopeUncalibrated", "gyroscope_x (rad/s)"),
        ("Compass", "x"),
    ],
)
def test_sensor_loggers_file_name_tells_the_sensor(stem, expected):
    assert completed(["seconds_elapsed", "x"], stem) == ["seconds_elapsed", expected]
    assert completed(["time", "x"], stem) == ["time", "x"]


def test_emgworks_columns_get_the_vendors_units_unless_they_have_one():
    labels = completed(["X[s]", "A: EMG 1", "A: Acc.X 1", "A: GYRO.X 1", "A: EMG 2 [mV]"], "a")
    assert labels == ["X[s]", "A: EMG 1 (V)", "A: Acc.X 1 (g)", "A: GYRO.X 1 (deg/s)", "A: EMG 2 [mV]"]


@pytest.mark.parametrize(
    ("labels", "preamble", "roles"),
    [
        (["gFx", "ay", "wz", "Bx"], [], [("acc", "g"), ("acc", "m/s^2"), ("gyro", "rad/s"), ("other", "uT")]),
        (["PacketCounter", "Acc_X", "Gyr_X"], ["// Update Rate: 100Hz"], [("acc", "m/s^2"), ("gyro", "rad/s")]),
        (["PacketCounter", "FreeAcc_U", "Gyr_X"], ["DeviceTag:,a"], [("acc", "m/s^2"), ("gyro", "deg/s")]),
        (["", ""], ['# Data format: "%float(RawGyroX),%float(RawAccelX)"'], [("gyro", "rad/s"), ("acc", "g")]),
        (["loggingTime(txt)", "motionQuaternionX(R)", "pedometerSteps(N)"], [], [("other", None), ("other", None)]),
    ],
    ids=["Physics Toolbox", "Xsens MT", "Xsens DOT", "YEI", "SensorLog"],
)
def test_a_known_programs_columns_get_its_kinds_and_units_and_no_side(labels, preamble, roles):
    channels = [describe(label) for label in completed(labels, preamble=preamble)[-len(roles) :]]
    assert [(channel.kind, channel.unit) for channel in channels] == roles
    assert not any(channel.side for channel in channels)
