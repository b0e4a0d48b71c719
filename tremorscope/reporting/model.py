"""One recording, analysed condition by condition for a report."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from acquire.channels.sensors import Sensor, across_sides, are_antagonists
from acquire.errors import TremorscopeError
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from acquire.recordings.base import Recording
from acquire.recordings.conditions import Condition
from drivers.files.formats import open_file
from drivers.files.read_options import ReadOptions
from realtime.display.pages.scalp import flat_places
from realtime.motor_units.detector import find_grid
from realtime.readout.fits import FittedPair, fit_pair, pair_data, why_no_fit, with_flatness
from realtime.readout.result import read_result
from realtime.results import PairResult, Result
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.force import ForceStudy, study_force
from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive
from tremorscope.analysis.motor_units.drive import DriveAnalysis, analyze_drive
from tremorscope.analysis.recording import check_recording, recorded_settings, usable_conditions, whole_window
from tremorscope.config.protocol import Protocol, Step

MOST_CONDITIONS = 60
TRACE_S = 4.0
_LOAD = re.compile(r"(\d+(?:[.,]\d+)?) ?(k?)g\b", re.IGNORECASE)
_TAPPING = re.compile(r"tap.*?(\d(?:[.,]\d+)?) ?hz", re.IGNORECASE)
_KIND_ORDER = ("acc", "force", "gyro", "spikes", "envelope", "emg", "other", "eeg")
_MOST_UNSIDED = 3


@dataclass(frozen=True, eq=False)
class Limb:
    """One row of the report: a leading sensor, with the muscle that goes with it."""

    label: str
    lead: Sensor
    muscle: Sensor | None
    drive: PairResult | None
    """The muscle with the leading sensor."""
    antagonists: PairResult | None
    fitted: FittedPair | None
    traces: dict[str, np.ndarray]
    spectra: dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Part:
    """One condition."""

    step: Step
    result: Result
    limbs: list[Limb]
    sides: PairResult | None
    places: dict[str, complex]


@dataclass(eq=False)
class Visit:
    recording: Recording
    settings: Settings
    parts: list[Part] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    drive: DriveAnalysis | None = None
    force: ForceStudy | None = None


def open_visit(path: Path) -> Visit:
    recording = open_file(path, ReadOptions())
    return study_visit(recording, recorded_settings(recording, {}))


def study_visit(recording: Recording, settings: Settings) -> Visit:
    check_recording(recording, settings)
    visit, steps = Visit(recording, settings), _protocol_steps(recording)
    conditions, visit.left_out = usable_conditions(recording, settings)
    if len(conditions) > MOST_CONDITIONS:
        visit.left_out.append(f"Only the first {MOST_CONDITIONS} of {len(conditions)} conditions are reported.")
    if undone := [name for name in steps if name not in {condition.name for condition in conditions}]:
        visit.left_out.append(f"Not done: {', '.join(undone)}.")
    analysed = _with_units(visit)
    for condition in conditions[:MOST_CONDITIONS] or [Condition("whole recording", 0.0, recording.duration_s)]:
        window = whole_window(
            analysed, replace(settings, decompose=analysed is not recording), condition.start_s, condition.stop_s
        )
        visit.parts.append(
            _part(window, steps.get(condition.name) or _guessed_step(condition.name), recording.simulated)
        )
    if any(sensor.kind == "force" for sensor in visit.parts[0].result.sensors.values()):
        with suppress(TremorscopeError):  # no whole trial
            visit.force = study_force([(recording, replace(settings, decompose=False))])
    return visit


def _with_units(visit: Visit) -> Recording:
    try:
        find_grid(visit.recording.streams, visit.settings)
    except TremorscopeError:
        return visit.recording
    try:
        decomposed = decompose_recording(visit.recording, visit.settings)
        visit.drive = analyze_drive(decomposed, visit.settings.least_pnr_db)
        return with_drive(visit.recording, visit.settings, decomposed)
    except TremorscopeError as error:
        visit.left_out.append(str(error))
        return visit.recording


def _protocol_steps(recording: Recording) -> dict[str, Step]:
    try:
        return {step.name: step for step in Protocol.model_validate_json(recording.about.get("protocol", "")).condition}
    except ValidationError:
        return {}


def _guessed_step(name: str) -> Step:
    """For other people's annotations: what a name such as `posture`, `load 500 g` or `tap 3 Hz` says."""
    load, tapping = _LOAD.search(name), _TAPPING.search(name)
    return Step.model_construct(
        name=name,
        posture="posture" if load or re.search("postur|outstretch|unloaded|hold", name, re.IGNORECASE) else None,
        load_g=float(load[1].replace(",", ".")) * (1000 if load[2] else 1) if load else 0.0,
        tapping_hz=float(tapping[1].replace(",", ".")) if tapping else None,
        tapping_side="right" if "right" in name.casefold() else "left",
    )


def _part(window: AnalysisWindow, step: Step, simulated: bool) -> Part:
    result = with_flatness(window, replace(read_result(window, simulated=simulated), condition=step.name))
    ranked = sorted(window.layout.sensors, key=lambda s: (_KIND_ORDER.index(s.kind), not window.layout.is_derived(s)))
    leads = [
        next(s for s in ranked if s.side == side) for side in ("left", "right") if any(s.side == side for s in ranked)
    ]
    unsided = [s for s in ranked if s.side is None]
    moving = [s for s in unsided if s.kind in MOTION_KINDS]
    leads += (moving or [s for s in unsided if not leads])[:_MOST_UNSIDED]
    pairs = dict(zip(window.layout.pairs, result.pairs, strict=True))
    across = [pair for pair in pairs if across_sides(*pair)]
    sides = pairs[min(across, key=lambda pair: pair[0].kind not in MUSCLE_KINDS)] if across else None
    return Part(step, result, [_limb(window, lead, ranked, pairs) for lead in leads], sides, flat_places(window))


def _limb(
    window: AnalysisWindow, lead: Sensor, ranked: list[Sensor], pairs: dict[tuple[Sensor, Sensor], PairResult]
) -> Limb:
    """The muscle is the first that is paired with the lead, and never the most coherent: that would be a search."""
    partners = {
        a if b == lead else b: found for (a, b), found in pairs.items() if lead in (a, b) and not across_sides(a, b)
    }
    muscle = next(
        (s for s in ranked if s in partners and s.kind in (*MUSCLE_KINDS, "other") and lead.kind not in MUSCLE_KINDS),
        None,
    )
    drive = partners[muscle] if muscle else None
    opposed = [found for (a, b), found in pairs.items() if are_antagonists(a, b) and a.side in (lead.side, None)]
    views = [window.views[s.name] for s in (lead, muscle) if s and not window.views[s.name].withheld]
    half = round(TRACE_S * ANALYSIS_HZ / 2)
    signals = {view.sensor.name: window.signal(view) for view in views}
    return Limb(
        lead.side or lead.name,
        lead,
        muscle or (lead if lead.kind in MUSCLE_KINDS else None),
        drive,
        next(iter(opposed), None),
        fit_pair(pair_data(window, drive)) if drive and not why_no_fit(drive) else None,
        {name: rows[max(0, len(rows) // 2 - half) : len(rows) // 2 + half].copy() for name, rows in signals.items()},
        {view.sensor.name: view.spectrum for view in views},
    )
