"""The tracker's errors: on made-up rhythms, under faults of the stream, and on public rest tremor."""

import numpy as np
from scipy import signal

from acquire.channels.labels import describe
from acquire.events import Chunk, Stream
from benchmarks.validation import signals
from benchmarks.validation.batch import REST_TREMOR_HZ, read_axes
from benchmarks.validation.figures import Figures
from benchmarks.validation.signals import RATE_HZ
from realtime.tracking.tracker import Tracker
from tremorscope import Settings

TREMOR_HZ_BY_FILE = {
    "811_1": 5.5,
    "811_2": 5.5,
    "814_1": 4.75,
    "814_2": 4.75,
    "815_1": 4.5,
    "820_1": 4.5,
    "821_1": 4.25,
    "823_2": 4.25,
    "824_1": 4.0,
}
"""The public rest-tremor recordings that have a tremor, with the peak of their Welch spectrum."""
FAULTS = ("loss", "NaN", "zeros", "jitter", "batches", "wrong rate")

_RHYTHM_HZ = 5
_LOCKING_S = 2.5
"""The time that the tracker is allowed for finding a rhythm."""
_FAULTY_S = 8
_ECHT_WINDOW_S = 1.0


def track(samples, rate_hz, stamps=None):
    """The tracker's output for the samples (samples,) of one axis."""
    stream = Stream("", rate_hz, (describe("acc"),))
    stamps = np.arange(len(samples)) / rate_hz if stamps is None else stamps
    return Tracker(stream, [0], Settings()).push(Chunk(stream, stamps, samples[:, None]))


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


def _stretches(rng, count, rate_hz):
    """(count,): a mask of a few to many stretches, each of one sample to half a second."""
    is_hit = np.zeros(count, bool)
    longest = max(2.0, rate_hz * 10 ** rng.uniform(-1.7, -0.3))
    for start in rng.integers(count, size=round(10 ** rng.uniform(0, 1.5))):
        is_hit[start : start + round(rng.uniform(1, longest))] = True
    return is_hit


def faulty_stream(rng, faults):
    """The errors in degrees of the valid phases of a clean tremor under these faults, and the valid share.

    The rate, the frequency and each fault's size are drawn. The truth is the phase of the sample that is described,
    and at these rates every sample is.
    """
    true_hz = float(rng.choice([50, 100, 128]))
    frequency_hz = rng.uniform(3.5, 11)
    times_s = np.arange(round(_FAULTY_S * true_hz)) / true_hz
    phases_rad = 2 * np.pi * frequency_hz * times_s + rng.uniform(0, 7)
    samples = 9.8 + np.cos(phases_rad) + 0.002 * rng.standard_normal(len(times_s))
    stamps = times_s.copy()
    if "batches" in faults:
        length = max(2, round(rng.uniform(0.01, 0.1) * true_hz))
        stamps = times_s[np.minimum(np.arange(len(times_s)) // length * length + length, len(times_s)) - 1]
    if "jitter" in faults:
        _, batches = np.unique(stamps, return_inverse=True)
        stamps += rng.normal(0, rng.uniform(0.0005, 0.008), len(stamps))[batches]
    if "NaN" in faults:
        samples[_stretches(rng, len(samples), true_hz)] = np.nan
    if "zeros" in faults:
        samples[_stretches(rng, len(samples), true_hz)] = 0
    kept = np.flatnonzero(~_stretches(rng, len(samples), true_hz)) if "loss" in faults else np.arange(len(samples))

    declared_hz = true_hz * rng.uniform(0.6, 1.5) if "wrong rate" in faults else true_hz
    tracked = track(samples[kept], declared_hz, stamps[kept])
    errors_deg = apart_deg(tracked.phase_rad, phases_rad[kept])
    return errors_deg[tracked.valid], tracked.valid[times_s[kept] > _LOCKING_S].mean()


def under_faults(rng, records, faults) -> Figures:
    """Whether a valid phase is ever over 30° off in a record, the share of the values that are, and the valid share."""
    runs = [faulty_stream(rng, faults) for _ in range(records)]
    return {
        "ever over 30°": [bool((errors_deg > 30).any()) for errors_deg, _ in runs],
        "largest error (°) ±": [errors_deg.max(initial=0) for errors_deg, _ in runs],
        "valid": [valid_share for _, valid_share in runs],
    }


def rest_tremor(folder, name):
    """The axis of that public recording which trembles most, and its Hilbert phase at the peak ± 2 Hz without delay."""
    peak_hz = TREMOR_HZ_BY_FILE[name]
    axes = np.array(read_axes(folder / "rest-tremor" / f"{name}.edf"))  # (axes, samples)
    band_pass = signal.butter(3, (peak_hz - 2, peak_hz + 2), "bandpass", fs=REST_TREMOR_HZ, output="sos")
    filtered = signal.sosfiltfilt(band_pass, axes)
    strongest = np.argmax(filtered.std(axis=1))
    return axes[strongest], np.angle(signal.hilbert(filtered[strongest]))


def errors_on_rest_tremor(samples, reference_rad):
    """The indices of the samples at which the track is valid, its errors there in degrees, and the valid share."""
    tracked = track(samples, REST_TREMOR_HZ)
    indices = np.rint(REST_TREMOR_HZ * tracked.time_s[tracked.valid]).astype(int)
    return indices, apart_deg(tracked.phase_rad[tracked.valid], reference_rad[indices]), tracked.valid.mean()


def echt_errors_deg(samples, reference_rad, indices, peak_hz):
    """meegkit's errors at these samples, as it is and less its constant offset. It is given the peak ± 2 Hz."""
    from meegkit.phase import ECHT

    length = round(_ECHT_WINDOW_S * REST_TREMOR_HZ)
    transform = ECHT(peak_hz - 2, peak_hz + 2, REST_TREMOR_HZ)
    endpoints = []
    for part in np.array_split(indices, 1 + len(indices) // 1000):
        windows = samples[np.arange(1 - length, 1)[:, None] + part]  # (length, moments)
        endpoints.append(transform.fit_transform(windows - windows.mean(axis=0))[-1])
    misses_rad = np.angle(np.concatenate(endpoints)) - reference_rad[indices]
    return apart_deg(misses_rad, 0), apart_deg(misses_rad, np.angle(np.exp(1j * misses_rad).mean()))
