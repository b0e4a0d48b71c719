"""Delimited text: gives each column of a table its role, and makes streams of them."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from acquire.channels.labels import describe, words
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.xdf.stream_xml import MOST_CHANNELS
from drivers.files.matrix import Group, MatrixRecording, blocks
from drivers.files.read_options import ReadOptions
from drivers.files.tables.column_labels import with_known_units, without_lengths
from drivers.files.tables.parser import Sheet
from drivers.files.tables.side_by_side import column_clocks, side_by_side_recording
from drivers.files.tables.time_column import find_timing, is_counter, is_time, stated_rate

_EARLY_VALUES = 2**20


def table_recording(sheet: Sheet, labels: list[str], options: ReadOptions) -> Recording:
    if sheet.rows.shape[1] > MOST_CHANNELS:
        raise TremorscopeError(f"{sheet.name} has {sheet.rows.shape[1]} columns, and the limit is {MOST_CHANNELS}.")
    labels = with_known_units(labels, Path(sheet.name).stem)
    if len(clocks := column_clocks(labels)) > 1:
        return side_by_side_recording(sheet, labels, clocks, options)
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
    channels = dict(zip(columns, without_lengths(described), strict=True))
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
