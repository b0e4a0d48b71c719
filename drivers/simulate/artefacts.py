"""Artefacts that can be put into a simulated patient's signals, so that users can learn how they look."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from acquire.channels.units import STANDARD_GRAVITY
from acquire.events import Chunk, Stream
from drivers.simulate.filters import MODEL_HZ

ARTEFACTS = ("filled", "spike", "wrapped", "repeated", "stimulator", "heartbeat", "mains", "unit", "role", "stamps")
"""As `SensorResult.artefacts` names them, but for `mains`, which is `mains alias` there."""

_ACCELERATION = [0, 1, 2, 6, 7, 8]
"""The accelerometers' columns among those of the motion sensors."""
_LOST_PACKET_SHARE = 0.02
_PACKET_S = 0.02
_SPIKE_SHARE = 0.005
_REPEATS = 5
_STIMULATOR_HZ = 130.0
_STIMULATOR_UV = 1500.0
_PULSE_S = 0.0004
_HEART_HZ = 1.2
_HEART_UV = 1500.0
_QRS_S = np.array([-0.03, -0.015, 0, 0.012, 0.03])
_QRS_SHAPE = np.array([0, -0.15, 1, -0.3, 0])
_ENVELOPE_STRIDE = 16
"""Gives 125 Hz, at which rectified hum of 60 Hz folds to 5 Hz."""
_HUM_HZ = 60.02
_HUM_UV = 2000.0


def spoilt_streams(streams: Sequence[Stream], artefacts: Sequence[str]) -> tuple[Stream, ...]:
    """The patient's streams as a device with these artefacts declares them."""
    if "mains" not in artefacts:
        return tuple(streams)
    return tuple(_as_envelopes(stream) if stream.type == "EMG" else stream for stream in streams)


def spoilt(chunks: Iterator[Chunk], artefacts: Sequence[str], seed: int) -> Iterator[Chunk]:
    """One stream's chunks with the artefacts that belong to its kind of sensor."""
    rng = np.random.default_rng(seed)
    for chunk in chunks:
        stamps = chunk.stamps
        data = chunk.data.copy()
        if chunk.stream.type == "IMU":
            _spoil_motion(data, artefacts, rng)
        elif chunk.stream.type == "EMG":
            data = _spoilt_muscles(stamps, data, artefacts)
        if "filled" in artefacts and chunk.stream.type != "EEG":
            packets = ((stamps - stamps[0]) / _PACKET_S + 1e-6).astype(int)
            data[(rng.random(packets[-1] + 1) < _LOST_PACKET_SHARE)[packets]] = 0
        if "stamps" in artefacts and chunk.stream.type == "IMU" and len(stamps) > 30:
            order = np.r_[0:10, 20:30, 10:20, 30 : len(stamps)]  # one packet overtakes another
            stamps, data = stamps[order], data[order]
        yield replace(chunk, stamps=stamps, data=data)


def folded_to_envelopes(times_s: np.ndarray, emg: np.ndarray) -> np.ndarray:
    """What a device makes of humming EMG, (samples, muscles), if it rectifies it and then keeps too few samples."""
    is_kept = np.rint(times_s * MODEL_HZ) % _ENVELOPE_STRIDE == 0
    return np.abs(emg + _HUM_UV * np.sin(2 * np.pi * _HUM_HZ * times_s)[:, None])[is_kept]


def _as_envelopes(stream: Stream) -> Stream:
    labels = [f"{channel.label}_envelope" for channel in stream.channels]
    channels = tuple(
        replace(channel, label=label, name=label, kind="envelope")
        for channel, label in zip(stream.channels, labels, strict=True)
    )
    return replace(stream, rate_hz=stream.rate_hz / _ENVELOPE_STRIDE, channels=channels)


def _spoil_motion(data: np.ndarray, artefacts: Sequence[str], rng: np.random.Generator) -> None:
    """In place, in (samples, channels)."""
    if "repeated" in artefacts:
        data[:] = data[np.arange(len(data)) // _REPEATS * _REPEATS]
    if "spike" in artefacts:
        data[rng.random(len(data)) < _SPIKE_SHARE, _ACCELERATION[-1]] *= 100  # a lost decimal point
    if "wrapped" in artefacts:
        from_lowest = data[:, _ACCELERATION] + STANDARD_GRAVITY
        data[:, _ACCELERATION] = from_lowest % (2 * STANDARD_GRAVITY) - STANDARD_GRAVITY  # a range of ±1 g overflows
    if "unit" in artefacts:
        data[:, _ACCELERATION] /= STANDARD_GRAVITY


def _spoilt_muscles(times_s: np.ndarray, emg: np.ndarray, artefacts: Sequence[str]) -> np.ndarray:
    """From and to (samples, muscles)."""
    if "stimulator" in artefacts:
        in_widths = ((times_s * _STIMULATOR_HZ + 0.5) % 1 - 0.5) / _STIMULATOR_HZ / _PULSE_S
        emg += (_STIMULATOR_UV * in_widths * np.exp(-(in_widths**2) / 2))[:, None]
    if "heartbeat" in artefacts:
        beats = _HEART_HZ * times_s + 0.1 * np.sin(times_s * 1.5)  # the rate follows the breath
        from_beat_s = ((beats + 0.5) % 1 - 0.5) / _HEART_HZ
        emg += _HEART_UV * np.interp(from_beat_s, _QRS_S, _QRS_SHAPE)[:, None]
    return np.abs(emg) if "role" in artefacts else emg
