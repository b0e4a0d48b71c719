"""Sentences on what could not be used: in brief for a first page, and in full for the appendix."""

from collections import defaultdict

from acquire.errors import listing
from acquire.recordings.spans import total_s
from tremorscope.analysis.usable_time import usable_text
from tremorscope.reporting.model import AnalysedCondition, Visit

_MOST_NAMED = 4
_MOST_SENTENCES = 4


def shortcomings(visit: Visit) -> list[str]:
    """What a reader of the first page must know: the conditions and sensors from which nothing is concluded."""
    sentences = []
    conditions_by_sensors: dict[str, list[str]] = defaultdict(list)
    for condition in visit.conditions:
        withheld = [name for name, sensor in condition.result.sensors.items() if sensor.withheld]
        if len(withheld) == len(condition.result.sensors):
            sentences.append(f"{condition.step.name}: {best_usable_text(condition)}, so nothing is concluded from it.")
        elif withheld:
            conditions_by_sensors[listing(withheld, _MOST_NAMED)].append(condition.step.name)
    for sensors, names in conditions_by_sensors.items():
        sentences.append(f"{sensors} cannot be judged in {listing(dict.fromkeys(names), _MOST_NAMED)}.")
    if visit.recording.excluded:
        sentences.append(f"{total_s(visit.recording.excluded):.1f} s were excluded, as asked.")
    sentences += visit.left_out
    if len(sentences) > _MOST_SENTENCES:
        return [*sentences[:_MOST_SENTENCES], f"There are {len(sentences) - _MOST_SENTENCES} more such limits."]
    return sentences


def best_usable_text(condition: AnalysedCondition) -> str:
    """The usable time of the sensor that has most."""
    return usable_text(max(map(total_s, condition.usable.values()), default=0.0), condition.meant_s)


def warning_sentences(visit: Visit) -> list[str]:
    """Each warning once, with the conditions that it concerns unless those are all."""
    names_by_warning: dict[str, list[str]] = defaultdict(list)
    for condition in visit.conditions:
        for warning in condition.result.warnings:
            names_by_warning[warning].append(condition.step.name)
    return [
        warning if len(names) == len(visit.conditions) else f"{warning} ({listing(names, 2 * _MOST_NAMED)})"
        for warning, names in names_by_warning.items()
    ]
