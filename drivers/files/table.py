"""Delimited text: gives each column of a table its role, and makes streams of them."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Channel
from acquire.labels import describe, split_unit, words
from acquire.recording import Recording
from acquire.stream_xml import MOST_CHANNELS
from drivers.files import ReadOptions
from drivers.files.matrix import Group, MatrixRecording, Rows, blocks
from drivers.files.sheet import Sheet
from drivers.files.timing import find_timing, is_counter, is_time, stated_rate

_LOGGER_UNITS = {"acceleration": "m/s^2", "accelerometer": "m/s^2", "gyroscope": "rad/s"}
_EMGWORKS_UNITS = {"EMG": "V", "ACC": "g", "GYRO": "deg/s"}
_EARLY_VALUES = 2**20
_VECTOR_LENGTH = {"absolute", "magnitude", "norm", "resultant"}


def table_recording(sheet: Sheet, labels: list[str], options: ReadOptions) -> Recording:
    if sheet.rows.shape[1] > MOST_CHANNELS:
        raise TremorscopeError(f"{sheet.name} has {sheet.rows.shape[1]} columns, and the limit is {MOST_CHANNELS}.")
    labels = _with_known_units(labels, Path(sheet.name).stem)
    if len(clocks := _column_clocks(labels)) > 1:
        return _side_by_side(sheet, labels, clocks, options)
    early = np.array(sheet.rows[: max(64, _EARLY_VALUES // sheet.rows.shape[1])], float)
    timing = find_timing(sheet.name, labels, early, sheet.clock_columns, stated_rate(sheet.above), options)
    filled = np.zeros(sheet.rows.shape[1], bool)
    for _, block in blocks(sheet.rows):
        filled |= ~np.isnan(block).all(axis=0)
    columns = [
        column
        for column, label in enumerate(labels)
        if column not in (timing.column, *sheet.clock_columns, *sheet.text_columns)
        and (filled[column] or (label and not early.size))
        and not (is_time(label) or is_counter(label, early[:, column]))
    ]
    if not columns:
        raise TremorscopeError(
            f"{sheet.name} has no column of samples. A cell must hold a bare number, with no unit or other text."
        )
    stem = Path(sheet.name).stem
    side = " ".join(word for word in words(stem) if word in ("left", "right"))
    described = [describe(labels[c] or f"ch{number}", stream_name=side) for number, c in enumerate(columns, 1)]
    channels = dict(zip(columns, _without_lengths(described), strict=True))
    # A slower sensor fills only some of the rows, and so does a faster one if their samples do not coincide.
    patterns, gaps = defaultdict(list), {column: np.isnan(early[:, column]) for column in columns}
    slower = [c for c, empty in gaps.items() if _alternates(empty, 0.3)]
    theirs = ~np.isnan(early[:, slower]).all(axis=1)
    for column, empty in gaps.items():
        shares_rows = column in slower or (_alternates(empty, 0.005) and theirs[empty].all())
        patterns[empty.tobytes() if shares_rows else b""].append(column)
    groups = [
        Group(
            stem if len(patterns) == 1 else f"{stem}_{number}",
            sheet.rows,
            members,
            tuple(channels[column] for column in members),
            timing.rate_hz,
            timing.column,
            timing.unit_s,
            sparse=bool(pattern),
        )
        for number, (pattern, members) in enumerate(patterns.items(), 1)
    ]
    recording = MatrixRecording(sheet.name, groups, sheet.notes)
    recording.warnings += [*sheet.warnings, *filter(None, [timing.warning])]
    return recording


def _alternates(empty: np.ndarray, share: float) -> bool:
    filled = int((~empty).sum())
    return bool(
        filled > 2 and empty.mean() > share and np.count_nonzero(np.diff(empty)) > 0.5 * min(empty.sum(), filled)
    )


def _with_known_units(labels: list[str], stem: str) -> list[str]:
    """Sensor Logger names the sensor in the file's name only, and neither it nor EMGworks writes units."""
    if "seconds_elapsed" in labels and (sensor := next((s for s in _LOGGER_UNITS if s in stem.casefold()), None)):
        unit = "" if "uncalibrated" in stem.casefold() and sensor != "gyroscope" else _LOGGER_UNITS[sensor]
        return [f"{sensor}_{label} ({unit})" if label in ("x", "y", "z") else label for label in labels]
    if labels[:1] == ["X[s]"]:
        found = (re.search(r": (EMG|ACC|GYRO)\b[^\[(]*$", label.upper()) for label in labels)
        return [f"{label} ({_EMGWORKS_UNITS[m[1]]})" if m else label for label, m in zip(labels, found, strict=True)]
    return labels


def _column_clocks(labels: list[str]) -> dict[int, list[int]]:
    """The columns after each time column, where the same time label comes again and again."""
    clocks: dict[int, list[int]] = {}
    for column, label in enumerate(labels):
        if is_time(label):
            clocks[column] = []
        elif clocks and label:
            clocks[max(clocks)].append(column)
    clocks = {column: members for column, members in clocks.items() if members}
    return clocks if len({split_unit(labels[column])[1] or labels[column] for column in clocks}) == 1 else {}


def _side_by_side(sheet: Sheet, labels: list[str], clocks: dict[int, list[int]], options: ReadOptions) -> Recording:
    """Each sensor has a time column of its own, so a row is not one instant."""
    early, alike, lengths = np.array(sheet.rows[:4096]), defaultdict(list), dict.fromkeys(clocks, 0)
    for start, block in blocks(sheet.rows):  # a column that has ended is padded with blanks or with zeros
        for column in clocks:
            if len(timed := np.flatnonzero(np.nan_to_num(block[:, column]))):
                lengths[column] = start + int(timed[-1]) + 1
    for column in clocks:
        if lengths[column] > 1:
            alike[early[:, column].tobytes(), lengths[column]].append(column)
    groups: list[Group] = []
    for (_, length), (first, *others) in alike.items():
        timing = find_timing(
            sheet.name,
            [labels[first]],
            early[:length, [first]],
            {0} if first in sheet.clock_columns else set(),
            None,
            ReadOptions(time_unit=options.time_unit),
        )
        columns = [c for clock in (first, *others) for c in clocks[clock] if c not in sheet.text_columns]
        channels = _without_lengths([describe(labels[column]) for column in columns])
        name, rows = f"{Path(sheet.name).stem}_{len(groups) + 1}", _FirstRows(sheet.rows, length)
        groups += [Group(name, rows, columns, channels, None, first, timing.unit_s, sparse=True)] if columns else []
        sheet.warnings += filter(None, [timing.warning])
    recording = MatrixRecording(sheet.name, groups)
    recording.warnings += dict.fromkeys(sheet.warnings)
    return recording


def _without_lengths(channels: list[Channel]) -> tuple[Channel, ...]:
    """The length of a vector is no axis: it doubles the frequency."""
    return tuple(
        replace(c, kind="other") if _VECTOR_LENGTH.intersection(words(c.name)) and len(channels) > 3 else c
        for c in channels
    )


class _FirstRows:
    def __init__(self, rows: Rows, count: int) -> None:
        self._rows = rows
        self.shape: tuple[int, ...] = (count, rows.shape[1])

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        return self._rows[slice(*rows.indices(self.shape[0]))]
