"""Filter designs, and cubic interpolation.

A linear-phase filter delays every frequency by half its length, so the delay can be taken out exactly.
"""

import math
from functools import lru_cache

import numpy as np
from numpy import fft

NOTCH_S = 0.4
"""Length of the EMG filter. A Hann-tapered notch of this length reaches 2 / 0.4 s = 5 Hz to either side, so the
harmonics of 50 and 60 Hz mains, which lie 10 Hz or more apart, do not disturb one another."""
NOTCH_REACH_HZ = 2 / NOTCH_S
_EMG_TRANSITION_HZ = 20.0
"""The width of the EMG filter's edges, from passing to stopping."""

_STOP_DB = 70.0
"""The attenuation in the stop band."""
_KAISER_BETA = 0.1102 * (_STOP_DB - 8.7)
"""Kaiser's formula for the shape of the taper that gives this attenuation."""

_CEPSTRUM_PADDING = 32
_LEAST_GAIN = 1e-5
"""Stands in for a gain of 0, which has no logarithm."""

_PHASE_RATE_HZ = 5e4
"""Interpolation kernels are tabled at least this densely, 20 µs apart, within the limits below."""
_FEWEST_PHASES = 8
_MOST_PHASES = 1024
_WIDEST_CUBIC_HOLE = 3
"""In sample periods, from the sample before it to the one after."""


@lru_cache(maxsize=32)
def interpolation_kernels(rate_hz: float, pass_hz: float, stop_hz: float) -> np.ndarray:
    """Low-pass kernels for reading a signal between its samples, as (phases, 2·half).

    Row p, laid over the samples n − half + 1 … n + half, gives the value at n + p/phases. Frequencies up to
    `pass_hz` pass, and those from `stop_hz` on are stopped. The array is cached: do not change it.
    """
    half = _half_length(rate_hz, stop_hz - pass_hz)
    power_of_two = 2 ** math.ceil(math.log2(_PHASE_RATE_HZ / rate_hz))
    phases = min(max(power_of_two, _FEWEST_PHASES), _MOST_PHASES)
    fractions = np.arange(phases)[:, None] / phases
    offsets = np.arange(1 - half, half + 1) - fractions
    cutoff_hz = (pass_hz + stop_hz) / 2
    return _low_pass(offsets, half, cutoff_hz / rate_hz)


@lru_cache(maxsize=32)
def emg_filter(rate_hz: float, high_pass_hz: float, low_pass_hz: float, notches_hz: tuple[float, ...]) -> np.ndarray:
    """The taps, odd in number, of a band-pass with a notch at each of `notches_hz`.

    A low-pass at 0, or at half the rate or above, is none. A notch too near to half the rate is left out. The array
    is cached: do not change it.
    """
    half = round(NOTCH_S * rate_hz / 2)
    offsets = np.arange(-half, half + 1)
    transition_hz = min(_EMG_TRANSITION_HZ, high_pass_hz)
    edge_half = min(half, _half_length(rate_hz, transition_hz))

    if 0 < low_pass_hz < rate_hz / 2:
        below_upper_edge = _low_pass(offsets, edge_half, low_pass_hz / rate_hz)
    else:
        below_upper_edge = offsets == 0  # a single tap of 1 passes everything
    below_lower_edge = _low_pass(offsets, edge_half, high_pass_hz / rate_hz)

    usable_notches_hz = [hz for hz in notches_hz if hz < rate_hz / 2 - NOTCH_REACH_HZ]
    return _with_zeros(below_upper_edge - below_lower_edge, [0.0, *usable_notches_hz], rate_hz)


def minimum_phase(taps: np.ndarray) -> np.ndarray:
    """A high-pass with the same gain as these symmetric `taps` at each frequency, and the least possible delay.

    It is made by folding the real cepstrum onto its causal half (Oppenheim and Schafer, the homomorphic method).
    """
    size = 2 ** math.ceil(math.log2(_CEPSTRUM_PADDING * len(taps)))
    gains = np.abs(fft.rfft(taps, size))
    cepstrum = fft.irfft(np.log(np.maximum(gains, _LEAST_GAIN)), size)
    cepstrum[1 : (size + 1) // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    prompt_taps = fft.irfft(np.exp(fft.rfft(cepstrum)), size)[: len(taps)]
    return np.asarray(prompt_taps - prompt_taps.mean())  # so that no offset passes, however large


def _half_length(rate_hz: float, transition_hz: float) -> int:
    """The taps to either side of the centre that an edge of this width needs, by Kaiser's formula."""
    length = (_STOP_DB - 7.95) / (14.36 * transition_hz / rate_hz)
    return math.ceil(length / 2)


def _low_pass(offsets: np.ndarray, half: int, cutoff: float) -> np.ndarray:
    """A sinc under a Kaiser taper, at `offsets` samples from its centre. Each row sums to 1.

    `cutoff` is in cycles a sample. The taps are zero beyond `half` samples from the centre.
    """
    ellipse = np.sqrt(np.clip(1 - (offsets / half) ** 2, 0, None))
    taper = np.i0(_KAISER_BETA * ellipse)
    taps = np.sinc(2 * cutoff * offsets) * taper * (np.abs(offsets) <= half)
    return taps / taps.sum(axis=-1, keepdims=True)


def _with_zeros(taps: np.ndarray, zeros_hz: list[float], rate_hz: float) -> np.ndarray:
    """Symmetric taps, less the Hann-tapered cosines that bring their response to exactly zero at `zeros_hz`."""
    half = len(taps) // 2
    offsets = np.arange(-half, half + 1)
    hann = np.cos(np.pi * offsets / (2 * half)) ** 2
    cosines = np.cos(2 * np.pi * np.outer(zeros_hz, offsets) / rate_hz)  # (zeros, taps)
    tapered = cosines * hann
    response_of_taps = cosines @ taps
    response_of_tapered = tapered @ cosines.T  # (zeros, zeros)
    amounts = np.linalg.solve(response_of_tapered, response_of_taps)
    return taps - amounts @ tapered


def bridge(at: np.ndarray, position: np.ndarray, values: np.ndarray) -> np.ndarray:
    """As `hermite`; but across a hole of a few whole samples, the one cubic through the four around it.

    That keeps far more of a fast wave. Across a longer hole, or between uneven samples, it would magnify the noise.
    """
    rows = hermite(at, position, values)
    left = np.clip(np.searchsorted(position, at, side="right") - 1, 1, len(position) - 3)
    around = left[:, None] + np.arange(-1, 3)
    nodes = position[around]  # (len(at), 4)
    is_short = (nodes % 1 == 0).all(axis=1) & (nodes[:, 2] - nodes[:, 1] <= _WIDEST_CUBIC_HOLE)
    nodes = nodes[is_short]
    is_other = ~np.eye(4, dtype=bool)
    to_wanted = np.where(is_other, at[is_short, None, None] - nodes[:, None, :], 1)
    to_own = np.where(is_other, nodes[:, :, None] - nodes[:, None, :], 1)
    weights = (to_wanted / to_own).prod(axis=-1)  # Lagrange's, (short holes, 4)
    rows[is_short] = np.einsum("hn,hnc->hc", weights, values[around[is_short]])
    return rows


def hermite(at: np.ndarray, position: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Cubic Hermite interpolation of `values`, (samples, channels), from their rising `position` to `at`.

    The slope at a sample is that between its two neighbours, so `at` must lie between the second and the last but
    one position. The result is (len(at), channels).
    """
    left = np.clip(np.searchsorted(position, at, side="right") - 1, 1, len(position) - 3)
    right = left + 1
    width = (position[right] - position[left])[:, None]
    rise = values[right] - values[left]

    def bend(index: np.ndarray) -> np.ndarray:
        """How much more the tangent at a sample rises over the interval than the chord does."""
        slope = (values[index + 1] - values[index - 1]) / (position[index + 1] - position[index - 1])[:, None]
        return slope * width - rise

    gone = (at - position[left])[:, None] / width
    to_go = 1 - gone
    chord = values[left] + gone * rise
    return chord + gone * to_go * (to_go * bend(left) - gone * bend(right))
