"""Coherency between a muscle and every located EEG electrode, at the tremor and twice that, or in a band."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from acquire.channels.sensors import across_sides
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.coupling import PairViews, shared_segments
from realtime.readout.pair_frequency import searched_bins, tremor_frequency, welch_coherence
from realtime.readout.verdicts import TOO_FEW_SEGMENTS, judge
from realtime.results import EegResult, MapResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.coupling.coherence import LEAST_DOF

_MOST_MUSCLES = 4
"""An electrode grid would otherwise give two maps for each of its channels."""
_HARMONICS = (1, 2)
_SMOOTHING_HZ = 4.0
"""Among thousands of bins and electrodes, chance has the highest single one. A coupling is about this broad."""
_MIDLINE = 0.05
"""An electrode nearer than this share of the head's radius to the midline is on neither side."""


class _TremblingMuscle(NamedTuple):
    """A muscle, and the frequency at which it is mapped."""

    view: SensorView
    tremor_hz: float


class _Peak(NamedTuple):
    """Where a muscle is most coherent with the scalp."""

    muscle: SensorView
    frequency_hz: float
    coherence: float
    """Smoothed over `_SMOOTHING_HZ`."""
    bin_count: int
    """How many frequencies were searched."""


def read_eeg(window: AnalysisWindow) -> tuple[EegResult | None, tuple[MapResult, ...]]:
    """How the EEG was treated, or None if there is none; and the maps of the muscles with the clearest tremor."""
    montage = window.layout.montage
    if not montage.electrodes:
        return None, ()
    muscles = [view for view in window.views.values() if view.sensor.kind in MUSCLE_KINDS and not view.withheld]
    electrodes = [window.views[name] for name in montage.places if not window.views[name].withheld]
    if window.settings.coherence_band_hz:
        maps = _searched_maps(window, muscles, electrodes)
        lacks_tremor = False
    else:
        trembling = _trembling(window, muscles)
        maps = _tremor_maps(window, trembling, electrodes)
        lacks_tremor = bool(muscles) and not trembling

    members = zip(montage.members, window.good_electrodes, strict=True)
    eeg = EegResult(
        reference=montage.reference,
        located=len(montage.places),
        left_out=tuple(sensor.name for sensor, is_good in members if not is_good),
        no_map=None if maps else _why_no_map(window, lacks_tremor),
    )
    return eeg, tuple(maps)


def _tremor_maps(
    window: AnalysisWindow, muscles: list[_TremblingMuscle], electrodes: list[SensorView]
) -> list[MapResult]:
    maps = [
        _read_map(window, muscle.view, electrodes, harmonic * muscle.tremor_hz, harmonic=harmonic)
        for muscle in _clearest(muscles)
        for harmonic in _HARMONICS
    ]
    return [scalp_map for scalp_map in maps if scalp_map]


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


def _searched_maps(window: AnalysisWindow, muscles: list[SensorView], electrodes: list[SensorView]) -> list[MapResult]:
    """For the few muscles that are most coherent with any electrode in the band for coherence, the map there."""
    every_peak = [_highest_peak(window, muscle, electrodes) for muscle in muscles]
    peaks = [peak for peak in every_peak if peak]
    chosen = sorted(peaks, key=lambda peak: peak.coherence, reverse=True)[:_MOST_MUSCLES]
    searched_muscles = len(peaks) if len(peaks) > _MOST_MUSCLES else 1
    maps = [
        _read_map(window, peak.muscle, electrodes, peak.frequency_hz, searched=peak.bin_count * searched_muscles)
        for peak in peaks
        if peak in chosen
    ]
    return [replace(scalp_map, at_tremor=False) for scalp_map in maps if scalp_map]


def _highest_peak(window: AnalysisWindow, muscle: SensorView, electrodes: list[SensorView]) -> _Peak | None:
    """Where the muscle is most coherent with any electrode. None if no electrode shares the band with it."""
    low_hz = window.settings.coherence_bins.start * window.welch.bin_hz
    odd_width = round(_SMOOTHING_HZ / window.welch.bin_hz) | 1
    peaks = []
    for pair in _usable_pairs(window, muscle, electrodes, low_hz):
        bins = searched_bins(window, pair)
        coherence = welch_coherence(window, pair, bins)
        smoothed = ndimage.uniform_filter1d(coherence, odd_width, mode="constant")
        # The smoothed curve says which hill is the highest, and the bins on that hill say where its top is.
        is_on_hill = np.abs(np.arange(len(smoothed)) - smoothed.argmax()) <= odd_width // 2
        top = bins.start + int(np.argmax(coherence * is_on_hill))
        peaks.append(_Peak(muscle, top * window.welch.bin_hz, float(smoothed.max()), len(smoothed)))
    return max(peaks, key=lambda peak: peak.coherence, default=None)


def _read_map(
    window: AnalysisWindow,
    muscle: SensorView,
    electrodes: Sequence[SensorView],
    frequency_hz: float,
    *,
    harmonic: int = 1,
    searched: int = 1,
) -> MapResult | None:
    """One map, with a Šidák correction over its electrodes and the `searched` maps; None if none can be judged."""
    pairs = _usable_pairs(window, muscle, electrodes, frequency_hz)
    if not pairs:
        return None
    frequencies_hz = np.full(len(pairs), frequency_hz)
    test_counts = np.full(len(pairs), searched * len(pairs))
    coupling, every_verdict = judge(window, pairs, frequencies_hz, test_counts, intervals=False)

    coherency = {}
    verdicts = {}
    for pair, modulus, verdict in zip(pairs, coupling.coherency.tolist(), every_verdict, strict=True):
        if verdict.withheld != TOO_FEW_SEGMENTS:
            coherency[pair.b.sensor.name] = modulus
            verdicts[pair.b.sensor.name] = verdict
    if not verdicts:
        return None
    maximum = max(coherency, key=coherency.__getitem__)
    return MapResult(
        emg=muscle.sensor.name,
        harmonic=harmonic,
        frequency_hz=frequency_hz,
        coherency=coherency,
        threshold={name: verdict.threshold for name, verdict in verdicts.items()},
        significant=tuple(name for name, verdict in verdicts.items() if verdict.significant),
        maximum=maximum,
        maximum_side=_side_of(window.layout.montage.places[maximum]),
        p_value={name: verdict.p_value for name, verdict in verdicts.items()},
        too_steady=tuple(name for name, verdict in verdicts.items() if verdict.significant is None),
        confirmed=tuple(name for name, verdict in verdicts.items() if verdict.confirmed),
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
        needs.append("a tremor in the EMG or the movement (or --coherence-band)")
    if not needs:
        needs.append("more clean signal from the EMG and the EEG")
    return f"A map needs {' and '.join(needs)}."
