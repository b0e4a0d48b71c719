"""What the columns of a table are called, and which units they have."""

import re
from dataclasses import replace

from acquire.channels.labels import split_unit, words
from acquire.channels.units import find_unit
from acquire.events import Channel
from drivers.files.read_options import TIME_UNITS
from drivers.files.tables.cells import is_value
from drivers.files.tables.table import Table

_BRACKETED = re.compile(r"^[(\[<{]([^()\[\]]*)[)\]>}]$")
_OTHER_UNITS = {*TIME_UNITS, "sec", "µs", "seconds", "counts", "a.u.", "%", "no_units", "local_flux"}
"""What a row of units may hold besides the units of sensors."""
_MAGNITUDE_WORDS = {"absolute", "magnitude", "norm", "resultant"}


def labels_of(table: Table) -> list[str]:
    """Each column's name, with its unit if a row of units follows the names. Empty texts if there is no header."""
    labels = [" ".join(label.splitlines()) for label in _stated_labels(table)]
    for column, unit in table.units_in_cells.items():
        if not split_unit(labels[column]).unit:
            labels[column] = f"{labels[column] or f'ch{column + 1}'} ({unit})"
    return labels


def _stated_labels(table: Table) -> list[str]:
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


def magnitudes_as_other(channels: list[Channel]) -> tuple[Channel, ...]:
    """The channels, with a vector's magnitude beside its three axes made kind "other": it doubles the frequency."""
    if len(channels) <= 3:
        return tuple(channels)
    return tuple(
        replace(channel, kind="other") if _MAGNITUDE_WORDS.intersection(words(channel.name)) else channel
        for channel in channels
    )
