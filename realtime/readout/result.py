"""From a window to the result object."""

import math
from collections import defaultdict

import numpy as np

from acquire.errors import listing
from acquire.events import MOTION_KINDS
from realtime.conditioning.quality import REMEDIES, fault_names
from realtime.conditioning.resample import top_frequency_hz
from realtime.readout.pairs import TOO_FEW_SEGMENTS, read_pairs
from realtime.readout.partial_graph import read_graph
from realtime.readout.scalp_maps import read_eeg
from realtime.results import Interval, Result, SensorResult, StreamResult
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import FILLING, AnalysisWindow, SensorView
from tremormath.rhythm.clinical import half_width_power, stability_index
from tremormath.rhythm.harmonics import BAND_OFFSETS_HZ, CUT_OFF, CUT_OFF_UNITS, band_centres_hz, harmonic_powers
from tremormath.rhythm.peaks import band_power, peak_to_peak
from tremormath.spectra.peak_frequency import reweighted


def read_result(window: AnalysisWindow, *, file: str | None = None, simulated: bool = False) -> Result:
    pairs = read_pairs(window, window.layout.pairs, window.layout.given)
    (eeg, maps), graph = read_eeg(window), read_graph(window)
    partial = [pair for pair in (*pairs, *(graph.partial if graph else ())) if pair.given]
    refused = [
        f"Partial coherence is withheld: {p.withheld}." for p in partial if p.withheld not in (None, TOO_FEW_SEGMENTS)
    ]
    return Result(
        file=file,
        start_s=window.start_s,
        stop_s=window.stop_s,
        sensors={name: _sensor(window, view) for name, view in window.views.items()},
        pairs=tuple(pairs),
        streams={name: _stream(window, name) for name in window.layout.pipelines},
        warnings=tuple(dict.fromkeys(_warnings(window) + refused[:1])),
        simulated=simulated,
        eeg=eeg,
        maps=maps,
        graph=graph,
    )


def _sensor(window: AnalysisWindow, view: SensorView) -> SensorResult:
    sensor = view.sensor
    stalled = window.layout.pipelines[sensor.stream].state == "stalled"
    quality = "stalled" if stalled else (*fault_names(view.faults), "ok")[0]
    units = window.layout.pipelines[sensor.stream].channels[window.layout.own_columns(sensor)[0]].motor_units
    if view.rhythm is None:
        tremor = None if view.withheld else False
        return SensorResult(
            kind=sensor.kind,
            unit=sensor.unit,
            side=sensor.side,
            quality=quality,
            tremor=tremor,
            withheld=view.withheld,
            motor_units=units,
        )
    frequency_hz, error_hz = view.rhythm.frequency_hz, view.error_hz or 0.0
    rms = math.sqrt(band_power(view.spectrum, window.welch.bin_hz, frequency_hz - 1, frequency_hz + 1))
    measured, stiffness = (sensor.kind, sensor.unit), window.settings.stiffness_n_mm
    displacement_mm = 1000 * peak_to_peak(rms, frequency_hz, 2) if measured == ("acc", "m/s^2") else None
    if stiffness and measured == ("force", "N"):
        displacement_mm = peak_to_peak(rms, frequency_hz, 0) / stiffness
    h2_h1, h2_h1_ci = harmonic_ratio(window, view, frequency_hz)
    return SensorResult(
        kind=sensor.kind,
        unit=sensor.unit,
        side=sensor.side,
        quality=quality,
        tremor=True,
        frequency_hz=frequency_hz,
        frequency_ci_hz=(frequency_hz - error_hz, frequency_hz + error_hz),
        rms=rms,
        displacement_mm=displacement_mm,
        displacement_rms_mm=displacement_mm and displacement_mm / math.sqrt(8),
        half_width_power=half_width_power(view.spectrum, window.welch.bin_hz, frequency_hz),
        stability_index=stability_index(window.signal(view), ANALYSIS_HZ, frequency_hz)
        if sensor.kind in MOTION_KINDS
        else None,
        h2_h1=h2_h1,
        h2_h1_ci=h2_h1_ci,
        h2_h1_cut_off=CUT_OFF if (units or 0) >= CUT_OFF_UNITS else None,
        motor_units=units,
        rotation_deg=peak_to_peak(rms, frequency_hz, 1) if measured == ("gyro", "deg/s") else None,
    )


def harmonic_ratio(window: AnalysisWindow, view: SensorView, tremor_hz: float) -> tuple[float | None, Interval | None]:
    """None if the sensor does not reach beyond the second harmonic, or if the baseline would run into the first."""
    at_hz = (band_centres_hz(tremor_hz)[:, None] + BAND_OFFSETS_HZ).ravel()
    if at_hz.max() > window.top_hz([view]) or tremor_hz < 2.5:
        return None, None
    bins, weights = window.welch.between_bins(at_hz)
    nearby = window.spectra.transforms[np.array(view.sensor.columns)[:, None, None], bins]
    between = (weights[:, None].astype(np.complex64) @ nearby)[:, :, 0]
    powers = harmonic_powers(
        (between.real**2 + between.imag**2).sum(axis=0).T.reshape(-1, 4, len(BAND_OFFSETS_HZ)).mean(axis=-1)
    )
    first, second = view.valid @ powers
    ratio = float(second / first)
    resampled, factor = reweighted(
        powers @ [[-ratio], [1.0]] * view.valid.sum() / first,
        view.valid.astype(float),
        window.welch.span,
        window.spectra.capacity,
    )
    error = factor * float(resampled.std())
    return max(ratio, 0.0), (max(ratio - error, 0.0), max(ratio + error, 0.0))


def _stream(window: AnalysisWindow, name: str) -> StreamResult:
    pipeline, health = window.layout.pipelines[name], window.health[name]
    # A stream that has ended in the source still counts as live for the hops that lead up to its end.
    early = pipeline.state == "ended" and window.spectra.slides and window.stop_s < pipeline.end_s - 1e-3
    return StreamResult(
        state="live" if early else pipeline.state,
        samples=health.samples,
        lost=health.lost,
        rate_hz=health.rate_hz and round(health.rate_hz, 3),
        faults={c.name: fault_names(f) for c, f in zip(pipeline.channels, health.faults.tolist(), strict=True) if f},
    )


def _warnings(window: AnalysisWindow) -> list[str]:
    warnings = [*window.notices, *window.layout.unresolved, *filter(None, [window.layout.montage.note])]
    if window.settings.significance == "classical":
        warnings.append("The classical line is in use: it calls far more than its share of unrelated tremors coherent.")
    for name, pipeline in window.layout.pipelines.items():
        warnings += [*pipeline.notes, *pipeline.unusable.values()]
        if pipeline.state == "stalled":
            warnings.append(f'Stream "{name}" has stalled; its numbers are stale.')
        if pipeline.rate_hz and top_frequency_hz(pipeline.rate_hz) < window.settings.band_hz[1]:
            warnings.append(
                f'Stream "{name}" is sampled at {pipeline.rate_hz:g} Hz: it cannot show anything above '
                f"{pipeline.rate_hz / 2:g} Hz, and a faster tremor would appear at a false, lower frequency."
            )
    affected = defaultdict(list)
    for name, view in window.views.items():
        for fault in fault_names(view.faults):
            affected[REMEDIES[fault]].append(name)
        if view.withheld == FILLING and not window.spectra.slides:
            affected["too little clean signal to judge"].append(name)
    return warnings + [f"{listing(names, 8)}: {text}." for text, names in affected.items()]
