"""Chooses the sensors and pairs that stand for each limb in a report.

The choice goes by kind and side, never by what was measured. To take the most coherent of several muscles would be a
search, for which the pair's threshold is not corrected.
"""

from dataclasses import dataclass

import numpy as np

from acquire.channels.sensors import Sensor, across_sides, are_antagonists
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.fits import FittedPair, fit_pair, pair_data, why_no_fit
from realtime.results import PairResult, Result
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow

TRACE_S = 4.0
"""The length of the excerpt that is drawn of each signal."""
_KINDS_BY_PREFERENCE = ("acc", "force", "gyro", "spikes", "envelope", "emg", "other", "eeg")
_MOST_UNSIDED_LIMBS = 3

_ResultsByPair = dict[tuple[Sensor, Sensor], PairResult]


@dataclass(frozen=True, eq=False)
class Limb:
    """One row of the report in one condition: a leading sensor, with the muscle that goes with it."""

    label: str
    """`left` or `right`, or the name of a leading sensor that has no side."""
    lead: Sensor
    """The sensor whose tremor is reported: one of movement, where there is any."""
    muscle: Sensor | None
    """The muscle that is paired with `lead`, or `lead` itself if that is a muscle."""
    muscle_with_lead: PairResult | None
    antagonists: PairResult | None
    fitted: FittedPair | None
    """The models fitted to `muscle_with_lead`."""
    traces: dict[str, np.ndarray]
    """The middle `TRACE_S` of the lead and then of its muscle, as (samples,) by name. Withheld sensors are absent."""
    spectra: dict[str, np.ndarray]
    """The power spectra of the same sensors, each as (bins,)."""


def limbs_of(window: AnalysisWindow, result: Result) -> list[Limb]:
    """The limbs of an analysed window: the left, the right, and then a few sensors that have no side."""
    sensors = _sensors_by_preference(window)
    pairs = _results_by_pair(window, result)
    return [_limb(window, lead, sensors, pairs) for lead in _leading_sensors(sensors)]


def side_to_side_pair(window: AnalysisWindow, result: Result) -> PairResult | None:
    """The pair that compares left with right: the first of muscles, or else the first of any kind."""
    pairs = _results_by_pair(window, result)
    across = {(a, b): pair for (a, b), pair in pairs.items() if across_sides(a, b)}
    of_muscles = [pair for (a, _), pair in across.items() if a.kind in MUSCLE_KINDS]
    return next(iter(of_muscles or across.values()), None)


def _results_by_pair(window: AnalysisWindow, result: Result) -> _ResultsByPair:
    return dict(zip(window.layout.pairs, result.pairs, strict=True))


def _sensors_by_preference(window: AnalysisWindow) -> list[Sensor]:
    """By kind; and within a kind a derived sensor, such as a grid's mean, before those that it was made from.

    Within a kind, one that is withheld comes last: it may have been replaced by another device.
    """

    def rank(sensor: Sensor) -> tuple[int, bool, bool]:
        is_withheld = window.views[sensor.name].withheld is not None
        return _KINDS_BY_PREFERENCE.index(sensor.kind), is_withheld, not window.layout.is_derived(sensor)

    return sorted(window.layout.sensors, key=rank)


def _leading_sensors(sensors: list[Sensor]) -> list[Sensor]:
    """The first sensor of each side, and the first few without a side.

    Of those without a side only sensors of movement count, unless that would leave nothing to report.
    """
    leads = []
    for side in ("left", "right"):
        of_side = [sensor for sensor in sensors if sensor.side == side]
        leads += of_side[:1]
    unsided = [sensor for sensor in sensors if sensor.side is None]
    unsided_motion = [sensor for sensor in unsided if sensor.kind in MOTION_KINDS]
    if leads or unsided_motion:
        return leads + unsided_motion[:_MOST_UNSIDED_LIMBS]
    return unsided[:_MOST_UNSIDED_LIMBS]


def _limb(window: AnalysisWindow, lead: Sensor, sensors: list[Sensor], pairs: _ResultsByPair) -> Limb:
    partners = _partners_of(lead, pairs)
    paired_muscle = _paired_muscle(lead, [sensor for sensor in sensors if sensor in partners])
    muscle_with_lead = partners[paired_muscle] if paired_muscle else None
    fitted = None
    if muscle_with_lead and not why_no_fit(muscle_with_lead):
        fitted = fit_pair(pair_data(window, muscle_with_lead))

    views = [window.views[sensor.name] for sensor in (lead, paired_muscle) if sensor]
    usable_views = [view for view in views if not view.withheld]
    return Limb(
        label=lead.side or lead.name,
        lead=lead,
        muscle=lead if lead.kind in MUSCLE_KINDS else paired_muscle,
        muscle_with_lead=muscle_with_lead,
        antagonists=_antagonist_pair(lead, pairs),
        fitted=fitted,
        traces={view.sensor.name: _middle_excerpt(window.signal(view)) for view in usable_views},
        spectra={view.sensor.name: view.spectrum for view in usable_views},
    )


def _partners_of(lead: Sensor, pairs: _ResultsByPair) -> dict[Sensor, PairResult]:
    """The sensors that are paired with `lead` and are not of the opposite side, each with the pair's result."""
    partners = {}
    for (a, b), pair in pairs.items():
        if lead in (a, b) and not across_sides(a, b):
            partner = a if b == lead else b
            partners[partner] = pair
    return partners


def _paired_muscle(lead: Sensor, partners: list[Sensor]) -> Sensor | None:
    """The first partner that is a muscle, or of unknown kind and so may be one. A lead that is a muscle needs none."""
    if lead.kind in MUSCLE_KINDS:
        return None
    return next((sensor for sensor in partners if sensor.kind in (*MUSCLE_KINDS, "other")), None)


def _antagonist_pair(lead: Sensor, pairs: _ResultsByPair) -> PairResult | None:
    """The first pair of antagonists that is on the lead's side, or on none."""
    for (a, b), pair in pairs.items():
        if are_antagonists(a, b) and a.side in (lead.side, None):
            return pair
    return None


def _middle_excerpt(samples: np.ndarray) -> np.ndarray:
    """The middle `TRACE_S`, copied so that the whole signal need not be kept."""
    half_length = round(TRACE_S * ANALYSIS_HZ / 2)
    middle = len(samples) // 2
    return samples[max(0, middle - half_length) : middle + half_length].copy()
