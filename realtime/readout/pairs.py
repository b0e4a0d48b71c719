"""Coherency, phase and the verdict for pairs of sensors, with any others given."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.errors import listing
from acquire.events import MOTION_KINDS
from realtime.conditioning.sensor_layout import Pair
from realtime.results import PairResult
from realtime.spectra.analysis_window import FILLING, AnalysisWindow, SensorView
from tremormath.coupling import coherence as stats
from tremormath.coupling.partial import is_collinear, partial_spectra
from tremormath.spectra.periodogram import Periodogram
from tremormath.spectra.welch import Welch

Views = tuple[SensorView, ...]
"""The two sensors of a pair, and then those that are given."""

TOO_FEW_SEGMENTS = "not enough clean segments yet"
_BATCH_VALUES = 100_000


class Coupling(NamedTuple):
    """Estimates, one for each pair and frequency that was asked for."""

    frequency_hz: np.ndarray
    coherency: np.ndarray
    phase_rad: np.ndarray
    dof: np.ndarray
    threshold: np.ndarray
    coherency_low: np.ndarray
    coherency_high: np.ndarray
    phase_error_rad: np.ndarray
    """Half the width of the phase's interval."""
    phase_dof: np.ndarray


def couple(
    window: AnalysisWindow,
    pairs: Sequence[Views],
    frequencies_hz: np.ndarray,
    alphas: np.ndarray,
    *,
    plain: bool = False,
    intervals: bool = True,
) -> Coupling:
    """Estimate each pair at its frequency, over the time that is valid for all of its sensors.

    With `plain`, the estimator is Welch's and the line is calibrated, whatever the settings say. Without
    `intervals`, those are NaN.
    """
    settings, parts = window.settings, []
    by_periodogram = settings.estimator == "periodogram" and not plain
    size = max(1, _BATCH_VALUES // max(1, window.spectra.count))
    for _, group in groupby(
        range(len(pairs)), key=lambda i: pairs[i] if by_periodogram else (i // size, len(pairs[i]))
    ):
        own = list(group)
        first, given = pairs[own[0]], len(pairs[own[0]]) - 2
        if by_periodogram:
            signals = np.column_stack([window.signal(view) for view in first])
            series = Periodogram(signals, window.welch.rate_hz).series(frequencies_hz[own])
        else:
            series = _window_series(window, [pairs[index] for index in own], frequencies_hz[own])
        dof = series.window_dof if settings.significance == "classical" and not plain else series.dof
        errors = (*series.intervals(given), series.phase_dof) if intervals else (np.full(len(own), np.nan),) * 4
        threshold = stats.critical_coherency(dof, alphas[own], given)
        parts.append((series.modulus, np.angle(series.coherency), dof, threshold, *errors))
    return Coupling(frequencies_hz, *(np.concatenate(column) for column in zip(*parts, strict=True)))


def _window_series(window: AnalysisWindow, pairs: Sequence[Views], frequencies_hz: np.ndarray) -> stats.Series:
    bins, weights = window.welch.between_bins(frequencies_hz)
    shared = _shared(pairs)
    nearby = np.stack([window.transforms(views, bins) for views in zip(*pairs, strict=True)], axis=2)
    if not shared.all():
        nearby *= shared[:, None, None]
    return welch_series(window.welch, nearby, weights, shared)


def welch_series(welch: Welch, nearby: np.ndarray, weights: np.ndarray, shared: np.ndarray) -> stats.Series:
    """From transforms as (pairs, bins, signals, segments), and the weights of those bins."""
    centre = weights[:, None].astype(np.complex64) @ nearby.reshape(*weights.shape, -1)
    return stats.Series.of(
        centre.reshape(len(nearby), *nearby.shape[2:]).astype(complex), nearby, welch.dof(shared), welch.span
    )


def _shared(pairs: Sequence[Views]) -> np.ndarray:
    return np.logical_and.reduce(
        [[views[min(k, len(views) - 1)].valid for views in pairs] for k in range(max(map(len, pairs)))]
    )


def enough_segments(window: AnalysisWindow, pairs: Sequence[Views]) -> tuple[list[int], list[bool], list[float]]:
    """For each pair its number of segments, whether they suffice, and their degrees of freedom."""
    if not pairs:
        return [], [], []
    shared = _shared(pairs)
    dof = window.welch.dof(shared)
    return shared.sum(axis=1).tolist(), (dof >= stats.LEAST_DOF).tolist(), dof.tolist()


def tremor_frequency(window: AnalysisWindow, views: Views) -> float | None:
    """Where a pair is read: at the movement's tremor, else at the clearer one. EEG rhythms do not count."""
    found = [
        (view.sensor.kind in MOTION_KINDS, view.rhythm.ratio, view.rhythm.frequency_hz)
        for view in views
        if view.rhythm and view.sensor.kind != "eeg" and view.rhythm.frequency_hz <= window.top_hz(views)
    ]
    return max(found)[2] if found else None


def _searched_bins(window: AnalysisWindow, views: Views) -> slice:
    band = window.settings.band_bins
    return slice(band.start, min(band.stop, *(len(view.spectrum) for view in views)))


def _level(window: AnalysisWindow, views: Views, at_tremor: bool) -> float:
    """The level of the test: a pair that was searched for its best frequency pays for the search."""
    if at_tremor or window.settings.significance == "classical":
        return window.settings.alpha
    bins = _searched_bins(window, views)
    return stats.simultaneous_level(window.settings.alpha, bins.stop - bins.start)


def _most_coherent_hz(window: AnalysisWindow, views: Views) -> float:
    bins = _searched_bins(window, views)
    frequencies_hz = window.welch.frequencies_hz[bins]
    if window.settings.estimator == "periodogram":
        ones = np.ones(len(frequencies_hz))
        heights = couple(window, [views] * len(ones), frequencies_hz, ones, intervals=False).coherency
    elif len(views) == 2 and len(views[0].axis) == len(views[1].axis) == 1 and (views[0].valid == views[1].valid).all():
        (a,), (b,), sums = views[0].sensor.columns, views[1].sensor.columns, window.spectra.sums()[bins]
        heights = np.abs(sums[:, a, b]) ** 2 / np.maximum((sums[:, a, a] * sums[:, b, b]).real, 1e-300)
    else:
        spectra = partial_spectra(window.cross_spectra(views)[bins])
        heights = np.abs(spectra[:, 0, 1]) ** 2 / np.maximum(spectra[:, 0, 0].real * spectra[:, 1, 1].real, 1e-300)
    return float(frequencies_hz[np.argmax(heights)])


def _why_withheld(window: AnalysisWindow, views: Views, enough: bool, dof: float) -> str | None:
    for view in views:
        if view.withheld not in (None, FILLING):
            return f"{view.sensor.name}: {view.withheld}"
    if not enough:
        return TOO_FEW_SEGMENTS
    if given := len(views) - 2:
        most = int((dof - stats.LEAST_DOF) / 2)
        if given > most and window.spectra.count < window.spectra.capacity and window.spectra.slides:
            return TOO_FEW_SEGMENTS
        if given > most:
            return (
                f"too many sensors are given ({given}): this window allows {most}; give fewer, or take a longer window"
            )
        matrix = window.cross_spectra(views)[_searched_bins(window, views)]
        if any(is_collinear(np.delete(np.delete(matrix, other, 1), other, 2)) for other in (0, 1)):
            names = listing((view.sensor.name for view in views[2:]), 6)
            return f"the given sensors ({names}) are collinear, with each other or with the pair; leave one out"
    return None


def read_pairs(
    window: AnalysisWindow, pairs: Sequence[Pair], given: Sequence[Sensor] = (), *, frequency_hz: float | None = None
) -> list[PairResult]:
    """A sensor of `given` is passed over for the pairs that it is part of."""
    every = [tuple(window.views[s.name] for s in (*pair, *(g for g in given if g not in pair))) for pair in pairs]
    segments, enough, dofs = enough_segments(window, every)
    reasons = [_why_withheld(window, *entry) for entry in zip(every, enough, dofs, strict=True)]
    judged = [views for views, reason in zip(every, reasons, strict=True) if reason is None]
    tremors = [
        frequency_hz or tremor_frequency(window, views[:2]) or tremor_frequency(window, views) for views in judged
    ]
    frequencies_hz = [hz or _most_coherent_hz(window, views) for views, hz in zip(judged, tremors, strict=True)]
    alphas = [_level(window, views, bool(hz)) for views, hz in zip(judged, tremors, strict=True)]
    found = np.array(couple(window, judged, np.array(frequencies_hz), np.array(alphas))).T.tolist() if judged else []
    estimates, results = zip(found, tremors, strict=True), []
    for views, count, reason in zip(every, segments, reasons, strict=True):
        a, b, *others = (view.sensor.name for view in views)
        if reason:
            results.append(PairResult(a=a, b=b, given=tuple(others), segments=count, withheld=reason))
            continue
        (hz, value, phase, dof, threshold, low, high, error, _), tremor_hz = next(estimates)
        results.append(
            PairResult(
                a=a,
                b=b,
                given=tuple(others),
                frequency_hz=hz,
                coherency=value,
                coherency_ci=(low, high),
                coherence=value**2,
                threshold=threshold,
                significant=value > threshold,
                dof=dof,
                segments=count,
                phase_rad=phase,
                phase_ci_rad=(phase - error, phase + error),
                at_tremor=bool(tremor_hz),
            )
        )
    return results


def pair_curves(window: AnalysisWindow, pair: PairResult, top_hz: float, alpha: float | None = None) -> Coupling | None:
    """The pair at every bin up to `top_hz` and at the frequency of its verdict, with the line that it uses."""
    if pair.frequency_hz is None:
        return None
    views = tuple(window.views[name] for name in (pair.a, pair.b, *pair.given))
    frequencies_hz = window.welch.frequencies_hz[1:]
    frequencies_hz = np.union1d(
        frequencies_hz[frequencies_hz <= min(top_hz, window.top_hz(views))], [pair.frequency_hz]
    )
    alphas = np.full(len(frequencies_hz), alpha or _level(window, views, bool(pair.at_tremor)))
    return couple(window, [views] * len(frequencies_hz), frequencies_hz, alphas)
