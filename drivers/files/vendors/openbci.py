"""The text files of the OpenBCI GUI: the old layout without names, and the new one with."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.matrix import MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate
from drivers.files.sample_counter import EARLY_ROWS, NumberedSamples
from drivers.files.tables.parser import read_table
from drivers.files.tables.table import Table
from drivers.files.tables.time_column import stated_rate

_ACC_RATE_HZ = 25.0
"""The rate of the Cyton's accelerometer."""
_FULL_RATE_SHARE = 0.3
"""An accelerometer with a new reading in this share of the rows is taken to run at the board's rate."""
_AXES = "xyz"


class _Columns(NamedTuple):
    """Where the electrodes' channels and the accelerometer's axes stand in the table."""

    exg: list[int]
    acc: list[int]


class _SlowAccelerometer:
    """Picks one reading for every few samples. Between readings the old layout has zeros; the new one repeats them."""

    def __init__(self, early_readings: np.ndarray, rate_hz: float) -> None:
        """`early_readings` is (rows, axes), and `rate_hz` is that of the rows."""
        is_new = np.diff(early_readings, axis=0).any(axis=1) & early_readings[1:].any(axis=1)
        self.samples_per_reading = 1
        if is_new.sum() < _FULL_RATE_SHARE * len(early_readings):
            self.samples_per_reading = max(1, round(rate_hz / _ACC_RATE_HZ))
        self._latest = np.full((1, early_readings.shape[1]), np.nan)

    @property
    def has_readings(self) -> bool:
        """Whether there are three axes, and the rows so far end with a whole reading held."""
        return self._latest.size == len(_AXES) and bool(np.isfinite(self._latest).all())

    def pick(self, readings: np.ndarray, sample_numbers: np.ndarray) -> np.ndarray:
        """The next rows, (rows, axes), with the latest reading wherever one is due, and NaN elsewhere."""
        extended = np.vstack([self._latest, readings])
        rows_with_reading = np.where(extended.any(axis=1), np.arange(len(extended)), 0)
        latest_rows = np.maximum.accumulate(rows_with_reading)
        held = extended[latest_rows[1:]]
        self._latest = held[-1:].copy()
        held[sample_numbers % self.samples_per_reading != 0] = np.nan
        return held


def open_openbci(path: Path, options: ReadOptions) -> Recording:
    """A stream of EEG and one of acceleration, timed by the board's counter.

    The file's stamps only tell when the computer got each batch.
    """
    table = read_table(path, options.encoding)
    rate_hz = options.rate_hz or stated_rate(table.preamble)
    if rate_hz is None:
        raise TremorscopeError(f"{table.name} does not state its sampling rate. Pass it with --rate HZ.")
    check_rate(rate_hz)
    columns = _named_columns(table) or _unnamed_columns(table)
    accelerometer = _SlowAccelerometer(table.rows[:EARLY_ROWS][:, columns.acc], rate_hz)

    def convert(block: np.ndarray, sample_numbers: np.ndarray) -> np.ndarray:
        return np.column_stack([block[:, columns.exg], accelerometer.pick(block[:, columns.acc], sample_numbers)])

    samples = NumberedSamples(table.rows, len(columns.exg) + len(columns.acc), convert)
    electrodes = [describe(f"EXG Channel {index}", kind="eeg", unit="uV") for index in range(len(columns.exg))]
    groups = [samples.group("exg", electrodes, rate_hz)]
    if accelerometer.has_readings:
        axes = [describe(f"acc_{axis}", unit="g") for axis in _AXES]
        at_full_rate = samples.group("acc", axes, rate_hz, first_channel=len(electrodes))
        groups.append(replace(at_full_rate, rate_hz=rate_hz / accelerometer.samples_per_reading, sparse=True))

    recording = MatrixRecording(table.name, groups, table.markers)
    recording.warnings += table.warnings
    return recording


def _named_columns(table: Table) -> _Columns | None:
    """The columns of the new layout; None for the old one."""
    header_rows = table.header_rows()
    names = header_rows[-1] if header_rows else []
    exg = [column for column, name in enumerate(names) if name.startswith("EXG")]
    acc = [column for column, name in enumerate(names) if name.startswith("Accel")]
    return _Columns(exg, acc) if exg else None


def _unnamed_columns(table: Table) -> _Columns:
    """The columns of the old layout: the counter, the channels, perhaps three axes, and perhaps the time of day."""
    width = min(table.clock_columns, default=table.width)  # of what precedes the time of day
    stated = re.search(r"Number of channels = (\d{1,3})", "\n".join(table.preamble))
    channel_count = int(stated[1]) if stated else _largest_board(width)
    if not 0 < channel_count < width:
        raise TremorscopeError(
            f"{table.name} should have {channel_count} channels after its counter, but has {width - 1}."
        )
    acc_start = 1 + channel_count
    acc_stop = acc_start + len(_AXES)
    acc = list(range(acc_start, acc_stop)) if acc_stop <= width else []
    return _Columns(exg=list(range(1, acc_start)), acc=acc)


def _largest_board(width: int) -> int:
    """The channels of the largest board that fits into `width` columns, beside a counter and three axes."""
    for channel_count in (16, 8):  # Cyton with Daisy, Cyton
        if 1 + channel_count + len(_AXES) <= width:
            return channel_count
    return 4  # Ganglion
