"""Mains interference in raw samples: whether it dominates a channel, and which of its harmonics need a notch."""

import numpy as np
from scipy import fft

from tremormath.artefacts.folding import MAINS_HZ

_HIGHEST_ORDER = 7
_HARMONICS_HZ = tuple(sorted({mains_hz * order for mains_hz in MAINS_HZ for order in range(2, _HIGHEST_ORDER + 1)}))
_HALF_WIDTH_HZ = 1.6
"""Power this near to a frequency counts as lying at it. In one second, the taper spreads a sine about so far."""

_ABOVE_MAINS_HZ = max(MAINS_HZ) + 5
_LOUD_SHARE = 0.25
"""A harmonic is loud if it holds more than this share of the power above the mains frequency."""

_ABOVE_DRIFT_HZ = 3.0
_DOMINANT_SHARE = 0.6
"""Hum dominates if it holds more than this share of the power above an electrode's slow drifts."""
_LEAST_RATE_FOR_HUM_HZ = 2.05 * min(MAINS_HZ)
"""A slower stream has no room for the mains frequency under half its rate."""
_LEAST_SAMPLES_FOR_HUM = 32


def hum_dominates(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """(channels,): whether the mains frequency holds most of the power in `samples`, (samples, channels)."""
    if rate_hz < _LEAST_RATE_FOR_HUM_HZ or len(samples) < _LEAST_SAMPLES_FOR_HUM:
        return np.zeros(samples.shape[1], bool)
    shares = _power_shares(samples, rate_hz, MAINS_HZ, _ABOVE_DRIFT_HZ)
    return shares.max(axis=0) > _DOMINANT_SHARE


def loud_harmonics(samples: np.ndarray, rate_hz: float) -> set[float]:
    """The mains harmonics, in Hz, that need a notch in any channel of `samples`, (samples, channels).

    They are notched only once they are seen: a comb of notches puts ripples into the envelope's spectrum.
    """
    shares = _power_shares(samples, rate_hz, _HARMONICS_HZ, _ABOVE_MAINS_HZ)
    largest_shares = shares.max(axis=1)
    return {hz for hz, share in zip(_HARMONICS_HZ, largest_shares, strict=True) if share > _LOUD_SHARE}


def _power_shares(samples: np.ndarray, rate_hz: float, at_hz: tuple[float, ...], above_hz: float) -> np.ndarray:
    """(frequencies, channels): the power at each of `at_hz`, as a share of all the power above `above_hz`.

    A channel with a NaN has no power anywhere.
    """
    centred = np.nan_to_num(samples - samples.mean(axis=0))
    tapered = centred.T * np.hanning(len(samples))
    power = np.abs(fft.rfft(tapered)) ** 2  # (channels, bins)
    bins_hz = fft.rfftfreq(len(samples), 1 / rate_hz)
    is_near = np.abs(np.subtract.outer(at_hz, bins_hz)) <= _HALF_WIDTH_HZ  # (frequencies, bins)
    total_power = power[:, bins_hz > above_hz].sum(axis=1)
    return is_near @ power.T / np.maximum(total_power, 1e-300)
