"""One sensor's result: what it is, whether it shows a tremor, and the measures of that tremor.

To add a measure of the window's rhythm, give `SensorResult` a field for it and fill that in `_with_measures`.
"""

from dataclasses import replace

import numpy as np

from acquire.events import MOTION_KINDS
from realtime.artefacts.names import Artefact, artefact_names
from realtime.conditioning.faults import fault_names
from realtime.readout.course import Course, course_of
from realtime.readout.sizes import PEAK_TO_PEAK_PER_RMS, is_above_normal, mm_per_rms, rotation_deg
from realtime.results import NowResult, PeakResult, SensorResult
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_rhythms import MeasuredRhythm
from realtime.spectra.sensor_view import SensorView
from tremormath.emg.bursts import LEAST_BURSTS
from tremormath.rhythm.clinical import half_width_power, stability_index
from tremormath.rhythm.harmonics import CUT_OFF, CUT_OFF_MOTOR_UNITS

_LARGEST_PER_USUAL = 2.0
"""A rhythm that merely waxes and wanes seldom has this many times its usual RMS for 3 s."""


def read_sensor(window: AnalysisWindow, view: SensorView) -> SensorResult:
    """The sensor's result. A sensor that is withheld has no measures."""
    sensor = view.sensor
    result = SensorResult(
        kind=sensor.kind,
        unit=sensor.unit,
        side=sensor.side,
        quality=_quality(window, view),
        motor_units=window.layout.first_channel(sensor).motor_units,
        withheld=view.withheld,
        now=NowResult() if window.spectra.slides else None,
        artefacts=artefact_names(view.artefacts),
    )
    if view.withheld:
        return result

    peaks = [
        PeakResult(frequency_hz=each.frequency_hz, frequency_ci_hz=each.interval_hz, rms=each.rms)
        for each in view.rhythms
    ]
    result = replace(
        result, tremor=bool(peaks), band_rms=view.band_rms, peaks=tuple(peaks), burst_ms=_burst_ms(window, view)
    )
    course = course_of(window, view)
    if view.rhythm:
        result = _with_measures(result, window, view, view.rhythm, course)
    if course:
        result = _with_course(result, course)
    above_normal = is_above_normal(sensor.kind, view.trusted_unit, _judged_size(result, course))
    return replace(result, above_normal=above_normal)


def _judged_size(result: SensorResult, course: Course | None) -> float | None:
    """The RMS that is compared with a healthy hand's. Long stretches of a small rhythm do not hide a large one."""
    if course is None or result.active_rms is None:
        return result.rms
    return max(result.active_rms, (course.largest_rms() or 0.0) / _LARGEST_PER_USUAL)


def _with_measures(
    result: SensorResult, window: AnalysisWindow, view: SensorView, rhythm: MeasuredRhythm, course: Course | None
) -> SensorResult:
    """The result with every measure of the sensor's strongest rhythm."""
    displacement_mm = _displacement_mm(window, view, rhythm, course)
    harmonics = view.harmonic_ratio
    return replace(
        result,
        frequency_hz=rhythm.frequency_hz,
        frequency_ci_hz=rhythm.interval_hz,
        rms=rhythm.rms,
        displacement_mm=displacement_mm,
        displacement_rms_mm=None if displacement_mm is None else displacement_mm / PEAK_TO_PEAK_PER_RMS,
        rotation_deg=rotation_deg(result.kind, result.unit, rhythm.rms, rhythm.frequency_hz),
        half_width_power=half_width_power(view.spectrum, window.welch.bin_hz, rhythm.frequency_hz),
        stability_index=_stability_index(window, view, rhythm.frequency_hz),
        h2_h1=harmonics.value if harmonics else None,
        h2_h1_ci=(harmonics.low, harmonics.high) if harmonics else None,
        h2_h1_cut_off=CUT_OFF if (result.motor_units or 0) >= CUT_OFF_MOTOR_UNITS else None,
    )


def _with_course(result: SensorResult, course: Course) -> SensorResult:
    """The result with the tremor's episodes, and what it does now. A stalled sensor has no present."""
    if result.now is not None and result.quality != "stalled":
        result = replace(result, now=course.now())
    if course.presence.is_too_faint:
        return result
    return replace(
        result,
        time_share=course.time_share(),
        episodes=course.episodes(),
        active_rms=course.active_rms(),
        active_displacement_mm=course.active_displacement_mm(),
        largest_displacement_mm=course.largest_displacement_mm(),
    )


def _burst_ms(window: AnalysisWindow, view: SensorView) -> float | None:
    """The heart's beats would pass for bursts, so a sensor that has them gets no duration."""
    if view.sensor.kind != "emg" or view.artefacts & Artefact.HEARTBEAT:
        return None
    (column,) = window.layout.own_columns(view.sensor)
    log = window.layout.pipelines[view.sensor.stream].bursts
    durations_s = log.durations_s(column, window.start_s, window.stop_s)
    return 1000 * float(np.median(durations_s)) if len(durations_s) >= LEAST_BURSTS else None


def _quality(window: AnalysisWindow, view: SensorView) -> str:
    """`stalled`, or the name of the gravest fault, or `ok`."""
    if window.layout.pipelines[view.sensor.stream].state == "stalled":
        return "stalled"
    faults = fault_names(view.faults)
    return faults[0] if faults else "ok"


def _displacement_mm(
    window: AnalysisWindow, view: SensorView, rhythm: MeasuredRhythm, course: Course | None
) -> float | None:
    factor = mm_per_rms(view.sensor.kind, view.trusted_unit, rhythm.frequency_hz, window.settings.stiffness_n_mm)
    if factor is None:
        return None
    linear_share = course.linear_share(rhythm.frequency_hz) if course else 1.0
    return float(factor * rhythm.rms * linear_share)


def _stability_index(window: AnalysisWindow, view: SensorView, frequency_hz: float) -> float | None:
    if view.sensor.kind not in MOTION_KINDS:
        return None
    return stability_index(window.signal(view), ANALYSIS_HZ, frequency_hz)
