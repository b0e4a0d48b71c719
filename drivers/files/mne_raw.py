"""MNE-Python's `Raw` as a recording, and so the file formats that only MNE reads."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from acquire.channels.labels import describe, kind_of, split_unit
from acquire.channels.units import find_unit
from acquire.errors import TremorscopeError
from acquire.events import Channel, Marker
from acquire.recordings.base import GAP, MARKERS, Recording
from drivers.files.matrix import ColumnGroup, MatrixRecording
from drivers.mne_library import SIMULATED, import_mne

_KINDS_OF_VOLTAGES = {
    "eeg": "eeg",
    "ecog": "eeg",
    "seeg": "eeg",
    "dbs": "eeg",
    "emg": "emg",
    "eog": "other",
    "ecg": "other",
}
"""Our kind for each of the channel types that MNE holds in volts."""
_GAP_ANNOTATIONS = (GAP, "BAD_ACQ_SKIP")
"""Ours and MNE's own, for samples that were filled in."""


def open_with_mne(path: Path) -> Recording:
    """A file in any format that MNE reads, as a recording."""
    mne = import_mne(f"Reading {path.name}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return from_raw(mne.io.read_raw(path, verbose="error"), path.name)
    except Exception as error:  # each of its readers fails in its own way
        raise TremorscopeError(f"MNE-Python cannot read {path}: {error}") from None


def from_raw(raw: Any, name: str = "the Raw") -> Recording:
    """A `Raw` as a recording of one stream, with its annotations as markers. Bad channels are left out."""
    units_in_file = getattr(raw, "_orig_units", None) or {}
    columns = []
    channels = []
    for column, (label, mne_type) in enumerate(zip(raw.ch_names, raw.get_channel_types(), strict=True)):
        if label not in raw.info["bads"]:
            columns.append(column)
            channels.append(_channel(label, mne_type, units_in_file.get(label, "")))
    if not channels:
        raise TremorscopeError(f"Every channel of {name} is marked as bad.")

    group = ColumnGroup(Path(name).stem, _RawRows(raw), columns, tuple(channels), float(raw.info["sfreq"]))
    recording = MatrixRecording(name, [group])
    recording.markers = [marker for marker in _annotations(raw) if not marker.text.startswith(GAP)]
    recording.simulated = raw.info["description"] == SIMULATED
    return recording


def _channel(label: str, mne_type: str, unit_in_file: str) -> Channel:
    """A channel as its label and MNE's type describe it, with the unit in which MNE hands out its values."""
    channel = describe(label, unit=unit_in_file)
    if mne_type not in _KINDS_OF_VOLTAGES:
        return channel

    # MNE calls every channel of an EDF file EEG, so there the label knows better.
    label_tells_kind = bool(kind_of(channel.name)) or channel.kind != "other"
    label_tells_kind |= describe(label, stream_type="EEG").kind != "eeg"  # a spare input
    if mne_type != "eeg" or not label_tells_kind:
        channel = replace(channel, kind=_KINDS_OF_VOLTAGES[mne_type])

    _, unit_in_label = split_unit(label)
    unit = find_unit(channel.unit)
    may_be_voltage = unit is None or unit.base == "uV"
    if channel.kind in ("eeg", "emg", "envelope") and may_be_voltage and not unit_in_label:
        channel = replace(channel, unit="V")
    return channel


def _annotations(raw: Any) -> list[Marker]:
    """Every annotation as a marker, in seconds from the first sample."""
    markers = []
    for annotation in raw.annotations:
        start_s = float(annotation["onset"] - raw.first_time)
        duration_s = float(annotation["duration"]) or None
        markers.append(Marker(MARKERS, start_s, str(annotation["description"]), duration_s=duration_s))
    return markers


class _RawRows:
    """The samples of a `Raw` as a matrix (samples, channels) that is read on demand. Annotated gaps are NaN."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self.shape: tuple[int, ...] = (int(raw.n_times), len(raw.ch_names))
        self._gaps: list[range] = []
        for marker in _annotations(raw):
            if marker.text in _GAP_ANNOTATIONS:
                stop_s = marker.start_s + (marker.duration_s or 0.0)
                start_row, stop_row = raw.time_as_index([marker.start_s, stop_s], use_rounding=True)
                self._gaps.append(range(start_row, stop_row))

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        start, stop, _ = rows.indices(self.shape[0])
        block = np.array(self._raw.get_data(start=start, stop=stop, verbose="error").T)
        for gap in self._gaps:
            block[max(0, gap.start - start) : max(0, gap.stop - start)] = np.nan
        return block
