"""The damped oscillator of Timmer 1998, in discrete and in continuous time.

Its relaxation time is that in which a free swing falls to 1/e.
"""

from typing import NamedTuple

import numpy as np

from tremormath.numerics import Values


class Ar2(NamedTuple):
    """The coefficients of the process x(t) = a1·x(t − 1) + a2·x(t − 2) + noise."""

    a1: float
    a2: float


def ar2_coefficients(frequency_hz: float, relaxation_s: float, rate_hz: float) -> Ar2:
    """The oscillator with this resonance as an autoregressive process of order 2 (eqs. 2 and 3)."""
    decay_per_sample = np.exp(-1 / (relaxation_s * rate_hz))
    rad_per_sample = 2 * np.pi * frequency_hz / rate_hz
    return Ar2(a1=float(2 * np.cos(rad_per_sample) * decay_per_sample), a2=float(-(decay_per_sample**2)))


def ar2_peak_hz(frequency_hz: float, relaxation_s: float, rate_hz: float) -> float:
    """Where the position's spectrum peaks, a little below the resonance (eq. 14)."""
    rad_per_sample = 2 * np.pi * frequency_hz / rate_hz
    cosine_at_peak = np.cos(rad_per_sample) * np.cosh(1 / (relaxation_s * rate_hz))
    return float(np.arccos(cosine_at_peak) * rate_hz / (2 * np.pi))


def ar2_phase(at_hz: Values, a1: float, a2: float, rate_hz: float) -> np.ndarray:
    """The phase, −π to π, by which the process lags its noise (eq. 22, in the right quadrant)."""
    rad_per_sample = 2 * np.pi * np.asarray(at_hz) / rate_hz
    imaginary = a1 * np.sin(rad_per_sample) + a2 * np.sin(2 * rad_per_sample)
    real = 1 - a1 * np.cos(rad_per_sample) - a2 * np.cos(2 * rad_per_sample)
    return np.arctan2(imaginary, real)


def stiffness(at_hz: Values, resonance_hz: Values, relaxation_s: Values) -> np.ndarray:
    """The complex ratio of force to position, per mass and in Hz². Its angle is the phase by which the position lags.

    That phase equals the discrete one plus one sample of delay (eq. 23).
    """
    damping_hz = 1 / (2 * np.pi * np.asarray(relaxation_s))
    return np.asarray(resonance_hz) ** 2 + (1j * np.asarray(at_hz) + damping_hz) ** 2
