"""The verdict on pairs of sensors: whether they can be judged, where they are read, and whether they are coherent."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.errors import listing
from acquire.events import MOTION_KINDS
from realtime.conditioning.sensor_layout import Pair
from realtime.readout.coupling import (
    Coupling,
    PairViews,
    estimate_coupling,
    shared_segments,
)
from realtime.results import PairResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import FILLING, SensorView
from tremormath.confidence import simultaneous_level
from tremormath.coupling.coherence import LEAST_DOF
from tremormath.coupling.partial import is_collinear, partial_spectra

TOO_FEW_SEGMENTS = "not enough clean segments yet"
_DOF_PER_GIVEN = 2
"""Each given sensor costs a complex regression coefficient."""
_MOST_NAMED_GIVEN = 6


class _Reading(NamedTuple):
    """A pair that can be judged, and where it is read."""

    place: int
    """Its place among the pairs that were asked for."""
    views: PairViews
    segments: int
    frequency_hz: float
    at_tremor: bool


def read_pairs(
    window: AnalysisWindow, pairs: Sequence[Pair], given: Sequence[Sensor] = (), *, frequency_hz: float | None = None
) -> list[PairResult]:
    """Each pair's result, in their order. A sensor of `given` is passed over for the pairs that it is part of.

    A pair is read at `frequency_hz` if there is one, else at its tremor, else where it is most coherent.
    """
    if not pairs:
        return []
    every_views = [_views_of(window, pair, given) for pair in pairs]
    shared = shared_segments(every_views)
    segment_counts = shared.sum(axis=1).tolist()
    dofs = window.welch.dof(shared).tolist()

    results: dict[int, PairResult] = {}
    readings = []
    for place, views in enumerate(every_views):
        reason = _why_withheld(window, views, dofs[place])
        if reason:
            results[place] = _withheld_result(views, segment_counts[place], reason)
            continue
        tremor_hz = frequency_hz or _tremor_of_pair(window, views)
        read_at_hz = tremor_hz or _most_coherent_hz(window, views)
        readings.append(_Reading(place, views, segment_counts[place], read_at_hz, at_tremor=bool(tremor_hz)))
    if readings:
        results |= _judge(window, readings)
    return [results[place] for place in range(len(pairs))]


def pair_curves(window: AnalysisWindow, pair: PairResult, top_hz: float, alpha: float | None = None) -> Coupling | None:
    """The pair at every bin above 0 Hz up to `top_hz`, and at the frequency of its verdict; None if it is withheld.

    The threshold is at the level `alpha`, by default that of the verdict.
    """
    if pair.frequency_hz is None:
        return None
    given = tuple(window.views[name] for name in pair.given)
    views = PairViews(window.views[pair.a], window.views[pair.b], given)
    bins_hz = window.welch.frequencies_hz[1:]
    bins_hz = bins_hz[bins_hz <= min(top_hz, window.top_hz(views.members))]
    frequencies_hz = np.union1d(bins_hz, [pair.frequency_hz])
    alphas = np.full(len(frequencies_hz), alpha or _test_level(window, views, bool(pair.at_tremor)))
    return estimate_coupling(window, [views] * len(frequencies_hz), frequencies_hz, alphas)


def tremor_frequency(window: AnalysisWindow, views: Sequence[SensorView]) -> float | None:
    """The frequency of these sensors' tremor: that of a sensor of movement if any has one, and of those the clearest.

    EEG rhythms do not count, and nor do rhythms above the reach of any of the sensors.
    """
    rhythms = [(view.sensor.kind, view.rhythm) for view in views if view.rhythm and view.sensor.kind != "eeg"]
    if not rhythms:
        return None
    top_hz = window.top_hz(views)
    ranked = [
        (kind in MOTION_KINDS, rhythm.ratio, rhythm.frequency_hz)
        for kind, rhythm in rhythms
        if rhythm.frequency_hz <= top_hz
    ]
    if not ranked:
        return None
    _, _, frequency_hz = max(ranked)
    return frequency_hz


def _views_of(window: AnalysisWindow, pair: Pair, given: Sequence[Sensor]) -> PairViews:
    a, b = pair
    given_views = [window.views[sensor.name] for sensor in given if sensor not in pair]
    return PairViews(window.views[a.name], window.views[b.name], tuple(given_views))


# Whether a pair can be judged


def _why_withheld(window: AnalysisWindow, views: PairViews, dof: float) -> str | None:
    """The first reason that applies. `dof` is that of the segments which all members share."""
    for view in views.members:
        if view.withheld not in (None, FILLING):
            return f"{view.sensor.name}: {view.withheld}"
    if dof < LEAST_DOF:
        return TOO_FEW_SEGMENTS
    if not views.given:
        return None

    most_given = int((dof - LEAST_DOF) / _DOF_PER_GIVEN)
    if len(views.given) > most_given:
        is_filling = window.spectra.slides and window.spectra.count < window.spectra.capacity
        if is_filling:
            return TOO_FEW_SEGMENTS
        return (
            f"too many sensors are given ({len(views.given)}): this window allows {most_given}; "
            "give fewer, or take a longer window"
        )
    if _given_are_collinear(window, views):
        names = listing((view.sensor.name for view in views.given), _MOST_NAMED_GIVEN)
        return f"the given sensors ({names}) are collinear, with each other or with the pair; leave one out"
    return None


def _given_are_collinear(window: AnalysisWindow, views: PairViews) -> bool:
    """Whether the given sensors, with either one of the pair, hold a mere mixture of one another.

    The two of the pair are never tested together, since they may well be perfectly coherent.
    """
    matrix = window.cross_spectra(views.members)[_searched_bins(window, views)]  # (bins, members, members)
    for left_out in (0, 1):
        without_row = np.delete(matrix, left_out, axis=1)
        if is_collinear(np.delete(without_row, left_out, axis=2)):
            return True
    return False


def _withheld_result(views: PairViews, segments: int, reason: str) -> PairResult:
    return PairResult(
        a=views.a.sensor.name, b=views.b.sensor.name, given=_given_names(views), segments=segments, withheld=reason
    )


def _given_names(views: PairViews) -> tuple[str, ...]:
    return tuple([view.sensor.name for view in views.given])


# Where it is read


def _tremor_of_pair(window: AnalysisWindow, views: PairViews) -> float | None:
    """The tremor of the two sensors, or failing that of the given ones."""
    own_hz = tremor_frequency(window, (views.a, views.b))
    if own_hz or not views.given:
        return own_hz
    return tremor_frequency(window, views.members)


def _searched_bins(window: AnalysisWindow, views: PairViews) -> slice:
    """The band's bins, as far as all members reach."""
    band = window.settings.band_bins
    bin_count = min([len(view.spectrum) for view in views.members])
    return slice(band.start, min(band.stop, bin_count))


def _most_coherent_hz(window: AnalysisWindow, views: PairViews) -> float:
    bins = _searched_bins(window, views)
    frequencies_hz = window.welch.frequencies_hz[bins]
    if window.settings.estimator == "periodogram":
        any_alphas = np.ones(len(frequencies_hz))  # the thresholds are not used
        coupling = estimate_coupling(window, [views] * len(frequencies_hz), frequencies_hz, any_alphas, intervals=False)
        heights = coupling.coherency
    else:
        heights = _welch_coherence(window, views, bins)
    return float(frequencies_hz[np.argmax(heights)])


def _welch_coherence(window: AnalysisWindow, views: PairViews, bins: slice) -> np.ndarray:
    """(bins,): the squared coherency, with the given sensors taken out."""
    are_single_channels = len(views.a.axis) == len(views.b.axis) == 1
    if are_single_channels and not views.given and (views.a.valid == views.b.valid).all():
        # The common case of a muscle and an electrode is read straight from the running sums.
        sums = window.spectra.sums()[bins]
        (a,) = views.a.sensor.columns
        (b,) = views.b.sensor.columns
        cross = sums[:, a, b]
        power_product = (sums[:, a, a] * sums[:, b, b]).real
    else:
        spectra = partial_spectra(window.cross_spectra(views.members)[bins])  # (bins, 2, 2)
        cross = spectra[:, 0, 1]
        power_product = spectra[:, 0, 0].real * spectra[:, 1, 1].real
    return np.abs(cross) ** 2 / np.maximum(power_product, 1e-300)


# The verdict


def _test_level(window: AnalysisWindow, views: PairViews, at_tremor: bool) -> float:
    """Alpha; with a Šidák correction over the band's bins if the pair was read at the most coherent of them."""
    if at_tremor or window.settings.significance == "classical":
        return window.settings.alpha
    bins = _searched_bins(window, views)
    return simultaneous_level(window.settings.alpha, bins.stop - bins.start)


def _judge(window: AnalysisWindow, readings: list[_Reading]) -> dict[int, PairResult]:
    """The results of these pairs, by their place."""
    frequencies_hz = np.array([reading.frequency_hz for reading in readings])
    alphas = np.array([_test_level(window, reading.views, reading.at_tremor) for reading in readings])
    coupling = estimate_coupling(window, [reading.views for reading in readings], frequencies_hz, alphas)
    return {reading.place: _judged_result(reading, coupling, index) for index, reading in enumerate(readings)}


def _judged_result(reading: _Reading, coupling: Coupling, index: int) -> PairResult:
    coherency = coupling.coherency.item(index)
    threshold = coupling.threshold.item(index)
    phase_rad = coupling.phase_rad.item(index)
    phase_error_rad = coupling.phase_error_rad.item(index)
    return PairResult(
        a=reading.views.a.sensor.name,
        b=reading.views.b.sensor.name,
        given=_given_names(reading.views),
        frequency_hz=coupling.frequency_hz.item(index),
        coherency=coherency,
        coherency_ci=(coupling.coherency_low.item(index), coupling.coherency_high.item(index)),
        coherence=coherency**2,
        threshold=threshold,
        significant=coherency > threshold,
        dof=coupling.dof.item(index),
        segments=reading.segments,
        phase_rad=phase_rad,
        phase_ci_rad=(phase_rad - phase_error_rad, phase_rad + phase_error_rad),
        at_tremor=reading.at_tremor,
    )
