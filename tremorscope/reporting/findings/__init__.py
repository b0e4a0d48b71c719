"""Findings in plain words, each with its evidence. They describe, and never name a disease.

Each rule is a function that yields its findings, and none if the visit lacks what it needs. A rule about one limb gets
that limb's observations, and goes in `_LIMB_RULES`. What rests on under half of a condition was withheld before any
rule sees it.
"""

from collections import defaultdict

from tremorscope.reporting.findings.changes import against_baseline, rest_against_posture
from tremorscope.reporting.findings.finding import Finding, Rank
from tremorscope.reporting.findings.latency import latency
from tremorscope.reporting.findings.muscles import antagonist_bursts, synchronisation
from tremorscope.reporting.findings.rhythm import effect_of_load, presence_of_rhythm, rhythms_elsewhere
from tremorscope.reporting.findings.sides import coupling_of_sides
from tremorscope.reporting.findings.tapping import entrainment, quality_of_tapping
from tremorscope.reporting.model import Observation, Visit

_LIMB_RULES = (presence_of_rhythm, against_baseline, latency, effect_of_load, rest_against_posture)
"""Each claim of a rule on a limb is a clause, which `findings_of` makes a sentence by naming the limb."""


def findings_of(visit: Visit) -> list[Finding]:
    """The most telling first; and among those as telling, those of the limb with the largest tremor."""
    if not visit.observations:
        return [
            Finding("Whether there is a tremor cannot be told.", "No sensor is of movement or muscle.", Rank.UNKNOWN)
        ]
    findings = []
    told_sides = set()
    for observations in _by_limb(visit):
        limb = observations[0].limb
        own = [each for each in observations if not each.is_tapping]
        clauses = [finding for rule in _LIMB_RULES for finding in rule(own)]
        clauses += entrainment(own, visit.settings.band_hz)
        is_first_of_side = limb.lead.side not in told_sides  # a side's limbs share its muscles
        told_sides.add(limb.lead.side)
        if is_first_of_side:
            clauses += antagonist_bursts(own)
        if is_first_of_side or limb.muscle is limb.lead:
            clauses += synchronisation(own)
        findings += [each._replace(claim=f"{limb.title}: {each.claim}.") for each in clauses]
    findings += quality_of_tapping(visit.conditions)
    findings += coupling_of_sides(visit.conditions, visit.settings.alpha)
    findings += rhythms_elsewhere(visit.conditions)
    return sorted(findings, key=lambda finding: finding.rank)


def _by_limb(visit: Visit) -> list[list[Observation]]:
    by_label: dict[str, list[Observation]] = defaultdict(list)
    for observation in visit.observations:
        by_label[observation.limb.label].append(observation)
    return sorted(
        by_label.values(), key=lambda observations: max(each.prominence for each in observations), reverse=True
    )
