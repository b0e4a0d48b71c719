import numpy as np
import pytest

from acquire.channels.labels import describe
from drivers.files.tables.column_labels import labels_of, magnitudes_as_other, with_vendor_units
from drivers.files.tables.table import Table


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        ([], ["", "", ""]),
        (["p,q,r", "t,<x>,y"], ["t", "x", "y"]),
        (["t,x,y", "[s],g,-"], ["t (s)", "x (g)", "y"]),
        (["t,x,y", ",mV,"], ["t", "x (mV)", "y"]),
        (["t,x,y", "counts,bar,"], ["t (counts)", "x (bar)", "y"]),
        (["t,x,y", "remark,,"], ["t", "x", "y"]),
        (["t,x,y", "gain,1,2"], ["t", "x", "y"]),
        (["time,1,2"], ["time", "1", "2"]),
    ],
)
def test_labels_come_from_the_last_row_of_names_and_the_units_below(preamble, expected):
    assert labels_of(Table("a", np.zeros((1, 3)), preamble)) == expected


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
    assert with_vendor_units(["seconds_elapsed", "x"], stem) == ["seconds_elapsed", expected]
    assert with_vendor_units(["time", "x"], stem) == ["time", "x"]


def test_emgworks_columns_get_the_vendors_units_unless_they_have_one():
    labels = with_vendor_units(["X[s]", "A: EMG 1", "A: Acc.X 1", "A: GYRO.X 1", "A: EMG 2 [mV]"], "a")
    assert labels == ["X[s]", "A: EMG 1 (V)", "A: Acc.X 1 (g)", "A: GYRO.X 1 (deg/s)", "A: EMG 2 [mV]"]


def test_a_magnitude_is_set_aside_only_beside_three_axes():
    channels = [describe(label) for label in ("acc magnitude", "acc x", "acc y", "acc z")]
    assert [channel.kind for channel in magnitudes_as_other(channels)] == ["other", "acc", "acc", "acc"]
    assert [channel.kind for channel in magnitudes_as_other(channels[:3])] == ["acc", "acc", "acc"]
