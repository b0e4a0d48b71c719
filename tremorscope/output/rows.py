"""Results and spectra as tidy tables: lists of rows, each a mapping from column to cell."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from realtime.readout.coupling import Coupling
from realtime.readout.pairs import pair_curves, read_pairs
from realtime.results import SCHEMA, NowResult, Result, to_plain
from realtime.settings import TOP_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.confidence import spectrum_interval

Row = dict[str, object]

_SHARED_KEYS = ("schema", "file", "condition", "start_s", "stop_s")
_INTERVAL_KEY = re.compile(r"(?P<stem>.+)_ci(?P<unit>_.+)?")
_LISTS_OF_OBJECTS = ("episodes", "peaks")
_ADDED_COLUMNS = (
    "now_tremor",
    "now_frequency_hz",
    "now_rms",
    "now_displacement_mm",
    "band_rms",
    "time_share",
    "episodes",
    "active_rms",
    "active_displacement_mm",
    "largest_displacement_mm",
    "above_normal",
    "peaks",
    "p_value",
    "confirmed",
    "artefacts",
    "burst_ms",
)
"""The columns that came after the first release, in the order in which they came. Scripts may count columns, so these
stand behind those of both sensors and pairs."""


def table_columns(rows: Sequence[Row]) -> list[str]:
    """The columns of some `to_rows`, in the order that a table of them has."""
    present = dict.fromkeys(column for row in rows for column in row)
    first_released = [column for column in present if column not in _ADDED_COLUMNS]
    return first_released + [column for column in _ADDED_COLUMNS if column in present]


def to_rows(result: Result) -> list[Row]:
    """A row for each sensor, then one for each pair. The column `row` says which of the two it is."""
    plain = result.to_dict()
    shared = {key: plain[key] for key in _SHARED_KEYS}
    rows: list[Row] = []
    for name, sensor in plain["sensors"].items():
        sensor["now"] = sensor["now"] or to_plain(NowResult())  # so that every table has the same columns
        rows.append({**shared, "row": "sensor", "sensor": name, **_flattened(sensor)})
    for pair in plain["pairs"]:
        rows.append({**shared, "row": "pair", **_flattened(pair)})
    return rows


def _flattened(values: Mapping[str, object], prefix: str = "") -> Row:
    """A JSON object as cells.

    An interval becomes two columns: `frequency_ci_hz` gives `frequency_low_hz` and `frequency_high_hz`. An inner
    object's keys get its name in front, as in `fit_delay_s`. A list of names is joined by spaces, and one of
    objects stays JSON.
    """
    row: Row = {}
    for key, value in values.items():
        interval = _INTERVAL_KEY.fullmatch(key)
        if interval:
            stem, unit = interval.groups(default="")
            low, high = value if isinstance(value, list) else (None, None)
            row[f"{prefix}{stem}_low{unit}"] = low
            row[f"{prefix}{stem}_high{unit}"] = high
        elif key in _LISTS_OF_OBJECTS and value is not None:
            row[key] = json.dumps(value)
        elif isinstance(value, dict):
            row |= _flattened(value, prefix=f"{key}_")
        elif isinstance(value, list):
            row[prefix + key] = " ".join(value)
        else:
            row[prefix + key] = value
    return row


def spectra_rows(window: AnalysisWindow) -> list[Row]:
    """A row for each frequency of each sensor and pair. A density is in the square of its unit, per Hz."""
    rows = [*_density_rows(window), *_coherency_rows(window)]
    return [{"schema": SCHEMA, **to_plain(row)} for row in rows]


def _density_rows(window: AnalysisWindow) -> Iterator[Row]:
    for name, view in window.views.items():
        if view.withheld:
            continue
        low_factor, high_factor = spectrum_interval(view.dof or 1.0)
        frequencies_hz = window.welch.frequencies_hz[: len(view.spectrum)]  # a slow sensor's spectrum ends early
        for frequency_hz, density in zip(frequencies_hz.tolist(), view.spectrum.tolist(), strict=True):
            yield {
                "row": "sensor",
                "sensor": name,
                "unit": view.sensor.unit,
                "frequency_hz": frequency_hz,
                "density": density,
                "density_low": density * float(low_factor),
                "density_high": density * float(high_factor),
            }


def _coherency_rows(window: AnalysisWindow) -> Iterator[Row]:
    for pair in read_pairs(window, window.layout.pairs, window.layout.given):
        curves = pair_curves(window, pair, TOP_HZ)
        if not curves:
            continue
        by_frequency = np.array(curves).T  # (frequencies, fields of Coupling)
        for values in by_frequency.tolist():
            cells = dict(zip(Coupling._fields, values, strict=True))
            yield {"row": "pair", "a": pair.a, "b": pair.b, **cells}
