"""One sensor's result: what it is, whether it shows a tremor, and the measures of that tremor.

To add a measure, give `SensorResult` a field for it and fill that in `_with_measures`.
"""

import math
from dataclasses import replace

from acquire.channels.sensors import Sensor
from acquire.events import MOTION_KINDS
from realtime.conditioning.faults import fault_names
from realtime.results import SensorResult
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView, peak_band_hz
from tremormath.rhythm.clinical import half_width_power, stability_index
from tremormath.rhythm.harmonics import CUT_OFF, CUT_OFF_MOTOR_UNITS
from tremormath.rhythm.peaks import band_power, peak_to_peak

_MM_PER_M = 1000
_PEAK_TO_PEAK_PER_RMS = math.sqrt(8)
"""Of a sine."""


def read_sensor(window: AnalysisWindow, view: SensorView) -> SensorResult:
    """The sensor's result. It has measures only if it has a rhythm."""
    sensor = view.sensor
    result = SensorResult(
        kind=sensor.kind,
        unit=sensor.unit,
        side=sensor.side,
        quality=_quality(window, view),
        tremor=None if view.withheld else view.rhythm is not None,
        motor_units=window.layout.first_channel(sensor).motor_units,
        withheld=view.withheld,
    )
    if view.rhythm is None:
        return result
    return _with_measures(result, window, view, view.rhythm.frequency_hz)


def _with_measures(result: SensorResult, window: AnalysisWindow, view: SensorView, frequency_hz: float) -> SensorResult:
    """The result with every measure of the sensor's rhythm."""
    bin_hz = window.welch.bin_hz
    error_hz = view.error_hz or 0.0
    rms = math.sqrt(band_power(view.spectrum, bin_hz, *peak_band_hz(frequency_hz)))
    displacement_mm = _displacement_mm(view.sensor, rms, frequency_hz, window.settings.stiffness_n_mm)
    harmonics = view.harmonic_ratio
    return replace(
        result,
        frequency_hz=frequency_hz,
        frequency_ci_hz=(frequency_hz - error_hz, frequency_hz + error_hz),
        rms=rms,
        displacement_mm=displacement_mm,
        displacement_rms_mm=None if displacement_mm is None else displacement_mm / _PEAK_TO_PEAK_PER_RMS,
        rotation_deg=_rotation_deg(view.sensor, rms, frequency_hz),
        half_width_power=half_width_power(view.spectrum, bin_hz, frequency_hz),
        stability_index=_stability_index(window, view, frequency_hz),
        h2_h1=harmonics.value if harmonics else None,
        h2_h1_ci=(harmonics.low, harmonics.high) if harmonics else None,
        h2_h1_cut_off=CUT_OFF if (result.motor_units or 0) >= CUT_OFF_MOTOR_UNITS else None,
    )


def _quality(window: AnalysisWindow, view: SensorView) -> str:
    """`stalled`, or the name of the gravest fault, or `ok`."""
    if window.layout.pipelines[view.sensor.stream].state == "stalled":
        return "stalled"
    faults = fault_names(view.faults)
    return faults[0] if faults else "ok"


def _displacement_mm(sensor: Sensor, rms: float, frequency_hz: float, stiffness_n_mm: float | None) -> float | None:
    """From peak to peak: an acceleration integrated twice, or a force over the stiffness of its spring."""
    if sensor.kind == "acc" and sensor.unit == "m/s^2":
        return _MM_PER_M * peak_to_peak(rms, frequency_hz, integrations=2)
    if sensor.kind == "force" and sensor.unit == "N" and stiffness_n_mm:
        return peak_to_peak(rms, frequency_hz, integrations=0) / stiffness_n_mm
    return None


def _rotation_deg(sensor: Sensor, rms: float, frequency_hz: float) -> float | None:
    """From peak to peak: an angular velocity integrated once."""
    if sensor.kind == "gyro" and sensor.unit == "deg/s":
        return peak_to_peak(rms, frequency_hz, integrations=1)
    return None


def _stability_index(window: AnalysisWindow, view: SensorView, frequency_hz: float) -> float | None:
    if view.sensor.kind not in MOTION_KINDS:
        return None
    return stability_index(window.signal(view), ANALYSIS_HZ, frequency_hz)
