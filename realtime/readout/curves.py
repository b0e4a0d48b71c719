"""Copies a window's spectra, coherencies and time courses out as arrays."""

from dataclasses import replace

import numpy as np

from realtime.curves import Curves, PairCurves, SpectrumCurve, TimeCourse
from realtime.readout.course import Course, course_of
from realtime.readout.pairs import pair_curves
from realtime.results import Result
from realtime.settings import TOP_HZ
from realtime.spectra.analysis_window import AnalysisWindow


def with_curves(window: AnalysisWindow, result: Result) -> Result:
    """The window's result with its `curves`."""
    curves = Curves(spectra={}, pairs={}, time_courses={})
    for name, view in window.views.items():
        if not view.withheld:
            frequency_hz = window.welch.frequencies_hz[: len(view.spectrum)]
            curves.spectra[name] = SpectrumCurve(frequency_hz=frequency_hz.copy(), density=view.spectrum.copy())
        course = course_of(window, view)
        if course:
            curves.time_courses[name] = _time_course(course)
    for pair in result.pairs:
        coupling = pair_curves(window, pair, TOP_HZ)
        if coupling:
            curves.pairs[pair.a, pair.b] = PairCurves(
                frequency_hz=coupling.frequency_hz,
                coherency=coupling.coherency,
                threshold=coupling.threshold,
                phase_rad=coupling.phase_rad,
            )
    return replace(result, curves=curves)


def _time_course(course: Course) -> TimeCourse:
    presence = course.presence
    unknown = np.full(len(course.rms), np.nan)
    return TimeCourse(
        time_s=course.moments.times_s,
        tremor=np.where(presence.covered, np.nan, presence.seen),
        frequency_hz=presence.frequency_hz,
        rms=course.rms,
        displacement_mm=unknown if course.displacement_mm is None else course.displacement_mm,
    )
