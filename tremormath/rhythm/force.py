"""Force tremor after Matthews and Muir (1980): spectra of repeated 10 s trials, and the peak against its noise."""

from typing import NamedTuple

import numpy as np
from scipy import fft, signal, special

TRIAL_S = 10.0
BIN_HZ = 0.5
PEAK_BAND = slice(12, 24)
"""The twelve bins from 6 to 12 Hz. Bin k holds the frequencies from k/2 Hz on."""
CHAIN_HZ = (1.5, 23.0)
_SUMMED = 5
_TAPER_LOSS = 1.116
_FOUND = 0.8


def trial_spectra(trials: np.ndarray) -> np.ndarray:
    """From (trials, samples, signals) to (bins, signals, signals): the mean square, or product, in each bin.

    A tenth of each end is tapered, five 0.1 Hz bins are summed, and the trials are averaged. The paper's
    band-pass is applied here, in the spectrum, where it is exact.
    """
    taper = signal.windows.tukey(trials.shape[1], 0.2, sym=False)[:, None]
    transforms = fft.rfft((trials - trials.mean(axis=1, keepdims=True)) * taper, axis=1)
    bins = round(CHAIN_HZ[1] / BIN_HZ)
    grouped = transforms[:, : _SUMMED * bins].reshape(len(trials), bins, _SUMMED, -1)
    spectra = np.einsum("tbfi,tbfj->bij", grouped, grouped.conj()) * 2 / (len(trials) * len(taper) * np.sum(taper**2))
    spectra[: round(CHAIN_HZ[0] / BIN_HZ)] = 0
    return np.asarray(spectra)


def peak_bins(force: np.ndarray) -> slice:
    """The three largest consecutive bins of the band."""
    first = PEAK_BAND.start + int(np.argmax(np.convolve(force[PEAK_BAND], np.ones(3), "valid")))
    return slice(first, first + 3)


class Peak(NamedTuple):
    rms: float
    noise_rms: float
    """Of three average bins of the band's other nine."""
    stands_out: bool
    hidden_rms: float | None
    """If it does not stand out: how large a peak would have to be, on top of the noise, to be found in 80%."""


def measure_peak(spectrum: np.ndarray, bins: slice, trials: int, alpha: float) -> Peak:
    inside = float(spectrum[bins].sum())
    noise = (float(spectrum[PEAK_BAND].sum()) - inside) / 3
    dof = 3 * 2 * _SUMMED * trials / _TAPER_LOSS
    needed, reached = special.fdtri(dof, 3 * dof, [1 - alpha, 1 - _FOUND])
    found = bool(inside > needed * noise)
    return Peak(inside**0.5, noise**0.5, found, None if found else float(np.sqrt(noise * (needed / reached - 1))))
