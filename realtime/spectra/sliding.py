"""The segment transforms of a sliding window, and their running cross-spectral matrix."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from realtime.conditioning.montage import Montage
from tremormath.rhythm.peaks import broadband_level
from tremormath.spectra.welch import Welch

_DYNAMIC_RANGE = 1e6
"""Once a sum has fallen this far below its own peak, the rounding that the peak left may show: sum anew."""


class _Segments(NamedTuple):
    """All that is kept of some segments. The first axis is always the channels, and the last the segments.

    The properties of `SlidingSpectra` with the same names explain the arrays.
    """

    transforms: np.ndarray
    power: np.ndarray
    level: np.ndarray
    valid: np.ndarray
    good: np.ndarray


class SlidingSpectra:
    """The newest `capacity` Welch segments of every channel, transformed.

    A segment with a NaN is left out for that channel: its transform is stored as zero and marked invalid. The
    matrix takes in new segments and takes out old ones when it is next read, so skipped hops cost nothing.
    The array properties are views, oldest segment first, that hold until the next push.

    `band` is the bins over which the broadband level is taken. Without `slides`, the window is filled only once.
    """

    def __init__(self, welch: Welch, capacity: int, band: slice, *, slides: bool = True) -> None:
        self.welch = welch
        self.capacity = capacity
        self.slides = slides
        self._band = band

        # The window moves along a buffer of twice its length, and is copied to the front when it reaches the end.
        self._slot_count = 2 * capacity if slides else capacity
        self._start = 0
        self._stop = 0
        bin_count = len(welch.frequencies_hz)
        self._buffer = _Segments(
            transforms=np.zeros((0, bin_count, self._slot_count), np.complex64),
            power=np.zeros((0, bin_count, self._slot_count), np.float32),
            level=np.zeros((0, self._slot_count), np.float32),
            valid=np.zeros((0, self._slot_count), bool),
            good=np.zeros((0, self._slot_count), bool),
        )

        self._sums = np.zeros((bin_count, 0, 0), complex)
        self._summed_slots: range | None = None
        """The slots of the buffer that `_sums` holds; None if it must be summed anew."""
        self._peak_power = np.zeros((bin_count, 0))
        """(bins, channels): the largest that the diagonal of `_sums` has been since it was summed anew."""

    @property
    def count(self) -> int:
        """How many segments the window holds, valid or not."""
        return self._stop - self._start

    @property
    def transforms(self) -> np.ndarray:
        """(channels, bins, segments), scaled so that the mean of X·conj(Y) is the cross-spectral density."""
        return self._buffer.transforms[..., self._start : self._stop]

    @property
    def power(self) -> np.ndarray:
        """(channels, bins, segments): the squared modulus of the transforms."""
        return self._buffer.power[..., self._start : self._stop]

    @property
    def level(self) -> np.ndarray:
        """(channels, segments): the broadband level, which is the geometric mean of the power within the band."""
        return self._buffer.level[:, self._start : self._stop]

    @property
    def valid(self) -> np.ndarray:
        """(channels, segments): whether the segment is usable."""
        return self._buffer.valid[:, self._start : self._stop]

    @property
    def good(self) -> np.ndarray:
        """(channels, segments): free of NaN, and for an EEG electrode also fit to serve in the reference of others."""
        return self._buffer.good[:, self._start : self._stop]

    def add_channels(self, count: int) -> None:
        """Make room for more channels, which have no valid segment so far."""

        def widened(old: np.ndarray) -> np.ndarray:
            new = np.zeros((len(old) + count, *old.shape[1:]), old.dtype)
            new[: len(old), ..., : self._stop] = old[..., : self._stop]
            return new

        self._buffer = _Segments(*map(widened, self._buffer))
        self._summed_slots = None

    def clear(self) -> None:
        """Drop all segments, and keep the channels."""
        self._start = 0
        self._stop = 0
        self._summed_slots = None

    def push(self, samples: np.ndarray, montage: Montage | None = None) -> None:
        """Add every whole segment of `samples`, (samples, channels), with the EEG re-referenced by `montage`."""
        new = self._transform(samples, montage)
        new_count = new.transforms.shape[-1]
        if self._stop + new_count > self._slot_count:
            self._move_to_front(min(self.count, self.capacity - new_count))
        for stored, values in zip(self._buffer, new, strict=True):
            stored[..., self._stop : self._stop + new_count] = values
        self._stop += new_count
        self._start = max(self._start, self._stop - self.capacity)

    def _transform(self, samples: np.ndarray, montage: Montage | None) -> _Segments:
        newest = self.welch.transform(samples)[-self.capacity :]
        transforms = newest.transpose(2, 1, 0)  # (channels, bins, segments)
        valid = np.isfinite(transforms[:, 0])  # a NaN in a segment spreads to all of its bins
        transforms = np.where(valid[:, None], transforms, 0)
        good = valid.copy()

        if montage and montage.members:
            original_level = broadband_level(np.abs(transforms[:, self._band]) ** 2, axis=1)
            good_members = montage.good(original_level, valid)
            good[montage.columns] = good_members
            montage.apply(transforms, good_members)
            has_reference = good_members.sum(axis=0) > 1
            valid[montage.columns] &= has_reference
            transforms *= valid[:, None]

        transforms = transforms.astype(np.complex64)
        power = transforms.real**2 + transforms.imag**2
        level = broadband_level(power[:, self._band], axis=1)
        return _Segments(transforms, power, level, valid, good)

    def _move_to_front(self, kept_count: int) -> None:
        """Keep only so many of the newest segments, at the start of the buffer."""
        for stored in self._buffer:
            stored[..., :kept_count] = stored[..., self._stop - kept_count : self._stop]
        self._start = 0
        self._stop = kept_count
        self._summed_slots = None

    def cross_spectra(self, channels: Sequence[int]) -> np.ndarray:
        """(bins, channels, channels): cross-spectral densities over the segments that are valid for all of these."""
        index = np.asarray(channels)
        valid = self.valid[index]
        shared = valid.all(axis=0)
        if (valid == shared).all():  # no channel has a segment that another lacks, so the running sums serve
            sums = self.sums()[:, index[:, None], index]
        else:
            sums = _summed_products(self.transforms[index] * shared)
        return sums / max(1, shared.sum())

    def sums(self) -> np.ndarray:
        """(bins, channels, channels): the sum of X·conj(Y) over the segments valid for both. Not a copy."""
        summed = self._summed_slots
        # Each hop costs two products, one in and one out, so beyond half a window it is quicker to start again.
        if summed is None or self._stop - summed.stop > self.count // 2:
            self._sums = _summed_products(self.transforms)
            self._peak_power = _diagonal(self._sums).copy()
        elif (summed.start, summed.stop) != (self._start, self._stop):
            self._slide_sums(summed)
            self._mend_rounding()
        self._summed_slots = range(self._start, self._stop)
        return self._sums

    def _slide_sums(self, summed: range) -> None:
        """Add the segments that have entered the window since `summed`, and subtract those that have left it."""
        entered = np.arange(summed.stop, self._stop)
        left = np.arange(summed.start, self._start)
        slots = np.concatenate([entered, left])
        signs = np.where(slots >= summed.stop, 1.0, -1.0)
        # Both are (bins, slots, channels).
        transforms = np.ascontiguousarray(self._buffer.transforms[..., slots].transpose(1, 2, 0), complex)
        signed_conjugates = transforms.conj() * signs[:, None]
        for conjugates, plain, total in zip(signed_conjugates, transforms, self._sums, strict=True):
            # total += plain.T @ conjugates, in place. BLAS wants Fortran order, hence the transposes.
            blas.zgemm(1.0, conjugates.T, plain.T, 1.0, total.T, trans_b=1, overwrite_c=True)

    def _mend_rounding(self) -> None:
        """Sum anew the rows and columns of the channels from which a huge artefact has just been subtracted."""
        power = _diagonal(self._sums)
        np.maximum(self._peak_power, power, out=self._peak_power)
        spoilt = np.flatnonzero((self._peak_power > _DYNAMIC_RANGE * power).any(axis=0))
        if not len(spoilt):
            return
        rows = _summed_products(self.transforms[spoilt], self.transforms)  # (bins, spoilt, channels)
        self._sums[:, spoilt] = rows
        self._sums[:, :, spoilt] = rows.conj().transpose(0, 2, 1)
        self._peak_power[:, spoilt] = _diagonal(self._sums)[:, spoilt]


def _diagonal(matrix: np.ndarray) -> np.ndarray:
    """The auto-spectra, as a view: (bins, channels, channels) to (bins, channels)."""
    return np.einsum("fcc->fc", matrix).real


def _summed_products(first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
    """(bins, first's channels, second's channels): Σ X·conj(Y) over the segments, in double precision.

    Both are (channels, bins, segments), and `second` is `first` unless stated. It goes bin by bin, so that a long
    window is never copied whole.
    """
    column_count = len(first) if second is None else len(second)
    sums = np.empty((first.shape[1], len(first), column_count), complex)
    for bin_index, out in enumerate(sums):
        rows = first[:, bin_index].astype(complex)
        columns = rows if second is None else second[:, bin_index].astype(complex)
        np.matmul(rows, columns.conj().T, out=out)
    return sums
