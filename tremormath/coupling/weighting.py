"""The spectra of a pair's innovations: where in the band a coupling would show, and how steady the rhythm is."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from tremormath.coupling.baseband import HALF_WIDTH_HZ, STEP_S
from tremormath.coupling.innovations import ORDER, Innovations
from tremormath.numerics import TINY_FLOAT32, squared_modulus

_SMOOTHING_HZ = 0.4
_FLOOR_QUANTILE = 0.25
"""A spectrum's floor is this quantile of it within the band."""
_EDGE_HZ = 0.5
"""The weights fall to 0 over this much at either edge, where the neighbouring bands fold in."""
_RHYTHM_HALF_WIDTH_HZ = 0.5


def weighted_cross_periodogram(found: Innovations, offsets_hz: np.ndarray) -> np.ndarray:
    """(pairs, frequencies): that of the innovations, with the signals' own phase, and weighted by `_weights`."""
    transforms = fft.fft(found.values, len(offsets_hz))  # (pairs, 2, frequencies)
    earlier = np.exp(-2j * np.pi * STEP_S * np.outer(np.arange(1, ORDER + 1), offsets_hz)).astype(np.complex64)
    filters = 1 - (found.coefficients.reshape(-1, ORDER) @ earlier).reshape(transforms.shape)
    filter_power = squared_modulus(filters) + TINY_FLOAT32

    # The signals' spectra are those of the fitted models, and any peak that these have left in the innovations.
    leftover = _smoothed(squared_modulus(transforms))
    leftover /= leftover.mean(axis=-1, keepdims=True) + TINY_FLOAT32
    spectra = np.maximum(leftover, 1) / filter_power

    # Prediction turns the phase around a peak, and not alike in a clean and a noisy record of one rhythm.
    unturned = transforms * filters.conj() / np.sqrt(filter_power)
    edges = np.clip((HALF_WIDTH_HZ - np.abs(offsets_hz)) / _EDGE_HZ, 0, 1).astype(np.float32)
    return unturned[:, 0] * unturned[:, 1].conj() * (_weights(spectra) * edges)


def _weights(spectra: np.ndarray) -> np.ndarray:
    """(pairs, frequencies): the coherency that one rhythm in both signals would have, from their `spectra`.

    That rhythm has the shape of the sharper of the two. If both stand high over their floors, the whole band counts
    alike. If one is nearly flat, as EEG is, only the other's peak counts.
    """
    rank = int(_FLOOR_QUANTILE * spectra.shape[-1])
    floors = np.sort(spectra, axis=-1)[..., rank]  # (pairs, 2), as are the peaks
    peaks = spectra.max(axis=-1)
    heights = peaks / floors

    every_pair = np.arange(len(spectra))
    sharper = heights.argmax(axis=-1)
    shape = spectra[every_pair, sharper] / peaks[every_pair, sharper, None]
    signal_to_noise = heights[..., None] * shape[:, None]  # (pairs, 2, frequencies)
    signal_shares = signal_to_noise / (1 + signal_to_noise)
    return np.sqrt(signal_shares[:, 0] * signal_shares[:, 1])


def _smoothed(power: np.ndarray) -> np.ndarray:
    """Periodograms (..., frequencies) under a triangle whose half base is `_SMOOTHING_HZ`."""
    odd_width = int(_SMOOTHING_HZ * STEP_S * power.shape[-1]) | 1
    return ndimage.uniform_filter1d(ndimage.uniform_filter1d(power, odd_width, mode="wrap"), odd_width, mode="wrap")


class Line(NamedTuple):
    """The highest spectral line of the signal in which it stands out more. Both fields are (pairs,)."""

    place: np.ndarray
    """Among the frequencies of the padded transform."""
    share: np.ndarray
    """Of the rhythm's power over the floor, the share that this one sine explains."""


def clearer_line(signals: np.ndarray, size: int) -> Line:
    """From `signals`, (pairs, 2, steps), padded to `size`."""
    power = squared_modulus(fft.fft(signals, size))
    floors = np.sort(power, axis=-1)[..., size // 2] / np.log(2)  # the mean of noise, from its median
    every_pair = np.arange(len(power))
    clearer = np.argmax(power.max(axis=-1) / (floors + TINY_FLOAT32), axis=-1)
    excess = power[every_pair, clearer] - floors[every_pair, clearer, None]  # (pairs, frequencies)

    place = excess.argmax(axis=-1)
    reach = int(_RHYTHM_HALF_WIDTH_HZ * STEP_S * size)
    around = np.take_along_axis(excess, (place[:, None] + np.arange(-reach, reach + 1)) % size, axis=-1)
    of_sine = around[:, reach] * size / signals.shape[-1]
    return Line(place, of_sine / (np.maximum(around.sum(axis=-1), of_sine) + TINY_FLOAT32))
