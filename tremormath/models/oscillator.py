"""The damped oscillator of Timmer 1998, in discrete and in continuous time."""

import numpy as np

Values = np.ndarray | float


def ar2_coefficients(frequency_hz: float, relaxation_s: float, rate_hz: float) -> tuple[float, float]:
    """Eqs. 2 and 3."""
    decay = np.exp(-1 / (relaxation_s * rate_hz))
    return float(2 * np.cos(2 * np.pi * frequency_hz / rate_hz) * decay), float(-(decay**2))


def ar2_peak_hz(frequency_hz: float, relaxation_s: float, rate_hz: float) -> float:
    """Where the position's spectrum peaks, a little below the resonance (eq. 14)."""
    cosine = np.cos(2 * np.pi * frequency_hz / rate_hz) * np.cosh(1 / (relaxation_s * rate_hz))
    return float(np.arccos(cosine) * rate_hz / (2 * np.pi))


def ar2_phase(at_hz: Values, a1: float, a2: float, rate_hz: float) -> np.ndarray:
    """The phase from the driving noise to the process (eq. 22, in the right quadrant)."""
    turn = 2 * np.pi * np.asarray(at_hz) / rate_hz
    return np.arctan2(a1 * np.sin(turn) + a2 * np.sin(2 * turn), 1 - a1 * np.cos(turn) - a2 * np.cos(2 * turn))


def stiffness(at_hz: Values, resonance_hz: Values, relaxation_s: Values) -> np.ndarray:
    """Force over position, per unit of mass and in Hz². Its angle is the phase by which the position lags.

    That phase equals the discrete one plus one sample of delay (eq. 23).
    """
    return np.asarray(resonance_hz) ** 2 + (1j * np.asarray(at_hz) + 1 / (2 * np.pi * np.asarray(relaxation_s))) ** 2
