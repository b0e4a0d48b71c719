"""A stream's samples at even times from the recording's first moment, for formats that know no time stamps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from acquire.events import Marker, Stream
from acquire.progress import Progress, ignore_progress
from acquire.recordings.base import GAP, MARKERS, Recording
from acquire.timing.sample_clock import Block, SampleClock
from tremormath.runs import runs_of

BATCH_S = 4.0
"""About so much of a stream is held in memory at a time."""
_MOST_STEP_BATCHES = 200
"""The usual step is the median of that within so many batches, spread over the recording."""
_RATE_TOLERANCE = 0.05
"""A declared rate is believed if it is within this share of the measured one."""
_MOST_VALUES = 2**31
"""Of one stream, where they are all held in memory."""
_NEAREST_FROM_HZ = 400.0
"""Interpolation would dull raw EMG, and at such rates half a sample does not matter to a tremor's phase."""
_ALIGNED_SAMPLES = 1e-3
"""Samples that lie within this share of a period of the even times are copied as they are."""


class EvenSamples(NamedTuple):
    """A stream at an even rate, and where it had no samples."""

    data: np.ndarray
    """Shape (samples, channels), all finite. In a gap, a channel keeps its last value."""
    gaps: list[Marker]
    """A `GAP` marker with a duration for each stretch in which the stream, or one of its channels, was missing."""


def timed_blocks(recording: Recording, stream: Stream) -> Iterator[Block]:
    """A stream's samples as the analysis times them: without jitter, and in seconds from the first moment."""
    clock = SampleClock(stream.rate_hz, uneven=stream.uneven)
    for chunk in recording.tracks(0.0)[stream]:
        stamps = chunk.stamps + (chunk.offset_s - recording.origin_s)
        yield from clock.push(stamps, np.asarray(chunk.data, float))
    yield from clock.flush()


def sampled_streams(recording: Recording) -> dict[Stream, float]:
    """The streams that have samples, each with its declared rate in Hz, or the measured one if that is far off."""
    rates_hz = {}
    for stream in recording.streams:
        if not stream.channels or recording.sample_counts.get(stream) == 0:
            continue
        first_block = next(timed_blocks(recording, stream), None)
        if first_block is None:
            continue
        is_as_declared = abs(stream.rate_hz / first_block.rate_hz - 1) < _RATE_TOLERANCE
        rates_hz[stream] = stream.rate_hz if is_as_declared else first_block.rate_hz
    if not rates_hz:
        raise TremorscopeError(f"{recording.name} holds no samples to export.")
    return rates_hz


class Survey(NamedTuple):
    """What a first pass over a stream's even samples finds. The arrays are (channels,), and 0 for an empty channel."""

    first: np.ndarray
    """Each channel's first value, which stands for any that are missing before it."""
    lowest: np.ndarray
    highest: np.ndarray
    usual_step: np.ndarray
    """The median size of the change from one sample to the next."""
    gaps: list[Marker]
    """As in `EvenSamples`. A channel without any value makes none, which would cover the others from end to end."""


@dataclass(frozen=True)
class EvenStream:
    """`count` samples of a stream at `rate_hz`, from the recording's first moment on, read batch by batch."""

    recording: Recording
    stream: Stream
    rate_hz: float
    count: int

    def survey(self, length: int, progress: Progress = ignore_progress) -> Survey:
        """Read all samples, so many at a time."""
        width = len(self.stream.channels)
        first, lowest, highest = np.full((3, width), np.nan)
        steps = []
        missing_from: dict[int, np.ndarray] = {}  # the missing channels, at each index where that changes
        for start, rows in self._batches(length):
            is_missing = np.isnan(rows)
            first = np.where(np.isnan(first), rows[np.argmin(is_missing, axis=0), np.arange(width)], first)
            lowest = np.fmin(lowest, np.fmin.reduce(rows))
            highest = np.fmax(highest, np.fmax.reduce(rows))
            if len(rows) > 1 and start % (length * math.ceil(self.count / length / _MOST_STEP_BATCHES)) == 0:
                steps.append(np.median(np.nan_to_num(np.abs(np.diff(rows, axis=0))), axis=0))
            changes = np.flatnonzero((is_missing[1:] != is_missing[:-1]).any(axis=1)) + 1
            missing_from |= {start + index: is_missing[index].copy() for index in [0, *changes.tolist()]}
            progress((start + len(rows)) / self.count)
        usual_step = np.median(steps, axis=0) if steps else np.zeros(width)
        gaps = self._gaps(missing_from, has_values=np.isfinite(first))
        return Survey(np.nan_to_num(first), np.nan_to_num(lowest), np.nan_to_num(highest), usual_step, gaps)

    def filled(self, length: int, survey: Survey) -> Iterator[np.ndarray]:
        """(samples, channels), so many at a time and all finite. In a gap, a channel keeps its last value."""
        last = survey.first
        for _, rows in self._batches(length):
            is_missing = np.isnan(rows)
            if is_missing.any():
                last_known = np.maximum.accumulate(np.where(is_missing, 0, 1 + np.arange(len(rows))[:, None]))
                rows = np.take_along_axis(np.vstack([last, rows]), last_known, axis=0)
            last = rows[-1]
            yield rows

    def _batches(self, length: int) -> Iterator[tuple[int, np.ndarray]]:
        """The index of each batch's first sample, and its (samples, channels) with NaN where there are none."""
        blocks = _resampled_blocks(self.recording, self.stream, self.rate_hz, self.count)
        block = next(blocks, None)
        for start in range(0, self.count, length):
            stop = min(start + length, self.count)
            rows = np.full((stop - start, len(self.stream.channels)), np.nan)
            while block is not None:
                indices, values = block
                inside = slice(*np.searchsorted(indices, [start, stop]))
                rows[indices[inside] - start] = values[inside]
                if inside.stop < len(indices):
                    break
                block = next(blocks, None)
            rows[np.isinf(rows)] = np.nan
            yield start, rows

    def _gaps(self, missing_from: dict[int, np.ndarray], has_values: np.ndarray) -> list[Marker]:
        starts = [*missing_from, self.count]
        counted = has_values if has_values.any() else ~has_values
        is_gap = np.array([missing[counted].any() for missing in missing_from.values()], bool)
        return [
            Marker(
                MARKERS,
                starts[run.start] / self.rate_hz,
                GAP,
                duration_s=(starts[run.stop] - starts[run.start]) / self.rate_hz,
            )
            for run in runs_of(is_gap)
        ]


def evenly_sampled(recording: Recording, stream: Stream, rate_hz: float, count: int) -> EvenSamples:
    """All of an `EvenStream` at once."""
    if count * len(stream.channels) > _MOST_VALUES:
        raise TremorscopeError(f"{recording.name} is too long for this format. Export it as XDF or CSV.")
    even = EvenStream(recording, stream, rate_hz, count)
    length = math.ceil(BATCH_S * rate_hz)
    survey = even.survey(length)
    data = np.empty((count, len(stream.channels)))
    for start, rows in zip(range(0, count, length), even.filled(length, survey), strict=True):
        data[start : start + length] = rows
    return EvenSamples(data, survey.gaps)


def _resampled_blocks(
    recording: Recording, stream: Stream, rate_hz: float, count: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each block, the indices of the even samples that it covers, and their values as (indices, channels)."""
    times = np.empty(0)
    data = np.empty((0, len(stream.channels)))
    for block in timed_blocks(recording, stream):
        # The last sample of the block before bridges the time between the two, unless that is a gap.
        bridge = slice(0, 0) if block.starts_run else slice(-1, None)
        times = np.append(times[bridge], block.times)
        data = np.vstack([data[bridge], block.data])

        first = round(times[0] * rate_hz)
        if not block.starts_run:
            first += 1  # the block before has covered this one
        last = round(times[-1] * rate_hz)
        indices = np.arange(max(0, first), min(count, last + 1))
        fractional_rows = np.interp(indices / rate_hz, times, np.arange(len(times)))
        yield indices, _values_at(fractional_rows, data, rate_hz)


def _values_at(fractional_rows: np.ndarray, data: np.ndarray, rate_hz: float) -> np.ndarray:
    """The values between the rows of `data`, (samples, channels): those of the nearest row, or interpolated."""
    nearest_rows = np.round(fractional_rows).astype(int)
    if rate_hz >= _NEAREST_FROM_HZ or np.allclose(fractional_rows, nearest_rows, rtol=0, atol=_ALIGNED_SAMPLES):
        return data[nearest_rows]

    from scipy.interpolate import make_interp_spline

    # Cubic where possible: linear interpolation would lower a 10 Hz tremor that was sampled at 100 Hz by 3%.
    degree = 3 if len(data) > 3 and np.isfinite(data).all() else 1
    spline = make_interp_spline(np.arange(len(data)), data, degree, check_finite=False)
    return spline(fractional_rows)
