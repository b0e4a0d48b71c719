"""BIOPAC AcqKnowledge `.acq` files, read through bioread. They are held in memory."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from acquire.channels.labels import describe
from acquire.errors import TremorscopeError
from acquire.events import Marker
from acquire.recordings.base import MARKERS, Recording
from drivers.files.extras import through_library
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.files.read_options import ReadOptions, check_rate

_APPENDED = "Append"
"""The type of the marker with which each segment begins."""


def open_biopac(path: Path, options: ReadOptions) -> Recording:
    """A stream for each rate, and the event markers. The file states its own rates."""
    with through_library(path, "BIOPAC"):
        import bioread

        file = bioread.read_file(str(path))
        groups = _groups(file.channels)
        events = file.event_markers or []
        markers = [Marker(MARKERS, each.sample_index / file.samples_per_second, _text_of(each)) for each in events]
    if not groups:
        raise TremorscopeError(f"{path.name} holds no channel with samples.")

    recording = MatrixRecording(path.name, groups)
    recording.markers += markers
    if sum(each.type == _APPENDED for each in events) > 1:
        recording.warnings.append(f"{path.name}: its segments were read as if the recording had gone on between them.")
    return recording


def _groups(channels: list[Any]) -> list[ColumnGroup]:
    alike = defaultdict(list)
    for channel in channels:
        if channel.point_count:
            alike[float(channel.samples_per_second), channel.point_count].append(channel)
    groups = []
    for (rate_hz, _), members in alike.items():
        check_rate(rate_hz)
        rows = np.column_stack([member.data for member in members])
        described = tuple(describe(member.name or "channel", unit=member.units) for member in members)
        groups.append(ColumnGroup(f"{rate_hz:.6g}Hz", rows, range(len(members)), described, rate_hz))
    return groups


def _text_of(event: Any) -> str:
    return str(event.text or event.type or "marker")
