"""A recording whose samples are rows of a matrix: a table, a spreadsheet or arrays in memory."""

import math
import tempfile
import weakref
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Channel, Chunk, Marker, Stream
from acquire.recordings.base import MARKERS, Recording
from acquire.timing.sample_clock import RESET_S, estimate_period
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ

_BLOCK_VALUES = 2**18
_SURVEYED_ROWS = 2**17
_IN_MEMORY = 16 * 2**20


class Rows(Protocol):
    """What an array and a `Spool` have in common."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> np.ndarray: ...


class Spool:
    """Parsed rows, kept in a nameless temporary file once they outgrow a few megabytes."""

    def __init__(self, width: int) -> None:
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 (lives as long as the spool)
        weakref.finalize(self, self._file.close)
        self.shape: tuple[int, ...] = (0, width)

    def append(self, rows: np.ndarray) -> None:
        self._file.seek(0, 2)
        self._file.write(np.ascontiguousarray(rows, float).tobytes())
        self.shape = (self.shape[0] + len(rows), self.shape[1])

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        start, stop, _ = rows.indices(self.shape[0])
        self._file.seek(8 * start * self.shape[1])
        return np.frombuffer(self._file.read(8 * (stop - start) * self.shape[1])).reshape(-1, self.shape[1])


@dataclass(frozen=True, eq=False)
class Group:
    """Columns that make one stream, timed by `time_column` (in units of `time_unit_s`) or by `rate_hz`.

    With both, the column counts samples.
    """

    name: str
    rows: Rows
    columns: Sequence[int]
    channels: tuple[Channel, ...]
    rate_hz: float | None = None
    time_column: int | None = None
    time_unit_s: float = 1.0
    sparse: bool = False
    """Rows in which all its columns are empty belong to other streams."""


class _Mark(NamedTuple):
    """What is needed to start reading at a block."""

    row: int
    previous_s: float
    shift_s: float


def blocks(rows: Rows, first: int = 0) -> Iterator[tuple[int, np.ndarray]]:
    step = max(16, _BLOCK_VALUES // rows.shape[1])
    return ((start, np.asarray(rows[start : start + step], float)) for start in range(first, rows.shape[0], step))


class MatrixRecording(Recording):
    def __init__(self, name: str, groups: Sequence[Group], notes: Sequence[tuple[int, str]] = ()) -> None:
        """`notes` are markers as (row, text), timed like the first group."""
        super().__init__(name)
        self._zero_s = min((zero for group in groups if (zero := _first_time(group)) is not None), default=0.0)
        self.clock_start_s = self._zero_s if any(group.rate_hz is None for group in groups) else None
        self._groups: dict[Stream, tuple[Group, list[_Mark]]] = {}
        for group in groups:
            self._survey(group, notes if group is groups[0] else ())
        self.streams = tuple(self._groups)

    def _survey(self, group: Group, notes: Sequence[tuple[int, str]]) -> None:
        marks, early, count, last_s = [], [np.empty(0)], 0, 0.0
        for mark, times, kept, _ in self._read(group, _Mark(0, -math.inf, 0.0)):
            marks.append(mark)
            if count < _SURVEYED_ROWS:
                early.append(times[kept])
            count, last_s = count + int(kept.sum()), float(np.max(times[kept], initial=last_s))
            for row, text in notes[
                bisect_left(notes, (mark.row, "")) : bisect_left(notes, (mark.row + len(times), ""))
            ]:
                if np.isfinite(times[row - mark.row]):
                    self.markers.append(Marker(MARKERS, float(times[row - mark.row]), text))
        rate_hz, uneven = group.rate_hz or 0.0, False
        if group.rate_hz is None or (group.sparse and group.time_column is None and _has_holes(early, rate_hz)):
            rate_hz, uneven = _measure(np.concatenate(early), self.name)
        stream = Stream(group.name, rate_hz, group.channels, uneven=uneven)
        self._groups[stream], self.sample_counts[stream] = (group, marks), count
        self.duration_s = max(self.duration_s, last_s + 1 / rate_hz if count and rate_hz else 0.0)

    def _read(self, group: Group, mark: _Mark) -> Iterator[tuple[_Mark, np.ndarray, np.ndarray, np.ndarray]]:
        """For each block: its mark, the times of its rows, which rows are the group's, and the rows."""
        _, previous_s, shift_s = mark
        for start, block in blocks(group.rows, mark.row):
            mark = _Mark(start, previous_s, shift_s)
            if group.time_column is None:
                times = np.arange(start, start + len(block)) / (group.rate_hz or 1.0)
            else:
                with np.errstate(over="ignore"):
                    times = block[:, group.time_column] * group.time_unit_s - self._zero_s + shift_s
            timed = np.abs(times) < 1e15
            steps = np.diff(times[timed], prepend=previous_s)
            if (steps < -RESET_S).any():
                self._note(f"Time jumps back in {self.name}; what follows is placed after a gap of {RESET_S:g} s.")
                shifts = np.cumsum(np.where(steps < -RESET_S, RESET_S - steps, 0.0))
                times[timed] += shifts
                shift_s += float(shifts[-1])
            previous_s = float(times[timed][-1]) if timed.any() else previous_s
            kept = timed & ~np.isnan(block[:, group.columns]).all(axis=1) if group.sparse else timed
            if not group.sparse and not timed.all():
                self._note(f"Rows of {self.name} without a time were left out.")
            yield mark, times, kept, block

    def _note(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def tracks(self, start_s: float) -> dict[Stream, Iterator[Chunk]]:
        return {stream: self._chunks(stream, start_s) for stream in self.streams}

    def _chunks(self, stream: Stream, start_s: float) -> Iterator[Chunk]:
        group, marks = self._groups[stream]
        if not marks:
            return
        first = marks[max(0, bisect_left(marks, start_s, key=lambda mark: mark.previous_s) - 1)]
        for _, times, kept, block in self._read(group, first):
            if kept.any():
                yield Chunk(stream, times[kept], block[kept][:, group.columns])


def _has_holes(early: list[np.ndarray], rate_hz: float) -> bool:
    times = np.concatenate(early)
    return len(times) > 1 and (times[-1] - times[0]) * rate_hz > 1.002 * len(times)


def _first_time(group: Group) -> float | None:
    if group.time_column is not None:
        for _, block in blocks(group.rows):
            times = block[:, group.time_column]
            if np.isfinite(times).any():
                return float(times[np.isfinite(times)][0] * group.time_unit_s)
    return None


def mean_step(times: np.ndarray) -> float:
    """The sample period in the unit of `times`: their mean step, less the pauses and the lost samples."""
    steps = np.diff(times)
    rising = steps[steps > 0]
    if not len(rising):
        return 0.0
    period, jitter, bunched = estimate_period(np.append(0.0, np.cumsum(steps[np.abs(steps) < 200 * np.median(rising)])))
    if bunched or jitter > 0.5 * period:
        return period
    ordinary = np.abs(steps - period) < 0.5 * period
    return float(steps[ordinary].mean()) if jitter < 0.02 * period and ordinary.mean() > 0.6 else period


def _measure(times: np.ndarray, name: str) -> tuple[float, bool]:
    """The rate, and whether the times are truly uneven and not an even rate rounded, jittered or bunched."""
    if len(times) < 2:
        return 0.0, False
    period_s, steps = mean_step(times), np.diff(times)
    if not period_s > 1 / HIGHEST_RATE_HZ or np.mean(steps < -3 * period_s) > 0.2:
        raise TremorscopeError(f"The times in {name} do not rise. Sort the rows by time, or pass --rate HZ.")
    whole_s = (times[-1] - times[0]) / len(steps)
    scatter_s = np.ptp(times - whole_s * np.arange(len(times)))
    even = scatter_s < 1.01 * whole_s
    rate_hz = 1 / (whole_s if even else period_s)
    doubt = min(1e-4, 2 * scatter_s / (times[-1] - times[0]) + 1e-9) if even else 1e-4
    rate_hz = round(rate_hz) if abs(rate_hz - round(rate_hz)) < doubt * rate_hz else round(rate_hz, 6)
    return float(rate_hz), not even and bool(np.mean(steps < 0.1 * period_s) < 0.002)
