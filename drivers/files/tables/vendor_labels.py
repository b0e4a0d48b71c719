"""The kinds and units that some programs use in their tables but do not write."""

import re
from pathlib import Path

from drivers.files.tables.table import Table

_SENSOR_LOGGER_UNITS = {"acceleration": "m/s^2", "accelerometer": "m/s^2", "gyroscope": "rad/s"}
_EMGWORKS_UNITS = {"EMG": "V", "ACC": "g", "GYRO": "deg/s"}
_EMGWORKS_SENSOR = re.compile(r": (EMG|ACC|GYRO)\b[^\[(]*$")
"""The end of a label such as `R BICEPS: ACC.X 1`, with no unit in brackets."""
_SENSORLOG_TYPE = re.compile(r"\((R|N|Z|B|txt)\)$")
"""SensorLog ends a label without a unit in its type: real, natural or whole number, boolean or text."""
_TOOLBOX_LABELS = {
    **{f"gF{axis}": f"acc_{axis} (g)" for axis in "xyz"},
    **{f"a{axis}": f"linear_acc_{axis} (m/s^2)" for axis in "xyz"},
    **{f"w{axis}": f"gyro_{axis} (rad/s)" for axis in "xyz"},
    **{f"B{axis}": f"magnetic_{axis} (uT)" for axis in "xyz"},
    "TgF": "acc_magnitude (g)",
    "aT": "linear_acc_magnitude (m/s^2)",
    "BT": "magnetic_magnitude (uT)",
}
_TOOLBOX_SIGNS = {"gFx", "TgF", "aT"}
_XSENS_SENSOR = re.compile(r"(FreeAcc|Acc|Gyr)_[XYZENU]")
_YEI_COLUMN = re.compile(r"%\w+\((\w+)\)")
_YEI_UNITS = {"Gyro": "rad/s", "Accel": "g", "Compass": "gauss", "TimeUS": "us"}


def with_vendor_units(labels: list[str], table: Table) -> list[str]:
    """The labels of a table, completed if they are those of a program that is known here."""
    stem = Path(table.name).stem.casefold()
    preamble = "\n".join(table.preamble)
    if "seconds_elapsed" in labels:
        for sensor in _SENSOR_LOGGER_UNITS:
            if sensor in stem:
                return _sensor_logger_labels(labels, sensor, uncalibrated="uncalibrated" in stem)
    if labels[:1] == ["X[s]"]:
        return [_emgworks_label(label) for label in labels]
    if "loggingTime(txt)" in labels:
        return [_SENSORLOG_TYPE.sub("", label) for label in labels]
    if _TOOLBOX_SIGNS.intersection(labels):
        return [_TOOLBOX_LABELS.get(label, label) for label in labels]
    if "PacketCounter" in labels or "SampleTimeFine" in labels:
        return [_xsens_label(label, is_mt_manager=preamble.startswith("//")) for label in labels]
    yei_names = _YEI_COLUMN.findall(preamble)
    if len(yei_names) == len(labels):
        return [_yei_label(name) for name in yei_names]
    return labels


def _sensor_logger_labels(labels: list[str], sensor: str, uncalibrated: bool) -> list[str]:
    """Sensor Logger calls the columns x, y and z, and names the sensor in the file's name only."""
    unit = _SENSOR_LOGGER_UNITS[sensor]
    if uncalibrated and sensor != "gyroscope":
        unit = ""  # not known for the raw accelerometer
    return [f"{sensor}_{label} ({unit})" if label in ("x", "y", "z") else label for label in labels]


def _emgworks_label(label: str) -> str:
    match = _EMGWORKS_SENSOR.search(label.upper())
    return f"{label} ({_EMGWORKS_UNITS[match[1]]})" if match else label


def _xsens_label(label: str, is_mt_manager: bool) -> str:
    """MT Manager and the DOT app differ in their units of time and rotation. East, north and up become axes."""
    if label == "SampleTimeFine":
        return f"{label} ({'decimilliseconds' if is_mt_manager else 'us'})"
    sensor = _XSENS_SENSOR.fullmatch(label)
    if not sensor:
        return label
    rotation_unit = "rad/s" if is_mt_manager else "deg/s"
    axis = label[-1].translate(str.maketrans("ENU", "XYZ"))
    return f"{sensor[1]}_{axis} ({rotation_unit if sensor[1] == 'Gyr' else 'm/s^2'})"


def _yei_label(name: str) -> str:
    unit = next((unit for word, unit in _YEI_UNITS.items() if word in name), None)
    return f"{name} ({unit})" if unit else name
