"""The simulation of a second oscillator at twice the tremor frequency (Dideriksen and others, 2015)."""

import numpy as np

from tremormath.rhythm.harmonics import BAND_OFFSETS_HZ, band_centres_hz, harmonic_powers
from tremormath.spectra.welch import Welch


def square_bursts(
    rng: np.random.Generator,
    frequency_hz: float,
    interval_cv: float,
    duration_s: float,
    rate_hz: float,
    *,
    duty: float = 0.3,
    phase_rad: float = 0.0,
    wanders: bool = False,
) -> np.ndarray:
    """A train of square pulses whose centres jitter about a regular beat, or, if it `wanders`, lose the beat."""
    beats = np.arange(-1, 1.1 * duration_s * frequency_hz + 1) + phase_rad / (2 * np.pi)
    noise = rng.normal(0, interval_cv, len(beats))
    centres_s = (beats + (np.cumsum(noise) if wanders else noise / np.sqrt(2))) / frequency_hz
    times = np.arange(round(duration_s * rate_hz)) / rate_hz + 1e-9
    begun, ended = (np.searchsorted(np.sort(centres_s + side * duty / frequency_hz / 2), times) for side in (-1, 1))
    return np.asarray(begun - ended, float)


def measured_ratio(samples: np.ndarray, rate_hz: float, tremor_hz: float) -> float:
    """H2/H1 of a whole record at a known frequency."""
    welch = Welch(rate_hz, round(2 * rate_hz), round(rate_hz), 3 * tremor_hz + 5)
    bins, weights = welch.between_bins((band_centres_hz(tremor_hz)[:, None] + BAND_OFFSETS_HZ).ravel())
    between = np.sum(welch.transform(samples[:, None])[:, bins, 0] * weights, axis=-1)
    bands = np.mean(np.abs(between) ** 2, axis=0).reshape(4, -1).mean(axis=1)
    first, second = harmonic_powers(bands)
    return float(second / first)


def second_oscillator_gain(
    rng: np.random.Generator, amplitude: float, phase_rad: float, interval_cv: float, repeats: int = 50
) -> float:
    """By what factor pulses at 10 Hz, of this relative amplitude and phase, change H2/H1 of 5 Hz bursts (figure 5).

    The intervals of each train vary independently, so with any variability the two soon lose their phase.
    """
    ratios = np.zeros(2)
    for _ in range(repeats):
        first = square_bursts(rng, 5.0, interval_cv, 30.0, 1000.0, wanders=True)
        second = square_bursts(rng, 10.0, interval_cv, 30.0, 1000.0, phase_rad=phase_rad, wanders=True)
        ratios += [measured_ratio(train, 1000.0, 5.0) for train in (first, first + amplitude * second)]
    return float(ratios[1] / ratios[0])
