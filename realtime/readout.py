"""From a window to the result object."""

import math
from collections import defaultdict

from acquire.errors import listing
from realtime.graph import read_graph
from realtime.maps import read_eeg
from realtime.pairs import TOO_FEW_SEGMENTS, read_pairs
from realtime.quality import REMEDIES, fault_names
from realtime.resample import top_frequency_hz
from realtime.results import Result, SensorResult, StreamResult
from realtime.window import FILLING, SensorView, Window
from tremormath.peaks import band_power, peak_to_peak


def read(window: Window, *, file: str | None = None, simulated: bool = False) -> Result:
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
        streams={name: _stream(window, name) for name in window.layout.lanes},
        warnings=tuple(dict.fromkeys(_warnings(window) + refused[:1])),
        simulated=simulated,
        eeg=eeg,
        maps=maps,
        graph=graph,
    )


def _sensor(window: Window, view: SensorView) -> SensorResult:
    sensor = view.sensor
    stalled = window.layout.lanes[sensor.stream].state == "stalled"
    quality = "stalled" if stalled else (*fault_names(view.faults), "ok")[0]
    if view.rhythm is None:
        tremor = None if view.withheld else False
        return SensorResult(
            kind=sensor.kind,
            unit=sensor.unit,
            side=sensor.side,
            quality=quality,
            tremor=tremor,
            withheld=view.withheld,
        )
    frequency_hz, error_hz = view.rhythm.frequency_hz, view.error_hz or 0.0
    rms = math.sqrt(band_power(view.spectrum, window.welch.bin_hz, frequency_hz - 1, frequency_hz + 1))
    measured = (sensor.kind, sensor.unit)
    return SensorResult(
        kind=sensor.kind,
        unit=sensor.unit,
        side=sensor.side,
        quality=quality,
        tremor=True,
        frequency_hz=frequency_hz,
        frequency_ci_hz=(frequency_hz - error_hz, frequency_hz + error_hz),
        rms=rms,
        displacement_mm=1000 * peak_to_peak(rms, frequency_hz, 2) if measured == ("acc", "m/s^2") else None,
        rotation_deg=peak_to_peak(rms, frequency_hz, 1) if measured == ("gyro", "deg/s") else None,
    )


def _stream(window: Window, name: str) -> StreamResult:
    lane, health = window.layout.lanes[name], window.health[name]
    # A stream that has ended in the source still counts as live for the hops that lead up to its end.
    early = lane.state == "ended" and window.spectra.slides and window.stop_s < lane.end_s - 1e-3
    return StreamResult(
        state="live" if early else lane.state,
        samples=health.samples,
        lost=health.lost,
        rate_hz=health.rate_hz and round(health.rate_hz, 3),
        faults={c.name: fault_names(f) for c, f in zip(lane.channels, health.faults.tolist(), strict=True) if f},
    )


def _warnings(window: Window) -> list[str]:
    warnings = [*window.notices, *window.layout.unresolved, *filter(None, [window.layout.montage.note])]
    if window.settings.significance == "classical":
        warnings.append("The classical line is in use: it calls far more than its share of unrelated tremors coherent.")
    for name, lane in window.layout.lanes.items():
        warnings += [*lane.notes, *lane.unusable.values()]
        if lane.state == "stalled":
            warnings.append(f'Stream "{name}" has stalled; its numbers are stale.')
        if lane.rate_hz and top_frequency_hz(lane.rate_hz) < window.settings.band_hz[1]:
            warnings.append(
                f'Stream "{name}" is sampled at {lane.rate_hz:g} Hz: it cannot show anything above '
                f"{lane.rate_hz / 2:g} Hz, and a faster tremor would appear at a false, lower frequency."
            )
    affected = defaultdict(list)
    for name, view in window.views.items():
        for fault in fault_names(view.faults):
            affected[REMEDIES[fault]].append(name)
        if view.withheld == FILLING and not window.spectra.slides:
            affected["too little clean signal to judge"].append(name)
    return warnings + [f"{listing(names, 8)}: {text}." for text, names in affected.items()]
