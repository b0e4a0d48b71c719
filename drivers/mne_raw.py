"""To and from MNE-Python's `Raw`, and so from the file formats that only MNE reads."""

import warnings
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from acquire.channels.labels import describe, kind_of, split_unit
from acquire.channels.units import find_unit
from acquire.errors import TremorscopeError
from acquire.events import Marker
from acquire.recordings.base import GAP, MARKERS, Recording
from drivers.export.even_sampling import evenly_sampled, sampled_streams
from drivers.export.naming import portable_markers, telling_labels
from drivers.files.matrix import Group, MatrixRecording

_IN_VOLTS = {"eeg": "eeg", "ecog": "eeg", "seeg": "eeg", "dbs": "eeg", "emg": "emg", "eog": "other", "ecg": "other"}


def _mne(purpose: str) -> ModuleType:
    try:
        import mne
    except ImportError:
        raise TremorscopeError(f'{purpose} needs MNE-Python: pip install "tremorscope[mne]"') from None
    return mne


class _Samples:
    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self.shape: tuple[int, ...] = (int(raw.n_times), len(raw.ch_names))
        self._gaps = [
            raw.time_as_index([note["onset"] - raw.first_time, note["onset"] - raw.first_time + note["duration"]], True)
            for note in raw.annotations
            if note["description"] in (GAP, "BAD_ACQ_SKIP")
        ]

    def __getitem__(self, rows: slice, /) -> np.ndarray:
        start, stop, _ = rows.indices(self.shape[0])
        block = np.array(self._raw.get_data(start=start, stop=stop, verbose="error").T)
        for first, last in self._gaps:
            block[max(0, first - start) : max(0, last - start)] = np.nan
        return block


def from_raw(raw: Any, name: str = "the Raw") -> Recording:
    """Channels that MNE marks as bad are left out."""
    channels, in_file = {}, getattr(raw, "_orig_units", None) or {}
    for column, (label, kind) in enumerate(zip(raw.ch_names, raw.get_channel_types(), strict=True)):
        if label in raw.info["bads"]:
            continue
        channel = describe(label, unit=in_file.get(label, ""))
        unit = find_unit(channel.unit)
        # MNE calls every channel of an EDF file EEG, so there the label knows better.
        if kind in _IN_VOLTS and (kind != "eeg" or not (kind_of(channel.name) or channel.kind != "other")):
            channel = replace(channel, kind=_IN_VOLTS[kind])
        if kind in _IN_VOLTS and channel.kind in ("eeg", "emg", "envelope") and not split_unit(label)[1]:
            channel = replace(channel, unit="V" if unit is None or unit.base == "uV" else channel.unit)
        channels[column] = channel
    if not channels:
        raise TremorscopeError(f"Every channel of {name} is marked as bad.")
    group = Group(Path(name).stem, _Samples(raw), list(channels), tuple(channels.values()), float(raw.info["sfreq"]))
    recording = MatrixRecording(name, [group])
    recording.markers = [
        Marker(
            MARKERS, float(n["onset"] - raw.first_time), str(n["description"]), duration_s=float(n["duration"]) or None
        )
        for n in raw.annotations
        if not n["description"].startswith(GAP)
    ]
    recording.simulated = raw.info["description"] == "simulated"
    return recording


def open_with_mne(path: Path) -> Recording:
    mne = _mne(f"Reading {path.name}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return from_raw(mne.io.read_raw(path, verbose="error"), path.name)
    except Exception as error:  # each of its readers fails in its own way
        raise TremorscopeError(f"MNE-Python cannot read {path}: {error}") from None


def to_raw(recording: Recording) -> Any:
    """All streams at the highest rate. EEG and EMG are in volts; other channels have their unit in the name."""
    mne, streams = _mne("Making a Raw"), sampled_streams(recording)
    rate_hz = max(streams.values())
    columns, names, kinds, labels, gaps = [], [], [], iter(telling_labels(streams)), []
    for stream, own_hz in streams.items():
        data, missing = evenly_sampled(recording, stream, own_hz, round(recording.duration_s * own_hz), float)
        gaps += [(first / own_hz, (last - first) / own_hz) for first, last in missing]
        if own_hz != rate_hz:
            from scipy.interpolate import CubicSpline

            times = np.arange(round(recording.duration_s * rate_hz)) / rate_hz
            data = CubicSpline(np.arange(len(data)) / own_hz, data)(np.minimum(times, (len(data) - 1) / own_hz))
        for channel, column in zip(stream.channels, data.T, strict=True):
            unit, label = find_unit(channel.unit), next(labels)
            factor = unit.factor / 1e6 if unit and unit.base == "uV" and channel.kind in ("eeg", "emg") else None
            columns.append(column * (factor or 1.0))
            names.append(label if factor or not channel.unit else f"{label} ({channel.unit})")
            kinds.append(channel.kind if factor else "misc")
    raw = mne.io.RawArray(np.array(columns), mne.create_info(names, rate_hz, kinds), verbose="error")
    notes = [*portable_markers(recording), *((*gap, GAP) for gap in set(gaps))]
    raw.set_annotations(
        mne.Annotations(*([n[k] or 0.0 if k < 2 else n[k] for n in notes] for k in range(3))), emit_warning=False
    )
    raw.info["description"] = "simulated" if recording.simulated else None
    return raw
