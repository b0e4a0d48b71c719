"""One recording, analysed condition by condition: all that a report shows, and nothing of how it looks."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from acquire.recordings.base import Recording
from acquire.recordings.conditions import conditions_of
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from realtime.motor_units.grid import find_grid
from realtime.readout.fits import with_flatness
from realtime.readout.pairs import read_pairs
from realtime.readout.result import read_result
from realtime.readout.scalp_maps import read_eeg
from realtime.results import PairResult, Result, SensorResult
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.conditions.change import SensorChange, change_between, rhythm_hz
from tremorscope.analysis.conditions.measured import (
    MeasuredCondition,
    Planned,
    measure_condition,
    plan_conditions,
    whole_recording,
)
from tremorscope.analysis.conditions.raising import Raising, measure_raising
from tremorscope.analysis.conditions.steps import GuessedStep
from tremorscope.analysis.conditions.tapping import Tapping, measure_tapping
from tremorscope.analysis.edited import with_stored_edits
from tremorscope.analysis.force import ForceStudy, study_force
from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive
from tremorscope.analysis.motor_units.drive import DriveAnalysis, analyze_drive
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.analysis.usable_time import pair_unless_short
from tremorscope.analysis.whole_window import Progress, ignore_progress, part_of, whole_window
from tremorscope.config.protocol import Step
from tremorscope.reporting.limbs import MOST_MUSCLES_OF_SIDE, Limb, limbs_of, side_to_side_pair
from tremorscope.reporting.plotted import Plotted, plotted_of

_UNBROKEN_S = 0.1
_REST_BEFORE_S = 10.0
"""Of a rest that a posture follows without a break, so much is analysed with that posture for the latency."""


@dataclass(frozen=True, eq=False, kw_only=True)
class AnalysedCondition(MeasuredCondition):
    """One condition of a visit, with its limbs and its task."""

    limbs: list[Limb]
    side_to_side: PairResult | None = None
    """The pair that compares left with right. While a hand taps within the band, it is read at the taps' rate."""
    plotted: Plotted = field(default_factory=Plotted)
    tapping: Tapping | None = None
    raisings: dict[str, Raising] = field(default_factory=dict)
    """By the limb's label, if the arms were raised from rest in it or at its start."""


class Observation(NamedTuple):
    """One limb in one condition: a row of the report's table."""

    condition: AnalysedCondition
    limb: Limb

    @property
    def step(self) -> Step:
        """The condition's name, and what the subject was doing."""
        return self.condition.step

    @property
    def lead(self) -> SensorResult:
        """What the limb's leading sensor measured."""
        return self.condition.result.sensors[self.limb.lead.name]

    @property
    def muscle(self) -> SensorResult | None:
        """What the limb's muscle measured, if it has one."""
        if self.limb.muscle is None:
            return None
        return self.condition.result.sensors[self.limb.muscle.name]

    @property
    def muscles(self) -> dict[str, SensorResult]:
        """Those on the limb's side or on none, by name. Of a grid, and of a limb that is a muscle, just `muscle`."""
        sensors = self.condition.result.sensors
        own = {
            name: each
            for name, each in sensors.items()
            if each.kind in MUSCLE_KINDS and each.side in (self.limb.lead.side, None)
        }
        if self.limb.muscle and (self.limb.muscle is self.limb.lead or len(own) > MOST_MUSCLES_OF_SIDE):
            return {self.limb.muscle.name: sensors[self.limb.muscle.name]}
        return own if len(own) <= MOST_MUSCLES_OF_SIDE else {}

    @property
    def rhythm_hz(self) -> float | None:
        """The frequency of the lead's rhythm, steady or in episodes. None without one, and if it is withheld."""
        return rhythm_hz(self.lead)

    @property
    def is_tapping(self) -> bool:
        """Whether this is, or may be, a limb that taps, whose rhythm is no tremor."""
        return self.step.may_tap(self.limb.lead.side)

    @property
    def prominence(self) -> tuple[bool, float, float]:
        """Sorts tremors: by whether there is one, then by displacement, and then by RMS."""
        if self.is_tapping or self.rhythm_hz is None:
            return False, 0.0, 0.0
        lead = self.lead
        return True, lead.active_displacement_mm or lead.displacement_mm or 0.0, lead.active_rms or lead.rms or 0.0

    def change_to(self, later: "Observation", names: tuple[str, str] | None = None) -> SensorChange:
        """Of the limb's tremor, by a lead that can be judged in both. `names` are by default the conditions'."""
        names = names or (self.step.name, later.step.name)
        first, second = self.condition.tremors, later.condition.tremors
        leads = [name for name in (self.limb.lead.name, later.limb.lead.name) if name in first and name in second]
        changes = [change_between(first[name], second[name], names) for name in leads]
        if not changes:
            return SensorChange(withheld="the two have different sensors")
        return next((change for change in changes if not change.withheld), changes[0])


@dataclass(eq=False)
class Visit:
    """A recording with everything that its report says about it."""

    recording: Recording
    settings: Settings
    conditions: list[AnalysedCondition] = field(default_factory=list)
    """The conditions in the order of the recording. A recording that has none counts as one."""
    left_out: list[str] = field(default_factory=list)
    """Sentences on what could not be analysed."""
    drive: DriveAnalysis | None = None
    """For a recording with an EMG grid."""
    force: ForceStudy | None = None
    """For a recording with a force sensor."""

    @property
    def observations(self) -> list[Observation]:
        """Every limb in every condition, ordered by condition."""
        return [Observation(condition, limb) for condition in self.conditions for limb in condition.limbs]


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
    if step.tapping_hz is None:
        return replace(condition, tapping=Tapping(None, "the marker names no rate"))
    other_side = "right" if step.tapping_side == "left" else "left"
    tapping, other = (
        measure_tapping(window, side, step.tapping_hz, condition.meant_s) for side in (step.tapping_side, other_side)
    )
    is_side_assumed = isinstance(step, GuessedStep) and not step.names_side
    if is_side_assumed and other.kept_beat and not tapping.kept_beat:
        step = step.model_copy(update={"tapping_side": other_side})
        tapping, other = other, tapping
    low_hz, high_hz = window.settings.band_hz
    tapping = tapping._replace(is_echoed=step.tapping_hz is not None and step.tapping_hz < low_hz and other.kept_beat)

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
