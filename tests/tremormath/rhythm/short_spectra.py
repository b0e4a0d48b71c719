"""Moments of made-up signals, by SciPy."""

import numpy as np
from scipy import signal

from tremormath.rhythm.moments import clear_peaks_hz
from tremormath.rhythm.presence import Moments

RATE_HZ = 120
TIMES = np.arange(30 * RATE_HZ) / RATE_HZ
BAND_HZ = (2.0, 20.0)


def tone(frequency_hz=5.2, start_s=0, stop_s=30):
    return np.sin(2 * np.pi * frequency_hz * TIMES) * ((start_s <= TIMES) & (stop_s > TIMES))


def noise(seed=0):
    return np.random.default_rng(seed).standard_normal(len(TIMES))


def knock(at_s, ringing_hz=0.0):
    since_s = np.maximum(TIMES - at_s, 0)
    return np.exp(-since_s / 0.1) * np.cos(2 * np.pi * ringing_hz * since_s) * (at_s <= TIMES)


def spectra_of(samples):
    """(moments, bins). Moment i has its middle at 1 + i/4 seconds."""
    _, _, density = signal.spectrogram(samples, RATE_HZ, "hann", 240, 210)
    return density.T[:, :91]


def moments_of(samples):
    spectra = spectra_of(samples)
    usable = np.isfinite(spectra[:, 0])
    spectra = np.nan_to_num(spectra)
    return Moments(spectra, usable, clear_peaks_hz(spectra, BAND_HZ))


def at(time_s):
    """The index of the moment whose middle is then."""
    return round(4 * (time_s - 1))
