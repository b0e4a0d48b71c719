"""The report's findings on rehearsed examinations, and the tracker's errors."""

from dataclasses import replace

import numpy as np
from scipy import signal

from acquire.events import Chunk, Stream
from benchmarks.validation import signals
from benchmarks.validation.batch import REST_TREMOR_HZ, read_axes, rest_tremor_files
from benchmarks.validation.figures import Figures
from benchmarks.validation.signals import RATE_HZ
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
"""Each figure's name, and the words with which its finding begins."""
_FEWER_CHANNELS = Settings(channels=["*gyro*=ignore", "*flexor=ignore", "C?=ignore"])

_RHYTHM_HZ = 5
_LOCKING_S = 2.5
"""The time that the tracker is allowed for finding a rhythm."""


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


def track(samples, rate_hz):
    """The tracker's output for the samples (samples,) of one axis."""
    tracker = Tracker(rate_hz, factors={0: 1.0}, band_hz=(2.0, 20.0))
    times_s = np.arange(len(samples)) / rate_hz
    return tracker.push(Chunk(Stream("", rate_hz), times_s, samples[:, None]))


def apart_deg(first, second):
    """The angle between phases given in radians, from 0 to 180 degrees."""
    return np.degrees(np.abs(np.angle(np.exp(1j * (first - second)))))


def _mean_phase_error_deg(tracked, true_phase_rad):
    """Over the samples that the tracker calls valid."""
    return apart_deg(tracked.phase_rad, true_phase_rad)[tracked.valid].mean()


def wandering(rng, seconds=30):
    """The phase of a rhythm whose frequency wanders about 5 Hz by 0.3 Hz, and changes within a second or so."""
    wander_rms_hz = 0.3
    settling = 10 * RATE_HZ
    low_pass = signal.butter(2, 0.3, fs=RATE_HZ, output="sos")
    drift = signal.sosfilt(low_pass, rng.standard_normal(settling + seconds * RATE_HZ))[settling:]
    frequency_hz = _RHYTHM_HZ + wander_rms_hz * drift / drift.std()
    return 2 * np.pi * np.cumsum(frequency_hz) / RATE_HZ


def wandering_rhythm(rng, records) -> Figures:
    """The tracker's phase error on a wandering rhythm 15 dB above the noise, and how much of its output is valid."""
    errors_deg = []
    valid_shares = []
    for _ in range(records):
        phase_rad = wandering(rng)
        samples = signals.observed(rng, np.cos(phase_rad), signal_to_noise=10**1.5)
        tracked = track(samples, RATE_HZ)
        errors_deg.append(_mean_phase_error_deg(tracked, phase_rad))
        valid_shares.append(tracked.valid[round(_LOCKING_S * RATE_HZ) :].mean())
    return {"phase error (°) ±": errors_deg, "valid": valid_shares}


def amplitude_step(rng, records) -> Figures:
    """The cycles until the tracker shows nine tenths of a step in amplitude from 1 to 2."""
    seconds = 10
    length = seconds * RATE_HZ
    step_at = length // 2
    amplitude = np.where(np.arange(length) < step_at, 1, 2)
    noise_rms = 0.126  # 15 dB below the rhythm before the step
    samples_per_cycle = RATE_HZ / _RHYTHM_HZ

    cycles = []
    for _ in range(records):
        rhythm = np.cos(wandering(rng, seconds)) * amplitude
        tracked = track(rhythm + rng.normal(0, noise_rms, length), RATE_HZ)
        samples_to_rise = np.argmax(tracked.amplitude[step_at:] > 1.9)
        cycles.append(samples_to_rise / samples_per_cycle)
    return {"cycles ±": cycles}


def no_rhythm(rng, records) -> Figures:
    """How much of the tracker's output on pink noise is called valid."""
    noise = signals.coloured(rng, records, seconds=30, slope=1)
    return {"valid": [track(record, RATE_HZ).valid.mean() for record in noise]}


def against_hilbert(rng, records, folder) -> Figures:
    """The tracker's phase against a Hilbert transform's, with a value for each public rest tremor.

    The reference is the axis that trembles most, band-passed at its peak ± 2 Hz without delay. Nothing is random, so
    `rng` and `records` are not used.
    """
    errors_deg = []
    valid_shares = []
    for path in rest_tremor_files(folder):
        peak_hz = analyze(path).sensors["acc"].frequency_hz
        if not peak_hz:
            continue
        axes = np.array(read_axes(path))  # (axes, samples)
        band_pass = signal.butter(3, (peak_hz - 2, peak_hz + 2), "bandpass", fs=REST_TREMOR_HZ, output="sos")
        filtered = signal.sosfiltfilt(band_pass, axes)
        strongest = np.argmax(filtered.std(axis=1))
        reference_rad = np.angle(signal.hilbert(filtered[strongest]))

        tracked = track(axes[strongest], REST_TREMOR_HZ)
        tracked_samples = np.round(REST_TREMOR_HZ * tracked.time_s).astype(int)
        errors_deg.append(_mean_phase_error_deg(tracked, reference_rad[tracked_samples]))
        valid_shares.append(tracked.valid.mean())
    return {"phase error (°) ±": errors_deg, "valid": valid_shares}
