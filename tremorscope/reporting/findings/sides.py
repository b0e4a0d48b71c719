"""Findings on the two sides together: whether one follows the other's tapping, and whether they are coupled."""

from collections.abc import Iterator
from typing import NamedTuple

from realtime.results import PairResult
from tremorscope.reporting.findings.finding import Finding, coherency_text, condition_names, peak_text
from tremorscope.reporting.limbs import Limb
from tremorscope.reporting.model import AnalysedCondition, Observation

_FOLLOWS_WITHIN_HZ = 0.25
"""A tremor that follows the tapping lies closer than this to the taps' rate."""
_OFF_BEAT_SHARE = 0.2
"""If the taps' rate misses the metronome's by more than this share of it, the subject did not do the task."""


def entrainment(observations: list[Observation]) -> Iterator[Finding]:
    """For each condition in which the opposite side taps: whether this limb's tremor takes up the taps' rhythm."""
    for observation in observations:
        beat_hz = observation.step.tapping_hz
        if not beat_hz or observation.limb.lead.side is None:
            continue
        tapping_limb = _tapping_limb(observation.condition)
        if tapping_limb is observation.limb:
            continue
        tapped_hz = _tapped_hz(Observation(observation.condition, tapping_limb)) if tapping_limb else None
        yield _entrainment_finding(observation, beat_hz, tapped_hz)


def _tapping_limb(condition: AnalysedCondition) -> Limb | None:
    return next((limb for limb in condition.limbs if limb.lead.side == condition.step.tapping_side), None)


def _tapped_hz(tapping: Observation) -> float | None:
    """The rate of the taps: the lower of the movement's and the muscle's frequency.

    Taps are rich in harmonics, so the muscle may show their rate more plainly than the movement.
    """
    sensors = (tapping.lead, tapping.muscle)
    rates_hz = [sensor.frequency_hz for sensor in sensors if sensor and sensor.frequency_hz]
    return min(rates_hz, default=None)


def _entrainment_finding(observation: Observation, beat_hz: float, tapped_hz: float | None) -> Finding:
    """A tremor follows the tapping if it has the taps' frequency, and the two sides are coherent as well."""
    step = observation.step
    if not tapped_hz or abs(tapped_hz - beat_hz) > _OFF_BEAT_SHARE * beat_hz:
        evidence = f"The {step.tapping_side} side shows no rhythm near {beat_hz:g} Hz."
        return Finding(f"{step.name} cannot be judged", evidence)
    tremor_hz = observation.lead.frequency_hz
    if tremor_hz is None:
        return Finding(f"no rhythm stands out during {step.name}", f"The other side tapped at {tapped_hz:.2f} Hz.")

    sides = observation.condition.side_to_side
    evidence = f"{peak_text(observation)}, against taps at {tapped_hz:.2f} Hz"
    if sides and not sides.withheld:
        evidence += f"; coherency {coherency_text(sides)}"
    has_rate_of_taps = abs(tremor_hz - tapped_hz) < _FOLLOWS_WITHIN_HZ
    if has_rate_of_taps and sides and sides.significant:
        return Finding("the tremor follows the tapping", f"{evidence}.")
    return Finding("the tremor does not follow the tapping", f"{evidence}.")


class _SidesTest(NamedTuple):
    """The test of left against right in one condition."""

    condition: AnalysedCondition
    pair: PairResult


def coupling_of_sides(conditions: list[AnalysedCondition]) -> Iterator[Finding]:
    """Whether left and right are coherent in any condition without tapping.

    Each condition is a test of its own, so the claim has a Bonferroni correction for their number.
    """
    tests = []
    for condition in conditions:
        pair = condition.side_to_side
        if pair and not pair.withheld and not condition.step.tapping_hz:
            tests.append(_SidesTest(condition, pair))
    if not tests:
        return

    coherent_in = [test.condition for test in tests if test.pair.significant]
    condition, pair = min(tests, key=lambda test: test.pair.chance_ratio)
    evidence = f"{pair.a} with {pair.b} in {condition.step.name}: coherency {coherency_text(pair)}."
    # `chance_ratio` is the p-value over the level of the test, so this says p < alpha / number of tests.
    survives_correction = pair.chance_ratio * len(tests) < 1
    if survives_correction:
        yield Finding(f"The sides are coupled in {condition_names(coherent_in)}.", evidence)
    elif coherent_in:
        evidence += f" Among {len(tests)} conditions, chance gives that."
        yield Finding("No coupling of the sides is established.", evidence)
    else:
        yield Finding("No coupling of the sides was found.", f"The closest is {evidence}")
