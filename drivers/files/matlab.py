"""MATLAB files: plain matrices, with a rate and labels in variables of the usual names."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

from acquire.channels.labels import kind_of, split_unit, words
from acquire.errors import TremorscopeError, listing
from acquire.recordings.base import Recording
from drivers.files.extras import through_library
from drivers.files.npy import holds_samples, samples_by_channels
from drivers.files.read_options import ReadOptions
from drivers.files.tables.column_roles import is_time
from drivers.files.tables.reader import table_recording
from drivers.files.tables.table import Table
from drivers.files.vendors.ot_bioelettronica import OTB_VARIABLES, otb_recording

Variables = dict[str, Any]
"""A file's variables by name, of whatever type SciPy makes of them."""

_MOST_MATRIX_VALUES = 2**29
_RATE_NAMES = {
    "fs", "srate", "sfreq", "sr", "fsamp", "fsample", "rate",
    "samplerate", "samplingrate", "samplingfrequency", "samplingfreq",
}  # fmt: skip
_LABEL_NAMES = {"labels", "label", "channels", "chnames", "channelnames", "names", "chanlabels", "description"}


def open_mat(path: Path, options: ReadOptions) -> Recording:
    """OT Bioelettronica's export, or else the file's longest matrices side by side as one table."""
    variables = _load_variables(path)
    by_plain_name = {"".join(words(name)): value for name, value in variables.items()}  # Sample_Rate: samplerate
    rate_hz = _stated_rate_hz(by_plain_name)
    matrices = {name: samples_by_channels(value) for name, value in variables.items() if holds_samples(value)}
    if not matrices:
        raise TremorscopeError(f"{path} holds no matrix of samples. Its variables are: {listing(variables)}.")
    stated_labels = _stated_labels(by_plain_name)

    has_otb_variables = variables.keys() >= OTB_VARIABLES and "Data" in matrices
    if has_otb_variables and len(stated_labels) == matrices["Data"].shape[1]:
        return otb_recording(path, matrices["Data"], stated_labels, options.rate_hz or rate_hz)

    length = max(map(len, matrices.values()))
    longest = {name: matrix for name, matrix in matrices.items() if len(matrix) == length}
    labels = []
    for name, matrix in longest.items():
        labels += _column_labels(name, matrix.shape[1], stated_labels)
    table = Table(path.name, np.hstack(list(longest.values()), dtype=float))
    if rate_hz:
        table.preamble.append(f"rate {rate_hz}")  # as a text table would state it
    shorter = [name for name in matrices if name not in longest]
    if shorter:
        table.warnings.append(
            f"{path.name}: {listing(shorter)} are shorter than the longest matrix, and were left out."
        )
    return table_recording(table, labels, options)


def _load_variables(path: Path) -> Variables:
    """The file's variables. The fields of a struct count as variables of their own."""
    from scipy import io

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if any(np.prod(shape, dtype=float) > _MOST_MATRIX_VALUES for _, shape, _ in io.whosmat(path)):
                raise ValueError(f"a matrix in it has over {_MOST_MATRIX_VALUES} values")
            content = io.loadmat(path, simplify_cells=True)
    except NotImplementedError:
        content = _load_hdf5(path)
    except Exception as error:  # SciPy's reader has no exception of its own
        raise TremorscopeError(f"{path} cannot be read as a MATLAB file ({error}).") from None

    variables: Variables = {}
    for name, value in content.items():
        if isinstance(value, dict):
            variables.update(value)
        elif not name.startswith("__"):  # SciPy adds __header__ and the like
            variables[name] = value
    return variables


def _load_hdf5(path: Path) -> Variables:
    """Version 7.3, which SciPy does not read."""
    with through_library(path, "MATLAB 7.3"):
        import h5py
        from pymatreader import read_mat

        with h5py.File(path) as file:
            is_too_large = file.visititems(lambda _, item: getattr(item, "size", 0) > _MOST_MATRIX_VALUES or None)
        if is_too_large:
            raise TremorscopeError(f"A matrix in {path} has over {_MOST_MATRIX_VALUES} values, which is the limit.")
        return dict(read_mat(path))


def _stated_rate_hz(by_plain_name: Variables) -> float | None:
    for name, value in by_plain_name.items():
        if name in _RATE_NAMES and np.size(value) == 1 and np.asarray(value).dtype.kind in "iuf":
            return float(np.ravel(value)[0])
    return None


def _stated_labels(by_plain_name: Variables) -> list[str]:
    for name, value in by_plain_name.items():
        if name in _LABEL_NAMES and not holds_samples(value):
            return [str(label).strip() for label in np.ravel(value)]
    return []


def _column_labels(name: str, width: int, stated_labels: list[str]) -> list[str]:
    """The labels of one variable's columns: those that the file states if their number fits, or else from its name."""
    if len(stated_labels) == width and not is_time(name):
        return stated_labels
    if width == 1:
        return [name]

    stem, unit = split_unit(name)
    kind = kind_of(name)
    if width == 3 and kind in ("acc", "gyro"):
        endings = ["x", "y", "z"]
    else:
        endings = [str(number) for number in range(1, width + 1)]
    if kind:
        return [f"{stem}_{ending} ({unit or ''})" for ending in endings]
    return [f"{stem}_{ending}" for ending in endings]
