"""Takes a stimulator's pulses out of a stream's electrodes, before anything is rectified."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.events import Channel
from realtime.artefacts.marked import MarkedBlock
from realtime.artefacts.names import Artefact
from tremormath.artefacts.pulses import (
    Lines,
    baseline,
    harmonics_over_noise,
    has_sidebands,
    is_mains,
    pulse_rate_hz,
    refined_hz,
    spectral_lines,
    without_pulses,
)
from tremormath.emg.rectified import RAW_EMG_MIN_HZ
from tremormath.numerics import is_plausible, without_gaps

_HISTORY_S = 2.0
_LEAST_HISTORY_S = 0.9
"""To look for pulses in."""
_FEWEST_FITTED = 32
_MOST_STIMULATORS = 2
"""One for each side of the brain, and their rates may differ."""
_LEAST_SHARES = {"emg": 0.05, "envelope": 0.05, "eeg": 0.3}
"""Of a channel's fast power. Weaker pulses fold too little to show. EEG is not rectified, and has little fast power."""
_LEAST_CLEANED_HZ = 240.0
"""Sampled more slowly, strong harmonics fold below the fast part, where they cannot be fitted."""
_MAINS_CLARITY = 1e-4
_MOST_SHARE_LEFT = 0.15
"""If lines still hold more of a channel's fast power, it is left out."""


class _Remembered(NamedTuple):
    position: np.ndarray
    samples: np.ndarray
    """(samples, electrodes), as they came."""


class PulseRemover:
    """Looks for pulses every two seconds, and fits their shape anew for each block."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self._columns = np.flatnonzero([channel.kind in _LEAST_SHARES for channel in channels])
        self._least_shares = np.array([_LEAST_SHARES[channels[column].kind] for column in self._columns.tolist()])
        self._recent: list[_Remembered] = []
        """The newest blocks of the present run."""
        self._unsearched = math.inf
        self._trains: list[float] = []
        """The rate of each train of pulses, in cycles a sample."""
        self._is_reached = np.zeros(len(self._columns), bool)
        self._is_overwhelmed = np.zeros(len(self._columns), bool)

    @property
    def is_needed(self) -> bool:
        """Whether the stream has any electrode."""
        return bool(len(self._columns))

    def clean(self, blocks: list[MarkedBlock]) -> list[MarkedBlock]:
        """The stream's next blocks without pulses. Each is fitted together with those that follow it in the list."""
        if not self.is_needed or blocks[-1].block.rate_hz < RAW_EMG_MIN_HZ:
            return blocks
        later_runs = [index for index, marked in enumerate(blocks) if index and marked.block.starts_run]
        if later_runs:
            return self.clean(blocks[: later_runs[0]]) + self.clean(blocks[later_runs[0] :])

        rate_hz = blocks[-1].block.rate_hz
        self._remember(blocks, round(_HISTORY_S * rate_hz))
        is_due = self._unsearched >= _HISTORY_S * rate_hz
        if not (is_due or self._trains):
            return blocks

        position = np.concatenate([each.position for each in self._recent])
        fast = self._fast_part(rate_hz)
        if is_due and len(position) >= _LEAST_HISTORY_S * rate_hz:
            self._unsearched = 0
            self._search(position, fast, rate_hz)
        return self._subtracted(blocks, position, fast) if self._trains else blocks

    def _remember(self, blocks: list[MarkedBlock], length: int) -> None:
        if blocks[0].block.starts_run:
            self._recent = []
        self._recent += [
            _Remembered(marked.block.position, marked.usable_data()[:, self._columns]) for marked in blocks
        ]
        self._unsearched += _length_of(blocks)
        while len(self._recent) > len(blocks) and sum(len(each.position) for each in self._recent[1:]) >= length:
            del self._recent[0]

    def _fast_part(self, rate_hz: float) -> np.ndarray:
        """(samples, electrodes): the recent samples less their baseline, and zero where they are missing."""
        samples = np.concatenate([each.samples for each in self._recent])
        whole = without_gaps(samples, axis=0)
        return (whole - baseline(whole, rate_hz)) * is_plausible(samples)

    def _search(self, position: np.ndarray, fast: np.ndarray, rate_hz: float) -> None:
        self._trains = []
        self._is_reached[:] = False
        rest = fast
        lines = _lines_of(position, fast, rate_hz)
        for _ in range(_MOST_STIMULATORS):
            clearest = int(np.argmax([_clarity(each, rate_hz) for each in lines] / self._least_shares))
            own = lines[clearest]
            rough_hz = pulse_rate_hz(own, rate_hz, self._least_shares[clearest])
            if rough_hz is None:
                break
            cycles_per_sample = refined_hz(position, rest[:, clearest], rough_hz, rate_hz) / rate_hz
            cleaned = without_pulses(position, fast, [*self._trains, cycles_per_sample], slice(None))
            lines_left = _lines_of(position, cleaned, rate_hz)
            kept_share = np.sum(cleaned[:, clearest] ** 2) / np.sum(rest[:, clearest] ** 2)
            if has_sidebands(own.frequency_hz[0], own.share[0] / max(kept_share, 1e-9), lines_left[clearest]):
                break
            shares = np.array([harmonics_over_noise(each, cycles_per_sample * rate_hz, rate_hz) for each in lines])
            self._is_reached |= shares >= self._least_shares / 2
            self._trains.append(cycles_per_sample)
            rest = np.where(self._is_reached, cleaned, fast)
            lines = _lines_of(position, rest, rate_hz)
        if self._trains:
            self._is_overwhelmed = np.array([_foreign_share(each, rate_hz) > _MOST_SHARE_LEFT for each in lines])
            self._is_overwhelmed |= rate_hz < _LEAST_CLEANED_HZ

    def _subtracted(self, blocks: list[MarkedBlock], position: np.ndarray, fast: np.ndarray) -> list[MarkedBlock]:
        is_short = len(position) < _FEWEST_FITTED
        new = slice(len(position) - _length_of(blocks), None)
        reached = np.flatnonzero(self._is_reached)
        fast = fast[:, reached]
        cleaned = fast[new] if is_short else without_pulses(position, fast, self._trains, new)
        left_out = self._columns[reached[self._is_overwhelmed[reached] | is_short]]

        pulses = fast[new] - cleaned
        result = []
        for marked in blocks:
            data = marked.block.data.copy()
            data[:, self._columns[reached]] -= pulses[: len(data)]
            pulses = pulses[len(data) :]
            result.append(marked.with_data(data))
            marked.leave_out(left_out)
            marked.artefacts[self._columns[reached]] |= Artefact.STIMULATOR.value
        return result


def _length_of(blocks: list[MarkedBlock]) -> int:
    return sum(len(marked.block.times) for marked in blocks)


def _lines_of(position: np.ndarray, signals: np.ndarray, rate_hz: float) -> list[Lines]:
    """The lines of `signals`, (samples, channels), with zeros for the samples that `position` skips."""
    places = np.rint(position - position[0]).astype(int)
    if places[-1] + 1 == len(places):
        return spectral_lines(signals, rate_hz)
    evenly_spaced = np.zeros((places[-1] + 1, signals.shape[1]))
    evenly_spaced[places] = signals
    return spectral_lines(evenly_spaced, rate_hz)


def _foreign_share(lines: Lines, rate_hz: float) -> float:
    """The share of a channel's fast power in lines that are not the mains."""
    return float(lines.share[~is_mains(lines.frequency_hz, rate_hz)].sum()) if len(lines.share) else 0.0


def _clarity(lines: Lines, rate_hz: float) -> float:
    """Ranks the channels for finding a rate in. Lines at the mains count too, since pulses may come at that rate."""
    if not len(lines.share):
        return 0.0
    return float(lines.over_noise @ np.where(is_mains(lines.frequency_hz, rate_hz), _MAINS_CLARITY, 1))
