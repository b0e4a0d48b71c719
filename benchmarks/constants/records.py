"""Simulated records on the analysis's time base, as (records, samples), and the default estimator for them."""

import numpy as np
from scipy import signal

from benchmarks.validation import signals
from tremormath.spectra.welch import Welch

RATE_HZ = 120
SECONDS = 30
TREMOR_HZ = 5.2
ALPHA = 0.05
BAND_HZ = (2.0, 20.0)
BAND_BINS = slice(4, 41)
WELCH = Welch(RATE_HZ, length=240, hop=30, top_hz=45.0)
EMG_HZ = 1000


def noise(rng: np.random.Generator, records: int, seconds: int = SECONDS) -> np.ndarray:
    """White noise of variance 1."""
    return rng.standard_normal((records, seconds * RATE_HZ))


def tremor(
    rng: np.random.Generator, records: int, relaxation_s: float, frequency_hz: float = TREMOR_HZ, seconds: int = SECONDS
) -> np.ndarray:
    """A damped oscillator driven by noise, of variance 1."""
    return signals.oscillator(rng, records, seconds, relaxation_s, frequency_hz, RATE_HZ)


def envelopes(rng: np.random.Generator, drive: np.ndarray, band_hz: tuple[float, float] = (80, 450)) -> np.ndarray:
    """Raw EMG at `EMG_HZ` whose amplitude follows 1 + `drive`, rectified and brought to the time base."""
    return demodulated(signals.raw_emg(rng, drive, EMG_HZ, band_hz))


def demodulated(emg: np.ndarray) -> np.ndarray:
    """Raw EMG, rectified and brought to the time base by SciPy. Like the product's, it passes up to about 50 Hz."""
    rectified = np.abs(emg)
    low_pass = signal.firwin(901, 52, fs=3 * EMG_HZ, window=("kaiser", 6.8))
    return signal.resample_poly(rectified - rectified.mean(axis=-1, keepdims=True), 3, 25, axis=-1, window=low_pass)


def transforms(samples: np.ndarray) -> np.ndarray:
    """Welch's transforms of one record, as (segments, bins)."""
    return WELCH.transform(samples[:, None])[..., 0]
