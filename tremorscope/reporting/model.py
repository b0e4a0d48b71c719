"""One recording, analysed condition by condition: all that a report shows, and nothing of how it looks."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from acquire.errors import TremorscopeError
from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import conditions_of
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from realtime.display.panels.scalp_map import flat_places
from realtime.motor_units.grid import find_grid
from realtime.readout.fits import with_flatness
from realtime.readout.result import read_result
from realtime.readout.scalp_maps import read_eeg
from realtime.results import PairResult, Result, SensorResult
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.edited import with_stored_edits
from tremorscope.analysis.force import ForceStudy, study_force
from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive
from tremorscope.analysis.motor_units.drive import DriveAnalysis, analyze_drive
from tremorscope.analysis.recording import usable_conditions
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.analysis.whole_window import Progress, ignore_progress, part_of, whole_window
from tremorscope.config.protocol import Step
from tremorscope.reporting.limbs import Limb, limbs_of, side_to_side_pair
from tremorscope.reporting.steps import guess_step, recorded_steps

MOST_CONDITIONS = 60
"""A file can have thousands of markers. This bounds the time that its report takes."""


@dataclass(frozen=True, eq=False)
class AnalysedCondition:
    """One condition of a visit, analysed as a single window."""

    step: Step
    """Its name, and what the subject was doing."""
    result: Result
    limbs: list[Limb]
    side_to_side: PairResult | None
    """The pair that compares left with right."""
    electrode_places: dict[str, complex]
    """Where each located EEG electrode lies on a flat map of the scalp, as x + iy."""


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
    steps = recorded_steps(recording)
    conditions, left_out = _conditions_to_report(recording, settings, planned=list(steps))
    visit = Visit(recording, settings, left_out=left_out)

    recording_with_drive = _study_motor_units(visit)
    analysed = recording_with_drive or recording
    window_settings = replace(settings, decompose=recording_with_drive is not None)
    for done, condition in enumerate(conditions):
        own_progress = part_of(progress, done, len(conditions))
        window = whole_window(analysed, window_settings, condition.start_s, condition.stop_s, own_progress)
        step = steps.get(condition.name) or guess_step(condition.name)
        visit.conditions.append(_analyse_condition(window, step, recording.simulated))

    sensors = visit.conditions[0].result.sensors.values()
    if any(sensor.kind == "force" for sensor in sensors):
        with suppress(TremorscopeError):  # there may be no whole trial
            visit.force = study_force([(recording, replace(settings, decompose=False))])
    return visit


def _conditions_to_report(
    recording: Recording, settings: Settings, planned: list[str]
) -> tuple[list[Condition], list[str]]:
    """At least one condition, and sentences on those that are too short, too many, or `planned` but not done."""
    conditions, left_out = usable_conditions(recording, settings)
    if len(conditions) > MOST_CONDITIONS:
        left_out.append(f"Only the first {MOST_CONDITIONS} of {len(conditions)} conditions are reported.")
    done = {condition.name for condition in conditions}
    not_done = [name for name in planned if name not in done]
    if not_done:
        left_out.append(f"Not done: {', '.join(not_done)}.")
    if not conditions:
        conditions = [Condition("whole recording", 0.0, recording.duration_s)]
    return conditions[:MOST_CONDITIONS], left_out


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


def _analyse_condition(window: AnalysisWindow, step: Step, simulated: bool) -> AnalysedCondition:
    """The findings are on the tremor, so a band for coherence serves the maps alone."""
    searched = read_eeg(window) if window.settings.coherence_band_hz else None
    window = window.at_tremor()
    result = replace(read_result(window, simulated=simulated), condition=step.name)
    if searched:
        eeg, maps = searched
        result = replace(result, eeg=eeg, maps=maps)
    result = with_flatness(window, result)
    return AnalysedCondition(
        step=step,
        result=result,
        limbs=limbs_of(window, result),
        side_to_side=side_to_side_pair(window, result),
        electrode_places=flat_places(window),
    )
