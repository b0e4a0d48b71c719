"""The rhythms of the last two seconds, roughly: their frequencies, sizes and directions."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from tremormath.numerics import squared_modulus

SEARCH_S = 2.0
"""The length of signal in which a beat is sought."""
STANDS_OUT = 16.0
"""A beat has this many times the power of its flanks' geometric mean. A choice: less finds beats in noise, and more
misses weak ones (`benchmarks.constants tracking`)."""

_PADDING = 4
"""The search's spectrum is interpolated to this many points a bin."""
_LOWEST_TOP = 3 * _PADDING
_FLANK_OFFSETS = np.arange(2 * _PADDING, 6 * _PADDING)
"""A flank starts two bins from the top, where the Hann taper's main lobe ends, and is four bins wide."""
_LOWEST_FLANK = 2 * _PADDING
_EDGE_HZ = 0.4
"""Slow movement piles up at the band's lower edge, so a beat must lie this far above it."""
_DYNAMIC_RANGE = 1e-5
"""Below this share of the highest power, a top may be a side lobe of the taper."""
_LEAST_OVER_FLANK = 2


class Beat(NamedTuple):
    """A top of the spectrum."""

    frequency_hz: float
    amplitude: float
    """Of a sine that would make it."""
    prominence: float
    """Its power over the geometric mean of its flanks; 0 if it lies on the slope of something stronger."""
    axis: np.ndarray
    """(axes,): of length 1, with its largest component positive."""


class BeatSpectrum:
    """The tops within a band of the spectrum of `recent`: the last `SEARCH_S`, evenly spaced, as (samples, axes)."""

    def __init__(
        self, recent: np.ndarray, rate_hz: float, band_hz: tuple[float, float], has_holes: bool = False
    ) -> None:
        self.has_holes = has_holes
        """Whether some of the samples only stand in for missing ones."""
        count = len(recent)
        taper = np.hanning(count + 2)[1:-1, None]  # without the zeros at its ends
        tapered = (recent - recent.mean(axis=0)) * taper * (2 / taper.sum())
        self._transforms = fft.rfft(tapered, _PADDING * count, axis=0)
        self._power = np.sum(squared_modulus(self._transforms), axis=1)
        self._step_hz = rate_hz / count / _PADDING
        self._tops = _tops_in_band(self._power, self._step_hz, band_hz)

    def strongest(self) -> Beat | None:
        """The highest top, if it stands out."""
        beat = self._highest_of(self._tops)
        return beat if beat and beat.prominence >= STANDS_OUT else None

    def near(self, frequency_hz: float, reach_hz: float) -> Beat | None:
        """The highest top this near to a frequency, whether it stands out or not."""
        return self._highest_of(self._tops[np.abs(self._tops * self._step_hz - frequency_hz) <= reach_hz])

    def _highest_of(self, tops: np.ndarray) -> Beat | None:
        if not len(tops):
            return None
        top = int(tops[np.argmax(self._power[tops])])
        power = self._power[top]
        flanks = np.clip([top - _FLANK_OFFSETS, top + _FLANK_OFFSETS], _LOWEST_FLANK, len(self._power) - 1)
        below, above = self._power[flanks].mean(axis=1)
        is_on_slope = power < _LEAST_OVER_FLANK * max(below, above)
        prominence = 0.0 if is_on_slope else power / max(np.sqrt(below * above), _DYNAMIC_RANGE * power)
        return Beat(top * self._step_hz, float(np.sqrt(power)), prominence, _principal_axis(self._transforms[top]))


def _tops_in_band(power: np.ndarray, step_hz: float, band_hz: tuple[float, float]) -> np.ndarray:
    """The indices of the local maxima, rising."""
    low_hz, high_hz = band_hz
    first = max(int((low_hz + _EDGE_HZ) / step_hz), _LOWEST_TOP)
    stop = min(len(power) - 2, int(high_hz / step_hz) + 1)
    inner = np.arange(first, stop)
    is_maximum = (power[inner] > power[inner - 1]) & (power[inner] >= power[inner + 1])
    return inner[is_maximum & (power[inner] > _DYNAMIC_RANGE * power.max())]


def _principal_axis(transform: np.ndarray) -> np.ndarray:
    """The direction of most power, from the axes' transforms at one frequency."""
    if len(transform) == 1:
        return np.ones(1)
    cospectra = np.outer(transform, transform.conj()).real
    axis = np.linalg.eigh(cospectra).eigenvectors[:, -1]
    return axis * np.sign(axis[np.argmax(np.abs(axis))])
