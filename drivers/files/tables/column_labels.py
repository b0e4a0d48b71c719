"""What the columns of a table are called, and which units they have."""

import re
from dataclasses import replace

from acquire.channels.labels import words
from acquire.channels.units import find_unit
from acquire.events import Channel
from drivers.files.tables.cells import is_value
from drivers.files.tables.parser import Sheet
from drivers.files.tables.time_column import TIME_UNITS

_LOGGER_UNITS = {"acceleration": "m/s^2", "accelerometer": "m/s^2", "gyroscope": "rad/s"}
_EMGWORKS_UNITS = {"EMG": "V", "ACC": "g", "GYRO": "deg/s"}
_VECTOR_LENGTH = {"absolute", "magnitude", "norm", "resultant"}


def labels_of(sheet: Sheet) -> list[str]:
    """Each column's name, with its unit if a row of units follows the names. Empty without a header."""
    rows = [[re.sub(r"^[(\[<{]([^()\[\]]*)[)\]>}]$", r"\1", cell) for cell in row] for row in sheet.header_rows()]
    rows = [row for row in rows if 2 * sum(map(bool, row)) >= len(row) or _is_units(row)]
    rows = [row for row in rows if 2 * sum(map(is_value, row)) < len(row)] or rows
    if not rows:
        return [""] * sheet.rows.shape[1]
    if len(rows) > 1 and _is_units(rows[-1]):
        return [f"{name} ({unit})" if unit.strip("-") else name for name, unit in zip(rows[-2], rows[-1], strict=True)]
    return rows[-1]


def _is_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.strip("-")]
    known = sum(
        bool(find_unit(cell)) or cell.casefold() in (*TIME_UNITS, "sec", "µs", "seconds", "counts", "a.u.", "%")
        for cell in filled
    )
    return 0 < len(filled) <= 2 * known


def with_known_units(labels: list[str], stem: str) -> list[str]:
    """Sensor Logger names the sensor in the file's name only, and neither it nor EMGworks writes units."""
    if "seconds_elapsed" in labels and (sensor := next((s for s in _LOGGER_UNITS if s in stem.casefold()), None)):
        unit = "" if "uncalibrated" in stem.casefold() and sensor != "gyroscope" else _LOGGER_UNITS[sensor]
        return [f"{sensor}_{label} ({unit})" if label in ("x", "y", "z") else label for label in labels]
    if labels[:1] == ["X[s]"]:
        found = (re.search(r": (EMG|ACC|GYRO)\b[^\[(]*$", label.upper()) for label in labels)
        return [f"{label} ({_EMGWORKS_UNITS[m[1]]})" if m else label for label, m in zip(labels, found, strict=True)]
    return labels


def without_lengths(channels: list[Channel]) -> tuple[Channel, ...]:
    """The length of a vector is no axis: it doubles the frequency."""
    return tuple(
        replace(c, kind="other") if _VECTOR_LENGTH.intersection(words(c.name)) and len(channels) > 3 else c
        for c in channels
    )
