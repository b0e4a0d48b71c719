"""BrainVision: a header (.vhdr), binary samples (.eeg) and markers (.vmrk). Read a block at a time."""

import re
from pathlib import Path, PureWindowsPath

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Marker
from acquire.recordings.base import MARKERS, Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ, MOST_CHANNELS
from drivers.files.matrix import Group, MatrixRecording

LARGEST_HEADER = 2**26
_TYPES = {"INT_16": "<i2", "UINT_16": "<u2", "INT_32": "<i4", "IEEE_FLOAT_32": "<f4"}


class _Samples:
    def __init__(self, path: Path, dtype: np.dtype, scales: np.ndarray, multiplexed: bool) -> None:
        self._path, self._dtype, self._scales, self._multiplexed = path, dtype, scales, multiplexed
        self.shape: tuple[int, ...] = (path.stat().st_size // (dtype.itemsize * len(scales)), len(scales))

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        (start, stop, _), (length, width) = rows.indices(self.shape[0]), self.shape
        if self._multiplexed:
            block = self._read(start * width, (stop - start) * width).reshape(-1, width)
        else:
            block = np.column_stack([self._read(column * length + start, stop - start) for column in range(width)])
        with np.errstate(all="ignore"):
            return block * self._scales

    def _read(self, first: int, count: int) -> np.ndarray:
        return np.fromfile(self._path, self._dtype, count, offset=first * self._dtype.itemsize)


def _entries(path: Path) -> dict[str, str]:
    """The `key=value` lines before the free comment, by lower-case key."""
    if path.stat().st_size > LARGEST_HEADER:
        raise TremorscopeError(f"{path} has over {LARGEST_HEADER >> 20} MB, which is the limit for a header.")
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    entries: dict[str, str] = {}
    for key, value in re.findall(r"^(\w+)=([^\r\n]*)", text.partition("[Comment]")[0], re.MULTILINE):
        entries.setdefault(key.casefold(), value.strip())  # the coordinates come later, under the same keys
    return entries


def _fields(entry: str) -> list[str]:
    return [field.replace("\\1", ",").strip() for field in entry.split(",")] + [""] * 4


def _beside(header: Path, named: str, suffix: str) -> Path:
    """The file that the header names. People rename all three, so one with the header's own stem will do."""
    path = header.parent / PureWindowsPath(named.replace("\0", "")).name
    return path if path.is_file() else header.with_suffix(suffix)


def open_brainvision(path: Path) -> Recording:
    header = _entries(path)
    if header.get("dataformat", "BINARY").upper() != "BINARY":
        raise TremorscopeError(
            f"The samples of {path} are text. Export them as binary, or open their table with --rate."
        )
    try:
        count, rate_hz = int(header["numberofchannels"]), 1e6 / float(header["samplinginterval"])
        if not (0 < count <= MOST_CHANNELS and 1e-3 < rate_hz <= HIGHEST_RATE_HZ):
            raise ValueError(
                f"{count} channels at {rate_hz:g} Hz; the limits are {MOST_CHANNELS} and {HIGHEST_RATE_HZ:g} Hz"
            )
        dtype = np.dtype(_TYPES[header["binaryformat"].upper()])
        described = [_fields(header[f"ch{number}"]) for number in range(1, count + 1)]
        scales = np.array([float(fields[2] or 1) for fields in described])
    except (KeyError, ValueError, ZeroDivisionError) as error:
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise TremorscopeError(f"{path} cannot be read as a BrainVision header: {reason}.") from None
    data = _beside(path, header.get("datafile", ""), ".eeg")
    if not data.is_file():
        raise TremorscopeError(f"The samples of {path} are missing: put {header.get('datafile', data.name)} beside it.")
    if header.get("usebigendianorder", "").upper() == "YES":
        dtype = dtype.newbyteorder()
    channels = tuple(describe(f[0] or f"ch{k}", unit=f[3] or "uV") for k, f in enumerate(described, 1))
    samples = _Samples(data, dtype, scales, header.get("dataorientation", "").upper() != "VECTORIZED")
    recording = MatrixRecording(path.name, [Group(path.stem, samples, range(count), channels, rate_hz)])
    markers = _beside(path, header.get("markerfile", ""), ".vmrk")
    if markers.is_file():
        _add_markers(recording, markers, rate_hz)
    elif header.get("markerfile"):
        recording.warnings.append(f"{header['markerfile']} is missing, so {path.name} has no markers.")
    return recording


def _add_markers(recording: Recording, path: Path, rate_hz: float) -> None:
    for key, entry in _entries(path).items():
        kind, text, position, size = _fields(entry)[:4]
        if not (key.startswith("mk") and re.fullmatch("[0-9]{1,12}", position)):
            continue
        at_s, length = (int(position) - 1) / rate_hz, int(size) if re.fullmatch("[0-9]{1,12}", size) else 0
        if kind != "New Segment":
            recording.markers.append(
                Marker(MARKERS, at_s, text or kind, duration_s=length / rate_hz if length > 1 else None)
            )
        elif at_s > 0 and len(recording.warnings) < 10:
            recording.warnings.append(f"The recording was paused at {at_s:.1f} s, and is read as if it had gone on.")
