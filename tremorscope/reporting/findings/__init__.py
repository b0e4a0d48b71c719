"""Findings in plain words, each with its evidence. They describe, and never name a disease.

Each rule is a function that yields its findings, and none if the visit lacks what it needs. A rule about one limb gets
that limb's observations, and goes in `_LIMB_RULES`.
"""

from collections import defaultdict

from tremorscope.reporting.findings.finding import Finding
from tremorscope.reporting.findings.muscles import antagonist_bursts, synchronisation
from tremorscope.reporting.findings.rhythm import effect_of_load, presence_of_rhythm
from tremorscope.reporting.findings.sides import coupling_of_sides, entrainment
from tremorscope.reporting.model import Observation, Visit

_LIMB_RULES = (presence_of_rhythm, effect_of_load, synchronisation, antagonist_bursts, entrainment)
"""In the order of the report. Each claim is a clause, which `findings_of` makes a sentence by naming the limb."""


def findings_of(visit: Visit) -> list[Finding]:
    """The findings on each limb in turn, and then the one on the two sides together."""
    observations_by_limb: dict[str, list[Observation]] = defaultdict(list)
    for observation in visit.observations:
        observations_by_limb[observation.limb.label].append(observation)

    findings = []
    for label, observations in observations_by_limb.items():
        limb_name = label.capitalize() if label in ("left", "right") else label
        for rule in _LIMB_RULES:
            for clause, evidence in rule(observations):
                findings.append(Finding(f"{limb_name}: {clause}.", evidence))
    findings += coupling_of_sides(visit.conditions, visit.settings.alpha)
    return findings
