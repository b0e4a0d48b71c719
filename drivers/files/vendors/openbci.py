"""The text files of the OpenBCI GUI: the old layout without names, and the one with."""

import re
from dataclasses import replace

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.matrix import Group, MatrixRecording, Spool, blocks
from drivers.files.read_options import ReadOptions
from drivers.files.tables.parser import Sheet
from drivers.files.tables.time_column import stated_rate
from drivers.files.vendors.sample_counter import SampleCounter

_ACC_HZ = 25.0


def open_openbci(sheet: Sheet, options: ReadOptions) -> Recording:
    """Timed by the board's counter, since the stamps only tell when the computer got each batch."""
    rate_hz = ReadOptions(options.rate_hz or stated_rate(sheet.above)).rate_hz
    if rate_hz is None:
        raise TremorscopeError(f"{sheet.name} does not state its sampling rate. Pass it with --rate HZ.")
    exg, acc = _columns(sheet)
    early = sheet.rows[:4096]
    counter, rows = SampleCounter(early[:, 0]), Spool(1 + len(exg) + len(acc))
    # The accelerometer is slower. Between its readings the old layout has zeros, and the new one repeats them.
    changes = np.diff(early[:, acc], axis=0).any(axis=1) & early[1:, acc].any(axis=1)
    every = max(1, round(rate_hz / _ACC_HZ)) if changes.sum() < 0.3 * len(early) else 1
    held = np.full((1, len(acc)), np.nan)
    for _, block in blocks(sheet.rows):
        numbers = counter.number(block[:, 0])
        readings = np.vstack([held, block[:, acc]])
        readings = readings[np.maximum.accumulate(np.where(readings.any(axis=1), np.arange(len(readings)), 0))][1:]
        held = readings[-1:].copy()
        readings[numbers % every != 0] = np.nan
        rows.append(np.column_stack([numbers, block[:, exg], readings]))
    channels = tuple(describe(f"EXG Channel {k}", kind="eeg", unit="uV") for k in range(len(exg)))
    groups = [Group("exg", rows, range(1, 1 + len(exg)), channels, rate_hz, 0, 1 / rate_hz)]
    if len(acc) == 3 and np.isfinite(held).all():
        axes = tuple(describe(f"acc_{axis}", unit="g") for axis in "xyz")
        columns = range(1 + len(exg), rows.shape[1])
        groups.append(
            replace(groups[0], name="acc", columns=columns, channels=axes, rate_hz=rate_hz / every, sparse=True)
        )
    recording = MatrixRecording(sheet.name, groups, sheet.notes)
    recording.warnings += sheet.warnings
    return recording


def _columns(sheet: Sheet) -> tuple[list[int], list[int]]:
    names = next(iter(sheet.header_rows()[-1:]), [])
    if exg := [c for c, name in enumerate(names) if name.startswith("EXG")]:
        return exg, [c for c, name in enumerate(names) if name.startswith("Accel")]
    width = min(sheet.clock_columns, default=sheet.rows.shape[1])
    stated = re.search(r"Number of channels = (\d{1,3})", "\n".join(sheet.above))
    count = int(stated[1]) if stated else 16 if width > 19 else 8 if width > 11 else 4
    if not 0 < count < width:
        raise TremorscopeError(f"{sheet.name} should have {count} channels after its counter, but has {width - 1}.")
    return list(range(1, 1 + count)), list(range(1 + count, 4 + count)) if count + 4 <= width else []
