"""A recording as MNE-Python's `Raw`, which has one rate for all channels and no gaps."""

from typing import Any, NamedTuple

import numpy as np

from acquire.channels.units import find_unit
from acquire.events import Channel, Marker
from acquire.recordings.base import Recording
from drivers.export.even_sampling import evenly_sampled, sampled_streams
from drivers.export.markers import portable_markers
from drivers.export.naming import portable_labels, with_unit
from drivers.mne_library import SIMULATED, import_mne

_MICROVOLTS_PER_VOLT = 1e6


class _RawChannel(NamedTuple):
    """A channel in MNE's terms."""

    name: str
    type: str
    factor: float
    """Takes the recording's values to MNE's."""


def to_raw(recording: Recording) -> Any:
    """All streams at the highest rate, with the markers and the gaps as annotations.

    EEG and EMG are in volts. Other channels are of the type `misc`, and have their unit in the name.
    """
    mne = import_mne("Making a Raw")
    rates_hz = sampled_streams(recording)
    rate_hz = max(rates_hz.values())
    columns: list[np.ndarray] = []
    gaps: list[Marker] = []
    for stream, own_hz in rates_hz.items():
        even = evenly_sampled(recording, stream, own_hz, round(recording.duration_s * own_hz))
        gaps += even.gaps
        columns.extend(_upsampled(even.data, own_hz, rate_hz, recording.duration_s).T)

    channels = [channel for stream in rates_hz for channel in stream.channels]
    labels = portable_labels(rates_hz)
    raw_channels = [_raw_channel(channel, label) for channel, label in zip(channels, labels, strict=True)]
    names = [channel.name for channel in raw_channels]
    types = [channel.type for channel in raw_channels]
    data = np.array(columns)  # (channels, samples)
    data *= [[channel.factor] for channel in raw_channels]
    raw = mne.io.RawArray(data, mne.create_info(names, rate_hz, types), verbose="error")

    markers = [*portable_markers(recording), *dict.fromkeys(gaps)]  # a gap that streams share stands once
    annotations = mne.Annotations(
        onset=[marker.start_s for marker in markers],
        duration=[marker.duration_s or 0.0 for marker in markers],
        description=[marker.text for marker in markers],
    )
    raw.set_annotations(annotations, emit_warning=False)
    raw.info["description"] = SIMULATED if recording.simulated else None
    return raw


def _upsampled(data: np.ndarray, own_hz: float, rate_hz: float, duration_s: float) -> np.ndarray:
    """Even samples, (samples, channels), at a higher rate, by a cubic spline. Past the last sample, that is held."""
    if own_hz == rate_hz:
        return data

    from scipy.interpolate import CubicSpline

    own_times = np.arange(len(data)) / own_hz
    times = np.arange(round(duration_s * rate_hz)) / rate_hz
    spline = CubicSpline(own_times, data)
    return spline(np.minimum(times, own_times[-1]))


def _raw_channel(channel: Channel, label: str) -> _RawChannel:
    unit = find_unit(channel.unit)
    if channel.kind in ("eeg", "emg") and unit is not None and unit.base == "uV":
        return _RawChannel(label, channel.kind, unit.factor / _MICROVOLTS_PER_VOLT)
    return _RawChannel(with_unit(label, channel.unit), "misc", 1.0)
