"""The segment transforms of a sliding window, and their running cross-spectral matrix."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import blas

from realtime.conditioning.montage import Montage
from tremormath.rhythm.peaks import broadband_level
from tremormath.spectra.welch import Welch

_DYNAMIC_RANGE = 1e6
"""Once a sum has fallen this far below its own peak, the rounding that the peak left may show: sum anew."""


class SlidingSpectra:
    """Holds the newest `capacity` segments of every channel.

    A segment with a NaN is left out for that channel: its transform is stored as zero and marked invalid. The
    matrix takes in new segments and takes out old ones when it is next read, so skipped hops cost nothing.
    """

    def __init__(self, welch: Welch, capacity: int, band: slice, *, slides: bool = True) -> None:
        self.welch, self.capacity, self.slides = welch, capacity, slides
        self._band = band
        self._room = 2 * capacity if slides else capacity
        self._start = self._stop = 0
        bins = len(welch.frequencies_hz)
        self._transforms = np.zeros((0, bins, self._room), np.complex64)
        self._power = np.zeros((0, bins, self._room), np.float32)
        self._level = np.zeros((0, self._room), np.float32)
        self._valid = np.zeros((0, self._room), bool)
        self._good = np.zeros((0, self._room), bool)
        self._sum = np.zeros((bins, 0, 0), complex)
        self._peak = np.zeros((bins, 0))
        self._summed: tuple[int, int] | None = None

    @property
    def count(self) -> int:
        return self._stop - self._start

    @property
    def transforms(self) -> np.ndarray:
        """(channels, bins, segments), oldest first. Like the other views, it holds until the next push."""
        return self._transforms[..., self._start : self._stop]

    @property
    def power(self) -> np.ndarray:
        return self._power[..., self._start : self._stop]

    @property
    def level(self) -> np.ndarray:
        """(channels, segments): the broadband level within the band."""
        return self._level[:, self._start : self._stop]

    @property
    def valid(self) -> np.ndarray:
        return self._valid[:, self._start : self._stop]

    @property
    def good(self) -> np.ndarray:
        """Valid, and for an EEG electrode also fit to serve in the reference of others."""
        return self._good[:, self._start : self._stop]

    def add_channels(self, count: int) -> None:
        """Make room for more channels, which have no valid segment so far."""

        def grown(old: np.ndarray) -> np.ndarray:
            new = np.zeros((len(old) + count, *old.shape[1:]), old.dtype)
            new[: len(old), ..., : self._stop] = old[..., : self._stop]
            return new

        self._transforms, self._power, self._level, self._valid, self._good = map(grown, self._stores())
        self._summed = None

    def clear(self) -> None:
        self._start = self._stop = 0
        self._summed = None

    def push(self, samples: np.ndarray, montage: Montage | None = None) -> None:
        """Add every whole segment of `samples`, shape (samples, channels)."""
        new = self.welch.transform(samples)[-self.capacity :].transpose(2, 1, 0)
        valid = np.isfinite(new[:, 0])
        new, good = np.where(valid[:, None], new, 0), valid.copy()
        if montage and montage.members:
            good[montage.columns] = montage.good(broadband_level(np.abs(new[:, self._band]) ** 2, axis=1), valid)
            montage.apply(new, good[montage.columns])
            valid[montage.columns] &= good[montage.columns].sum(axis=0) > 1
            new *= valid[:, None]
        new = new.astype(np.complex64)
        power = new.real**2 + new.imag**2
        count = new.shape[-1]
        if self._stop + count > self._room:
            kept = min(self.count, self.capacity - count)
            for store in self._stores():
                store[..., :kept] = store[..., self._stop - kept : self._stop]
            self._start, self._stop, self._summed = 0, kept, None
        values = (new, power, broadband_level(power[:, self._band], axis=1), valid, good)
        for store, value in zip(self._stores(), values, strict=True):
            store[..., self._stop : self._stop + count] = value
        self._stop += count
        self._start = max(self._start, self._stop - self.capacity)

    def _stores(self) -> tuple[np.ndarray, ...]:
        return self._transforms, self._power, self._level, self._valid, self._good

    def sums(self) -> np.ndarray:
        """(bins, channels, channels): the sum of X·conj(Y) over the segments valid for both."""
        if self._summed is None or self._stop - self._summed[1] > self.count // 2:
            self._sum = _products(self.transforms)
            self._peak = _diagonal(self._sum).copy()
        elif self._summed != (self._start, self._stop):
            moving = np.r_[self._summed[1] : self._stop, self._summed[0] : self._start]
            signs = np.where(moving >= self._summed[1], 1.0, -1.0)
            rows = np.ascontiguousarray(self._transforms[..., moving].transpose(1, 2, 0), complex)
            for signed, plain, total in zip(rows.conj() * signs[:, None], rows, self._sum, strict=True):
                blas.zgemm(1.0, signed.T, plain.T, 1.0, total.T, trans_b=1, overwrite_c=True)  # in place
            self._mend_rounding()
        self._summed = (self._start, self._stop)
        return self._sum

    def _mend_rounding(self) -> None:
        diagonal = _diagonal(self._sum)
        np.maximum(self._peak, diagonal, out=self._peak)
        spoilt = np.flatnonzero((self._peak > _DYNAMIC_RANGE * diagonal).any(axis=0))
        if len(spoilt):
            rows = _products(self.transforms[spoilt], self.transforms)
            self._sum[:, spoilt] = rows
            self._sum[:, :, spoilt] = rows.conj().transpose(0, 2, 1)
            self._peak[:, spoilt] = _diagonal(self._sum)[:, spoilt]

    def cross_spectra(self, channels: Sequence[int]) -> np.ndarray:
        """(bins, n, n): the cross-spectral densities over the segments that are valid for all these channels."""
        index = np.asarray(channels)
        valid = self.valid[index]
        shared = valid.all(axis=0)
        if (valid == shared).all():
            return self.sums()[:, index[:, None], index] / max(1, shared.sum())
        return _products(self.transforms[index] * shared) / max(1, shared.sum())


def _diagonal(matrix: np.ndarray) -> np.ndarray:
    return np.einsum("fcc->fc", matrix).real


def _products(rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
    """Σ X·conj(Y) in double precision, bin by bin so that a long window is never copied whole."""
    sums = np.empty((rows.shape[1], len(rows), len(rows if columns is None else columns)), complex)
    for index, out in enumerate(sums):
        left = rows[:, index].astype(complex)
        np.matmul(left, (left if columns is None else columns[:, index].astype(complex)).conj().T, out=out)
    return sums
