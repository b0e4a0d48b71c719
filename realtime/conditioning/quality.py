"""Faults of single channels, found block by block in the raw samples."""

from collections.abc import Sequence
from enum import IntFlag

import numpy as np

from acquire.events import Channel
from acquire.timing.sample_clock import Block
from realtime.conditioning.demodulate import MAINS_HZ, line_shares, loud_harmonics

_HISTORY_S = 1.0
_RATE_TOLERANCE = 0.02
_LARGEST = 1e15


class Fault(IntFlag):
    """In the order in which they matter."""

    FLAT = 1
    CLIPPING = 2
    NAN = 4
    DROPOUTS = 8
    HUM = 16
    RATE = 32


FAULT_NAMES = {
    Fault.FLAT: "flat",
    Fault.CLIPPING: "clipping",
    Fault.NAN: "nan",
    Fault.DROPOUTS: "dropouts",
    Fault.HUM: "mains hum",
    Fault.RATE: "rate",
}
REMEDIES = {
    "flat": "the signal is flat; check the electrode or the cable",
    "clipping": "the signal is clipping, and those stretches are left out; lower the gain or widen the range",
    "nan": "some samples are NaN, and those stretches are left out",
    "dropouts": "samples were lost; stretches with a gap are left out",
    "mains hum": "mains hum dominates the signal; look for a loose electrode or a missing ground",
    "rate": "the measured rate differs from the declared one; the time stamps are trusted",
}


def fault_names(faults: int) -> tuple[str, ...]:
    return tuple(name for fault, name in FAULT_NAMES.items() if faults & fault) if faults else ()


class Inspector:
    """Judges each block of one stream against the second before it."""

    def __init__(self, channels: Sequence[Channel], declared_hz: float) -> None:
        kinds = np.array([channel.kind for channel in channels])
        self._declared_hz = declared_hz
        self._may_clip = ~np.isin(kinds, ("spikes", "other"))
        self._electrodes = np.isin(kinds, ("emg", "eeg"))
        self._history = np.empty((0, len(channels)))
        self._hum = np.zeros(len(channels), bool)
        self._since_hum = 0
        self._muscles, self._scalp = kinds == "emg", kinds == "eeg"
        self.harmonics_hz: tuple[float, ...] = ()
        """The mains harmonics that have been seen in the EMG so far."""

    def watch_harmonics(self, samples: np.ndarray, rate_hz: float) -> None:
        self.harmonics_hz = tuple(sorted(loud_harmonics(samples, rate_hz).union(self.harmonics_hz)))

    def inspect(self, block: Block, has_floor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The block's samples with the unusable ones set to NaN, and each channel's faults.

        A channel that `has_floor`, as an envelope does, is not clipping when it rests on it.
        """
        data = block.data
        faults = np.zeros(data.shape[1], np.uint8)
        usable = np.abs(data) < _LARGEST
        if not usable.all():
            data = np.where(usable, data, np.nan)
            faults[~usable.all(axis=0)] |= Fault.NAN.value
        length = max(8, round(_HISTORY_S * block.rate_hz))
        self._history = recent = np.concatenate([self._history, data])[-max(length, len(data)) :]
        top, bottom = np.fmax.reduce(recent), np.fmin.reduce(recent)
        faults[(top == bottom) & (len(recent) > 1)] |= Fault.FLAT.value
        if (dead := self._scalp & (top == bottom) & (len(recent) >= length / 5)).any():
            data = np.where(dead, np.nan, data)  # re-referencing would fill it with its neighbours' signal
        for rail, watched in ((top, self._may_clip), (bottom, self._may_clip & ~has_floor)):
            touching = watched & (top > bottom) & (data == rail).any(axis=0)
            for column in np.flatnonzero(touching):
                if np.count_nonzero(recent[:, column] == rail[column]) >= 3 and _is_rail(
                    recent[:, column], rail[column]
                ):
                    data = data.copy() if data is block.data else data
                    data[data[:, column] == rail[column], column] = np.nan
                    faults[column] |= Fault.CLIPPING.value
        self._since_hum += len(data)
        if self._since_hum >= length and self._electrodes.any():
            self._since_hum = 0
            self._hum[self._electrodes] = _hum_dominates(recent[:, self._electrodes], block.rate_hz)
            if self._muscles.any():
                self.watch_harmonics(recent[:, self._muscles], block.rate_hz)
        faults[self._hum] |= Fault.HUM.value
        if block.lost:
            faults |= Fault.DROPOUTS.value
        if self._declared_hz and abs(block.rate_hz / self._declared_hz - 1) > _RATE_TOLERANCE:
            faults |= Fault.RATE.value
        return data, faults


def _is_rail(samples: np.ndarray, extreme: float) -> bool:
    """Whether the signal was cut off at its extreme, and did not merely turn there in coarse steps."""
    at_rail, top, bottom = samples == extreme, np.nanmax(samples), np.nanmin(samples)
    inside = (samples > bottom) & (samples < top)
    # Coarsened a little, so that rounding errors do not pass for different values.
    levels, counts = np.unique(np.round(1e4 * np.abs(samples[inside] - extreme) / (top - bottom)), return_counts=True)
    steps = np.abs(np.diff(samples))
    if len(levels) < 4 or np.mean(steps[inside[1:] | inside[:-1]] == 0) > 0.3:
        return False  # a few levels only, or a slow signal whose samples are repeated
    if len(levels) >= 20 and at_rail.sum() >= max(5, 4 * counts[:3].max()):
        return True
    plateau = at_rail[:-2] & at_rail[1:-1] & at_rail[2:]
    edges = np.concatenate([steps[:-2][plateau[1:] & inside[:-3]], steps[2:][plateau[:-1] & inside[3:]]])
    resolution = np.diff(np.unique(samples[inside | at_rail])).min()
    return bool(len(edges) and edges.max() > 6 * resolution)


def _hum_dominates(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether a mains line holds most of each channel's power above the slow drifts."""
    if rate_hz < 2.05 * MAINS_HZ[0] or len(samples) < 32:
        return np.zeros(samples.shape[1], bool)
    return line_shares(samples, rate_hz, MAINS_HZ, 3.0).max(axis=0) > 0.6
