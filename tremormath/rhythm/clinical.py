"""Measures that clinics use beside the papers'. They follow secondary sources, not the original publications."""

import numpy as np
from scipy import fft

from tremormath.rhythm.peaks import band_power
from tremormath.spectra.peak_frequency import half_power_bins

_LEAST_CYCLES = 10


def half_width_power(spectrum: np.ndarray, bin_hz: float, peak_hz: float) -> float:
    """The spectrum integrated between the crossings of half the peak's height."""
    below = min(int(peak_hz / bin_hz), len(spectrum) - 2)
    top = below + int(spectrum[below + 1] > spectrum[below])
    half, (low, high) = spectrum[top] / 2, half_power_bins(spectrum, top)
    edges = [
        inner + side * np.clip((spectrum[inner] - half) / max(spectrum[inner] - spectrum[inner + side], 1e-300), 0, 1)
        for inner, side in ((low, -1), (high, 1))
    ]
    return float(band_power(spectrum, bin_hz, edges[0] * bin_hz, edges[1] * bin_hz))


def stability_index(samples: np.ndarray, rate_hz: float, peak_hz: float) -> float | None:
    """The interquartile range, in Hz, of the change in frequency from one cycle to the next.

    The signal is band-passed at the peak ± 2 Hz. Zero crossings are interpolated: with whole samples, even a pure
    tone would seem unstable. Cycles that touch a NaN are left out.
    """
    present = np.isfinite(samples)
    size = fft.next_fast_len(len(samples) + round(rate_hz), real=True)
    centred = np.where(present, samples - samples[present].mean(), 0.0)
    passed = fft.irfft(fft.rfft(centred, size) / (1 + ((fft.rfftfreq(size, 1 / rate_hz) - peak_hz) / 2) ** 8), size)[
        : len(samples)
    ]
    passed[~present] = np.nan
    before = np.flatnonzero((passed[:-1] < 0) & (passed[1:] >= 0))
    crossings = before + passed[before] / (passed[before] - passed[before + 1])
    changes = np.diff(rate_hz / np.diff(crossings))
    missed = np.cumsum(~present)[before]
    changes = np.sort(changes[missed[2:] == missed[:-2]])
    if len(changes) < _LEAST_CYCLES:
        return None
    low, high = np.interp([0.25, 0.75], np.linspace(0, 1, len(changes)), changes)
    return float(high - low)
