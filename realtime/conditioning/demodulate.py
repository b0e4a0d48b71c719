"""Raw EMG to its envelope: high-pass and mains notches, then rectification. The resampler is the low-pass."""

import numpy as np
from scipy import fft

from realtime.conditioning.samples import TimedSamples
from tremormath.artefacts.folding import MAINS_HZ
from tremormath.filters import emg_filter

_USUAL_HIGH_PASS_HZ = 80.0
_LOWEST_HIGH_PASS_HZ = 30.0
"""Below this, movement of the electrodes at the tremor's own harmonics would pass for muscle activity."""
_HIGH_PASS_PER_RATE = 0.08
"""Reaches the usual edge at a rate of 1000 Hz."""
_NO_LOW_PASS = 0.0


def high_pass_for(rate_hz: float) -> float:
    """The default edge of the high-pass: the papers' 80 Hz where the rate leaves enough EMG above it, else less."""
    return min(_USUAL_HIGH_PASS_HZ, max(_LOWEST_HIGH_PASS_HZ, _HIGH_PASS_PER_RATE * rate_hz))


def emg_taps(rate_hz: float, band_hz: tuple[float, float] | None, harmonics_hz: tuple[float, ...]) -> np.ndarray:
    """The filter before rectifying, with notches at both mains frequencies and at `harmonics_hz`."""
    high_pass_hz, low_pass_hz = band_hz or (high_pass_for(rate_hz), _NO_LOW_PASS)
    high_pass_hz = min(high_pass_hz, rate_hz / 4)  # leaves at least the upper half of the spectrum
    return emg_filter(rate_hz, high_pass_hz, low_pass_hz, MAINS_HZ + harmonics_hz)


class Demodulator:
    """Filters and rectifies the raw EMG columns of one unbroken run of samples.

    The other columns are only held back, to stay in step. `band_hz` is the filter's pass band with 0 for no upper
    edge, or None for the default.
    """

    def __init__(self, rate_hz: float, band_hz: tuple[float, float] | None) -> None:
        self._rate_hz = rate_hz
        self._band_hz = band_hz
        self._held: TimedSamples | None = None
        """The newest input, which the filter still needs for the outputs to come."""

    def push(self, samples: TimedSamples, is_raw_emg: np.ndarray, harmonics_hz: tuple[float, ...]) -> TimedSamples:
        """The samples that the filter now covers whole, with the columns of `is_raw_emg`, (channels,), demodulated.

        Both mains frequencies are notched, and so are `harmonics_hz`. Each output keeps the time of the sample at
        the filter's centre, which takes the delay out; so the output trails the input by half the filter's length.
        """
        if self._held is not None:
            samples = TimedSamples.joined([self._held, samples])
        taps = emg_taps(self._rate_hz, self._band_hz, harmonics_hz)
        self._held = samples.last(len(taps) - 1)

        reach = (len(taps) - 1) // 2
        covered = slice(reach, max(reach, len(samples.times) - reach))
        rows = samples.data[covered].copy()
        if len(rows) and is_raw_emg.any():
            filtered = _convolve(samples.data[:, is_raw_emg].T, taps)
            rows[:, is_raw_emg] = np.abs(filtered).T
        return TimedSamples(samples.position[covered], samples.times[covered], rows)


def _convolve(signals: np.ndarray, taps: np.ndarray) -> np.ndarray:
    """The valid part of an FFT convolution: (channels, samples) to (channels, samples − taps + 1).

    An output is NaN if any input under the filter is.
    """
    sample_count = signals.shape[1]
    fft_size = fft.next_fast_len(sample_count, real=True)
    missing = np.isnan(signals)
    # A NaN would spread through the whole transform, so it goes in as zero and is put back afterwards.
    spectra = fft.rfft(np.where(missing, 0.0, signals), fft_size) * fft.rfft(taps, fft_size)
    filtered = fft.irfft(spectra, fft_size)[:, len(taps) - 1 : sample_count]
    if missing.any():
        filtered[_any_in_stretch(missing, len(taps))] = np.nan
    return filtered


def _any_in_stretch(flags: np.ndarray, length: int) -> np.ndarray:
    """Whether each stretch of `length` holds a True: (channels, samples) to (channels, samples − length + 1)."""
    count_before = np.pad(np.cumsum(flags, axis=1), ((0, 0), (1, 0)))
    return count_before[:, length:] > count_before[:, :-length]
