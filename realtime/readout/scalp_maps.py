"""Coherency between a muscle and every located EEG electrode, at the tremor frequency and at twice it."""

from collections.abc import Sequence

import numpy as np

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.pairs import couple, enough_segments, tremor_frequency
from realtime.results import EegResult, MapResult
from realtime.spectra.analysis_window import AnalysisWindow, SensorView
from tremormath.coupling.coherence import simultaneous_level

_MOST_MUSCLES = 4
_MIDLINE = 0.05


def read_eeg(window: AnalysisWindow) -> tuple[EegResult | None, tuple[MapResult, ...]]:
    montage, views = window.layout.montage, window.views
    if not montage.electrodes:
        return None, ()
    muscles = [view for view in views.values() if view.sensor.kind in MUSCLE_KINDS and not view.withheld]
    electrodes = [views[name] for name in montage.places if not views[name].withheld]
    trembling = [(view, hz) for view in muscles if (hz := _frequency_for(window, view))]
    clearest = sorted(trembling, key=lambda entry: -(entry[0].rhythm.ratio if entry[0].rhythm else 0))[:_MOST_MUSCLES]
    maps = [
        found
        for view, hz in trembling
        if (view, hz) in clearest
        for harmonic in (1, 2)
        if (found := _map(window, view, electrodes, hz, harmonic))
    ]
    left_out = tuple(s.name for s, good in zip(montage.members, window.good_electrodes, strict=True) if not good)
    missing = None if maps else _missing(window, bool(muscles), bool(trembling))
    return EegResult(
        reference=montage.reference, located=len(montage.places), left_out=left_out, no_map=missing
    ), tuple(maps)


def _missing(window: AnalysisWindow, has_muscle: bool, has_tremor: bool) -> str:
    needs = []
    if not window.layout.montage.places:
        needs.append("electrodes with 10-10 labels, or a file of their places (--positions)")
    if not any(sensor.kind in MUSCLE_KINDS for sensor in window.layout.sensors):
        needs.append("an EMG channel (name one with --channel NAME=emg)")
    elif has_muscle and not has_tremor:
        needs.append("a tremor in the EMG or the movement")
    return f"A map needs {' and '.join(needs or ['more clean signal from the EMG and the EEG'])}."


def _frequency_for(window: AnalysisWindow, muscle: SensorView) -> float | None:
    if muscle.rhythm:
        return muscle.rhythm.frequency_hz
    moving = [
        v for v in window.views.values() if v.sensor.kind in MOTION_KINDS and not across_sides(v.sensor, muscle.sensor)
    ]
    return tremor_frequency(window, (muscle, *moving))


def _map(
    window: AnalysisWindow, muscle: SensorView, electrodes: Sequence[SensorView], tremor_hz: float, harmonic: int
) -> MapResult | None:
    frequency_hz = harmonic * tremor_hz
    pairs = [(muscle, view) for view in electrodes if frequency_hz <= window.top_hz((muscle, view))]
    pairs = [pair for pair, enough in zip(pairs, enough_segments(window, pairs)[1], strict=True) if enough]
    if not pairs:
        return None
    alpha = simultaneous_level(window.settings.alpha, len(pairs))
    found = couple(window, pairs, np.full(len(pairs), frequency_hz), np.full(len(pairs), alpha), intervals=False)
    names = [view.sensor.name for _, view in pairs]
    top = names[int(np.argmax(found.coherency))]
    across = window.layout.montage.places[top][0]
    return MapResult(
        emg=muscle.sensor.name,
        harmonic=harmonic,
        frequency_hz=frequency_hz,
        coherency=dict(zip(names, found.coherency.tolist(), strict=True)),
        threshold=dict(zip(names, found.threshold.tolist(), strict=True)),
        significant=tuple(name for name, above in zip(names, found.coherency > found.threshold, strict=True) if above),
        maximum=top,
        maximum_side="midline" if abs(across) < _MIDLINE else "left" if across < 0 else "right",
    )
