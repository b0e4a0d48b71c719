"""The verdict on pairs of sensors: whether they can be judged, where they are read, and whether they are coherent."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.errors import listing
from realtime.conditioning.sensor_layout import Pair
from realtime.readout.coupling import (
    Coupling,
    PairViews,
    estimate_coupling,
    shared_segments,
)
from realtime.readout.pair_frequency import most_coherent_hz, searched_bins, tremor_of_pair
from realtime.readout.verdicts import TOO_FEW_SEGMENTS, Verdict, judge
from realtime.results import PairResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING
from tremormath.confidence import simultaneous_level
from tremormath.coupling.coherence import LEAST_DOF
from tremormath.coupling.partial import is_collinear

_TOO_SHORT_FOR_GIVEN = "each given sensor needs 1.25 s more of clean signal; give fewer, or take a longer window"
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

    A pair is read at `frequency_hz` if there is one, else at its tremor, else where it is most coherent. With a band
    for coherence in the settings, its tremor does not count.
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
        tremor_hz = frequency_hz or tremor_of_pair(window, views)
        read_at_hz = tremor_hz or most_coherent_hz(window, views)
        readings.append(_Reading(place, views, segment_counts[place], read_at_hz, at_tremor=bool(tremor_hz)))
    if readings:
        results |= _judge(window, readings)
    return [results[place] for place in range(len(pairs))]


def pair_curves(window: AnalysisWindow, pair: PairResult, top_hz: float) -> Coupling | None:
    """The pair at every bin above 0 Hz up to `top_hz`, and at the frequency of its verdict; None if it has none.

    The threshold is the verdict's across the peak at that frequency, and pointwise at the verdict's level elsewhere.
    """
    if pair.frequency_hz is None or pair.threshold is None:
        return None
    given = tuple(window.views[name] for name in pair.given)
    views = PairViews(window.views[pair.a], window.views[pair.b], given)
    test_count = _test_count(window, views, bool(pair.at_tremor))
    curves = coupling_curves(window, views, pair.frequency_hz, top_hz, test_count)
    return curves.decided_by(pair.frequency_hz, pair.threshold, window.welch.bin_hz)


def coupling_curves(
    window: AnalysisWindow, views: PairViews, frequency_hz: float, top_hz: float, test_count: int
) -> Coupling:
    """The same with the pointwise threshold throughout, under a Šidák correction for so many tests."""
    bins_hz = window.welch.frequencies_hz[1:]
    bins_hz = bins_hz[bins_hz <= min(top_hz, window.top_hz(views.members))]
    frequencies_hz = np.union1d(bins_hz, [frequency_hz])
    alphas = np.full(len(frequencies_hz), simultaneous_level(window.settings.alpha, test_count))
    return estimate_coupling(window, [views] * len(frequencies_hz), frequencies_hz, alphas)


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
    bins = searched_bins(window, views)
    if bins.start == bins.stop:
        return f"the coherence band lies above the {window.top_hz(views.members):g} Hz that these sensors reach"
    if not views.given:
        return None

    most_given = int((dof - LEAST_DOF) / _DOF_PER_GIVEN)
    if len(views.given) > most_given:
        if window.is_filling:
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
    matrix = window.cross_spectra(views.members)[searched_bins(window, views)]  # (bins, members, members)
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


# The verdict


def _test_count(window: AnalysisWindow, views: PairViews, at_tremor: bool) -> int:
    """Among how many frequencies the pair's own was chosen. The classical threshold makes no allowance for that."""
    if at_tremor or window.settings.significance == "classical":
        return 1
    bins = searched_bins(window, views)
    return bins.stop - bins.start


def _judge(window: AnalysisWindow, readings: list[_Reading]) -> dict[int, PairResult]:
    """The results of these pairs, by their place."""
    frequencies_hz = np.array([reading.frequency_hz for reading in readings])
    test_counts = np.array([_test_count(window, reading.views, reading.at_tremor) for reading in readings])
    coupling, verdicts = judge(window, [reading.views for reading in readings], frequencies_hz, test_counts)
    return {
        reading.place: _judged_result(window, reading, verdicts[index], coupling, index)
        for index, reading in enumerate(readings)
    }


def _judged_result(
    window: AnalysisWindow, reading: _Reading, verdict: Verdict, coupling: Coupling, index: int
) -> PairResult:
    if verdict.withheld == TOO_FEW_SEGMENTS:
        has_too_many_given = reading.views.given and not window.is_filling
        reason = _TOO_SHORT_FOR_GIVEN if has_too_many_given else TOO_FEW_SEGMENTS
        return _withheld_result(reading.views, reading.segments, reason)
    coherency = coupling.coherency.item(index)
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
        threshold=verdict.threshold,
        significant=verdict.significant,
        dof=verdict.dof,
        segments=reading.segments,
        phase_rad=phase_rad,
        phase_ci_rad=(phase_rad - phase_error_rad, phase_rad + phase_error_rad),
        at_tremor=reading.at_tremor,
        withheld=verdict.withheld,
        p_value=verdict.p_value,
        confirmed=verdict.confirmed,
    )
