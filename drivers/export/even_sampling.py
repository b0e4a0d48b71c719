"""A stream's samples at even times from the recording's first moment, for formats that know no time stamps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from acquire.errors import TremorscopeError
from acquire.events import Marker, Stream
from acquire.recordings.base import GAP, MARKERS, Recording
from acquire.timing.sample_clock import Block, SampleClock

_RATE_TOLERANCE = 0.05
"""A declared rate is believed if it is within this share of the measured one."""
_MOST_VALUES = 2**31
"""Of one stream, since they are all held in memory."""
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


def evenly_sampled(recording: Recording, stream: Stream, rate_hz: float, count: int, dtype: DTypeLike) -> EvenSamples:
    """`count` samples of the stream at `rate_hz`, of which the first is at the recording's first moment."""
    if count * len(stream.channels) > _MOST_VALUES:
        raise TremorscopeError(f"{recording.name} is too long for this format. Export it as XDF or CSV.")
    data = np.full((count, len(stream.channels)), np.nan, dtype)
    present = np.zeros(count, bool)
    for indices, values in _resampled_blocks(recording, stream, rate_hz, count):
        data[indices] = values
        present[indices] = True

    for column in data.T:
        known = np.isfinite(column)
        if not known.any():
            column[:] = 0  # and no gap, which would cover the other channels from end to end
        elif not known.all():
            present &= known
            column[:] = _holding_last_value(column, known)
    return EvenSamples(data, _gap_markers(present, rate_hz))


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


def _holding_last_value(column: np.ndarray, known: np.ndarray) -> np.ndarray:
    """The column with each unknown value replaced by the last known one, or at the start by the first."""
    first_known = np.argmax(known)
    last_known = np.maximum.accumulate(np.where(known, np.arange(len(column)), first_known))
    return column[last_known]


def _gap_markers(present: np.ndarray, rate_hz: float) -> list[Marker]:
    changes = np.flatnonzero(np.diff(present, prepend=True, append=True)).tolist()
    starts = changes[::2]
    stops = changes[1::2]
    return [
        Marker(MARKERS, start / rate_hz, GAP, duration_s=(stop - start) / rate_hz)
        for start, stop in zip(starts, stops, strict=True)
    ]
