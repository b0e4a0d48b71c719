"""NumPy's .npy files, and what makes any array a matrix of samples."""

import warnings
from pathlib import Path

import numpy as np

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from drivers.files.read_options import ReadOptions
from drivers.files.tables.reader import table_recording
from drivers.files.tables.table import Table

_MOST_PARAMETER_VALUES = 8
"""An array of up to this many values holds parameters, such as a filter's band, and not samples."""
_MOST_LABELS = 2**16
"""Bounds the list of labels for a matrix so wide that it will be refused anyway."""


def open_npy(path: Path, options: ReadOptions) -> Recording:
    """The array, mapped into memory and read as a table without names."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            array = np.load(path, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # its header is parsed as Python, and fails in as many ways
        raise TremorscopeError(f"{path} cannot be read as a NumPy array of numbers ({error}).") from None
    if not holds_samples(array):
        raise TremorscopeError(f"{path} is not a matrix of real numbers with one or two dimensions.")
    matrix = samples_by_channels(array)
    labels = [""] * min(matrix.shape[1], _MOST_LABELS)
    return table_recording(Table(path.name, matrix), labels, options)


def holds_samples(value: object) -> bool:
    """Whether this is a vector or matrix of real numbers, and too large to hold mere parameters."""
    if not isinstance(value, np.ndarray):
        return False
    is_real = value.dtype.kind in "iuf"  # signed, unsigned, floating
    return is_real and value.ndim in (1, 2) and value.size > _MOST_PARAMETER_VALUES


def samples_by_channels(array: np.ndarray) -> np.ndarray:
    """A vector or matrix as (samples, channels), on the view that there are more samples than channels."""
    if array.ndim == 1:
        return array[:, None]
    rows, columns = array.shape
    return array if rows >= columns else array.T
