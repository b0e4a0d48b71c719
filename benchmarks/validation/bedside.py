"""The report's findings on rehearsed examinations, and on made-up tasks with a known truth."""

from dataclasses import replace

import numpy as np

from acquire.events import Marker
from acquire.recordings.base import MARKERS
from benchmarks.validation import tasks
from benchmarks.validation.figures import Figures
from drivers.arrays import from_arrays
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.simulation import Task
from tremorscope import Settings
from tremorscope.analysis.conditions.raising import Outcome
from tremorscope.config.protocol import Protocol, Step, load_protocol
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.study import study_visit

_CLAIMS = {
    "falls with load": "Right: the peak falls with load",
    "stays with load": "Right: the peak stays with load",
    "EMG synchronised": "Right: the EMG is synchronised",
    "sides coupled": "The sides are coupled",
    "follows tapping": "Right: the tremor follows the tapping",
    "larger at rest": "Right: the tremor is smaller in posture",
}
"""Each figure's name, and the words with which its finding begins."""
_TAPPING_CLAIMS = {
    "beat kept": "hand kept the beat",
    "follows": "follows the tapping",
    "suppressed": "is suppressed",
    "shifted": "shifts to",
    "cannot be judged": "cannot be judged",
}
_FEWER_CHANNELS = Settings(channels=["*gyro*=ignore", "*flexor=ignore", "C?=ignore"])
_CONDITION_S = 30
_RAISING_S = 40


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
    visits = []
    for step in load_protocol(protocol).condition:
        patient = SimulatedPatient(scenario, seed=int(rng.integers(2**32)), duration_s=step.duration_s)
        patient.task = Task(step.posture, step.load_g, step.tapping_hz, step.tapping_side)
        visits.append(study_visit(examined(patient, [step]), _FEWER_CHANNELS))
    return replace(visits[0], conditions=[visit.conditions[0] for visit in visits])


def examined(recording, steps):
    """The recording, marked as if the steps had followed one another without a break."""
    starts_s = np.cumsum([0, *(step.duration_s for step in steps[:-1])])
    recording.markers = [
        Marker(MARKERS, float(start_s), step.name, duration_s=step.duration_s)
        for start_s, step in zip(starts_s, steps, strict=True)
    ]
    recording.about["protocol"] = Protocol(condition=steps).model_dump_json()
    return recording


def latency(rng, records, rms, steady_share, has_latency=True) -> Figures:
    """A tremor of 3.5 to 7 Hz that re-emerges after 2 to 15 s, or that comes with the posture."""
    step = Step(name="rest into posture", duration_s=_RAISING_S, posture="posture", raise_at_s=tasks.CUE_S)
    figures = {"latency stated": [], "within 1 s": [], "cannot tell": []}
    for _ in range(records):
        latency_s = rng.uniform(2, 15) if has_latency else 0.0
        wave = rms * tasks.tremor(rng, _RAISING_S, rng.uniform(3.5, 7), steady_share=steady_share)
        recording = from_arrays({"right_acc (m/s^2)": tasks.raised_arm(rng, wave, latency_s)}, tasks.RATE_HZ)
        raising = study_visit(examined(recording, [step]), Settings()).conditions[0].raisings["right"]
        is_stated = raising.outcome is Outcome.PAUSE
        figures["latency stated"].append(is_stated)
        figures["within 1 s"].append(is_stated and abs(raising.latency_s - latency_s) <= 1)
        figures["cannot tell"].append(raising.outcome is Outcome.UNKNOWN)
    if not has_latency:
        del figures["within 1 s"]
    return figures


def tapping(rng, records, effect, beats_hz=(1, 3, 5), pace=1.0, interval_cv=0.06) -> Figures:
    """The left hand taps in any style at `pace` times the beat. The right has a tremor of 6 to 8 Hz in posture.

    While the other taps, that is `unchanged`, `entrained`, `suppressed` to a tenth, or `shifted` by 1.5 Hz.
    """
    stated = {name: [] for name in _TAPPING_CLAIMS}
    for _ in range(records):
        beat_hz = float(rng.choice(beats_hz))
        steps = [
            Step(name="posture", duration_s=_CONDITION_S, posture="posture"),
            Step(name="tapping", duration_s=_CONDITION_S, posture="posture", tapping_hz=beat_hz),
        ]
        recording = from_arrays(tapping_signals(rng, effect, pace * beat_hz, interval_cv), tasks.RATE_HZ)
        claims = [finding.claim for finding in findings_of(study_visit(examined(recording, steps), Settings()))]
        for name, words in _TAPPING_CLAIMS.items():
            stated[name].append(any(words in claim for claim in claims))
    return stated


def tapping_signals(rng, effect, tapped_hz, interval_cv=0.06):
    """Both hands' accelerometers by their labels, for 30 s of posture and then 30 s in which the left taps."""
    tremor_hz = rng.uniform(6, 8)

    def tremor(frequency_hz):
        return tasks.tremor(rng, _CONDITION_S, frequency_hz, steady_share=0.3)

    style = rng.choice(["swings", "harmonics", "knocks"])
    taps, phase = tasks.tapping(rng, _CONDITION_S, tapped_hz, style, interval_cv)
    during = {
        "unchanged": tremor(tremor_hz),
        "entrained": np.sqrt(2) * np.sin(phase + rng.uniform(0, 6)),
        "suppressed": 0.1 * tremor(tremor_hz),
        "shifted": tremor(tremor_hz + 1.5),
    }
    left = np.concatenate([0.08 * tasks.tremor(rng, _CONDITION_S, 8.0, 0.12), taps])
    right = np.concatenate([tremor(tremor_hz), during[effect]])
    noise = rng.normal(0, 0.02, (2, len(left)))
    return {"left_acc (m/s^2)": left + noise[0], "right_acc (m/s^2)": right + noise[1]}
