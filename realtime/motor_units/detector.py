"""Calibrates the filters that pick motor units out of an EMG grid, and applies them to a stream."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal

from acquire.errors import TremorscopeError
from tremormath.emg import decomposition, whitening
from tremormath.emg.decomposition import LEAST_CHANNELS, LEAST_S, MotorUnit
from tremormath.emg.discharges import local_peaks, refractory_samples
from tremormath.numerics import is_plausible


class Prefilter:
    """The causal band-pass before decomposition, which goes on from one chunk to the next.

    Each channel's first sample is its baseline. That is subtracted, so that an electrode's offset does not ring
    through the filter, and it stands in for any missing sample.
    """

    def __init__(self, rate_hz: float) -> None:
        self._sections = whitening.band_pass(rate_hz)
        self._baseline: np.ndarray | None = None
        self._state = np.empty(0)

    def __call__(self, emg: np.ndarray) -> np.ndarray:
        """The next samples, filtered: (samples, channels) in and out."""
        plausible = is_plausible(emg)
        if self._baseline is None:
            self._baseline = np.where(plausible[0], emg[0], 0.0)
            self._state = np.zeros((len(self._sections), 2, emg.shape[1]))
        centred = np.where(plausible, emg - self._baseline, 0.0)
        filtered, self._state = signal.sosfilt(self._sections, centred, axis=0, zi=self._state)
        return np.asarray(filtered)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The motor units that were found in a stretch of a grid's EMG, each with the filter that picks it out."""

    rate_hz: float
    good_channels: np.ndarray
    """The indices of the grid's channels that the filters use."""
    motor_units: list[MotorUnit]


def calibrate(emg: np.ndarray, rate_hz: float, progress: Callable[[float], None] = lambda share: None) -> Calibration:
    """Decompose raw EMG, (samples, channels). It takes seconds, and tells `progress` the share that is done.

    Raises `TremorscopeError` if the EMG is too short, has too few good channels, or shows no motor unit.
    """
    if len(emg) < LEAST_S * rate_hz:
        raise TremorscopeError(
            f"Decomposition needs {LEAST_S:g} s of EMG or more, and there are {len(emg) / rate_hz:.3g}."
        )
    filtered = Prefilter(rate_hz)(emg)
    good_channels = whitening.good_channels(filtered)
    if len(good_channels) < LEAST_CHANNELS:
        raise TremorscopeError(
            f"Only {len(good_channels)} channels are neither dead, noisy nor copies; "
            f"decomposition needs {LEAST_CHANNELS}."
        )
    motor_units = decomposition.find_motor_units(filtered[:, good_channels], rate_hz, progress)
    if not motor_units:
        raise TremorscopeError(
            "No motor unit was found. The muscle must be active, under a grid with good skin contact."
        )
    return Calibration(rate_hz, good_channels, motor_units)


class MotorUnitDetector:
    """Marks the discharges of some of a calibration's motor units in a stream, whatever the chunking.

    A discharge is a peak of the motor unit's filter output above its threshold. It is reported some 20 ms after it
    has been seen.
    """

    def __init__(self, calibration: Calibration, motor_units: list[MotorUnit]) -> None:
        self._good_channels = calibration.good_channels
        self._rate_hz = calibration.rate_hz
        self._prefilter = Prefilter(calibration.rate_hz)
        weights = np.stack([each.weights for each in motor_units], axis=-1)
        self._weights = weights.transpose(1, 0, 2).astype(np.float32)
        """(taps, channels, motor units), the oldest tap first."""
        self._thresholds = np.array([each.threshold for each in motor_units])
        self._lags = np.array([each.lag for each in motor_units])
        """By how many samples the peak of each one's output follows its discharge."""
        self._margin = refractory_samples(calibration.rate_hz) + int(np.abs(self._lags).max())
        """How many outputs are needed on either side of a sample to tell whether it is a discharge."""
        self._past_emg = np.zeros((len(self._weights) - 1, len(self._good_channels)), np.float32)
        self._past_outputs = np.zeros((len(motor_units), self._margin), np.float32)

    def push(self, emg: np.ndarray) -> np.ndarray:
        """From the grid's raw EMG, (samples, channels), to booleans of shape (samples, motor units).

        They go on from the last sample that was returned, and end a margin short of the newest sample.
        """
        outputs = np.concatenate([self._past_outputs, self._filter(emg).T], axis=1)  # (motor units, samples)
        self._past_outputs = outputs[:, -2 * self._margin :]
        is_peak = local_peaks(outputs, self._rate_hz) & (outputs > self._thresholds[:, None])
        decided = np.arange(self._margin, outputs.shape[1] - self._margin)
        return np.take_along_axis(is_peak, decided + self._lags[:, None], axis=1).T

    def _filter(self, emg: np.ndarray) -> np.ndarray:
        """(samples, motor units): the output of each one's filter at the new samples."""
        count = len(emg)
        filtered = self._prefilter(emg[:, self._good_channels])
        recent = np.concatenate([self._past_emg, filtered], dtype=np.float32)
        self._past_emg = recent[count:]
        outputs = np.zeros((count, len(self._lags)), np.float32)
        for tap, weights in enumerate(self._weights):
            outputs += recent[tap : tap + count] @ weights
        return outputs
