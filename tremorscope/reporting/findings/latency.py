"""The finding on a rest tremor that pauses when the arm is raised."""

from collections.abc import Iterator

from tremormath.bedside.latency import PAUSE_DEPTH, SHORTEST_PAUSE_S
from tremorscope.analysis.conditions.raising import Outcome, Raising
from tremorscope.reporting.findings.finding import Finding, Rank
from tremorscope.reporting.model import Observation


def latency(observations: list[Observation]) -> Iterator[Finding]:
    """For each raising of the arm. Where a posture merely follows a rest, only a pause is worth a finding."""
    for observation in observations:
        raising = observation.condition.raisings.get(observation.limb.label)
        if raising is None:
            continue
        if observation.lead.withheld:
            raising = Raising(Outcome.UNKNOWN, observation.lead.withheld)
        if observation.step.raise_at_s is not None or raising.outcome is Outcome.PAUSE:
            yield _finding(raising, observation.step.name)


def _finding(raising: Raising, name: str) -> Finding:
    if raising.outcome is Outcome.UNKNOWN:
        return Finding(f"a latency cannot be told in {name}", f"Withheld: {raising.withheld}.", Rank.UNKNOWN)
    if raising.outcome is Outcome.NO_TREMOR:
        return Finding(
            f"there is no tremor whose latency could be read in {name}", "None lasts for a second.", Rank.DETAIL
        )

    start = "the arm's arrival in posture" if raising.saw_arrival else "the cue, since no raising of the arm is seen,"
    evidence = f"At {raising.frequency_hz:.1f} Hz in {name}, timed from {start} at {raising.arrived_s:.1f} s."
    if raising.outcome is Outcome.STOPS:
        claim = f"the rest tremor stops in posture, and does not return within {raising.held_s:.0f} s"
        return Finding(claim, evidence, Rank.RESPONSE)
    if raising.outcome is Outcome.NO_PAUSE:
        evidence += f" A pause would last {SHORTEST_PAUSE_S:g} s or more, at under 1/{PAUSE_DEPTH:g} of the size."
        return Finding("the rhythm is there in posture at once, without a pause", evidence, Rank.ABSENT)
    if raising.trembled_at_rest:
        claim = f"the rest tremor re-emerges in posture after a latency of {raising.latency_s:.1f} s"
    else:
        claim = f"a tremor begins in posture after a latency of {raising.latency_s:.1f} s"
        evidence += " It was not seen at rest just before."
    return Finding(claim, evidence, Rank.RESPONSE)
