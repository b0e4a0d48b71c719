"""Tables in which several devices share the columns, and one column says whose each row is.

A column of few values may as well note a posture or a signal's quality. So unless its label leaves no doubt, the other
columns must bear it out: the time starts again where it changes, or the samples leap to and fro with it.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acquire.channels.labels import words
from drivers.files.rows import RowMarker, Spool, blocks
from drivers.files.tables.column_roles import is_time
from drivers.files.tables.table import MOST_CATEGORIES, Table

_DEVICE_WORDS = {"device", "sensor", "imu", "node", "mac", "address"}
_NAMING_WORDS = {"name", "id", "number", "no", "index", "type", "source", "unit", "channel"}
_FEWEST_ROWS = 8
"""A device with fewer is a damaged cell."""
_LEAST_CHANGING_SHARE = 0.01
_LEAP_RATIO = 2.0
"""From one device's row to another's, some column differs this many times as much as from row to row of one."""
_TURN_TAKING_SHARE = 0.95


class Devices(NamedTuple):
    """The column that tells them apart, and their names by its values."""

    column: int
    names: dict[float, str]
    left_out_rows: int
    """Those that name no device, or one that has next to no rows."""


def find_devices(table: Table, labels: list[str]) -> Devices | None:
    """None if the table is one device's."""
    times = [column for column, label in enumerate(labels) if column in table.clock_columns or is_time(label)]
    for column, label in enumerate(labels):
        label_words = set(words(label))
        may_name_devices = bool(label_words) and label_words <= _DEVICE_WORDS | _NAMING_WORDS
        is_text = column in table.categories
        if not (is_text or may_name_devices):
            continue
        counts, restarts_time = _survey(table, column, times[0] if times else None)
        kept = {value: count for value, count in counts.items() if count >= _FEWEST_ROWS}
        if len(kept) < 2:
            continue
        is_named_so = may_name_devices and bool(label_words & (_DEVICE_WORDS if is_text else {"device"}))
        if is_named_so or restarts_time or _samples_follow(table, column, times):
            names = {value: table.categories[column][int(value)] if is_text else f"{value:g}" for value in kept}
            return Devices(column, names, table.rows.shape[0] - sum(kept.values()))
    return None


def _survey(table: Table, column: int, time_column: int | None) -> tuple[Counter[float], bool]:
    """How many rows have each value, if those are few; and whether the time stands or falls just where it changes."""
    counts: Counter[float] = Counter()
    steps: Counter[tuple[bool, bool]] = Counter()  # by (the value changes, the time rises)
    last_row = np.empty((0, table.width))
    for _, block in blocks(table.rows):
        values = block[:, column]
        counts.update(values[np.isfinite(values)].tolist())
        if len(counts) > MOST_CATEGORIES:
            return Counter(), False
        if time_column is not None:
            differences = np.diff(np.vstack([last_row, block])[:, [column, time_column]], axis=0)
            steps.update(zip((differences[:, 0] != 0).tolist(), (differences[:, 1] > 0).tolist(), strict=True))
        last_row = block[-1:]
    halts_at_changes = steps[True, False] >= max(1, steps[True, True] / 2)
    return counts, halts_at_changes and steps[False, False] <= steps[False, True] / 2


def _samples_follow(table: Table, column: int, time_columns: list[int]) -> bool:
    """Whether, in the first rows, the value changes often and the samples leap with it; or texts take turns."""
    _, rows = next(blocks(table.rows))
    changes = np.diff(rows[:, column]) != 0
    if changes.mean() < _LEAST_CHANGING_SHARE:
        return False
    if column in table.categories and changes.mean() > _TURN_TAKING_SHARE:
        return True
    samples = np.nan_to_num(np.delete(rows, [column, *time_columns, *table.text_columns], axis=1))
    by_device = np.argsort(rows[:, column], kind="stable")
    across = np.median(np.abs(np.diff(samples, axis=0))[changes], axis=0)
    within = np.median(np.abs(np.diff(samples[by_device], axis=0)), axis=0)
    return bool((across > _LEAP_RATIO * within)[within > 0].any())


def table_of_device(table: Table, column: int, value: float) -> Table:
    """The rows of one device, with the markers among them."""
    rows = Spool(table.width)
    marked = {marker.row for marker in table.markers}
    new_row: dict[int, int] = {}
    for first_row, block in blocks(table.rows):
        own = np.flatnonzero(block[:, column] == value)
        new_row |= {row: rows.shape[0] + place for place, row in enumerate((first_row + own).tolist()) if row in marked}
        rows.append(block[own])
    markers = [RowMarker(new_row[row], text) for row, text in table.markers if row in new_row]
    return replace(table, rows=rows, markers=markers, text_columns={*table.text_columns, column})
