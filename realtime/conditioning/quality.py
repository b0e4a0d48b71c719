"""Finds the faults of single channels, block by block in the raw samples."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.events import Channel
from acquire.timing.sample_clock import Block
from realtime.conditioning.clipping import is_rail
from realtime.conditioning.faults import FLAT_S, Fault
from realtime.conditioning.mains import hum_dominates, loud_harmonics
from tremormath.numerics import is_plausible

_HISTORY_S = FLAT_S
_LEAST_HISTORY_SAMPLES = 8
_HISTORY_PER_DEAD_STRETCH = 5
"""An EEG electrode that is flat from the start counts as dead after a fifth of the history."""
_RATE_TOLERANCE = 0.02
"""The share by which the measured rate may differ from the declared one."""


class Inspection(NamedTuple):
    """What was found in one block."""

    data: np.ndarray
    """(samples, channels): the block's samples, with the unusable ones set to NaN."""
    faults: np.ndarray
    """(channels,): each channel's `Fault` bits."""


class Inspector:
    """Judges each block of one stream together with the second before it. `declared_hz` is 0 for no rate."""

    def __init__(self, channels: Sequence[Channel], declared_hz: float) -> None:
        kinds = np.array([channel.kind for channel in channels])
        self._declared_hz = declared_hz
        self._is_emg = kinds == "emg"
        self._is_eeg = kinds == "eeg"
        self._is_electrode = self._is_emg | self._is_eeg
        self._may_clip = ~np.isin(kinds, ("spikes", "other"))
        self._history = np.empty((0, len(channels)))
        """(samples, channels): the newest samples, the present block included."""
        self._has_hum = np.zeros(len(channels), bool)
        self._samples_since_mains_check = 0
        self.harmonics_hz: tuple[float, ...] = ()
        """The mains harmonics that have been seen in the EMG so far, in rising order."""

    def watch_harmonics(self, emg: np.ndarray, rate_hz: float) -> None:
        """Add the mains harmonics that are loud in `emg`, (samples, channels), to `harmonics_hz`."""
        seen_hz = loud_harmonics(emg, rate_hz).union(self.harmonics_hz)
        self.harmonics_hz = tuple(sorted(seen_hz))

    def inspect(self, block: Block, has_floor: np.ndarray) -> Inspection:
        """Find the faults of the stream's next block, which is itself left unchanged.

        `has_floor`, (channels,), marks those that may rest on their lowest value without clipping, as envelopes do.
        """
        data = block.data
        faults = np.zeros(data.shape[1], np.uint8)

        plausible = is_plausible(data)
        if not plausible.all():
            data = np.where(plausible, data, np.nan)
            faults[~plausible.all(axis=0)] |= Fault.NAN.value

        history_length = max(_LEAST_HISTORY_SAMPLES, round(_HISTORY_S * block.rate_hz))
        self._history = np.concatenate([self._history, data])[-max(history_length, len(data)) :]
        top = np.fmax.reduce(self._history)  # (channels,), passing over NaN
        bottom = np.fmin.reduce(self._history)

        is_flat = top == bottom
        if len(self._history) > 1:
            faults[is_flat] |= Fault.FLAT.value
        is_dead = self._is_eeg & is_flat
        if is_dead.any() and len(self._history) >= history_length / _HISTORY_PER_DEAD_STRETCH:
            data = np.where(is_dead, np.nan, data)  # re-referencing would fill it with its neighbours' signal

        may_clip = self._may_clip & (top > bottom)
        data = self._without_clipping(data, faults, top, may_clip, block.rate_hz)
        data = self._without_clipping(data, faults, bottom, may_clip & ~has_floor, block.rate_hz)

        self._check_mains(len(data), history_length, block.rate_hz)
        faults[self._has_hum] |= Fault.HUM.value
        faults |= self._timing_faults(block)
        return Inspection(data, faults)

    def _without_clipping(
        self, data: np.ndarray, faults: np.ndarray, extremes: np.ndarray, watched: np.ndarray, rate_hz: float
    ) -> np.ndarray:
        """`data` with NaN wherever a `watched` channel is cut off at its extreme. Marks those channels in `faults`."""
        at_extreme = data == extremes  # (samples, channels)
        touching = np.flatnonzero(watched & at_extreme.any(axis=0))
        clipped = [column for column in touching if is_rail(self._history[:, column], extremes[column], rate_hz)]
        if not clipped:
            return data
        data = data.copy()
        for column in clipped:
            data[at_extreme[:, column], column] = np.nan
            faults[column] |= Fault.CLIPPING.value
        return data

    def _check_mains(self, new_samples: int, history_length: int, rate_hz: float) -> None:
        """Look for hum and its harmonics each time that the history has been renewed."""
        self._samples_since_mains_check += new_samples
        if self._samples_since_mains_check < history_length or not self._is_electrode.any():
            return
        self._samples_since_mains_check = 0
        self._has_hum[self._is_electrode] = hum_dominates(self._history[:, self._is_electrode], rate_hz)
        if self._is_emg.any():
            self.watch_harmonics(self._history[:, self._is_emg], rate_hz)

    def _timing_faults(self, block: Block) -> int:
        """The `Fault` bits that all channels of the block share."""
        faults = 0
        if block.lost:
            faults |= Fault.DROPOUTS.value
        if self._declared_hz and abs(block.rate_hz / self._declared_hz - 1) > _RATE_TOLERANCE:
            faults |= Fault.RATE.value
        return faults
