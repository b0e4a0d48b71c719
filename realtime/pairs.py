"""Coherency, phase and the verdict for pairs of sensors."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from acquire.events import MOTION_KINDS
from realtime.layout import Pair
from realtime.results import PairResult
from realtime.window import FILLING, SensorView, Window
from tremormath import coherence as stats
from tremormath.periodogram import Periodogram

Views = tuple[SensorView, SensorView]

_BATCH_VALUES = 200_000


class Coupling(NamedTuple):
    """Estimates, one for each pair and frequency that was asked for."""

    frequency_hz: np.ndarray
    coherency: np.ndarray
    coherency_low: np.ndarray
    coherency_high: np.ndarray
    phase_rad: np.ndarray
    phase_error_rad: np.ndarray
    """Half the width of the phase's interval."""
    phase_dof: np.ndarray
    dof: np.ndarray
    threshold: np.ndarray


def couple(
    window: Window, pairs: Sequence[Views], frequencies_hz: np.ndarray, alphas: np.ndarray, *, plain: bool = False
) -> Coupling:
    """Estimate each pair at its frequency, over the time that is valid for both of its sensors.

    With `plain`, the estimator is Welch's and the line is calibrated, whatever the settings say.
    """
    settings, parts, start = window.settings, [], 0
    by_periodogram = settings.estimator == "periodogram" and not plain
    size = max(1, _BATCH_VALUES // max(1, window.spectra.count))
    for _, group in groupby(range(len(pairs)), key=lambda index: pairs[index] if by_periodogram else index // size):
        own = slice(start, start := start + len(list(group)))
        if by_periodogram:
            signals = np.column_stack([window.signal(view) for view in pairs[own.start]])
            series = Periodogram(signals, window.welch.rate_hz).series(frequencies_hz[own])
        else:
            series = _welch_series(window, pairs[own], frequencies_hz[own])
        dof = series.window_dof if settings.significance == "classical" and not plain else series.dof
        low, high, error = series.intervals()
        threshold = stats.critical_coherency(dof, alphas[own])
        parts.append((series.modulus, low, high, np.angle(series.coherency), error, series.phase_dof, dof, threshold))
    return Coupling(frequencies_hz, *(np.concatenate(column) for column in zip(*parts, strict=True)))


def _welch_series(window: Window, pairs: Sequence[Views], frequencies_hz: np.ndarray) -> stats.Series:
    bins, weights = window.welch.between_bins(frequencies_hz)
    shared = np.array([a.valid & b.valid for a, b in pairs])
    nearby = [window.transforms([pair[side] for pair in pairs], bins) * shared[:, None] for side in (0, 1)]
    a, b = ((weights[:, None] @ rows)[:, 0] for rows in nearby)
    return stats.Series(
        a, b, stats.loudness(nearby[0]), stats.loudness(nearby[1]), window.welch.dof(shared), window.welch.span
    )


def tremor_frequency(window: Window, views: Views) -> float | None:
    """Where a pair is read: at the movement's tremor, else at the clearer one. EEG rhythms do not count."""
    top_hz = (min(len(view.spectrum) for view in views) - 1) * window.welch.bin_hz
    found = [
        (view.sensor.kind in MOTION_KINDS, view.rhythm.ratio, view.rhythm.frequency_hz)
        for view in views
        if view.rhythm and view.sensor.kind != "eeg" and view.rhythm.frequency_hz <= top_hz
    ]
    return max(found)[2] if found else None


def searched_bins(window: Window, views: Views) -> slice:
    band = window.settings.band_bins
    return slice(band.start, min(band.stop, *(len(view.spectrum) for view in views)))


def level_for(window: Window, views: Views, at_tremor: bool) -> float:
    """The level of the test: a pair that was searched for its best frequency pays for the search."""
    bins = searched_bins(window, views)
    single = at_tremor or window.settings.significance == "classical"
    return stats.simultaneous_level(window.settings.alpha, 1 if single else bins.stop - bins.start)


def _most_coherent_hz(window: Window, views: Views) -> float:
    bins = searched_bins(window, views)
    if window.settings.estimator == "periodogram":
        frequencies_hz = window.welch.frequencies_hz[bins]
        found = couple(window, [views] * len(frequencies_hz), frequencies_hz, np.ones(len(frequencies_hz)))
        return float(frequencies_hz[np.argmax(found.coherency)])
    spectra = window.cross_spectra(views)[bins]
    squared = np.abs(spectra[:, 0, 1]) ** 2 / np.maximum(spectra[:, 0, 0].real * spectra[:, 1, 1].real, 1e-300)
    return float(window.welch.frequencies_hz[bins][np.argmax(squared)])


def read_pairs(window: Window, pairs: Sequence[Pair]) -> list[PairResult]:
    if not pairs:
        return []
    both = [(window.views[a.name], window.views[b.name]) for a, b in pairs]
    shared = np.array([a.valid & b.valid for a, b in both])
    segments, enough = shared.sum(axis=1).tolist(), window.welch.dof(shared) >= stats.LEAST_DOF
    results, judged, plans = [], [], []
    for index, views in enumerate(both):
        reason = next((f"{v.sensor.name}: {v.withheld}" for v in views if v.withheld not in (None, FILLING)), None)
        reason = reason or (None if enough[index] else "not enough clean segments yet")
        results.append(
            PairResult(a=views[0].sensor.name, b=views[1].sensor.name, segments=segments[index], withheld=reason)
        )
        if reason is None:
            tremor_hz = tremor_frequency(window, views)
            judged.append(index)
            plans.append(
                (
                    tremor_hz or _most_coherent_hz(window, views),
                    level_for(window, views, bool(tremor_hz)),
                    bool(tremor_hz),
                )
            )
    if judged:
        frequencies_hz, alphas, at_tremor = np.array(plans).T
        found = couple(window, [both[index] for index in judged], frequencies_hz, alphas)
        for index, row, at in zip(judged, np.array(found).T.tolist(), at_tremor, strict=True):
            hz, value, low, high, phase, error, _, dof, threshold = row
            results[index] = PairResult(
                a=results[index].a,
                b=results[index].b,
                frequency_hz=hz,
                coherency=value,
                coherency_ci=(low, high),
                coherence=value**2,
                threshold=threshold,
                significant=value > threshold,
                dof=dof,
                segments=segments[index],
                phase_rad=phase,
                phase_ci_rad=(phase - error, phase + error),
                at_tremor=bool(at),
            )
    return results


def pair_curves(window: Window, views: Views, pair: PairResult, top_hz: float) -> Coupling:
    """The pair at every bin up to `top_hz` and at the frequency of its verdict, with the line that it uses."""
    frequencies_hz = window.welch.frequencies_hz[1 : min(len(view.spectrum) for view in views)]
    frequencies_hz = np.union1d(frequencies_hz[frequencies_hz <= top_hz], [pair.frequency_hz or top_hz])
    alphas = np.full(len(frequencies_hz), level_for(window, views, bool(pair.at_tremor)))
    return couple(window, [views] * len(frequencies_hz), frequencies_hz, alphas)
