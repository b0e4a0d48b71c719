"""Arrays in memory as a recording."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from acquire.channels.labels import describe, split_unit
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.matrix import Group, MatrixRecording


def from_arrays(arrays: Mapping[str, ArrayLike], rate_hz: float | Mapping[str, float] | None) -> Recording:
    """Arrays by label, all starting at the same moment. One of shape (samples, 3) is a set of axes."""
    streams: dict[tuple[float, int], dict[str, np.ndarray]] = defaultdict(dict)
    for label, values in arrays.items():
        rate = rate_hz.get(label) if isinstance(rate_hz, Mapping) else rate_hz
        if rate is None or not 0 < rate < np.inf:
            raise TremorscopeError(f'"{label}" needs a sampling rate above 0: pass rate_hz, for all or by label.')
        try:
            data = np.asarray(values, dtype=float)
        except (TypeError, ValueError):
            raise TremorscopeError(f'"{label}" is not an array of numbers.') from None
        if data.ndim == 2 and data.shape[1] in (2, 3):
            name, unit = split_unit(str(label))
            columns = {f"{name}_{axis} ({unit or ''})": column for axis, column in zip("xyz", data.T, strict=False)}
        elif data.ndim == 1 or data.shape[1:] == (1,):
            columns = {str(label): data.ravel()}
        else:
            raise TremorscopeError(f'"{label}" has shape {data.shape}; pass (samples,), or (samples, 3) for axes.')
        streams[float(rate), len(data)].update(columns)
    groups = [
        Group(
            f"{rate:g}Hz",
            np.column_stack(list(columns.values())),
            range(len(columns)),
            tuple(map(describe, columns)),
            rate,
        )
        for (rate, _), columns in streams.items()
    ]
    return MatrixRecording("the data", groups)
