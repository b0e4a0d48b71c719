"""Coherency between a muscle and every located EEG electrode, at the tremor frequency and at twice it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.coupling import PairViews, estimate_coupling, shared_segments
from realtime.readout.pairs import tremor_frequency
from realtime.results import EegResult, MapResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.confidence import simultaneous_level
from tremormath.coupling.coherence import LEAST_DOF

_MOST_MUSCLES = 4
"""An electrode grid would otherwise give two maps for each of its channels."""
_HARMONICS = (1, 2)
_MIDLINE = 0.05
"""An electrode nearer than this share of the head's radius to the midline is on neither side."""


class _TremblingMuscle(NamedTuple):
    """A muscle, and the frequency at which it is mapped."""

    view: SensorView
    tremor_hz: float


def read_eeg(window: AnalysisWindow) -> tuple[EegResult | None, tuple[MapResult, ...]]:
    """How the EEG was treated, or None if there is none; and the maps of the muscles with the clearest tremor."""
    montage = window.layout.montage
    if not montage.electrodes:
        return None, ()
    muscles = [view for view in window.views.values() if view.sensor.kind in MUSCLE_KINDS and not view.withheld]
    electrodes = [window.views[name] for name in montage.places if not window.views[name].withheld]
    trembling = _trembling(window, muscles)

    maps = []
    for muscle in _clearest(trembling):
        for harmonic in _HARMONICS:
            scalp_map = _read_map(window, muscle, electrodes, harmonic)
            if scalp_map:
                maps.append(scalp_map)

    members = zip(montage.members, window.good_electrodes, strict=True)
    eeg = EegResult(
        reference=montage.reference,
        located=len(montage.places),
        left_out=tuple(sensor.name for sensor, is_good in members if not is_good),
        no_map=None if maps else _why_no_map(window, lacks_tremor=bool(muscles) and not trembling),
    )
    return eeg, tuple(maps)


def _trembling(window: AnalysisWindow, muscles: list[SensorView]) -> list[_TremblingMuscle]:
    """The muscles that have a rhythm, or on whose side a sensor of movement has one."""
    trembling = []
    for muscle in muscles:
        tremor_hz = muscle.rhythm.frequency_hz if muscle.rhythm else _tremor_of_movement(window, muscle)
        if tremor_hz:
            trembling.append(_TremblingMuscle(muscle, tremor_hz))
    return trembling


def _tremor_of_movement(window: AnalysisWindow, muscle: SensorView) -> float | None:
    movements = [view for view in window.views.values() if view.sensor.kind in MOTION_KINDS]
    on_its_side = [view for view in movements if not across_sides(view.sensor, muscle.sensor)]
    return tremor_frequency(window, [muscle, *on_its_side])


def _clearest(muscles: list[_TremblingMuscle]) -> list[_TremblingMuscle]:
    """The few whose own rhythm stands highest over its background, in their original order."""

    def clarity(muscle: _TremblingMuscle) -> float:
        return muscle.view.rhythm.ratio if muscle.view.rhythm else 0.0

    chosen = sorted(muscles, key=clarity, reverse=True)[:_MOST_MUSCLES]
    return [muscle for muscle in muscles if muscle in chosen]


def _read_map(
    window: AnalysisWindow, muscle: _TremblingMuscle, electrodes: Sequence[SensorView], harmonic: int
) -> MapResult | None:
    """One map, with a Šidák correction over its electrodes; None if no electrode can be judged."""
    frequency_hz = harmonic * muscle.tremor_hz
    pairs = _usable_pairs(window, muscle.view, electrodes, frequency_hz)
    if not pairs:
        return None
    frequencies_hz = np.full(len(pairs), frequency_hz)
    alphas = np.full(len(pairs), simultaneous_level(window.settings.alpha, len(pairs)))
    coupling = estimate_coupling(window, pairs, frequencies_hz, alphas, intervals=False)

    names = [pair.b.sensor.name for pair in pairs]
    coherency = dict(zip(names, coupling.coherency.tolist(), strict=True))
    threshold = dict(zip(names, coupling.threshold.tolist(), strict=True))
    maximum = names[int(np.argmax(coupling.coherency))]
    return MapResult(
        emg=muscle.view.sensor.name,
        harmonic=harmonic,
        frequency_hz=frequency_hz,
        coherency=coherency,
        threshold=threshold,
        significant=tuple(name for name in names if coherency[name] > threshold[name]),
        maximum=maximum,
        maximum_side=_side_of(window.layout.montage.places[maximum]),
    )


def _usable_pairs(
    window: AnalysisWindow, muscle: SensorView, electrodes: Sequence[SensorView], frequency_hz: float
) -> list[PairViews]:
    """The muscle with each electrode, where both reach the frequency and they share enough segments."""
    pairs = [PairViews(muscle, view) for view in electrodes if frequency_hz <= window.top_hz((muscle, view))]
    if not pairs:
        return []
    dofs = window.welch.dof(shared_segments(pairs)).tolist()
    return [pair for pair, dof in zip(pairs, dofs, strict=True) if dof >= LEAST_DOF]


def _side_of(place: np.ndarray) -> str:
    to_the_right, _, _ = place
    if abs(to_the_right) < _MIDLINE:
        return "midline"
    return "left" if to_the_right < 0 else "right"


def _why_no_map(window: AnalysisWindow, lacks_tremor: bool) -> str:
    needs = []
    if not window.layout.montage.places:
        needs.append("electrodes with 10-10 labels, or a file of their places (--positions)")
    if not any(sensor.kind in MUSCLE_KINDS for sensor in window.layout.sensors):
        needs.append("an EMG channel (name one with --channel NAME=emg)")
    elif lacks_tremor:
        needs.append("a tremor in the EMG or the movement")
    if not needs:
        needs.append("more clean signal from the EMG and the EEG")
    return f"A map needs {' and '.join(needs)}."
