"""Delimited text: gives each column of a table its role, and makes streams of them."""

import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from acquire.errors import TremorscopeError
from acquire.labels import describe, words
from acquire.recording import Recording
from acquire.stream_xml import MOST_CHANNELS
from acquire.units import find_unit
from drivers.files import ReadOptions
from drivers.files.cells import is_value
from drivers.files.matrix import Group, MatrixRecording, blocks
from drivers.files.sheet import Sheet, read_sheet
from drivers.files.text import read_lines
from drivers.files.timing import TIME_UNITS, find_timing, is_counter, is_time, stated_rate

_EARLY_VALUES = 2**20
_VECTOR_LENGTH = {"absolute", "magnitude", "norm", "resultant"}


def open_table(path: Path, options: ReadOptions) -> Recording:
    sheet = read_sheet(path.name, read_lines(path))
    return table_recording(sheet, labels_of(sheet), options)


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


def table_recording(sheet: Sheet, labels: list[str], options: ReadOptions) -> Recording:
    if sheet.rows.shape[1] > MOST_CHANNELS:
        raise TremorscopeError(f"{sheet.name} has {sheet.rows.shape[1]} columns, and the limit is {MOST_CHANNELS}.")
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
    channels = {c: describe(labels[c] or f"ch{number}", stream_name=side) for number, c in enumerate(columns, 1)}
    for column, channel in channels.items():
        if _VECTOR_LENGTH.intersection(words(channel.name)) and len(channels) > 3:
            channels[column] = replace(channel, kind="other")  # a vector's length doubles the frequency
    # A slower sensor fills only some of the rows.
    patterns = defaultdict(list)
    for column in columns:
        empty = np.isnan(early[:, column])
        alternates = empty.mean() > 0.3 and np.count_nonzero(np.diff(empty)) > 0.5 * min(empty.sum(), (~empty).sum())
        patterns[empty.tobytes() if alternates and (~empty).sum() > 2 else b""].append(column)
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
