"""A stream's samples on an even grid from the recording's first moment, for formats that know no time stamps."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from acquire.errors import TremorscopeError
from acquire.events import Stream
from acquire.recordings.base import Recording
from acquire.timing.sample_clock import Block, SampleClock

_NEAREST_FROM_HZ = 400.0
"""Interpolation would dull raw EMG, and at such rates half a sample does not matter to a tremor's phase."""


def timed_blocks(recording: Recording, stream: Stream) -> Iterator[Block]:
    """As the analysis times them: without the stamps' jitter, and in seconds from the first moment."""
    clock = SampleClock(stream.rate_hz, uneven=stream.uneven)
    for chunk in recording.tracks(0.0)[stream]:
        yield from clock.push(chunk.stamps + (chunk.offset_s - recording.origin_s), np.asarray(chunk.data, float))
    yield from clock.flush()


def sampled_streams(recording: Recording) -> dict[Stream, float]:
    """The streams that have samples, each with its declared rate, or the measured one if that is far off."""
    rates = {}
    for stream in recording.streams:
        if (
            stream.channels
            and recording.sample_counts.get(stream, 1)
            and (block := next(timed_blocks(recording, stream), None))
        ):
            rates[stream] = stream.rate_hz if abs(stream.rate_hz / block.rate_hz - 1) < 0.05 else block.rate_hz
    if not rates:
        raise TremorscopeError(f"{recording.name} holds no samples to export.")
    return rates


def evenly_sampled(
    recording: Recording, stream: Stream, rate_hz: float, count: int, dtype: DTypeLike
) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """`count` samples, and the stretches (first, past the last) in which none was taken. Those hold the last value."""
    if count * len(stream.channels) > 2**31:
        raise TremorscopeError(f"{recording.name} is too long for this format. Export it as XDF or CSV.")
    grid, present = np.full((count, len(stream.channels)), np.nan, dtype), np.zeros(count, bool)
    times, data = np.empty(0), np.empty((0, len(stream.channels)))
    for block in timed_blocks(recording, stream):
        keep = slice(0, 0) if block.starts_run else slice(-1, None)
        times, data = np.append(times[keep], block.times), np.vstack([data[keep], block.data])
        at = np.arange(
            max(0, round(times[0] * rate_hz) + (not block.starts_run)), min(count, round(times[-1] * rate_hz) + 1)
        )
        place = np.interp(at / rate_hz, times, np.arange(len(times)))
        nearest = np.round(place).astype(int)
        if rate_hz >= _NEAREST_FROM_HZ or np.allclose(place, nearest, rtol=0, atol=1e-3):
            grid[at] = data[nearest]
        else:
            from scipy.interpolate import make_interp_spline

            # Cubic where possible: straight lines would lower a 10 Hz tremor that was sampled at 100 Hz by 3%.
            order = 3 if len(times) > 3 and np.isfinite(data).all() else 1
            grid[at] = make_interp_spline(np.arange(len(times)), data, order, check_finite=False)(place)
        present[at] = True
    for column in grid.T:
        if not (known := np.isfinite(column)).any():
            column[:] = 0
        elif not known.all():
            present &= known
            column[:] = column[np.maximum.accumulate(np.where(known, np.arange(count), np.argmax(known)))]
    edges = np.flatnonzero(np.diff(present, prepend=True, append=True)).tolist()
    return grid, list(zip(edges[::2], edges[1::2], strict=True))
