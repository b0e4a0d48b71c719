"""Warnings that name what a table holds and its recording lacks."""

from collections import defaultdict

import numpy as np

from acquire.errors import listing
from drivers.files.tables.cells import is_value
from drivers.files.tables.column_roles import is_named_as_counter, is_named_as_marker, is_time
from drivers.files.tables.table import Table
from drivers.files.tables.text_file import SPACES, split_cells

_SPREADSHEET_ERRORS = ("#N/A", "#VALUE", "#DIV", "#REF", "#NUM", "#NAME", "#NULL")
_MOST_FALLING_SHARE = 0.2


def about_unread_text(table: Table, labels: list[str]) -> list[str]:
    """Warnings about columns of text, and about lines just above the numbers that were not used."""
    warnings = []
    if table.unread_texts:
        columns = listing(f"{name_of(column, labels)} ({text!r})" for column, text in table.unread_texts.items())
        warnings.append(
            f'{table.name}: left out, since they hold text: {columns}. A column named "marker" gives markers.'
        )
    last_cells = split_cells(table.preamble[-1], table.delimiter) if table.preamble else [""]
    begins_like_data = is_value(last_cells[0]) or last_cells[0].startswith(_SPREADSHEET_ERRORS)
    if begins_like_data and len(last_cells) > 1 and last_cells != labels:
        warnings.append(f"{table.name}: incomplete rows were skipped at its start, up to {table.preamble[-1]!r}.")
    elif not any(labels) and len(last_cells) > table.width and table.delimiter != SPACES:
        warnings.append(f"{table.name} has {len(last_cells)} names over {table.width} columns, so they were not used.")
    return warnings


def about_unread_numbers(table: Table, labels: list[str], early_rows: np.ndarray, used: set[int | None]) -> list[str]:
    """A warning about named columns that were left out, but for those that plainly repeat the time or count rows."""
    reasons = defaultdict(list)
    for column, label in enumerate(labels):
        if not label or column in used or column in table.text_columns or is_named_as_marker(label):
            continue
        values = early_rows[np.isfinite(early_rows[:, column]), column]
        if not len(values):
            reasons["they are empty"].append(label)
        elif is_time(label) or column in table.clock_columns:
            if np.mean(np.diff(values, prepend=values[0]) < 0) > _MOST_FALLING_SHARE:
                reasons["they are named like times"].append(label)
        elif not is_named_as_counter(label):
            reasons["they only count the rows"].append(label)
        elif np.mean(np.diff(values, prepend=values[0]) < 0) > _MOST_FALLING_SHARE:
            reasons["they are named like counters"].append(label)
    return [f"{table.name}: left out, since {reason}: {listing(names)}." for reason, names in reasons.items()]


def name_of(column: int, labels: list[str]) -> str:
    """The column's label, or else its number."""
    return labels[column] or f"column {column + 1}"
