"""Force tremor after Matthews and Muir (1980): spectra of repeated 10 s trials, and the peak against its noise."""

from typing import NamedTuple

import numpy as np
from scipy import fft, signal, special

from tremormath.numerics import TINY

TRIAL_S = 10.0
BIN_HZ = 0.5
"""Bin k holds the frequencies from k·BIN_HZ up to the next bin's."""
PEAK_BAND = slice(12, 24)
"""The twelve bins from 6 to 12 Hz, in which the peak is sought."""
CHAIN_HZ = (1.5, 23.0)
"""The paper's band-pass."""

_ORDINATES_PER_BIN = 5
"""A trial's periodogram has an ordinate every 0.1 Hz."""
_PEAK_BINS = 3
_NOISE_PER_PEAK_BIN = 3
"""The band's other nine bins are three times as many as the peak's."""
_TAPERED_SHARE = 0.2
"""A tenth of each end of a trial is tapered by a cosine."""
_TAPER_LOSS = 1.116
"""The factor by which that taper w lowers the degrees of freedom: mean(w⁴) / mean(w²)², which for a tapered share p
is (1 − 93p/128) / (1 − 5p/8)²."""
_DETECTION_RATE = 0.8
"""The share of experiments in which a peak of the size `hidden_rms` would be found."""
_PEAK_SHARE_IN_BINS = 0.9
"""Such a peak is taken to have this share of its power within its three bins, as one does that fills them. Its skirts
lie in the other nine, where they pass for noise."""


class Peak(NamedTuple):
    """A peak beside its noise. Sizes are in the signal's unit."""

    rms: float
    """Of the peak's three bins, noise included."""
    noise_rms: float
    """Of three average bins of the band's other nine."""
    stands_out: bool
    hidden_rms: float | None
    """If it does not stand out: how large a peak would have to be, on top of the noise, to be found in 80% or more."""


def trial_spectra(trials: np.ndarray) -> np.ndarray:
    """From (trials, samples, signals) to (bins, signals, signals): the mean square, or product, in each bin.

    A tenth of each end is tapered, five ordinates are summed to a bin, and the trials are averaged. The paper's
    band-pass is applied here, in the spectrum, where it is exact.
    """
    trial_count, length, _ = trials.shape
    first_bin, stop_bin = (round(edge_hz / BIN_HZ) for edge_hz in CHAIN_HZ)

    taper = signal.windows.tukey(length, _TAPERED_SHARE, sym=False)[:, None]
    transforms = fft.rfft((trials - trials.mean(axis=1, keepdims=True)) * taper, axis=1)
    by_bin = transforms[:, : _ORDINATES_PER_BIN * stop_bin].reshape(trial_count, stop_bin, _ORDINATES_PER_BIN, -1)
    # Summed over the trials t and the ordinates o of each bin b, for the signals i and j.
    products = np.einsum("tboi,tboj->bij", by_bin, by_bin.conj())
    spectra = products * 2 / (trial_count * length * np.sum(taper**2))
    spectra[:first_bin] = 0
    return spectra


def peak_bins(force: np.ndarray) -> slice:
    """The three consecutive bins of the band that hold most of the force's spectrum, (bins,)."""
    sums = np.convolve(force[PEAK_BAND], np.ones(_PEAK_BINS), "valid")
    first = PEAK_BAND.start + int(np.argmax(sums))
    return slice(first, first + _PEAK_BINS)


def measure_peak(spectrum: np.ndarray, bins: slice, trials: int, alpha: float) -> Peak:
    """An F-test of three `bins` against the band's other nine, in a spectrum (bins,) averaged over so many trials.

    The level `alpha` holds only if the bins were chosen from another signal: the force's for the EMG.
    """
    peak_power = float(spectrum[bins].sum())
    noise_power = (float(spectrum[PEAK_BAND].sum()) - peak_power) / _NOISE_PER_PEAK_BIN
    peak_dof = _PEAK_BINS * 2 * _ORDINATES_PER_BIN * trials / _TAPER_LOSS
    noise_dof = _NOISE_PER_PEAK_BIN * peak_dof

    critical_ratio = special.fdtri(peak_dof, noise_dof, 1 - alpha)
    stands_out = bool(peak_power > critical_ratio * noise_power)
    hidden_rms = None
    if not stands_out:
        # A peak multiplies the ratio. It is found often enough once it lifts this low quantile to the critical one.
        unlucky_ratio = special.fdtri(peak_dof, noise_dof, 1 - _DETECTION_RATE)
        hidden_rms = float(np.sqrt(noise_power * _power_that_lifts(critical_ratio / unlucky_ratio)))
    return Peak(peak_power**0.5, noise_power**0.5, stands_out, hidden_rms)


def _power_that_lifts(lift: float) -> float:
    """The power x of a peak, over that of the noise in its bins, that multiplies the test's ratio by `lift`.

    With the share s in its bins, lift = (1 + s·x) / (1 + (1 − s)·x / 3).
    """
    skirt_share = (1 - _PEAK_SHARE_IN_BINS) / _NOISE_PER_PEAK_BIN
    return (lift - 1) / max(_PEAK_SHARE_IN_BINS - lift * skirt_share, TINY)
