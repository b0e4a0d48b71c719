"""The warnings of a result: whatever was guessed, left out or found faulty, with what to do about it."""

import math
from collections import defaultdict
from collections.abc import Sequence

from acquire.channels.labels import kind_of
from acquire.channels.sensors import across_sides
from acquire.errors import listing
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.artefacts.names import REMEDIES as ARTEFACT_REMEDIES
from realtime.artefacts.names import Artefact, artefact_names
from realtime.conditioning.faults import REMEDIES, fault_names
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.resample import top_frequency_hz
from realtime.readout.pair_frequency import tremor_frequency
from realtime.readout.verdicts import TOO_FEW_SEGMENTS, TOO_STEADY
from realtime.results import PairResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from realtime.spectra.withholding import FILLING

_MOST_NAMED_SENSORS = 8
_NEAR_HARMONIC_HZ = 1.5


def read_warnings(window: AnalysisWindow, pairs: Sequence[PairResult]) -> tuple[str, ...]:
    """Each warning once: the sources' notices, then those about the settings, streams, sensors and these pairs."""
    warnings = [*window.notices, *_about_settings(window)]
    for pipeline in window.layout.pipelines.values():
        warnings += _about_stream(window, pipeline)
    warnings += _about_sensors(window)
    warnings += _about_missing_pairs(window)
    warnings += _about_harmonics(window, pairs)
    warnings += _about_partial_coherence(pairs)
    return tuple(dict.fromkeys(warnings))


def _about_settings(window: AnalysisWindow) -> list[str]:
    warnings = list(window.layout.unresolved)
    if window.layout.montage.note:
        warnings.append(window.layout.montage.note)
    if window.settings.significance == "classical":
        warnings.append("The classical line is in use: it calls far more than its share of unrelated tremors coherent.")
    return warnings


def _about_stream(window: AnalysisWindow, pipeline: StreamPipeline) -> list[str]:
    warnings = [*pipeline.notes, *pipeline.unusable.values()]
    if pipeline.state == "stalled":
        warnings.append(f'Stream "{pipeline.name}" has stalled; its numbers are stale.')
    _, band_top_hz = window.settings.band_hz
    if pipeline.rate_hz and top_frequency_hz(pipeline.rate_hz) < band_top_hz:
        warnings.append(
            f'Stream "{pipeline.name}" is sampled at {pipeline.rate_hz:g} Hz: it cannot show anything above '
            f"{pipeline.rate_hz / 2:g} Hz, and a faster tremor would appear at a false, lower frequency."
        )
    return warnings


def _about_sensors(window: AnalysisWindow) -> list[str]:
    """One warning for each kind of trouble, which names the sensors that have it."""
    names_by_trouble = defaultdict(list)
    for name, view in window.views.items():
        for fault in fault_names(view.faults):
            names_by_trouble[REMEDIES[fault]].append(name)
        for trouble in _artefact_troubles(window, view):
            names_by_trouble[trouble].append(name)
        if view.is_disturbed:
            names_by_trouble["a knock or a movement was left out of the frequency and size"].append(name)
        if view.withheld == FILLING and not window.spectra.slides:  # a sliding window may yet fill
            names_by_trouble["too little clean signal to judge"].append(name)
    return [f"{listing(names, _MOST_NAMED_SENSORS)}: {trouble}." for trouble, names in names_by_trouble.items()]


def _artefact_troubles(window: AnalysisWindow, view: SensorView) -> list[str]:
    troubles = [ARTEFACT_REMEDIES[name] for name in artefact_names(view.artefacts) if name in ARTEFACT_REMEDIES]
    pipeline = window.layout.pipelines[view.sensor.stream]
    rate_hz = pipeline.rate_hz
    if view.artefacts & Artefact.ROLE and not any(f'"{view.sensor.name}"' in note for note in pipeline.notes):
        troubles.append("for a while its samples contradicted its role; state that with --channel")
    if view.update_hz:
        troubles.append(
            f"each reading is repeated, and the true rate is {view.update_hz:.3g} Hz; it cannot show anything above "
            f"{view.update_hz / 2:.3g} Hz, and a faster tremor would appear at a false, lower frequency; "
            "raise the sensor's own rate"
        )
    if view.folded:
        troubles.append(
            f"sampling at {rate_hz:g} Hz folds the mains ({view.folded.mains_hz:g} Hz) to "
            f"{view.folded.frequency_hz:.2f} Hz, the very frequency of the rhythm there, which is not reported; "
            "remove the hum, or sample at another rate"
        )
    return troubles


def _about_missing_pairs(window: AnalysisWindow) -> list[str]:
    """Why no muscle is compared with a movement, if both may be there and the user has not chosen the pairs."""
    layout = window.layout
    muscles = [sensor for sensor in layout.sensors if sensor.kind in MUSCLE_KINDS]
    motion = [sensor for sensor in layout.sensors if sensor.kind in MOTION_KINDS]
    unknown = [sensor.name for sensor in layout.sensors if sensor.kind == "other" and not kind_of(sensor.name)]
    has_pair = any(a in muscles and b.kind in (*MOTION_KINDS, "other") for a, b in layout.pairs)
    if window.settings.pairs or has_pair or not muscles:
        return []
    opening = "No muscle is compared with a movement"
    if motion and all(across_sides(muscle, moved) for muscle in muscles for moved in motion):
        return [
            f"{opening}: the EMG is on the {muscles[0].side}, and the movement on the {motion[0].side}. "
            "Correct a side with --channel, or pass --pair."
        ]
    if motion:
        return [f"{opening}, since --given takes out one of each such pair. Give another sensor."]
    if unknown:
        names = listing(unknown, _MOST_NAMED_SENSORS)
        return [f"{opening}. If there is one among {names}, say so with --channel 'NAME=acc'."]
    return []


def _about_harmonics(window: AnalysisWindow, pairs: Sequence[PairResult]) -> list[str]:
    """A search in a band for coherence finds a tremor's harmonics as readily as a rhythm of that band."""
    if not window.settings.coherence_band_hz:
        return []
    names = []
    for pair in pairs:
        if not (pair.significant and pair.frequency_hz):
            continue
        tremor_hz = tremor_frequency(window, [window.views[pair.a], window.views[pair.b]])
        if tremor_hz and pair.frequency_hz > 1.5 * tremor_hz:
            from_harmonic_hz = math.remainder(pair.frequency_hz, tremor_hz)
            if abs(from_harmonic_hz) <= _NEAR_HARMONIC_HZ:
                names.append(f"{pair.a} – {pair.b}")
    if not names:
        return []
    return [f"{listing(names, _MOST_NAMED_SENSORS)}: coherent near a multiple of the tremor, so perhaps by a harmonic."]


def _about_partial_coherence(pairs: Sequence[PairResult]) -> list[str]:
    """The first reason, other than those of any pair, for which a partial coherence is withheld."""
    for pair in pairs:
        if pair.given and pair.withheld not in (None, TOO_FEW_SEGMENTS, TOO_STEADY):
            return [f"Partial coherence is withheld: {pair.withheld}."]
    return []
