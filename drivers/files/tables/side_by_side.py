"""Tables in which each sensor has a time column of its own, so that a row is not one instant."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe, split_unit
from acquire.recordings.base import Recording
from drivers.files.matrix import Group, MatrixRecording, Rows, blocks
from drivers.files.read_options import ReadOptions
from drivers.files.tables.column_labels import without_lengths
from drivers.files.tables.parser import Sheet
from drivers.files.tables.time_column import find_timing, is_time


def column_clocks(labels: list[str]) -> dict[int, list[int]]:
    """The columns after each time column, where the same time label comes again and again."""
    clocks: dict[int, list[int]] = {}
    for column, label in enumerate(labels):
        if is_time(label):
            clocks[column] = []
        elif clocks and label:
            clocks[max(clocks)].append(column)
    clocks = {column: members for column, members in clocks.items() if members}
    return clocks if len({split_unit(labels[column])[1] or labels[column] for column in clocks}) == 1 else {}


def side_by_side_recording(
    sheet: Sheet, labels: list[str], clocks: dict[int, list[int]], options: ReadOptions
) -> Recording:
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
        channels = without_lengths([describe(labels[column]) for column in columns])
        name, rows = f"{Path(sheet.name).stem}_{len(groups) + 1}", _FirstRows(sheet.rows, length)
        groups += [Group(name, rows, columns, channels, None, first, timing.unit_s, sparse=True)] if columns else []
        sheet.warnings += filter(None, [timing.warning])
    recording = MatrixRecording(sheet.name, groups)
    recording.warnings += dict.fromkeys(sheet.warnings)
    return recording


class _FirstRows:
    def __init__(self, rows: Rows, count: int) -> None:
        self._rows = rows
        self.shape: tuple[int, ...] = (count, rows.shape[1])

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        return self._rows[slice(*rows.indices(self.shape[0]))]
