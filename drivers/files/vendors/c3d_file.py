"""C3D files of motion capture systems, read through the library c3d. They are held in memory."""

from pathlib import Path
from typing import Any

import numpy as np

from acquire.channels.labels import describe, side_of
from acquire.errors import TremorscopeError
from acquire.events import Channel, Marker
from acquire.recordings.base import MARKERS, Recording
from drivers.files.extras import through_library
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate

_RESIDUAL = 3
"""A point has x, y, z, and then this, which is negative while it is hidden from the cameras."""


def open_c3d(path: Path, options: ReadOptions) -> Recording:
    """The analog channels as one stream, the points' positions as another, and the events as markers."""
    with through_library(path, "C3D"), path.open("rb") as file:
        import c3d

        reader = c3d.Reader(file)
        frames = list(reader.read_frames())
        groups = []
        if frames and reader.analog_used:
            groups.append(_analog_group(reader, np.concatenate([analog.T for _, _, analog in frames])))
        if frames and reader.point_used:
            groups.append(_point_group(reader, np.array([points for _, points, _ in frames])))
        markers = _events(reader)
        missing_count = reader.frame_count - len(frames)
    if not groups:
        raise TremorscopeError(f"{path.name} holds no samples.")

    recording = MatrixRecording(path.name, groups)
    recording.markers += markers
    if missing_count > 0:
        recording.warnings.append(f"{path.name} is cut short: its last {missing_count} frames are lost.")
    return recording


def _analog_group(reader: Any, rows: np.ndarray) -> ColumnGroup:
    """`rows` is (samples, channels). A channel's description, which names its device, may tell its kind."""
    count = rows.shape[1]
    texts = [_texts(reader, f"ANALOG:{name}", count) for name in ("LABELS", "UNITS", "DESCRIPTIONS")]
    channels = tuple(
        describe(label or f"analog {number}", unit=unit, stream_type=about)
        for number, (label, unit, about) in enumerate(zip(*texts, strict=True), 1)
    )
    check_rate(float(reader.analog_rate))
    return ColumnGroup("analog", rows, range(count), channels, float(reader.analog_rate))


def _point_group(reader: Any, points: np.ndarray) -> ColumnGroup:
    """`points` is (frames, points, 5). Their labels name places on the body, and so tell no kind."""
    positions = np.where(points[..., _RESIDUAL, None] < 0, np.nan, points[..., :3])
    (unit,) = _texts(reader, "POINT:UNITS", 1)
    channels = []
    for number, label in enumerate(_texts(reader, "POINT:LABELS", points.shape[1]), 1):
        names = [f"{label or f'point {number}'}_{axis}" for axis in "xyz"]
        channels += [Channel(name, name, "other", unit or None, side_of(label)) for name in names]
    check_rate(float(reader.point_rate))
    rows = positions.reshape(len(points), -1)
    return ColumnGroup("points", rows, range(len(channels)), tuple(channels), float(reader.point_rate))


def _events(reader: Any) -> list[Marker]:
    """Their times, as minutes and seconds, count from frame 1, at which a cropped trial does not begin."""
    times = reader.get("EVENT:TIMES")
    if times is None or not times.bytes:
        return []
    times_s = np.reshape(times.float_array, (-1, 2)) @ [60, 1] - (reader.first_frame - 1) / reader.point_rate
    contexts = _texts(reader, "EVENT:CONTEXTS", len(times_s))
    labels = _texts(reader, "EVENT:LABELS", len(times_s))
    markers = []
    for time_s, context, label in zip(times_s.tolist(), contexts, labels, strict=True):
        text = label if context in ("", "General") else f"{context} {label}"
        markers.append(Marker(MARKERS, time_s, text or "event"))
    return markers


def _texts(reader: Any, name: str, count: int) -> list[str]:
    """Exactly so many texts of a parameter; empty ones where it has too few."""
    parameter = reader.get(name)
    texts: list[str] = []
    if parameter is not None and parameter.bytes:
        is_list = len(parameter.dimensions) > 1
        texts = [str(text).strip() for text in (parameter.string_array if is_list else [parameter.string_value])]
    return (texts + [""] * count)[:count]
