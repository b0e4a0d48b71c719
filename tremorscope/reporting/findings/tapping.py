"""Findings on tapping: how well it was done, and what the other side's tremor did. They make no score."""

from collections.abc import Iterator
from typing import NamedTuple

from tremormath.bedside.taps import KEPT_SHARE, ON_BEAT_WITHIN, Taps
from tremorscope.analysis.conditions.change import SensorChange
from tremorscope.analysis.conditions.change_text import size_verdict, varies_too_much
from tremorscope.analysis.conditions.tapping import Tapping
from tremorscope.reporting.findings.changes import change_text
from tremorscope.reporting.findings.finding import (
    Finding,
    Rank,
    coherency_text,
    condition_names,
    peak_text,
    reasons_text,
)
from tremorscope.reporting.model import AnalysedCondition, Observation

_NO_BASELINE = "there is no condition without tapping"
_FOLLOWS_WITHIN_HZ = 0.25
"""A tremor that follows the tapping lies closer than this to the taps' rate."""


def quality_of_tapping(conditions: list[AnalysedCondition]) -> Iterator[Finding]:
    """For each side that taps: in which conditions it kept the metronome's beat. And where any limb may be tapping."""
    for each in conditions:
        if each.tapping and all(each.step.may_tap(limb.lead.side) for limb in each.limbs):
            evidence = "No sensor is known to be on a side that does not tap."
            yield Finding(f"The tremor during {each.step.name} cannot be judged.", evidence, Rank.UNKNOWN)
    for side in ("left", "right"):
        judged = [
            (each, each.tapping.taps)
            for each in conditions
            if each.tapping and not each.tapping.withheld and each.step.tapping_side == side
        ]
        if not judged:
            continue
        kept = [condition for condition, taps in judged if taps and taps.kept_beat]
        missed = [condition for condition, _ in judged if condition not in kept]
        clauses = [f"kept the beat in {condition_names(kept)}"] if kept else []
        if missed:
            clauses.append(f"did not keep the beat in {condition_names(missed)}")
        counts = " ".join(f"{condition.step.name}: {_taps_text(taps)}." for condition, taps in judged)
        rule = f"It counts as kept if intervals within {ON_BEAT_WITHIN:.0%} of it fill {KEPT_SHARE:.0%} of the time."
        claim = f"The {side} hand {', but '.join(clauses)}."
        yield Finding(claim, f"{counts} {rule}", Rank.RESPONSE if missed else Rank.PATTERN)


def _taps_text(taps: Taps | None) -> str:
    if taps is None or not (taps.is_regular or taps.kept_beat):
        return "no regular taps" + (f", {taps.on_beat_share:.0%} on the beat" if taps else "")
    return f"{taps.tap_count} taps at {taps.rate_hz:.2f} Hz, {taps.on_beat_share:.0%} on the beat"


def entrainment(observations: list[Observation], band_hz: tuple[float, float]) -> Iterator[Finding]:
    """For each condition in which the opposite side taps: whether the tremor is entrained, suppressed or shifted."""
    for index, observation in enumerate(observations):
        tapping = observation.condition.tapping
        if tapping is None:
            continue
        cannot_be_judged = f"{observation.step.name} cannot be judged"
        side = observation.step.tapping_side
        if tapping.withheld:
            yield Finding(cannot_be_judged, f"The taps are unknown: {tapping.withheld}.", Rank.UNKNOWN)
        elif not tapping.kept_beat:
            yield Finding(cannot_be_judged, f"The {side} hand did not keep the beat.", Rank.UNKNOWN)
        elif observation.lead.withheld:
            yield Finding(cannot_be_judged, reasons_text([observation]), Rank.UNKNOWN)
        else:
            yield _during_taps(observation, _baseline_of(index, observations), tapping, band_hz)


def _baseline_of(index: int, observations: list[Observation]) -> Observation | None:
    """The nearest condition before, or else after, that can be judged and has the same posture and load."""
    step = observations[index].step
    for each in [*reversed(observations[:index]), *observations[index + 1 :]]:
        is_alike = step.posture in (each.step.posture, None) and each.step.load_g == step.load_g
        if is_alike and not each.step.has_tapping and each.step.raise_at_s is None and not each.lead.withheld:
            return each
    return None


class _Response(NamedTuple):
    """A limb while the other side keeps the beat, and the same limb without tapping."""

    during: Observation
    baseline: Observation | None
    tapped_hz: float
    change: SensorChange

    @property
    def change_sentence(self) -> str:
        if self.baseline is None or self.change.withheld:
            return f"A change cannot be told: {self.change.withheld}."
        return f"Against {self.baseline.step.name}: {change_text(self.change)}"


def _during_taps(
    observation: Observation, baseline: Observation | None, tapping: Tapping, band_hz: tuple[float, float]
) -> Finding:
    assert tapping.taps
    name = observation.step.name
    tapped_hz = tapping.taps.rate_hz
    if baseline and not baseline.rhythm_hz:
        evidence = f"There was none in {baseline.step.name}."
        return Finding(f"there is no tremor for {name} to act on", evidence, Rank.DETAIL)

    change = baseline.change_to(observation) if baseline else SensorChange(withheld=_NO_BASELINE)
    response = _Response(observation, baseline, tapped_hz, change)
    has_changed = not observation.rhythm_hz or change.size_changed or change.frequency_changed
    if has_changed and tapping.is_echoed:
        claim = f"the tremor gives way to the taps' own rate in {name}, but whether it follows them cannot be judged"
        evidence = f"This side too moves at {tapped_hz:.2f} Hz. That is below the band, and the taps may shake it."
        return Finding(claim, evidence, Rank.RESPONSE)
    if not observation.rhythm_hz:
        is_suppressed = size_verdict(change) == "smaller"
        claim = f"the tremor is suppressed during {name}" if is_suppressed else f"no rhythm stands out during {name}"
        return Finding(claim, f"The other side tapped at {tapped_hz:.2f} Hz. {response.change_sentence}", Rank.RESPONSE)
    return _to_taps_below_band(response) if tapped_hz < band_hz[0] else _to_taps_within_band(response)


def _to_taps_below_band(response: _Response) -> Finding:
    name = response.during.step.name
    evidence = (
        f"{peak_text(response.during)}, against taps at {response.tapped_hz:.2f} Hz, which is below the band, so that "
        f"following cannot be seen. {response.change_sentence}"
    )
    if effect := _effect_text(response.change):
        return Finding(f"the tremor {effect} during {name}", evidence, Rank.RESPONSE)
    if response.change.withheld or varies_too_much(response.change):
        return Finding(f"whether the tremor changes during {name} cannot be told", evidence, Rank.UNKNOWN)
    return Finding(f"the tremor goes on during {name}", evidence, Rank.ABSENT)


def _to_taps_within_band(response: _Response) -> Finding:
    observation, baseline, tapped_hz, change = response
    name = observation.step.name
    sides = observation.condition.side_to_side
    evidence = f"{peak_text(observation)}, against taps at {tapped_hz:.2f} Hz"
    if sides and not sides.withheld:
        evidence += f"; {sides.a} with {sides.b} has coherency {coherency_text(sides)}"
    evidence += f". {response.change_sentence}"

    if observation.rhythm_hz and abs(observation.rhythm_hz - tapped_hz) < _FOLLOWS_WITHIN_HZ:
        if doubt := _why_following_is_unknown(observation, baseline, tapped_hz):
            claim = f"the tremor has the taps' rate in {name}, but whether it follows them cannot be judged"
            return Finding(claim, f"{evidence} {doubt}", Rank.UNKNOWN)
        return Finding(f"the tremor follows the tapping in {name}", evidence, Rank.RESPONSE)

    if varies_too_much(change):
        evidence += " Its size varies too much to tell whether it is suppressed."
    if sides and sides.significant:
        evidence += " The taps show in this side too, beside the tremor."
    claim = f"the tremor does not follow the tapping in {name}"
    if effect := _effect_text(change):
        return Finding(f"{claim}, but {effect}", evidence, Rank.RESPONSE)
    return Finding(claim, evidence, Rank.ABSENT)


def _why_following_is_unknown(observation: Observation, baseline: Observation | None, tapped_hz: float) -> str | None:
    """A tremor at the taps' rate follows them only if the sides are coherent, and were not so of themselves."""
    sides = observation.condition.side_to_side
    if sides is None:
        return "The coupling of the sides was not measured."
    if sides.withheld:
        return f"The coupling of the sides is withheld: {sides.withheld}."
    if not sides.significant:
        return "The sides are not coherent, so the rates may agree by chance."
    own_sides = baseline.condition.side_to_side if baseline else None
    if baseline and baseline.rhythm_hz and own_sides and own_sides.significant:
        is_own_rate = abs(baseline.rhythm_hz - tapped_hz) < 2 * _FOLLOWS_WITHIN_HZ
        return f"The sides were coherent near that rate in {baseline.step.name} too." if is_own_rate else None
    return None


def _effect_text(change: SensorChange) -> str:
    """As "is suppressed and shifts to 5.1 Hz". Empty if nothing exceeds the tremor's own variation."""
    effects = []
    if change.size_changed and change.size_ratio is not None:
        effects.append("is suppressed" if change.size_ratio < 1 else "grows")
    if change.frequency_changed:
        effects.append(f"shifts to {change.frequency_b_hz:.1f} Hz")
    return " and ".join(effects)
