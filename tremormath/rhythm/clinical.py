"""Measures that clinics use beside the papers'. They follow secondary sources, not the original publications."""

import numpy as np
from scipy import fft

from tremormath.numerics import TINY
from tremormath.rhythm.peaks import band_power
from tremormath.spectra.peak_frequency import half_power_bins

_FEWEST_CHANGES = 10
"""The quartiles of fewer changes of frequency say nothing."""
_PASS_REACH_HZ = 2
_PASS_STEEPNESS = 8
"""The band-pass falls as a fourth-order Butterworth filter does when it is run forwards and backwards."""


def half_width_power(spectrum: np.ndarray, bin_hz: float, peak_hz: float) -> float:
    """The half-width power: a density (bins,) integrated between the two crossings of half the peak's height.

    It is 0 or more, in the signal's unit squared.
    """
    top = min(int(peak_hz / bin_hz), len(spectrum) - 2)
    if spectrum[top + 1] > spectrum[top]:
        top += 1
    half_height = spectrum[top] / 2
    above_half = half_power_bins(spectrum, top)

    def crossing_hz(inner: int, outwards: int) -> float:
        """Interpolated between the last bin above half the height and the next one."""
        fall = max(spectrum[inner] - spectrum[inner + outwards], TINY)
        beyond_inner = np.clip((spectrum[inner] - half_height) / fall, 0, 1)
        return (inner + outwards * beyond_inner) * bin_hz

    low_hz = crossing_hz(above_half.first, outwards=-1)
    high_hz = crossing_hz(above_half.last, outwards=1)
    return float(band_power(spectrum, bin_hz, low_hz, high_hz))


def stability_index(samples: np.ndarray, rate_hz: float, peak_hz: float) -> float | None:
    """The tremor stability index (di Biase and others, 2017) of one signal; None if it has too few cycles.

    It is the interquartile range, in Hz, of the change in frequency from one cycle to the next, and 0 for a pure
    tone. The signal is band-passed at the peak ± 2 Hz. Zero crossings are interpolated: with whole samples, even a
    pure tone would seem unstable. Cycles that touch a NaN are left out.
    """
    passed = _band_passed(samples, rate_hz, peak_hz)
    before = np.flatnonzero((passed[:-1] < 0) & (passed[1:] >= 0))  # the sample before each upward crossing
    crossings = before + passed[before] / (passed[before] - passed[before + 1])
    frequencies_hz = rate_hz / np.diff(crossings)
    changes_hz = np.diff(frequencies_hz)

    # A change spans two cycles, and so three crossings.
    missing_so_far = np.cumsum(~np.isfinite(samples))[before]
    unbroken = missing_so_far[2:] == missing_so_far[:-2]
    changes_hz = np.sort(changes_hz[unbroken])
    if len(changes_hz) < _FEWEST_CHANGES:
        return None
    lower_quartile, upper_quartile = np.interp([0.25, 0.75], np.linspace(0, 1, len(changes_hz)), changes_hz)
    return float(upper_quartile - lower_quartile)


def _band_passed(samples: np.ndarray, rate_hz: float, peak_hz: float) -> np.ndarray:
    """The band around the peak, with no shift of phase, and NaN wherever the samples are missing."""
    present = np.isfinite(samples)
    centred = np.where(present, samples - samples[present].mean(), 0.0)
    padded = fft.next_fast_len(len(samples) + round(rate_hz), real=True)  # a second of silence parts the two ends
    from_peak_hz = fft.rfftfreq(padded, 1 / rate_hz) - peak_hz
    attenuation = 1 + (from_peak_hz / _PASS_REACH_HZ) ** _PASS_STEEPNESS
    passed = fft.irfft(fft.rfft(centred, padded) / attenuation, padded)[: len(samples)]
    passed[~present] = np.nan
    return passed
