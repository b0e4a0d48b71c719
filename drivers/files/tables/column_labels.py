"""What the columns of a table are called, and which units they have."""

import re
from dataclasses import replace

from acquire.channels.labels import words
from acquire.channels.units import find_unit
from acquire.events import Channel
from drivers.files.read_options import TIME_UNITS
from drivers.files.tables.cells import is_value
from drivers.files.tables.table import Table

_BRACKETED = re.compile(r"^[(\[<{]([^()\[\]]*)[)\]>}]$")
_OTHER_UNITS = {*TIME_UNITS, "sec", "µs", "seconds", "counts", "a.u.", "%"}
"""What a row of units may hold besides the units of sensors."""
_SENSOR_LOGGER_UNITS = {"acceleration": "m/s^2", "accelerometer": "m/s^2", "gyroscope": "rad/s"}
_EMGWORKS_UNITS = {"EMG": "V", "ACC": "g", "GYRO": "deg/s"}
_EMGWORKS_SENSOR = re.compile(r": (EMG|ACC|GYRO)\b[^\[(]*$")
"""The end of a label such as `R BICEPS: ACC.X 1`, with no unit in brackets."""
_MAGNITUDE_WORDS = {"absolute", "magnitude", "norm", "resultant"}


def labels_of(table: Table) -> list[str]:
    """Each column's name, with its unit if a row of units follows the names. Empty texts if there is no header."""
    rows = [_without_brackets(row) for row in table.header_rows()]
    rows = [row for row in rows if _is_half_filled(row) or _is_units_row(row)]
    rows = [row for row in rows if _is_mostly_text(row)] or rows
    if not rows:
        return [""] * table.width
    if len(rows) > 1 and _is_units_row(rows[-1]):
        names, units = rows[-2:]
        return [f"{name} ({unit})" if unit.strip("-") else name for name, unit in zip(names, units, strict=True)]
    return rows[-1]


def _without_brackets(row: list[str]) -> list[str]:
    return [_BRACKETED.sub(r"\1", cell) for cell in row]


def _is_half_filled(row: list[str]) -> bool:
    return sum(map(bool, row)) >= len(row) / 2


def _is_mostly_text(row: list[str]) -> bool:
    return sum(map(is_value, row)) < len(row) / 2


def _is_units_row(row: list[str]) -> bool:
    """Whether at least half the filled cells are known units. A dash stands for no unit."""
    filled = [cell for cell in row if cell.strip("-")]
    known = [cell for cell in filled if find_unit(cell) or cell.casefold() in _OTHER_UNITS]
    return bool(filled) and len(known) >= len(filled) / 2


def with_vendor_units(labels: list[str], file_stem: str) -> list[str]:
    """The labels with the units that Sensor Logger and Delsys EMGworks use but do not write."""
    stem = file_stem.casefold()
    if "seconds_elapsed" in labels:
        for sensor in _SENSOR_LOGGER_UNITS:
            if sensor in stem:
                return _sensor_logger_labels(labels, sensor, uncalibrated="uncalibrated" in stem)
    if labels[:1] == ["X[s]"]:
        return [_emgworks_label(label) for label in labels]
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


def magnitudes_as_other(channels: list[Channel]) -> tuple[Channel, ...]:
    """The channels, with a vector's magnitude beside its three axes made kind "other": it doubles the frequency."""
    if len(channels) <= 3:
        return tuple(channels)
    return tuple(
        replace(channel, kind="other") if _MAGNITUDE_WORDS.intersection(words(channel.name)) else channel
        for channel in channels
    )
