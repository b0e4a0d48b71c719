"""Estimates the coherency, phase and pointwise threshold of many pairs at once, each at its own frequency."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.coupling.coherence import Series, critical_coherency
from tremormath.spectra.periodogram import Periodogram
from tremormath.spectra.welch import Welch

_MOST_SEGMENTS_IN_BATCH = 100_000
"""Pairs are estimated in batches with this many segments in all, which bounds the memory for a long window."""
_PEAK_BINS = 2
"""Under the Hann taper, a spectral line reaches this far to either side."""


class PairViews(NamedTuple):
    """The two sensors of a pair, and those whose linear effect is taken out of both."""

    a: SensorView
    b: SensorView
    given: tuple[SensorView, ...] = ()

    @property
    def members(self) -> tuple[SensorView, ...]:
        """The two of the pair, and then the given ones."""
        return (self.a, self.b, *self.given)


class Coupling(NamedTuple):
    """Estimates as arrays of shape (estimates,): one for each pair and frequency that was asked for."""

    frequency_hz: np.ndarray
    coherency: np.ndarray
    """The modulus, from 0 to 1."""
    phase_rad: np.ndarray
    """Positive when `b` lags `a`."""
    dof: np.ndarray
    """The degrees of freedom behind the pointwise threshold, before two are taken off for each given sensor."""
    threshold: np.ndarray
    """The coherency that independent sensors exceed with the chance alpha."""
    coherency_low: np.ndarray
    coherency_high: np.ndarray
    """The ends of the coherency's 95% interval."""
    phase_error_rad: np.ndarray
    """Half the width of the phase's 95% interval."""
    phase_dof: np.ndarray
    """The degrees of freedom behind that interval."""

    def decided_by(self, frequency_hz: float, threshold: float, bin_hz: float) -> "Coupling":
        """One pair's curves, with the threshold of its verdict across the peak at which that was reached."""
        at_peak = np.abs(self.frequency_hz - frequency_hz) <= _PEAK_BINS * bin_hz
        return self._replace(threshold=np.where(at_peak, threshold, self.threshold))


def estimate_coupling(
    window: AnalysisWindow,
    pairs: Sequence[PairViews],
    frequencies_hz: np.ndarray,
    alphas: np.ndarray,
    *,
    calibrated_welch: bool = False,
    classical: bool = False,
    intervals: bool = True,
) -> Coupling:
    """Estimate each pair at its frequency and level, both (pairs,), over the time that is valid for all its members.

    With `calibrated_welch`, the estimator is Welch's and the threshold is calibrated, whatever the settings say.
    With `classical`, the threshold is the papers', which is quicker.
    Without `intervals`, the last four fields are NaN, which is quicker.
    """
    by_periodogram = window.settings.estimator == "periodogram" and not calibrated_welch
    is_classical = classical or (window.settings.significance == "classical" and not calibrated_welch)
    parts = []
    for batch in _batches(window, pairs, by_periodogram):
        first_pair = pairs[batch.start]
        if by_periodogram:
            series = _periodogram_series(window, first_pair, frequencies_hz[batch])
        else:
            series = _window_series(window, pairs[batch], frequencies_hz[batch])

        given_count = len(first_pair.given)
        dof = series.window_dof if is_classical else series.dof
        if intervals:
            low, high, phase_error_rad = series.intervals(given_count)
            phase_dof = series.phase_dof
        else:
            low = high = phase_error_rad = phase_dof = np.full(batch.stop - batch.start, np.nan)
        part = Coupling(
            frequency_hz=frequencies_hz[batch],
            coherency=series.modulus,
            phase_rad=np.angle(series.coherency),
            dof=dof,
            threshold=critical_coherency(dof, alphas[batch], given_count),
            coherency_low=low,
            coherency_high=high,
            phase_error_rad=phase_error_rad,
            phase_dof=phase_dof,
        )
        parts.append(part)
    return Coupling(*(np.concatenate(field_parts) for field_parts in zip(*parts, strict=True)))


def shared_segments(pairs: Sequence[PairViews]) -> np.ndarray:
    """(pairs, segments): whether the segment is valid for all members of the pair. There must be a pair."""
    shared = np.array([pair.a.valid for pair in pairs]) & np.array([pair.b.valid for pair in pairs])
    for index, pair in enumerate(pairs):
        for view in pair.given:
            shared[index] &= view.valid
    return shared


def welch_series(welch: Welch, nearby: np.ndarray, weights: np.ndarray, shared: np.ndarray) -> Series:
    """Each pair's transforms, segment by segment, at a frequency between the bins.

    `nearby` is the transforms at the bins around it, (pairs, bins, members, segments), and `weights`, (pairs, bins),
    interpolate between them. `shared`, (pairs, segments), marks the segments that count.
    """
    pair_count, bin_count, member_count, segment_count = nearby.shape
    flattened = nearby.reshape(pair_count, bin_count, -1)
    interpolated = weights[:, None].astype(np.complex64) @ flattened
    at_frequency = interpolated.reshape(pair_count, member_count, segment_count).astype(complex)
    return Series.of(at_frequency, nearby, welch.dof(shared), welch.span)


def _batches(window: AnalysisWindow, pairs: Sequence[PairViews], by_periodogram: bool) -> Iterator[slice]:
    """Stretches of `pairs` that can be estimated together.

    A periodogram serves one pair at any number of frequencies. Welch's transforms can be stacked for all pairs with
    the same number of given sensors.
    """
    batch_size = max(1, _MOST_SEGMENTS_IN_BATCH // max(1, window.spectra.count))
    keys: Sequence[Hashable] = pairs
    if not by_periodogram:
        keys = [(index // batch_size, len(pair.given)) for index, pair in enumerate(pairs)]
    start = 0
    for _, equal_keys in groupby(keys):
        stop = start + len(list(equal_keys))
        yield slice(start, stop)
        start = stop


def _window_series(window: AnalysisWindow, pairs: Sequence[PairViews], frequencies_hz: np.ndarray) -> Series:
    bins, weights = window.welch.between_bins(frequencies_hz)  # (pairs, bins) each
    # All the first members, then all the second ones, and so on.
    views_by_place = zip(*(pair.members for pair in pairs), strict=True)
    nearby = np.stack([window.transforms(views, bins) for views in views_by_place], axis=2)
    shared = shared_segments(pairs)
    if not shared.all():
        nearby *= shared[:, None, None]
    return welch_series(window.welch, nearby, weights, shared)


def _periodogram_series(window: AnalysisWindow, pair: PairViews, frequencies_hz: np.ndarray) -> Series:
    signals = np.column_stack([window.signal(view) for view in pair.members])  # (samples, members)
    demodulated = Periodogram(signals, window.welch.rate_hz).demodulate(frequencies_hz)
    return Series.of(*demodulated)
