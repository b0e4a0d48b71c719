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
        tapping_limb = _tapping_limb(observation.condition)
        withheld = Observation(observation.condition, tapping_limb).lead.withheld if tapping_limb else None
        if withheld:
            evidence = f"The {step.tapping_side} side is withheld: {withheld}."
        return Finding(f"{step.name} cannot be judged", evidence)
    if observation.lead.withheld:
        return Finding(f"{step.name} cannot be judged", f"{observation.limb.lead.name}: {observation.lead.withheld}.")
    tremor_hz = observation.lead.frequency_hz
    if tremor_hz is None:
        return Finding(f"no rhythm stands out during {step.name}", f"The other side tapped at {tapped_hz:.2f} Hz.")

    sides = observation.condition.side_to_side
    evidence = f"{peak_text(observation)}, against taps at {tapped_hz:.2f} Hz"
    if sides and not sides.withheld:
        evidence += f"; coherency {coherency_text(sides)}"
    has_rate_of_taps = abs(tremor_hz - tapped_hz) < _FOLLOWS_WITHIN_HZ
    if has_rate_of_taps and (sides is None or sides.withheld):
        reason = f"is withheld: {sides.withheld}" if sides else "was not measured"
        claim = f"the tremor has the taps' rate in {step.name}, but whether it follows them cannot be judged"
        return Finding(claim, f"{evidence}. The coupling of the sides {reason}.")
    if has_rate_of_taps and sides and sides.significant:
        return Finding("the tremor follows the tapping", f"{evidence}.")
    return Finding("the tremor does not follow the tapping", f"{evidence}.")


class _SidesTest(NamedTuple):
    """The test of left against right in one condition."""

    condition: AnalysedCondition
    pair: PairResult


def coupling_of_sides(conditions: list[AnalysedCondition], alpha: float) -> Iterator[Finding]:
    """Whether left and right are coherent in any condition without tapping.

    Each condition is a test of its own, so the claim has a Bonferroni correction for their number.
    """
    tests: list[_SidesTest] = []
    withheld: list[_SidesTest] = []
    for condition in conditions:
        pair = condition.side_to_side
        if pair is None or condition.step.tapping_hz:
            continue
        if pair.withheld:
            withheld.append(_SidesTest(condition, pair))
        else:
            tests.append(_SidesTest(condition, pair))
    not_judged = "; ".join(f"in {condition.step.name}, {pair.withheld}" for condition, pair in withheld)
    if not tests:
        if withheld:
            yield Finding("The coupling of the sides cannot be judged.", f"Withheld: {not_judged}.")
        return

    coherent_in = [test.condition for test in tests if test.pair.significant]
    condition, pair = min(tests, key=lambda test: test.pair.p_value or 0.0)
    evidence = f"{pair.a} with {pair.b} in {condition.step.name}: coherency {coherency_text(pair)}."
    where = f" in {condition_names(test.condition for test in tests)}" if withheld else ""
    if (pair.p_value or 0.0) < alpha / len(tests):
        claim = f"The sides are coupled in {condition_names(coherent_in)}."
    elif coherent_in:
        claim = f"No coupling of the sides is established{where}."
        evidence += f" Among {len(tests)} conditions, chance gives that."
    else:
        claim = f"No coupling of the sides was found{where}."
        evidence = f"The closest is {evidence}"
    if withheld:
        evidence += f" Withheld: {not_judged}."
    yield Finding(claim, evidence)
