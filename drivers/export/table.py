"""Export to CSV, with one row for each instant. A slower stream leaves its cells empty in between."""

import csv
import io
import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from acquire.events import Marker, Stream
from acquire.progress import Progress
from acquire.recordings.base import Recording
from acquire.safe_files import escape_formula
from drivers.export.even_sampling import sampled_streams, timed_blocks
from drivers.export.markers import end_markers, portable_markers, with_end_markers
from drivers.export.naming import portable_labels, with_unit

_TIME_DECIMALS = 7
"""Samples whose times agree in so many decimals share a row."""
_TIME_RESOLUTION_S = 1e-7
_VALUE_FORMAT = "%.9g"
"""Nine digits hold any 32-bit float exactly."""
_BATCH_S = 1.0
"""The rows of so long a time are held in memory at once."""


def write_csv(recording: Recording, file: BinaryIO, progress: Progress) -> list[str]:
    """Write a column of times, one for each channel, and one of markers if there are any.

    A marker stands in the first row from its time on that has none yet. Returns a warning if some found no row.
    """
    streams = list(sampled_streams(recording))
    markers = portable_markers(recording)
    titles = _channel_titles(streams)
    header = ["time_s", *titles]
    row_format = ",".join([f"%.{_TIME_DECIMALS}f"] + [_VALUE_FORMAT] * len(titles))
    if markers:
        header.append("marker")
        row_format += ","

    text_file = io.TextIOWrapper(file, encoding="utf-8", newline="")
    csv.writer(text_file, lineterminator="\n").writerow(header)
    unwritten = deque(with_end_markers(markers))
    for rows in _row_batches(recording, streams):
        for row in rows.tolist():
            time_s = row[0]
            line = (row_format % tuple(row)).replace("nan", "")
            if unwritten and unwritten[0].stamp <= time_s + _TIME_RESOLUTION_S:
                line += _quoted(unwritten.popleft().text)
            text_file.write(line + "\n")
        if len(rows) and recording.duration_s:
            progress(min(1.0, rows[-1, 0] / recording.duration_s))
    text_file.detach()  # flushes, and leaves the file open for its owner
    return _late_marker_warnings(unwritten, end_markers(markers))


def _channel_titles(streams: list[Stream]) -> list[str]:
    units = [channel.unit for stream in streams for channel in stream.channels]
    return [escape_formula(with_unit(label, unit)) for label, unit in zip(portable_labels(streams), units, strict=True)]


def _quoted(text: str) -> str:
    escaped = escape_formula(text).replace('"', '""')
    return f'"{escaped}"'


def _late_marker_warnings(unwritten: Iterable[Marker], ends: list[Marker]) -> list[str]:
    """An end marker after the last sample is no loss: what it ends lasts to the end of the table anyway."""
    harmless = {(end.stamp, end.text) for end in ends}
    late_count = sum((marker.stamp, marker.text) not in harmless for marker in unwritten)
    if not late_count:
        return []
    return [f"{late_count} markers lie after the last sample, and were left out."]


class _Samples(NamedTuple):
    """Consecutive samples of one stream."""

    times: np.ndarray  # (samples,), in seconds
    data: np.ndarray  # (samples, channels)


class _StreamReader:
    """Hands out a stream's samples up to a moment. It reads ahead by no more than a block."""

    def __init__(self, recording: Recording, stream: Stream) -> None:
        self._blocks = timed_blocks(recording, stream)
        self._times = np.empty(0)
        self._data = np.empty((0, len(stream.channels)))

    @property
    def next_time_s(self) -> float:
        """After `take_before`: the time of the first sample that is left, or infinity if there is none."""
        return self._times[0] if len(self._times) else math.inf

    def take_before(self, stop_s: float) -> _Samples:
        """The samples before `stop_s` that have not been taken yet."""
        while not len(self._times) or self._times[-1] < stop_s:
            block = next(self._blocks, None)
            if block is None:
                break
            self._times = np.append(self._times, np.round(block.times, _TIME_DECIMALS))
            self._data = np.vstack([self._data, block.data])
        count = np.searchsorted(self._times, stop_s)
        taken = _Samples(self._times[:count], self._data[:count])
        self._times = self._times[count:]
        self._data = self._data[count:]
        return taken


def _row_batches(recording: Recording, streams: list[Stream]) -> Iterator[np.ndarray]:
    """The rows of the table in order, in batches of shape (rows, 1 + channels)."""
    readers = [_StreamReader(recording, stream) for stream in streams]
    stop_s = 0.0
    while stop_s < math.inf:
        yield _side_by_side([reader.take_before(stop_s) for reader in readers])
        stop_s = min(reader.next_time_s for reader in readers) + _BATCH_S


def _side_by_side(parts: list[_Samples]) -> np.ndarray:
    """A row for each time at which any stream has a sample: that time, and then the values, or NaN."""
    times = np.unique(np.concatenate([part.times for part in parts]))
    columns = [times]
    for part in parts:
        cells = np.full((len(times), part.data.shape[1]), np.nan)
        cells[np.searchsorted(times, part.times)] = part.data
        columns.append(cells)
    return np.column_stack(columns)
