"""A recording's conditions, each analysed as one window and judged against the time that it was meant to last."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import conditions_of
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import shortest_stretch_s
from tremorscope.analysis.conditions.change import MeasuredTremor, measure_tremor
from tremorscope.analysis.conditions.steps import recorded_steps, steps_of
from tremorscope.analysis.recording import notes_on_short_conditions
from tremorscope.analysis.usable_time import (
    UsableTime,
    meant_length_s,
    usable_text,
    usable_time,
    without_shortfalls,
)
from tremorscope.config.protocol import Step

WHOLE = "whole recording"
MOST_CONDITIONS = 60
"""A file can have thousands of markers. This bounds the time that its study takes."""


class Planned(NamedTuple):
    """A condition before it is analysed."""

    stretch: Condition
    step: Step
    meant_s: float


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredCondition:
    """One condition. Whatever rests on under half of it is withheld in `result`."""

    step: Step
    """Its name, and what the subject was doing."""
    result: Result
    meant_s: float
    usable: UsableTime
    tremors: dict[str, MeasuredTremor]
    """For each sensor but the EEG, by its name."""
    has_knocks: bool = False
    """Whether a knock or a movement was left out of any sensor's measures."""


def plan_conditions(recording: Recording, settings: Settings) -> tuple[list[Planned], list[str]]:
    """At least one condition, and sentences on those that are too short, too many, or planned but not done."""
    recorded = recorded_steps(recording)
    needed_s = shortest_stretch_s(settings)
    stretches = []
    short_names = []
    left_out = []
    for condition, meant_s in _with_meant_lengths(recording, recorded):
        recorded_s = condition.stop_s - condition.start_s
        if recorded_s >= needed_s:
            stretches.append((condition, meant_s))
        elif meant_s >= needed_s:
            left_out.append(f"{condition.name}: the samples end too soon, with {usable_text(0, meant_s)}.")
        else:
            short_names.append(condition.name)
    left_out += notes_on_short_conditions(short_names, needed_s)
    if len(stretches) > MOST_CONDITIONS:
        left_out.append(f"Only the first {MOST_CONDITIONS} of {len(stretches)} conditions are reported.")
    done = {condition.name for condition in conditions_of(recording)}
    if not_done := [name for name in recorded if name not in done]:
        left_out.append(f"Not done: {', '.join(not_done)}.")

    if not stretches:
        return [whole_recording(recording)], left_out
    stretches = stretches[:MOST_CONDITIONS]
    steps = steps_of([condition.name for condition, _ in stretches], recorded)
    return [Planned(each, step, meant_s) for (each, meant_s), step in zip(stretches, steps, strict=True)], left_out


def whole_recording(recording: Recording) -> Planned:
    """All of it as one condition. If its samples ended before its conditions did, that time is missing from it."""
    lengths = _with_meant_lengths(recording, recorded_steps(recording))
    meant_s = max([recording.duration_s, *(condition.start_s + meant_s for condition, meant_s in lengths if meant_s)])
    return Planned(Condition(WHOLE, 0.0, recording.duration_s), Step(name=WHOLE), meant_s)


def _with_meant_lengths(recording: Recording, recorded: dict[str, Step]) -> Iterator[tuple[Condition, float]]:
    for condition in conditions_of(recording):
        step = recorded.get(condition.name)
        yield condition, meant_length_s(recording, condition, step.duration_s if step else None)


def measure_condition(window: AnalysisWindow, result: Result, planned: Planned) -> MeasuredCondition:
    """From a condition's window and its result."""
    usable = usable_time(window)
    result = replace(without_shortfalls(result, usable, planned.meant_s), condition=planned.step.name)
    tremors = {name: measure_tremor(window, name, each) for name, each in result.sensors.items() if each.kind != "eeg"}
    has_knocks = any(view.is_disturbed for view in window.views.values())
    return MeasuredCondition(
        step=planned.step, result=result, meant_s=planned.meant_s, usable=usable, tremors=tremors, has_knocks=has_knocks
    )
