"""From a rhythm's RMS to the sizes that clinics use."""

import math

import numpy as np

NORMAL_RMS_M_S2 = 0.24
"""The largest postural tremor of the hand in 97 healthy people: 0.035 g at its peak (Arch Neurol 1982;39:358)."""
PEAK_TO_PEAK_PER_RMS = math.sqrt(8)
"""Of a sine."""
_MM_PER_M = 1000


def mm_per_rms(
    kind: str, unit: str | None, frequency_hz: np.ndarray | float, stiffness_n_mm: float | None
) -> np.ndarray | None:
    """The displacement from peak to peak of a sine of RMS 1, at each frequency. None if the sensor gives none.

    An acceleration is integrated twice, and a force is divided by the stiffness of its spring.
    """
    if kind == "acc" and unit == "m/s^2":
        return np.asarray(_MM_PER_M * PEAK_TO_PEAK_PER_RMS / (2 * math.pi * frequency_hz) ** 2)
    if kind == "force" and unit == "N" and stiffness_n_mm:
        return np.full(np.shape(frequency_hz), PEAK_TO_PEAK_PER_RMS / stiffness_n_mm)
    return None


def rotation_deg(kind: str, unit: str | None, rms: float, frequency_hz: float) -> float | None:
    """From peak to peak: an angular velocity integrated once. None for any other sensor."""
    if kind == "gyro" and unit == "deg/s":
        return PEAK_TO_PEAK_PER_RMS * rms / (2 * math.pi * frequency_hz)
    return None


def normal_rms(kind: str, unit: str | None) -> float | None:
    """The most that a healthy hand has. Known only for an accelerometer of known unit."""
    return NORMAL_RMS_M_S2 if kind == "acc" and unit == "m/s^2" else None


def is_above_normal(kind: str, unit: str | None, rms: float | None) -> bool | None:
    """Whether an acceleration of this RMS is more than a healthy hand's; False without one. None for other sensors."""
    normal = normal_rms(kind, unit)
    if normal is None:
        return None
    return rms is not None and rms > normal
