"""Made-up signals of an examination's tasks, with a known truth. They share nothing with the product's simulator."""

import numpy as np
from scipy import signal

RATE_HZ = 100
CUE_S = 10.0
"""When the arms are to be raised."""
_GRAVITY = 9.81


def tremor(rng, seconds, frequency_hz, relaxation_s=2.0, steady_share=0.0):
    """(samples,) of RMS 1: a damped oscillator driven by noise, over a `steady_share` of constant amplitude."""
    count = round(seconds * RATE_HZ)
    settling = 20 * RATE_HZ
    pole = np.exp((2j * np.pi * frequency_hz - 1 / relaxation_s) / RATE_HZ)
    kicks = rng.standard_normal((count + settling, 2)) @ [1, 1j]
    swing = signal.lfilter([np.sqrt(1 - abs(pole) ** 2)], [1, -pole], kicks)[settling:]
    amplitude = (1 - steady_share) * np.abs(swing) + steady_share * np.sqrt(2)
    return amplitude * np.cos(np.angle(swing))


def raised_arm(rng, wave, latency_s, *, physiological_rms=0.08):
    """An accelerometer, (samples, 3) in m/s², on a hand that rests, is raised soon after the cue, and is held.

    It trembles with `wave`, (samples,), at rest and again `latency_s` after the arm has arrived. For a latency of 0 it
    is still at rest, and trembles from the raising on.
    """
    times_s = np.arange(len(wave)) / RATE_HZ
    begun_s = CUE_S + rng.uniform(0.2, 1.5)
    length_s = rng.uniform(0.6, 1.8)
    done = np.clip((times_s - begun_s) / length_s, 0, 1)
    path = 10 * done**3 - 15 * done**4 + 6 * done**5  # of least jerk
    tilt_rad = np.radians(rng.uniform(25, 70)) * path
    lift = rng.uniform(0, 0.3) * np.gradient(np.gradient(path)) * RATE_HZ**2
    upward = _GRAVITY + lift

    if latency_s:
        rise_s = rng.uniform(0.1, 1.0)
        onset_s = begun_s + length_s + latency_s
        size = np.clip(1 - 2 * done, 0, 1) + np.clip((times_s - onset_s) / rise_s, 0, 1)
    else:
        size = done
    held = physiological_rms * path * tremor(rng, len(wave) / RATE_HZ, 8.0, 0.12)
    across = size * wave + held
    axes = [upward * np.sin(tilt_rad) + 0.3 * across, 0.2 * across, upward * np.cos(tilt_rad) + 0.93 * across]
    return np.column_stack(axes) + rng.normal(0, 0.02, (len(wave), 3))


def tapping(rng, seconds, rate_hz, style, interval_cv=0.06):
    """The acceleration, (samples,), of a hand that taps in `swings`, with `harmonics`, or in `knocks`; and its phase.

    The phase is in radians, and advances by 2π from tap to tap.
    """
    times_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    intervals_s = np.maximum(0.3, rng.normal(1, interval_cv, round(2 * seconds * rate_hz) + 4)) / rate_hz
    taps_s = np.cumsum(intervals_s) - 2 / rate_hz
    turns = np.interp(times_s, taps_s, np.arange(len(taps_s)))
    strength = np.interp(times_s, taps_s, rng.lognormal(0, 0.25, len(taps_s)))
    phase = 2 * np.pi * turns
    if style == "knocks":
        since_s = times_s - taps_s[turns.astype(int)]
        wave = 4 * np.exp(-since_s / 0.04) * np.sin(2 * np.pi * rng.uniform(12, 30) * since_s)
    elif style == "harmonics":
        wave = 0.5 * np.sin(phase) + np.sin(2 * phase + rng.uniform(0, 6)) + 0.7 * np.sin(3 * phase + rng.uniform(0, 6))
    else:
        wave = np.sin(phase)
    return 2 * strength * wave + rng.normal(0, 0.05, len(times_s)), phase
