"""Arrays in memory as a recording."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from acquire.channels.labels import describe, split_unit
from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording


class _Sampling(NamedTuple):
    """What arrays must have in common to make one stream."""

    rate_hz: float
    sample_count: int


def from_arrays(arrays: Mapping[str, ArrayLike], rate_hz: float | Mapping[str, float] | None) -> Recording:
    """A recording of arrays by label, which all start at the same moment.

    An array has the shape (samples,), or (samples, 2) or (samples, 3) for the axes of one sensor. `rate_hz` is one
    rate for all, or a rate for each label. Arrays of the same rate and length make one stream.
    """
    streams: dict[_Sampling, dict[str, np.ndarray]] = defaultdict(dict)
    for label, values in arrays.items():
        own_hz = _rate_of(label, rate_hz)
        data = _as_numbers(label, values)
        columns = _columns_by_label(str(label), data)
        streams[_Sampling(own_hz, len(data))].update(columns)
    groups = [_group(columns, sampling.rate_hz) for sampling, columns in streams.items()]
    return MatrixRecording("the data", groups)


def _rate_of(label: str, rate_hz: float | Mapping[str, float] | None) -> float:
    own_hz = rate_hz.get(label) if isinstance(rate_hz, Mapping) else rate_hz
    if own_hz is None or not 0 < own_hz < np.inf:
        raise TremorscopeError(f'"{label}" needs a sampling rate above 0: pass rate_hz, for all or by label.')
    return float(own_hz)


def _as_numbers(label: str, values: ArrayLike) -> np.ndarray:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise TremorscopeError(f'"{label}" is not an array of numbers.') from None


def _columns_by_label(label: str, data: np.ndarray) -> dict[str, np.ndarray]:
    """The array's channels, each of shape (samples,). An axis gets its letter between the name and the unit."""
    if data.ndim == 1 or data.shape[1:] == (1,):
        return {label: data.ravel()}
    if data.shape[1:] in ((2,), (3,)):
        name, unit = split_unit(label)
        return {f"{name}_{axis} ({unit or ''})": column for axis, column in zip("xyz", data.T, strict=False)}
    raise TremorscopeError(f'"{label}" has shape {data.shape}; pass (samples,), or (samples, 3) for axes.')


def _group(columns: dict[str, np.ndarray], rate_hz: float) -> ColumnGroup:
    rows = np.column_stack(list(columns.values()))
    channels = tuple(describe(label) for label in columns)
    return ColumnGroup(f"{rate_hz:g}Hz", rows, range(len(columns)), channels, rate_hz)
