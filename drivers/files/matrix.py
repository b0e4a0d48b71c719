"""A recording whose samples are the rows of a matrix: a table, a binary file or arrays in memory."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.events import Channel, Chunk, Marker, Stream
from acquire.recordings.base import MARKERS, Recording
from acquire.timing.held_samples import RESET_S
from acquire.timing.mending import MOST_STRAYS, without_strays
from drivers.files.rows import RowMarker, Rows, blocks
from drivers.files.sampling_rate import SamplingRate, measure_rate

_SAMPLES_FOR_RATE = 2**17
"""A stream's rate is measured on about this many samples at its start."""
_LARGEST_TIME_S = 1e15
"""A larger time is damage, and counts as none."""
_MOST_ROWS_PER_SAMPLE = 1.002
"""A sparse group whose samples spread over more rows than this each is slower than the rows."""


@dataclass(frozen=True, eq=False)
class ColumnGroup:
    """The columns of a matrix that make one stream.

    It is timed by `rate_hz` or by `time_column`. With both, the column counts samples, so that lost ones leave a gap.
    """

    name: str
    rows: Rows
    """The whole matrix, (rows, columns), which several groups may share."""
    columns: Sequence[int]
    channels: tuple[Channel, ...]
    """One for each of `columns`."""
    rate_hz: float | None = None
    time_column: int | None = None
    time_unit_s: float = 1.0
    """The seconds that a step of 1 in `time_column` stands for."""
    sparse: bool = False
    """Rows in which all its columns are empty belong to other streams. If false, they are missing samples."""


class _Checkpoint(NamedTuple):
    """What is needed to start reading at a block."""

    row: int
    previous_s: float
    """The time of the last row before the block that has one."""
    shift_s: float
    """What is added to the times from here on, to undo the jumps back before the block."""


_START = _Checkpoint(row=0, previous_s=-math.inf, shift_s=0.0)


class _TimedBlock(NamedTuple):
    """A block of a group's matrix, with the time of each row."""

    checkpoint: _Checkpoint
    values: np.ndarray  # (rows, all the matrix's columns)
    times_s: np.ndarray  # (rows,)
    is_sample: np.ndarray  # (rows,): whether the row is a sample of the group


class MatrixRecording(Recording):
    """A recording with one stream for each group. Opening it reads every row once, and keeps none."""

    def __init__(self, name: str, groups: Sequence[ColumnGroup], row_markers: Sequence[RowMarker] = ()) -> None:
        """`row_markers` are in the order of their rows, and are timed like the first group."""
        super().__init__(name)
        first_times_s = [_first_time_s(group) for group in groups]
        self._zero_s = min((time_s for time_s in first_times_s if time_s is not None), default=0.0)
        if any(group.rate_hz is None for group in groups):
            self.clock_start_s = self._zero_s

        self._groups: dict[Stream, ColumnGroup] = {}
        self._checkpoints: dict[Stream, list[_Checkpoint]] = {}
        for group in groups:
            self._add_stream(group, row_markers if group is groups[0] else ())
        self.streams = tuple(self._groups)

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        """Each stream's samples, from the block that holds `start_s` on."""
        return {stream: self._chunks(stream, start_s) for stream in self.streams}

    def _chunks(self, stream: Stream, start_s: float) -> Iterator[Chunk]:
        group = self._groups[stream]
        checkpoints = self._checkpoints[stream]
        if not checkpoints:
            return
        first_too_late = bisect_left(checkpoints, start_s, key=lambda checkpoint: checkpoint.previous_s)
        for block in self._timed_blocks(group, checkpoints[max(0, first_too_late - 1)]):
            if block.is_sample.any():
                samples = block.values[block.is_sample][:, group.columns]
                yield Chunk(stream, block.times_s[block.is_sample], samples)

    def _add_stream(self, group: ColumnGroup, row_markers: Sequence[RowMarker]) -> None:
        """Go through a group's rows to find its rate, its length, its checkpoints and the times of the markers."""
        checkpoints = []
        early_times_s = [np.empty(0)]
        sample_count = 0
        last_s = 0.0
        markers_before = len(self.markers)
        for block in self._timed_blocks(group, _START):
            checkpoints.append(block.checkpoint)
            sample_times_s = block.times_s[block.is_sample]
            if sample_count < _SAMPLES_FOR_RATE:
                early_times_s.append(sample_times_s)
            sample_count += len(sample_times_s)
            last_s = float(np.max(sample_times_s, initial=last_s))
            self.markers += _markers_in(block, row_markers)

        if unplaced_count := len(row_markers) - (len(self.markers) - markers_before):
            self._warn_once(f"Markers of {self.name} in rows without a time were left out: {unplaced_count}.")

        rate_hz, uneven = _rate_of(group, np.concatenate(early_times_s), self.name)
        stream = Stream(group.name, rate_hz, group.channels, uneven=uneven)
        self._groups[stream] = group
        self._checkpoints[stream] = checkpoints
        self.sample_counts[stream] = sample_count
        if sample_count and rate_hz:
            self.duration_s = max(self.duration_s, last_s + 1 / rate_hz)

    def _timed_blocks(self, group: ColumnGroup, start: _Checkpoint) -> Iterator[_TimedBlock]:
        """The group's blocks from a checkpoint on. What follows a jump back in time is moved to after a gap."""
        previous_s = start.previous_s
        shift_s = start.shift_s
        for first_row, values in blocks(group.rows, start.row):
            checkpoint = _Checkpoint(first_row, previous_s, shift_s)
            times_s = self._row_times_s(group, values, checkpoint)
            has_time = np.abs(times_s) < _LARGEST_TIME_S

            steps_s = np.diff(times_s[has_time], prepend=previous_s)
            jumps_back = steps_s < -RESET_S
            if jumps_back.any():
                self._warn_once(f"Time jumps back in {self.name}; what follows is placed after a gap of {RESET_S:g} s.")
                shifts_s = np.cumsum(np.where(jumps_back, RESET_S - steps_s, 0.0))
                times_s[has_time] += shifts_s
                shift_s += float(shifts_s[-1])
            if has_time.any():
                previous_s = float(times_s[has_time][-1])

            is_sample = has_time
            if group.sparse:
                is_sample = has_time & ~np.isnan(values[:, group.columns]).all(axis=1)
            elif not has_time.all():
                self._warn_once(f"Rows of {self.name} without a time were left out.")
            yield _TimedBlock(checkpoint, values, times_s, is_sample)

    def _row_times_s(self, group: ColumnGroup, values: np.ndarray, checkpoint: _Checkpoint) -> np.ndarray:
        """The times of a block's rows since the recording's first, (rows,)."""
        if group.time_column is None:
            row_numbers = np.arange(checkpoint.row, checkpoint.row + len(values))
            return row_numbers / (group.rate_hz or 1.0)
        times_s, has_strays = _stated_times_s(group, values, checkpoint.row)
        if has_strays:
            self._warn_once(f"Some times in {self.name} lie far from their neighbours', and were put between them.")
        return times_s - self._zero_s + checkpoint.shift_s

    def _warn_once(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def _first_time_s(group: ColumnGroup) -> float | None:
    """The first finite value of the group's time column, if it has one."""
    if group.time_column is None:
        return None
    for first_row, values in blocks(group.rows):
        times_s, _ = _stated_times_s(group, values, first_row)
        finite_times_s = times_s[np.isfinite(times_s)]
        if len(finite_times_s):
            return float(finite_times_s[0])
    return None


def _stated_times_s(group: ColumnGroup, values: np.ndarray, first_row: int) -> tuple[np.ndarray, bool]:
    """The times of a block's rows, (rows,), on the file's own clock; and whether stray ones had to be replaced."""
    assert group.time_column is not None
    stop_row = first_row + len(values)
    before = np.asarray(group.rows[max(0, first_row - MOST_STRAYS) : first_row], float)
    after = np.asarray(group.rows[stop_row : stop_row + MOST_STRAYS], float)
    with np.errstate(over="ignore"):
        times_s = np.concatenate([part[:, group.time_column] for part in (before, values, after)]) * group.time_unit_s
    has_time = np.flatnonzero(np.abs(times_s) < _LARGEST_TIME_S)
    mended = without_strays(times_s[has_time], is_first=not len(before), is_last=not len(after))
    if mended is not None:
        times_s[has_time] = mended
    return times_s[len(before) : len(before) + len(values)], mended is not None


def _markers_in(block: _TimedBlock, row_markers: Sequence[RowMarker]) -> Iterator[Marker]:
    """The markers whose rows lie in the block and have a time."""
    first_row = block.checkpoint.row
    start = bisect_left(row_markers, first_row, key=lambda marker: marker.row)
    stop = bisect_left(row_markers, first_row + len(block.values), key=lambda marker: marker.row)
    for row, text in row_markers[start:stop]:
        time_s = block.times_s[row - first_row]
        if np.isfinite(time_s):
            yield Marker(MARKERS, float(time_s), text)


def _rate_of(group: ColumnGroup, times_s: np.ndarray, file_name: str) -> SamplingRate:
    """The group's stated rate. It is measured if there is none, or if the group fills only some of the rows."""
    if group.rate_hz is None:
        return measure_rate(times_s, file_name)
    if group.sparse and group.time_column is None and len(times_s) > 1:
        rows_spanned = (times_s[-1] - times_s[0]) * group.rate_hz
        if rows_spanned > _MOST_ROWS_PER_SAMPLE * len(times_s):
            return measure_rate(times_s, file_name)
    return SamplingRate(group.rate_hz, uneven=False)
