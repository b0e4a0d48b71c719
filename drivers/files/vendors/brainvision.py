"""BrainVision: a header (.vhdr), binary samples (.eeg) and markers (.vmrk). The samples are read a block at a time."""

import re
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Channel, Marker
from acquire.recordings.base import MARKERS, Recording
from acquire.xdf.stream_xml import HIGHEST_RATE_HZ, MOST_CHANNELS
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions

_LARGEST_HEADER_MB = 64
_LOWEST_RATE_HZ = 1e-3
_MOST_WARNINGS = 10
_BINARY_FORMATS = {"INT_16": "<i2", "UINT_16": "<u2", "INT_32": "<i4", "IEEE_FLOAT_32": "<f4"}
_WHOLE_NUMBER = re.compile("[0-9]{1,12}")


class _Header(NamedTuple):
    """How the samples are stored, and what they mean."""

    rate_hz: float
    channels: tuple[Channel, ...]
    resolutions: np.ndarray
    """What a count stands for in each channel's unit, (channels,)."""
    dtype: np.dtype
    multiplexed: bool
    """The file holds sample after sample, and not channel after channel."""


class _SampleFile:
    """The binary file as `Rows` of shape (samples, channels), in physical units."""

    def __init__(self, path: Path, header: _Header) -> None:
        self._path = path
        self._header = header
        channel_count = len(header.channels)
        sample_count = path.stat().st_size // (header.dtype.itemsize * channel_count)
        self.shape: tuple[int, ...] = (sample_count, channel_count)

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        sample_count, channel_count = self.shape
        start, stop, _ = rows.indices(sample_count)
        length = stop - start
        if self._header.multiplexed:
            counts = self._read_values(start * channel_count, length * channel_count).reshape(-1, channel_count)
        else:
            columns = [self._read_values(channel * sample_count + start, length) for channel in range(channel_count)]
            counts = np.column_stack(columns)
        with np.errstate(all="ignore"):
            return counts * self._header.resolutions

    def _read_values(self, first: int, count: int) -> np.ndarray:
        dtype = self._header.dtype
        return np.fromfile(self._path, dtype, count, offset=first * dtype.itemsize)


def open_brainvision(path: Path, options: ReadOptions) -> Recording:
    """The recording that the header at `path` describes. It leaves nothing for `options` to settle."""
    entries = _read_entries(path)
    if entries.get("dataformat", "BINARY").upper() != "BINARY":
        raise TremorscopeError(
            f"The samples of {path} are text. Export them as binary, or open their table with --rate."
        )
    try:
        header = _parse_header(entries)
    except (KeyError, ValueError, ZeroDivisionError) as error:
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise TremorscopeError(f"{path} cannot be read as a BrainVision header: {reason}.") from None

    data_path = _companion(path, entries.get("datafile", ""), ".eeg")
    if not data_path.is_file():
        data_name = entries.get("datafile", data_path.name)
        raise TremorscopeError(f"The samples of {path} are missing: put {data_name} beside it.")
    samples = _SampleFile(data_path, header)
    group = ColumnGroup(path.stem, samples, range(len(header.channels)), header.channels, header.rate_hz)
    recording = MatrixRecording(path.name, [group])

    marker_name = entries.get("markerfile", "")
    marker_path = _companion(path, marker_name, ".vmrk")
    if marker_path.is_file():
        _add_markers(recording, marker_path, header.rate_hz)
    elif marker_name:
        recording.warnings.append(f"{marker_name} is missing, so {path.name} has no markers.")
    return recording


def _parse_header(entries: dict[str, str]) -> _Header:
    """Raises KeyError for an entry that is missing or unknown, and ValueError or ZeroDivisionError for a bad one."""
    channel_count = int(entries["numberofchannels"])
    interval_us = float(entries["samplinginterval"])
    rate_hz = 1e6 / interval_us
    if not (0 < channel_count <= MOST_CHANNELS and _LOWEST_RATE_HZ < rate_hz <= HIGHEST_RATE_HZ):
        raise ValueError(
            f"{channel_count} channels at {rate_hz:g} Hz; the limits are {MOST_CHANNELS} and {HIGHEST_RATE_HZ:g} Hz"
        )
    dtype = np.dtype(_BINARY_FORMATS[entries["binaryformat"].upper()])
    if entries.get("usebigendianorder", "").upper() == "YES":
        dtype = dtype.newbyteorder()

    channel_entries = [entries[f"ch{number}"] for number in range(1, channel_count + 1)]
    channels = []
    resolutions = []
    for number, entry in enumerate(channel_entries, 1):
        name, _reference, resolution, unit = _four_fields(entry)
        channels.append(describe(name or f"ch{number}", unit=unit or "uV"))
        resolutions.append(float(resolution or 1))
    multiplexed = entries.get("dataorientation", "").upper() != "VECTORIZED"
    return _Header(rate_hz, tuple(channels), np.array(resolutions), dtype, multiplexed)


def _add_markers(recording: Recording, path: Path, rate_hz: float) -> None:
    """Add the markers of a .vmrk file to the recording, and a warning for each pause."""
    for key, entry in _read_entries(path).items():
        marker_type, description, position, size = _four_fields(entry)
        if not key.startswith("mk") or not _WHOLE_NUMBER.fullmatch(position):
            continue
        time_s = (int(position) - 1) / rate_hz  # samples are numbered from 1
        if marker_type != "New Segment":
            sample_count = int(size) if _WHOLE_NUMBER.fullmatch(size) else 0
            duration_s = sample_count / rate_hz if sample_count > 1 else None
            recording.markers.append(Marker(MARKERS, time_s, description or marker_type, duration_s=duration_s))
        elif time_s > 0 and len(recording.warnings) < _MOST_WARNINGS:
            recording.warnings.append(f"The recording was paused at {time_s:.1f} s, and is read as if it had gone on.")


def _read_entries(path: Path) -> dict[str, str]:
    """The `key=value` lines before the free comment, by lower-case key."""
    if path.stat().st_size > _LARGEST_HEADER_MB * 2**20:
        raise TremorscopeError(f"{path} has over {_LARGEST_HEADER_MB} MB, which is the limit for a header.")
    content = path.read_bytes()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    before_comment, _, _ = text.partition("[Comment]")
    entries: dict[str, str] = {}
    for key, value in re.findall(r"^(\w+)=([^\r\n]*)", before_comment, re.MULTILINE):
        entries.setdefault(key.casefold(), value.strip())  # the coordinates come later, under the channels' keys
    return entries


def _four_fields(entry: str) -> list[str]:
    r"""An entry's first four fields, empty where it has fewer. Within a field, `\1` stands for a comma."""
    fields = [field.replace("\\1", ",").strip() for field in entry.split(",")]
    return (fields + [""] * 4)[:4]


def _companion(header_path: Path, stated_name: str, suffix: str) -> Path:
    """The file that the header names. People rename all three, so one with the header's own stem will do."""
    name = PureWindowsPath(stated_name.replace("\0", "")).name
    path = header_path.parent / name
    return path if path.is_file() else header_path.with_suffix(suffix)
