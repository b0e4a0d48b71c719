"""What a report draws of one condition, copied out of its window."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from acquire.channels.sensors import Sensor, across_sides
from acquire.events import MUSCLE_KINDS
from acquire.recordings.spans import Span, shared
from realtime.curves import SpectrumCurve, TimeCourse
from realtime.display.panels.scalp_map import flat_places
from realtime.display.review.raw_axes import RawAxis, raw_axes
from realtime.readout.curves import with_curves
from realtime.readout.fits import PairData, pair_data, why_no_fit
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.rhythm.moments import STEP_S
from tremorscope.analysis.conditions.measured import MeasuredCondition
from tremorscope.reporting.limbs import Limb

EXCERPT_S = 3.0
_MOST_MUSCLES = 2


class Trace(NamedTuple):
    """One sensor within an excerpt."""

    sensor: Sensor
    conditioned: np.ndarray
    """(samples,): along its principal axis. Those of raw EMG are its envelope."""
    raw: RawAxis | None
    """Where the recording holds it, if it is raw EMG."""


class Excerpt(NamedTuple):
    """A typical stretch of a limb: its muscles, and then its movement."""

    span: Span
    traces: list[Trace]


@dataclass(frozen=True, eq=False)
class Plotted:
    """Withheld sensors are absent."""

    spectra: dict[str, SpectrumCurve] = field(default_factory=dict)
    courses: dict[str, TimeCourse] = field(default_factory=dict)
    """Both by the sensor's name."""
    excerpts: dict[str, Excerpt] = field(default_factory=dict)
    pairs: dict[str, PairData] = field(default_factory=dict)
    """Of the muscle with the lead. Both by the limb's label."""
    electrode_places: dict[str, complex] = field(default_factory=dict)
    """Where each located EEG electrode lies on a flat map of the scalp, as x + iy."""


def plotted_of(window: AnalysisWindow, condition: MeasuredCondition, limbs: list[Limb]) -> Plotted:
    """From the condition's own window."""
    judged = {name for name, sensor in condition.result.sensors.items() if not sensor.withheld}
    curves = with_curves(window, replace(condition.result, pairs=())).curves
    assert curves
    plotted = Plotted(
        spectra={name: each for name, each in curves.spectra.items() if name in judged},
        courses={name: each for name, each in curves.time_courses.items() if name in judged},
        electrode_places=flat_places(window),
    )
    for limb in limbs:
        sensors = [sensor for sensor in _traced(window, limb) if sensor.name in judged]
        if sensors:
            span = _typical_span(condition, sensors, plotted.courses.get(sensors[-1].name))
            plotted.excerpts[limb.label] = Excerpt(span, [_trace(window, sensor, span) for sensor in sensors])
        if limb.muscle_with_lead and not why_no_fit(limb.muscle_with_lead):
            plotted.pairs[limb.label] = pair_data(window, limb.muscle_with_lead)
    return plotted


def _traced(window: AnalysisWindow, limb: Limb) -> list[Sensor]:
    """The antagonists, or else the limb's muscle and the next of its side; and then the lead."""
    if limb.antagonists:
        muscles = [window.views[name].sensor for name in (limb.antagonists.a, limb.antagonists.b)]
    else:
        others = [
            each for each in window.layout.sensors if each.kind in MUSCLE_KINDS and not across_sides(each, limb.lead)
        ]
        muscles = list(dict.fromkeys([limb.muscle, *others] if limb.muscle else others))[:_MOST_MUSCLES]
    return list(dict.fromkeys([*muscles, limb.lead]))


def _typical_span(condition: MeasuredCondition, sensors: list[Sensor], course: TimeCourse | None) -> Span:
    """Where all the sensors are usable and the tremor stays nearest to its usual RMS; without one, in the middle."""
    usable = condition.usable[sensors[-1].name]
    for sensor in sensors[:-1]:
        usable = shared(usable, condition.usable[sensor.name]) or usable
    longest = max(usable, key=lambda span: span.length_s)
    reach_s = min(EXCERPT_S, longest.length_s) / 2
    middle_s = longest.middle_s
    if course is not None:
        fits = np.zeros(len(course.time_s), bool)
        for span in usable:
            fits |= (course.time_s >= span.start_s + reach_s) & (course.time_s <= span.stop_s - reach_s)
        candidates = np.flatnonzero(fits & np.isfinite(course.rms))
        if len(candidates):
            from_usual = np.abs(np.nan_to_num(course.rms) - np.sqrt(np.nanmean(course.rms**2)))
            throughout = uniform_filter1d(from_usual, round(EXCERPT_S / STEP_S))
            middle_s = float(course.time_s[candidates[np.argmin(throughout[candidates])]])
    return Span(middle_s - reach_s, middle_s + reach_s)


def _trace(window: AnalysisWindow, sensor: Sensor, span: Span) -> Trace:
    conditioned = window.signal(window.views[sensor.name])[window.rows_within(span)].copy()
    is_raw_emg = sensor.kind == "emg" and not window.layout.is_derived(sensor)
    return Trace(sensor, conditioned, raw_axes(window.layout, sensor)[0] if is_raw_emg else None)
