"""Analyses a recording condition by condition, into the `Visit` that a report shows."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.events import MOTION_KINDS
from acquire.progress import Progress, ignore_progress, part_of
from acquire.recordings.base import Recording
from acquire.recordings.conditions import conditions_of
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from realtime.motor_units.grid import find_grid
from realtime.readout.fits import with_flatness
from realtime.readout.pairs import read_pairs
from realtime.readout.result import read_result
from realtime.readout.scalp_maps import read_eeg
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.conditions.measured import (
    Planned,
    measure_condition,
    plan_conditions,
    whole_recording,
)
from tremorscope.analysis.conditions.raising import measure_raising
from tremorscope.analysis.conditions.steps import GuessedStep
from tremorscope.analysis.conditions.tapping import Tapping, measure_tapping
from tremorscope.analysis.edited import with_stored_edits
from tremorscope.analysis.force import study_force
from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive
from tremorscope.analysis.motor_units.drive import analyze_drive
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.analysis.usable_time import pair_unless_short
from tremorscope.analysis.whole_window import whole_window
from tremorscope.reporting.limbs import limbs_of, side_to_side_pair
from tremorscope.reporting.model import AnalysedCondition, Visit
from tremorscope.reporting.plotted import plotted_of

_UNBROKEN_S = 0.1
_REST_BEFORE_S = 10.0
"""Of a rest that a posture follows without a break, so much is analysed with that posture for the latency."""


def open_visit(path: Path) -> Visit:
    """Study an examination's file under the settings that it was recorded with, and with any edits."""
    recording = with_stored_edits(open_file(path, ReadOptions()), [path])
    if not conditions_of(recording):
        raise TremorscopeError(f"no condition was done. The recording is {path}.")
    return study_visit(recording, recorded_settings(recording, {}))


def study_visit(recording: Recording, settings: Settings, progress: Progress = ignore_progress) -> Visit:
    """Analyse each condition, and also the motor units and the force if the sensors allow."""
    check_recording(recording, settings)
    planned, left_out = plan_conditions(recording, settings)
    return _study(Visit(recording, settings, left_out=left_out), planned, progress)


def as_one_condition(visit: Visit) -> Visit:
    """The same recording, studied whole."""
    return _study(Visit(visit.recording, visit.settings), [whole_recording(visit.recording)], ignore_progress)


def _study(visit: Visit, planned: list[Planned], progress: Progress) -> Visit:
    """Fill in a visit that has no conditions yet."""
    recording, settings = visit.recording, visit.settings
    recording_with_drive = _study_motor_units(visit)
    analysed = recording_with_drive or recording
    window_settings = replace(settings, decompose=recording_with_drive is not None)
    for done, own in enumerate(planned):
        _, start_s, stop_s = own.stretch
        window = whole_window(analysed, window_settings, start_s, stop_s, part_of(progress, done, len(planned)))
        condition = _analyse_condition(window, own, recording.simulated)
        if own.step.raise_at_s is not None:
            cue_s = start_s + own.step.raise_at_s if own.step.raise_at_s else None
            condition = _with_raisings(condition, window, cue_s, own.meant_s)
        elif done and _rises_from(planned[done - 1], own):
            from_s = max(planned[done - 1].stretch.start_s, start_s - _REST_BEFORE_S)
            both = whole_window(analysed, window_settings, from_s, stop_s)
            condition = _with_raisings(condition, both, start_s, start_s - from_s + own.meant_s)
        visit.conditions.append(condition)

    sensors = visit.conditions[0].result.sensors.values()
    if any(sensor.kind == "force" for sensor in sensors):
        with suppress(TremorscopeError):  # there may be no whole trial
            visit.force = study_force([(recording, replace(settings, decompose=False))])
    return visit


def _study_motor_units(visit: Visit) -> Recording | None:
    """Fill in `visit.drive`, and return the recording with the drive as a sensor.

    Returns None if there is no grid, or if its decomposition fails; the reason for that is added to `visit.left_out`.
    """
    try:
        find_grid(visit.recording.streams, visit.settings)
    except TremorscopeError:
        return None
    if visit.recording.excluded:
        visit.left_out.append("The figure of the motor units is of all samples, the excluded ones too.")
    try:
        decomposed = decompose_recording(visit.recording, visit.settings)
        visit.drive = analyze_drive(decomposed, visit.settings.least_pnr_db)
        return with_drive(visit.recording, visit.settings, decomposed)
    except TremorscopeError as error:
        visit.left_out.append(str(error))
        return None


def _analyse_condition(window: AnalysisWindow, planned: Planned, simulated: bool) -> AnalysedCondition:
    at_tremor = window.at_tremor()
    measured = measure_condition(at_tremor, _result_of(window, at_tremor, simulated), planned)
    limbs = limbs_of(window.layout, measured.result)
    condition = AnalysedCondition(
        **vars(measured),
        limbs=limbs,
        side_to_side=side_to_side_pair(window.layout, measured.result),
        plotted=plotted_of(at_tremor, measured, limbs),
    )
    return _with_tapping(condition, at_tremor)


def _result_of(window: AnalysisWindow, at_tremor: AnalysisWindow, simulated: bool) -> Result:
    """The findings are on the tremor, so a band for coherence serves the maps alone."""
    result = read_result(at_tremor, simulated=simulated)
    if window.settings.coherence_band_hz:
        eeg, maps = read_eeg(window)
        result = replace(result, eeg=eeg, maps=maps)
    return with_flatness(at_tremor, result)


def _with_tapping(condition: AnalysedCondition, window: AnalysisWindow) -> AnalysedCondition:
    step = condition.step
    if not step.has_tapping:
        return condition
    beat_hz = step.tapping_hz
    if beat_hz is None:
        return replace(condition, tapping=Tapping(None, "the marker names no rate"))
    other_side = "right" if step.tapping_side == "left" else "left"
    tapping, other = (
        measure_tapping(window, side, beat_hz, condition.meant_s) for side in (step.tapping_side, other_side)
    )
    is_side_assumed = isinstance(step, GuessedStep) and not step.names_side
    if is_side_assumed and other.kept_beat and not tapping.kept_beat:
        step = step.model_copy(update={"tapping_side": other_side})
        tapping, other = other, tapping
    low_hz, high_hz = window.settings.band_hz
    tapping = tapping._replace(is_echoed=beat_hz < low_hz and other.kept_beat)

    sides = condition.side_to_side
    if sides and tapping.taps and tapping.taps.is_regular and low_hz <= tapping.taps.rate_hz <= high_hz:
        sensors = (window.views[sides.a].sensor, window.views[sides.b].sensor)
        (at_taps,) = read_pairs(window, [sensors], frequency_hz=tapping.taps.rate_hz)
        sides = pair_unless_short(at_taps, condition.usable, condition.meant_s)
    return replace(condition, step=step, tapping=tapping, side_to_side=sides)


def _rises_from(earlier: Planned, later: Planned) -> bool:
    """Whether a posture follows a rest without a break."""
    is_unbroken = abs(later.stretch.start_s - earlier.stretch.stop_s) < _UNBROKEN_S
    return is_unbroken and (earlier.step.posture, later.step.posture) == ("rest", "posture")


def _with_raisings(
    condition: AnalysedCondition, window: AnalysisWindow, cue_s: float | None, meant_s: float
) -> AnalysedCondition:
    raisings = {
        limb.label: measure_raising(window, window.views[limb.lead.name], cue_s, meant_s)
        for limb in condition.limbs
        if limb.lead.kind in MOTION_KINDS
    }
    return replace(condition, raisings=raisings)
