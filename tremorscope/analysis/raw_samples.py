"""Reads a stretch of a recording's samples as they were recorded."""

import numpy as np

from acquire.events import Stream
from acquire.progress import Progress, ignore_progress
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span

_SETTLING_S = 0.5


def read_columns(
    recording: Recording, stream: Stream, columns: list[int], span: Span, progress: Progress = ignore_progress
) -> tuple[np.ndarray, np.ndarray]:
    """Times from the first sample, (samples,), and the raw values, (samples, columns)."""
    times_s = [np.empty(0)]
    data = [np.empty((0, len(columns)))]
    for chunk in recording.tracks(max(0.0, span.start_s - _SETTLING_S)).get(stream, ()):
        own_times_s = chunk.stamps + (chunk.offset_s - recording.origin_s)
        is_wanted = (own_times_s >= span.start_s) & (own_times_s <= span.stop_s)
        if is_wanted.any():
            times_s.append(own_times_s[is_wanted])
            data.append(chunk.data[is_wanted][:, columns])
        elif len(own_times_s) and own_times_s[0] > span.stop_s:
            break
        progress(0.0)
    return np.concatenate(times_s), np.concatenate(data)
