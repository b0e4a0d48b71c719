"""Findings on how a limb's tremor differs between conditions, or between visits."""

from collections.abc import Iterator

from tremorscope.analysis.conditions.change import NO_RHYTHM, SensorChange
from tremorscope.analysis.conditions.change_text import (
    frequency_verdict,
    ratio_text,
    shift_text,
    size_verdict,
    varies_too_much,
)
from tremorscope.reporting.findings.finding import Finding, Rank
from tremorscope.reporting.model import Observation


def against_baseline(observations: list[Observation]) -> Iterator[Finding]:
    """For each condition that has a baseline: the change from the last attempt at that before it."""
    for index, observation in enumerate(observations):
        baselines = [each for each in observations if each.step.name == observation.step.baseline]
        earlier = [each for each in baselines if each in observations[:index]]
        if baselines:
            baseline = earlier[-1] if earlier else baselines[0]
            yield change_finding(baseline.change_to(observation), baseline.step.name, observation.step.name)


def rest_against_posture(observations: list[Observation]) -> Iterator[Finding]:
    """The change from the first rest to the first posture without a load, if that can be told."""
    plain = [each for each in observations if each.step.is_plain and not each.step.load_g]
    rest, posture = (next((each for each in plain if each.step.posture == own), None) for own in ("rest", "posture"))
    if rest is None or posture is None:
        return
    change = rest.change_to(posture)
    if change.withheld:
        return
    finding = change_finding(change, rest.step.name, posture.step.name)
    is_small = rest.lead.above_normal is False and posture.lead.above_normal is False
    yield finding._replace(rank=Rank.DETAIL) if is_small else finding


def change_finding(change: SensorChange, first: str, second: str) -> Finding:
    """A clause on the change from what is called `first` to what is called `second`."""
    if change.withheld == NO_RHYTHM:
        return Finding(
            f"there is no rhythm in {first}, nor in {second}", "So there is no size to compare.", Rank.DETAIL
        )
    if change.withheld:
        return Finding(
            f"the change from {first} to {second} cannot be told", f"Withheld: {change.withheld}.", Rank.UNKNOWN
        )
    differences = [size_verdict(change)] if change.size_changed else []
    if change.frequency_changed:
        differences.append(frequency_verdict(change))
    if differences:
        claim = f"the tremor is {' and '.join(differences)} in {second} than in {first}"
        return Finding(claim, f"{change_text(change)} That exceeds this patient's own variation.", Rank.RESPONSE)
    if varies_too_much(change):
        claim = f"whether the size changes from {first} to {second} cannot be told"
        evidence = f"{change_text(change)} No change exceeds this patient's own variation, but that is very large."
        return Finding(claim, evidence, Rank.UNKNOWN)
    claim = f"no change from {first} to {second} exceeds this patient's own variation"
    return Finding(claim, change_text(change), Rank.ABSENT)


def change_text(change: SensorChange) -> str:
    """Both changes with their intervals, as a sentence."""
    shift = shift_text(change)
    return f"Size {ratio_text(change)}; {f'frequency {shift}' if shift else frequency_verdict(change)}."
