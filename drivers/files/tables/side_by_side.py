"""Tables in which each sensor has a time column of its own, so that a row is not one instant."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe, split_unit
from acquire.recordings.base import Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions
from drivers.files.rows import FirstRows, blocks
from drivers.files.tables.column_labels import magnitudes_as_other
from drivers.files.tables.column_roles import is_time
from drivers.files.tables.table import Table
from drivers.files.tables.time_column import find_timing

_EARLY_ROWS = 4096
"""Time columns are compared, and their units found, on this many rows."""


def columns_by_time_column(labels: list[str]) -> dict[int, list[int]]:
    """For each time column, the named columns between it and the next.

    Empty unless these time columns share a unit or, lacking one, a label. If they differ, they tell one instant in
    several ways.
    """
    following: dict[int, list[int]] = {}
    time_column = None
    for column, label in enumerate(labels):
        if is_time(label):
            time_column = column
        elif time_column is not None and label:
            following.setdefault(time_column, []).append(column)
    spellings = {_unit_or_label(labels[column]) for column in following}
    return following if len(spellings) == 1 else {}


def _unit_or_label(label: str) -> str:
    _, unit = split_unit(label)
    return unit or label


def side_by_side_recording(
    table: Table, labels: list[str], timed_columns: dict[int, list[int]], options: ReadOptions
) -> Recording:
    """One stream for each distinct time column. `timed_columns` comes from `columns_by_time_column`."""
    early_rows = np.array(table.rows[:_EARLY_ROWS])
    lengths = _column_lengths(table, list(timed_columns))
    groups: list[ColumnGroup] = []
    warnings = list(table.warnings)
    for equal_time_columns in _gather_equal_columns(early_rows, lengths):
        time_column = equal_time_columns[0]
        length = lengths[time_column]
        timing = find_timing(
            table.name,
            [labels[time_column]],
            early_rows[:length, [time_column]],
            clock_columns={0} if time_column in table.clock_columns else set(),
            stated_hz=None,
            options=ReadOptions(time_unit=options.time_unit),  # one rate cannot hold for all the sensors
        )
        if timing.warning:
            warnings.append(timing.warning)

        columns = [column for time in equal_time_columns for column in timed_columns[time]]
        columns = [column for column in columns if column not in table.text_columns]
        if not columns:
            continue
        group = ColumnGroup(
            name=f"{Path(table.name).stem}_{len(groups) + 1}",
            rows=FirstRows(table.rows, length),
            columns=columns,
            channels=magnitudes_as_other([describe(labels[column]) for column in columns]),
            time_column=time_column,
            time_unit_s=timing.unit_s,
            sparse=True,
        )
        groups.append(group)

    recording = MatrixRecording(table.name, groups, table.markers)
    recording.warnings += dict.fromkeys(warnings)  # each once
    return recording


def _column_lengths(table: Table, time_columns: list[int]) -> dict[int, int]:
    """The number of rows of each time column. One that has ended is padded with blanks or with zeros."""
    lengths = dict.fromkeys(time_columns, 0)
    for first_row, block in blocks(table.rows):
        for column in time_columns:
            timed_rows = np.flatnonzero(np.nan_to_num(block[:, column]))
            if len(timed_rows):
                lengths[column] = first_row + int(timed_rows[-1]) + 1
    return lengths


def _gather_equal_columns(early_rows: np.ndarray, lengths: dict[int, int]) -> list[list[int]]:
    """The time columns, gathered where they begin alike and are equally long. Those of under two rows are dropped."""
    equal: dict[tuple[bytes, int], list[int]] = defaultdict(list)
    for column, length in lengths.items():
        if length > 1:
            equal[early_rows[:, column].tobytes(), length].append(column)
    return list(equal.values())
