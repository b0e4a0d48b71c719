"""MATLAB and NumPy files: OT Bioelettronica's export, and plain matrices."""

import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from acquire.channels.labels import describe, kind_of, split_unit, words
from acquire.errors import TremorscopeError, listing
from acquire.events import Channel
from acquire.recordings.base import Recording
from drivers.files.matrix import Group, MatrixRecording
from drivers.files.read_options import ReadOptions
from drivers.files.tables.parser import Sheet
from drivers.files.tables.reader import table_recording
from drivers.files.tables.time_column import is_time

LARGEST_MAT_VALUES = 2**29
_RATE_NAMES = {
    "fs",
    "srate",
    "sfreq",
    "sr",
    "fsamp",
    "fsample",
    "rate",
    "samplerate",
    "samplingrate",
    "samplingfrequency",
    "samplingfreq",
}
_LABEL_NAMES = {"labels", "label", "channels", "chnames", "channelnames", "names", "chanlabels", "description"}


def _is_samples(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.ndim in (1, 2) and value.size > 8


def _upright(matrix: np.ndarray) -> np.ndarray:
    """(samples, channels): there are always more samples."""
    return matrix[:, None] if matrix.ndim == 1 else matrix if len(matrix) >= matrix.shape[1] else matrix.T


def open_npy(path: Path, options: ReadOptions) -> Recording:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            matrix = np.load(path, mmap_mode="r", allow_pickle=False)
    except Exception as error:  # its header is parsed as Python, and fails in as many ways
        raise TremorscopeError(f"{path} cannot be read as a NumPy array of numbers ({error}).") from None
    if not _is_samples(matrix):
        raise TremorscopeError(f"{path} is not a matrix of real numbers with one or two dimensions.")
    matrix = _upright(matrix)
    return table_recording(Sheet(path.name, [], ",", matrix), [""] * min(matrix.shape[1], 2**16), options)


def _load_mat(path: Path) -> dict[str, Any]:
    from scipy import io

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if any(np.prod(shape, dtype=float) > LARGEST_MAT_VALUES for _, shape, _ in io.whosmat(path)):
                raise ValueError(f"a matrix in it has over {LARGEST_MAT_VALUES} values")
            content = io.loadmat(path, simplify_cells=True)
    except NotImplementedError:
        raise TremorscopeError(f"{path} is a version 7.3 MATLAB file. Save it again with the option -v7.") from None
    except Exception as error:  # SciPy's reader has no exception of its own
        raise TremorscopeError(f"{path} cannot be read as a MATLAB file ({error}).") from None
    found: dict[str, Any] = {}
    for name, value in content.items():
        found |= value if isinstance(value, dict) else {} if name.startswith("__") else {name: value}
    return found


def open_mat(path: Path, options: ReadOptions) -> Recording:
    content = _load_mat(path)
    named = {"".join(words(name)): value for name, value in content.items()}
    rate_hz = next(
        (float(v) for name, v in named.items() if name in _RATE_NAMES and isinstance(v, int | float | np.number)), None
    )
    matrices = {name: _upright(value) for name, value in content.items() if _is_samples(value)}
    if not matrices:
        raise TremorscopeError(f"{path} holds no matrix of samples. Its variables are: {listing(content)}.")
    length = max(map(len, matrices.values()))
    texts = next(
        (
            [str(t).strip() for t in np.ravel(v)]
            for name, v in named.items()
            if name in _LABEL_NAMES and not _is_samples(v)
        ),
        [],
    )
    if (
        {"Data", "Description", "SamplingFrequency"} <= content.keys()
        and "Data" in matrices
        and len(texts) == matrices["Data"].shape[1]
    ):
        rate_hz = ReadOptions(options.rate_hz or rate_hz or -1.0).rate_hz
        channels = _otb_channels(texts)
        return MatrixRecording(
            path.name, [Group(path.stem, matrices["Data"], list(channels), tuple(channels.values()), rate_hz)]
        )
    kept, labels = {name: matrix for name, matrix in matrices.items() if len(matrix) == length}, []
    for name, matrix in kept.items():
        width, (stem, unit) = matrix.shape[1], split_unit(name)
        parts = "xyz" if width == 3 and kind_of(name) in ("acc", "gyro") else [str(k + 1) for k in range(width)]
        own = (
            [name]
            if width == 1
            else [f"{stem}_{part} ({unit or ''})" if kind_of(name) else f"{stem}_{part}" for part in parts]
        )
        labels += texts if len(texts) == width and not is_time(name) else own
    sheet = Sheet(path.name, [f"rate {rate_hz}"] if rate_hz else [], ",", np.hstack(list(kept.values()), dtype=float))
    if skipped := [name for name in matrices if name not in kept]:
        sheet.warnings.append(
            f"{path.name}: {listing(skipped)} are shorter than the longest matrix, and were left out."
        )
    return table_recording(sheet, labels, options)


def _otb_channels(descriptions: list[str]) -> dict[int, Channel]:
    """Grids as `emg1`…, decomposed units as `mu1`…, and the acquired force. The units' sources are left out."""
    channels: dict[int, Channel] = {}
    grids: dict[str, int] = {}
    for column, text in enumerate(descriptions):
        match = re.fullmatch(r"(.*?)\s*(?:\((\d+)\))?\s*(?:\[\s*(.*?)\s*\])?", text, re.DOTALL)
        name, number, unit = match.groups("") if match else (text, "", "")
        if "source for decomposition" in name.casefold():
            continue
        if "decomposition of" in name.casefold():
            count = sum(channel.kind == "spikes" for channel in channels.values())
            channels[column] = describe(f"mu{count + 1}", kind="spikes")
        elif number and unit.endswith("V"):
            grid = grids.setdefault(name, len(grids) + 1)
            channels[column] = describe(
                f"emg{number}" if grid == 1 else f"grid{grid}_emg{number}", unit=unit, side=name
            )
        else:
            is_force = re.search("acquired data|force|torque|load", name, re.IGNORECASE)
            channels[column] = describe("force" if is_force else name or f"ch{column + 1}", unit=unit)
    return channels
