"""The report's findings on rehearsed examinations."""

from dataclasses import replace

from benchmarks.validation.figures import Figures
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.simulation import Task
from tremorscope import Settings
from tremorscope.config.protocol import load_protocol
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.model import study_visit

_CLAIMS = {
    "falls with load": "Right: the peak falls with load",
    "stays with load": "Right: the peak stays with load",
    "EMG synchronised": "Right: the EMG is synchronised",
    "sides coupled": "The sides are coupled",
    "follows tapping": "Right: the tremor follows the tapping",
}
"""Each figure's name, and the words with which its finding begins."""
_FEWER_CHANNELS = Settings(channels=["*gyro*=ignore", "*flexor=ignore", "C?=ignore"])


def findings(rng, records, scenario, protocol) -> Figures:
    """Whether the report states each of the claims, when a simulated patient is examined by that protocol."""
    stated = {name: [] for name in _CLAIMS}
    for _ in range(records):
        visit = _rehearsed_visit(rng, scenario, protocol)
        claims = [finding.claim for finding in findings_of(visit)]
        for name, opening in _CLAIMS.items():
            stated[name].append(any(claim.startswith(opening) for claim in claims))
    return stated


def _rehearsed_visit(rng, scenario, protocol):
    """A visit put together from a simulation of its own for each of the protocol's conditions."""
    conditions = []
    first_visit = None
    for step in load_protocol(protocol).condition:
        patient = SimulatedPatient(scenario, seed=int(rng.integers(2**32)), duration_s=step.duration_s)
        patient.task = Task(step.posture, step.load_g, step.tapping_hz, step.tapping_side)
        visit = study_visit(patient, _FEWER_CHANNELS)
        conditions.append(replace(visit.conditions[0], step=step))
        if first_visit is None:
            first_visit = visit
    return replace(first_visit, conditions=conditions)
