"""The report's findings on rehearsed examinations, and the tracker's errors."""

from dataclasses import replace

import edfio
import numpy as np
from scipy import signal

from acquire.events import Chunk, Stream
from benchmarks.validation import signals
from drivers.simulate.patient import SimulatedPatient
from drivers.simulate.simulation import Task
from realtime.tracking.tracker import Tracker
from tremorscope import Settings, analyze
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
_LEAN = Settings(channels=["*gyro*=ignore", "*flexor=ignore", "C?=ignore"])


def findings(rng, records, scenario, protocol):
    """Each condition is a simulation of its own, studied as an examination would be."""
    found = {name: [] for name in _CLAIMS}
    for _ in range(records):
        visit = None
        for step in load_protocol(protocol).condition:
            patient = SimulatedPatient(scenario, seed=int(rng.integers(2**32)), duration_s=step.duration_s)
            patient.task = Task(step.posture, step.load_g, step.tapping_hz, step.tapping_side)
            own = study_visit(patient, _LEAN)
            visit = visit or replace(own, conditions=[])
            visit.conditions.append(replace(own.conditions[0], step=step))
        claims = [finding.claim for finding in findings_of(visit)]
        for name, text in _CLAIMS.items():
            found[name].append(any(claim.startswith(text) for claim in claims))
    return found


def track(samples, rate_hz, **options):
    rows = samples.reshape(len(samples), -1)
    tracker = Tracker(rate_hz, dict.fromkeys(range(rows.shape[1]), 1.0), (2.0, 20.0), **options)
    return tracker.push(Chunk(Stream("", rate_hz), np.arange(len(rows)) / rate_hz, rows))


def apart_deg(first, second):
    return np.degrees(np.abs(np.angle(np.exp(1j * (first - second)))))


def wandering(rng, seconds=30):
    """The phase of a rhythm whose frequency wanders about 5 Hz by 0.3 Hz, and changes within a second or so."""
    drift = signal.sosfilt(signal.butter(2, 0.3, fs=100, output="sos"), rng.standard_normal(100 * seconds + 1000))[
        1000:
    ]
    return 2 * np.pi * np.cumsum(5 + 0.3 * drift / drift.std()) / 100


def wandering_rhythm(rng, records):
    errors, valid = [], []
    for _ in range(records):
        phase = wandering(rng)
        found = track(signals.observed(rng, np.cos(phase), 10**1.5), 100)
        errors.append(apart_deg(found.phase_rad, phase)[found.valid].mean())
        valid.append(found.valid[250:].mean())
    return {"phase error (°) ±": errors, "valid": valid}


def amplitude_step(rng, records):
    """From 1 to 2: cycles until nine tenths of the step show."""
    cycles = []
    for _ in range(records):
        samples = np.cos(wandering(rng, 10)) * np.where(np.arange(1000) < 500, 1, 2) + rng.normal(0, 0.126, 1000)
        cycles.append(np.argmax(track(samples, 100).amplitude[500:] > 1.9) / 20)
    return {"cycles ±": cycles}


def no_rhythm(rng, records):
    return {"valid": [track(row, 100).valid.mean() for row in signals.coloured(rng, records, 30, 1)]}


def against_hilbert(rng, records, folder):
    """The axis that trembles most in each file, band-passed at its peak ± 2 Hz without delay."""
    errors, valid = [], []
    for path in sorted(folder.glob("rest-tremor/*.edf")):
        axes = np.array([each.data for each in edfio.read_edf(path).signals])
        if peak_hz := analyze(path).sensors["acc"].frequency_hz:
            passed = signal.sosfiltfilt(
                signal.butter(3, (peak_hz - 2, peak_hz + 2), "bandpass", fs=500, output="sos"), axes
            )
            best = np.argmax(passed.std(axis=1))
            found = track(axes[best], 500)
            phase = np.angle(signal.hilbert(passed[best]))[np.round(500 * found.time_s).astype(int)]
            errors.append(apart_deg(found.phase_rad, phase)[found.valid].mean())
            valid.append(found.valid.mean())
    return {"phase error (°) ±": errors, "valid": valid}
