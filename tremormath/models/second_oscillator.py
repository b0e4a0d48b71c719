"""The simulation of a second oscillator at twice the tremor frequency (Dideriksen and others, 2015)."""

import numpy as np

from tremormath.rhythm.harmonics import BAND_OFFSETS_HZ, band_centres_hz, harmonic_powers
from tremormath.spectra.welch import Welch

_TREMOR_HZ = 5.0
_DURATION_S = 30.0
_RATE_HZ = 1000.0

_SPARE_BEATS = 1.1
"""This many times the beats that the duration needs are drawn, since a wandering train may run ahead."""
_ROUNDING_S = 1e-9
"""Settles on which side of a pulse's edge a sample falls when the two coincide."""
_SEGMENT_S = 2
_HOP_S = 1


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
    """(samples,): square pulses of height 1 that last for the share `duty` of a period. Overlapping ones add up.

    Their centres jitter about a regular beat, which is `phase_rad` late. If the train `wanders`, each interval varies
    by itself, so that the beat is lost. Either way the intervals have the coefficient of variation `interval_cv`.
    """
    beats = np.arange(-1, _SPARE_BEATS * duration_s * frequency_hz + 1) + phase_rad / (2 * np.pi)
    noise = rng.normal(0, interval_cv, len(beats))
    shifts = np.cumsum(noise) if wanders else noise / np.sqrt(2)
    centres_s = (beats + shifts) / frequency_hz

    half_width_s = duty / frequency_hz / 2
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz + _ROUNDING_S
    begun = np.searchsorted(np.sort(centres_s - half_width_s), times_s)
    ended = np.searchsorted(np.sort(centres_s + half_width_s), times_s)
    return (begun - ended).astype(float)


def measured_ratio(samples: np.ndarray, rate_hz: float, tremor_hz: float) -> float:
    """H2/H1 of a whole record, (samples,), at a known frequency. It can be slightly negative if there is no H2."""
    top_hz = 3 * tremor_hz + 5  # well beyond the upper baseline and the bins around it
    welch = Welch(rate_hz, length=round(_SEGMENT_S * rate_hz), hop=round(_HOP_S * rate_hz), top_hz=top_hz)
    at_hz = band_centres_hz(tremor_hz)[:, None] + BAND_OFFSETS_HZ  # (bands, offsets)
    bins, weights = welch.between_bins(at_hz.ravel())

    nearby = welch.transform(samples[:, None])[:, bins, 0]  # (segments, frequencies, bins)
    transforms = np.sum(nearby * weights, axis=-1)
    power = np.mean(np.abs(transforms) ** 2, axis=0).reshape(at_hz.shape)
    h1, h2 = harmonic_powers(power.mean(axis=1))
    return float(h2 / h1)


def second_oscillator_gain(
    rng: np.random.Generator, amplitude: float, phase_rad: float, interval_cv: float, repeats: int = 50
) -> float:
    """The factor by which a second oscillator at 10 Hz changes H2/H1 of bursts at 5 Hz.

    This is the simulation behind figure 5 of Dideriksen and others (2015). Both oscillators give square pulses that
    last 30% of their period, for 30 s at 1000 Hz.

    Parameters
    ----------
    rng : numpy.random.Generator
        The source of the random intervals. Seed it to get the same result again.
    amplitude : float
        The height of the second oscillator's pulses over that of the first's.
    phase_rad : float
        How late the second oscillator starts, in radians of its own cycle. At 0, every other one of its pulses is
        centred on a burst.
    interval_cv : float
        The standard deviation of each oscillator's intervals over their mean: 0.1 for 10%. The intervals vary
        independently, so with any variability the two soon lose their phase.
    repeats : int, default 50
        The number of records that are simulated.

    Returns
    -------
    float
        The mean H2/H1 with the second oscillator over the mean without it: 1 for no effect, and near 0 if the second
        oscillator cancels the harmonic.
    """
    summed_alone = np.float64(0)
    summed_together = np.float64(0)
    for _ in range(repeats):
        first = square_bursts(rng, _TREMOR_HZ, interval_cv, _DURATION_S, _RATE_HZ, wanders=True)
        second = square_bursts(
            rng, 2 * _TREMOR_HZ, interval_cv, _DURATION_S, _RATE_HZ, phase_rad=phase_rad, wanders=True
        )
        summed_alone += measured_ratio(first, _RATE_HZ, _TREMOR_HZ)
        summed_together += measured_ratio(first + amplitude * second, _RATE_HZ, _TREMOR_HZ)
    return float(summed_together / summed_alone)
