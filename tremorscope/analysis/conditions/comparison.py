"""The change from one recording to another, or from one condition to another."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from acquire.errors import TremorscopeError, listing
from acquire.progress import Progress, ignore_progress, part_of
from acquire.recordings.base import Recording
from realtime.readout.result import read_result
from realtime.results import SCHEMA, to_plain
from realtime.settings import Settings
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.conditions.change import YARDSTICK, SensorChange, change_between
from tremorscope.analysis.conditions.measured import (
    WHOLE,
    MeasuredCondition,
    Planned,
    measure_condition,
    plan_conditions,
    whole_recording,
)
from tremorscope.analysis.recording import analysed_window

NO_CONDITION_IN_COMMON = "They have no condition in common, so the whole recordings are compared."

Opened = tuple[Recording, Settings]
Named = TypeVar("Named", bound=Planned | MeasuredCondition)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The change from A to B in one condition. Only `schema`, `yardstick`, `warnings` and `simulated` have defaults."""

    schema: int = SCHEMA
    """The version of this layout, by default the present one, which is 1."""
    a: str
    """The first recording's name."""
    b: str
    """The second recording's name."""
    condition: str | None
    """The condition's name in B; None if whole recordings are compared."""
    condition_a: str | None
    """Its name in A."""
    sensors: dict[str, SensorChange]
    """Each sensor that both have, other than EEG, by its name."""
    yardstick: str = YARDSTICK
    """What a change is judged against, in words."""
    warnings: tuple[str, ...] = ()
    """Sentences on what was left out, and on the faults of either stretch. By default none."""
    simulated: bool = False
    """Whether either comes from the simulator. False by default."""

    def to_dict(self) -> dict[str, Any]:
        """The comparison as dicts and lists, with floats to nine digits."""
        plain: dict[str, Any] = to_plain(self)
        return plain

    def to_json(self) -> str:
        """What `to_dict` gives, as one line of JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)


def matched(first: Sequence[Named], second: Sequence[Named]) -> list[tuple[Named, Named]]:
    """The conditions of the same name, whatever its case. One that comes several times is matched in order."""
    of_second = _by_name_and_turn(second)
    return [(each, of_second[key]) for key, each in _by_name_and_turn(first).items() if key in of_second]


def _by_name_and_turn(conditions: Sequence[Named]) -> dict[tuple[str, int], Named]:
    turns: Counter[str] = Counter()
    found = {}
    for condition in conditions:
        name = _plain(condition.step.name)
        found[name, turns[name]] = condition
        turns[name] += 1
    return found


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def compare_recordings(
    a: Opened, b: Opened, names: tuple[str, str] | None = None, progress: Progress = ignore_progress
) -> list[Comparison]:
    """For the two conditions with these `names`, or for each that both have, or else for the whole recordings."""
    for recording, settings in (a, b):
        check_recording(recording, settings)
    pairs, notes = _pairs_to_compare(a, b, names)
    pseudonyms = {recording.about.get("pseudonym") for recording, _ in (a, b)} - {None}
    if len(pseudonyms) > 1:
        notes.append("The pseudonyms differ: these may be different people.")

    comparisons = []
    for done, (planned_a, planned_b) in enumerate(pairs):
        first = _measure(a, planned_a, part_of(progress, 2 * done, 2 * len(pairs)))
        second = _measure(b, planned_b, part_of(progress, 2 * done + 1, 2 * len(pairs)))
        comparisons.append(_comparison(a[0], b[0], first, second, notes))
    return comparisons


def _pairs_to_compare(
    a: Opened, b: Opened, names: tuple[str, str] | None
) -> tuple[list[tuple[Planned, Planned]], list[str]]:
    """And sentences on what is left out."""
    planned_a, left_out_a = plan_conditions(*a)
    planned_b, left_out_b = plan_conditions(*b)
    notes = [*(f"A: {text}" for text in left_out_a), *(f"B: {text}" for text in left_out_b)]
    if names:
        return [(_named(a[0], planned_a, names[0]), _named(b[0], planned_b, names[1]))], []
    pairs = matched(planned_a, planned_b)
    if not pairs:
        notes.append(NO_CONDITION_IN_COMMON)
        return [(whole_recording(a[0]), whole_recording(b[0]))], notes
    compared = [each for pair in pairs for each in pair]
    for label, planned in (("A", planned_a), ("B", planned_b)):
        if alone := [each.step.name for each in planned if each not in compared]:
            notes.append(f"Only in {label}, and so not compared: {listing(alone)}.")
    return pairs, notes


def _named(recording: Recording, planned: list[Planned], name: str) -> Planned:
    """The last of that name."""
    found = [each for each in planned if _plain(each.step.name) == _plain(name)]
    if not found:
        known = listing(dict.fromkeys(each.step.name for each in planned))
        raise TremorscopeError(f'{recording.name} has no condition "{name}" that can be analysed. It has: {known}.')
    return found[-1]


def _measure(opened: Opened, planned: Planned, progress: Progress) -> MeasuredCondition:
    recording, settings = opened
    window = analysed_window(recording, settings, planned.stretch.start_s, planned.stretch.stop_s, progress)
    return measure_condition(window, read_result(window, simulated=recording.simulated), planned)


def _comparison(
    a: Recording, b: Recording, first: MeasuredCondition, second: MeasuredCondition, notes: list[str]
) -> Comparison:
    changes = {
        name: change_between(each, second.tremors[name])
        for name, each in first.tremors.items()
        if name in second.tremors
    }
    if not changes:
        raise TremorscopeError(
            f"No sensor of movement or muscle has the same name in both. {a.name} has: {listing(first.tremors)}. "
            f"{b.name} has: {listing(second.tremors)}."
        )
    warnings = list(notes)
    for label, own in (("A", first), ("B", second)):
        if alone := [name for name in own.tremors if name not in changes]:
            warnings.append(f"Only in {label}, and so not compared: {listing(alone)}.")
        if own.step.has_tapping:
            warnings.append(f"{label}: in {own.step.name} a hand taps, and its rhythm is no tremor.")
        warnings += [f"{label}: {text}" for text in own.result.warnings]
    return Comparison(
        a=a.name,
        b=b.name,
        condition=None if second.step.name == WHOLE else second.step.name,
        condition_a=None if first.step.name == WHOLE else first.step.name,
        sensors=changes,
        warnings=tuple(warnings),
        simulated=a.simulated or b.simulated,
    )
