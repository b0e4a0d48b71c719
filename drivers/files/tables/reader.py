"""From a table to a recording: gives each column its role, and makes streams of those that hold samples."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acquire.channels.labels import describe, words
from acquire.errors import TremorscopeError
from acquire.events import Channel
from acquire.recordings.base import Recording
from acquire.recordings.joined import Joined
from acquire.xdf.stream_xml import MOST_CHANNELS
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions
from drivers.files.rows import Rows, blocks
from drivers.files.tables.column_labels import labels_of, magnitudes_as_other
from drivers.files.tables.column_roles import is_counter, is_time
from drivers.files.tables.counter_column import numbered_by_counter
from drivers.files.tables.devices import Devices, find_devices, table_of_device
from drivers.files.tables.left_out import about_unread_numbers, about_unread_text, name_of
from drivers.files.tables.parser import read_table
from drivers.files.tables.side_by_side import columns_by_time_column, side_by_side_recording
from drivers.files.tables.table import Table
from drivers.files.tables.time_column import find_timing, stated_rate
from drivers.files.tables.vendor_labels import with_vendor_units

_EARLY_VALUES = 2**20
"""The columns' roles are told from the rows that hold the first this many values."""
_FEWEST_EARLY_ROWS = 64
_LONGEST_PAUSE_S = 600.0
"""Devices that begin further apart than this, beyond their own lengths, have clocks of their own."""
_SLOWER_EMPTY_SHARE = 0.3
"""A column that leaves more than this share of the rows empty, scattered among its values, has a lower rate."""
_INTERLEAVED_EMPTY_SHARE = 0.005
"""A faster column leaves more than this share of the rows to a slower one, if their samples do not coincide."""


class _StreamColumns(NamedTuple):
    """Columns that fill the same rows."""

    columns: list[int]
    sparse: bool
    """They leave some rows to other streams."""


def open_table(path: Path, options: ReadOptions) -> Recording:
    """The recording in a file of delimited text."""
    table = read_table(path, options.encoding, keeps_text=True)
    return table_recording(table, labels_of(table), options)


def table_recording(table: Table, labels: list[str], options: ReadOptions) -> Recording:
    """The recording in a table whose columns have these `labels`, which are empty where there is no name."""
    if table.width > MOST_CHANNELS:
        raise TremorscopeError(f"{table.name} has {table.width} columns, and the limit is {MOST_CHANNELS}.")
    labels = with_vendor_units(labels, table)
    timed_columns = columns_by_time_column(labels)
    if len(timed_columns) > 1:
        recording = side_by_side_recording(table, labels, timed_columns, options)
    elif devices := find_devices(table, labels):
        table.unread_texts.pop(devices.column, None)
        recording = _recording_of_devices(table, devices, labels, options)
    else:
        recording = _row_by_row_recording(table, labels, options)
    recording.warnings += about_unread_text(table, labels)
    return recording


def _recording_of_devices(table: Table, devices: Devices, labels: list[str], options: ReadOptions) -> Recording:
    """Each device's rows as a table of their own. Without times, all devices begin together."""
    parts = [
        _row_by_row_recording(table_of_device(table, devices.column, value), labels, options, device)
        for value, device in devices.names.items()
    ]
    starts_s = [part.clock_start_s or 0.0 for part in parts]
    share_a_clock = max(starts_s) - min(starts_s) <= sum(part.duration_s for part in parts) + _LONGEST_PAUSE_S
    recording = Joined(parts, [start_s - min(starts_s) if share_a_clock else 0.0 for start_s in starts_s], table.name)
    recording.warnings = list(dict.fromkeys(recording.warnings))
    if devices.left_out_rows:
        column = name_of(devices.column, labels)
        recording.warnings.append(
            f'{table.name}: rows left out, since "{column}" names no device in them: {devices.left_out_rows}.'
        )
    if not share_a_clock:
        recording.warnings.append(
            f"The devices in {table.name} share no clock, so they were aligned by their first samples: phases between "
            "them may be off."
        )
    return recording


def _row_by_row_recording(table: Table, labels: list[str], options: ReadOptions, device: str = "") -> Recording:
    """The usual case, in which each row is one instant. A `device` names the stream, and goes before each label."""
    stem = device or Path(table.name).stem
    early_rows = np.array(table.rows[: max(_FEWEST_EARLY_ROWS, _EARLY_VALUES // table.width)], float)
    _check_times_are_read(table, labels, options)
    timing = find_timing(
        table.name,
        labels,
        early_rows,
        clock_columns=table.clock_columns,
        stated_hz=stated_rate(table.preamble),
        options=options,
    )
    sample_columns = _sample_columns(table, labels, early_rows, timing.column)
    channels = _describe_columns(sample_columns, [f"{device} {label}".strip() for label in labels], stem)
    streams = _split_by_filled_rows(sample_columns, early_rows)

    rows: Rows = table.rows
    time_column, time_unit_s = timing.column, timing.unit_s
    counted = None if timing.rate_hz is None else numbered_by_counter(table.rows, labels, early_rows)
    if counted is not None and timing.rate_hz:
        rows, time_column, time_unit_s = counted, table.width, 1 / timing.rate_hz

    groups = []
    for number, (columns, sparse) in enumerate(streams, 1):
        group = ColumnGroup(
            name=stem if len(streams) == 1 else f"{stem}_{number}",
            rows=rows,
            columns=columns,
            channels=tuple(channels[column] for column in columns),
            rate_hz=timing.rate_hz,
            time_column=time_column,
            time_unit_s=time_unit_s,
            sparse=sparse,
        )
        groups.append(group)

    recording = MatrixRecording(table.name, groups, table.markers)
    recording.warnings += table.warnings
    recording.warnings += about_unread_numbers(table, labels, early_rows, {*sample_columns, timing.column})
    if timing.warning:
        recording.warnings.append(timing.warning)
    return recording


def _check_times_are_read(table: Table, labels: list[str], options: ReadOptions) -> None:
    times = [column for column, label in enumerate(labels) if is_time(label)]
    is_timed_otherwise = options.rate_hz or stated_rate(table.preamble) or table.clock_columns
    if times and not is_timed_otherwise and all(column in table.unread_texts for column in times):
        raise TremorscopeError(
            f"The times in {table.name}, such as {table.unread_texts[times[0]]!r}, are in an unknown form. "
            "Save them as seconds or as 2024-03-04 10:00:00.000, or pass --rate HZ."
        )


def _sample_columns(table: Table, labels: list[str], early_rows: np.ndarray, time_column: int | None) -> list[int]:
    """The columns that are neither times, counters, text nor empty. Raises TremorscopeError if there is none."""
    has_values = np.zeros(table.width, bool)
    for _, block in blocks(table.rows):
        has_values |= ~np.isnan(block).all(axis=0)

    without_samples = {time_column, *table.clock_columns, *table.text_columns}
    columns = []
    for column, label in enumerate(labels):
        is_named_in_empty_table = label and not early_rows.size
        if column in without_samples or not (has_values[column] or is_named_in_empty_table):
            continue
        if not is_time(label) and not is_counter(label, early_rows[:, column]):
            columns.append(column)
    if not columns:
        raise TremorscopeError(
            f"{table.name} has no column of samples. A cell must hold a number, and no text but its unit."
        )
    return columns


def _describe_columns(columns: list[int], labels: list[str], file_stem: str) -> dict[int, Channel]:
    """Each column's channel. A side in the file's name holds for the channels that name none."""
    side = " ".join(word for word in words(file_stem) if word in ("left", "right"))
    channels = [describe(labels[column] or f"ch{number}", stream_name=side) for number, column in enumerate(columns, 1)]
    return dict(zip(columns, magnitudes_as_other(channels), strict=True))


def _split_by_filled_rows(columns: list[int], early_rows: np.ndarray) -> list[_StreamColumns]:
    """Sort the columns into streams, where sensors of several rates share a table.

    A slower sensor fills only some of the rows, and so does a faster one if their samples do not coincide. The empty
    cells of any other column are missing samples.
    """
    empty_rows = {column: np.isnan(early_rows[:, column]) for column in columns}  # each (rows,)
    slower = [column for column in columns if _has_scattered_gaps(empty_rows[column], _SLOWER_EMPTY_SHARE)]
    filled_by_slower = ~np.isnan(early_rows[:, slower]).all(axis=1)

    by_pattern: dict[bytes | None, list[int]] = defaultdict(list)
    for column, is_empty in empty_rows.items():
        is_interleaved = _has_scattered_gaps(is_empty, _INTERLEAVED_EMPTY_SHARE) and filled_by_slower[is_empty].all()
        pattern = is_empty.tobytes() if column in slower or is_interleaved else None
        by_pattern[pattern].append(column)
    return [_StreamColumns(members, sparse=pattern is not None) for pattern, members in by_pattern.items()]


def _has_scattered_gaps(is_empty: np.ndarray, share: float) -> bool:
    """Whether over `share` of a column's rows are empty, in many short runs and not in a few long ones."""
    empty_count = int(is_empty.sum())
    filled_count = len(is_empty) - empty_count
    if filled_count <= 2 or is_empty.mean() <= share:
        return False
    changes = int(np.count_nonzero(np.diff(is_empty)))
    return changes > min(empty_count, filled_count) / 2
