"""The arrays behind a result, for the user's own plots and analyses."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, kw_only=True, eq=False)
class SpectrumCurve:
    """One sensor's spectrum. The arrays have the shape (frequencies,), and no field has a default."""

    frequency_hz: np.ndarray
    """From 0 Hz to 45 Hz, or as far as the sensor's rate allows."""
    density: np.ndarray
    """One-sided and summed over the axes, in the sensor's unit squared per Hz."""


@dataclass(frozen=True, kw_only=True, eq=False)
class PairCurves:
    """One pair over frequency. The arrays have the shape (frequencies,), and no field has a default."""

    frequency_hz: np.ndarray
    """Every bin above 0 Hz, and the frequency at which the pair was judged, in Hz."""
    coherency: np.ndarray
    """The modulus, from 0 to 1."""
    threshold: np.ndarray
    """Within two bins of the pair's frequency, its `threshold`. Elsewhere, what chance exceeds at the same level."""
    phase_rad: np.ndarray
    """In radians, positive when `b` lags `a`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class TimeCourse:
    """One sensor's tremor over the window, from 2 s of signal four times a second.

    The arrays have the shape (times,), and no field has a default.
    """

    time_s: np.ndarray
    """The middle of each 2 s, in seconds since the first sample."""
    tremor: np.ndarray
    """1 where a rhythm is seen, 0 where none is, and NaN where it cannot be told."""
    frequency_hz: np.ndarray
    """In Hz. NaN without a rhythm, as are the sizes."""
    rms: np.ndarray
    """Within 1 Hz of that frequency, over all axes, in the sensor's unit."""
    displacement_mm: np.ndarray
    """From peak to peak, in mm. All NaN for a sensor that gives none."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Curves:
    """The arrays of one result. What is withheld has no entry, and no field has a default."""

    spectra: dict[str, SpectrumCurve]
    """By the sensor's name."""
    pairs: dict[tuple[str, str], PairCurves]
    """By the names `(a, b)` of each of the result's pairs."""
    time_courses: dict[str, TimeCourse]
    """By the sensor's name. EEG has none."""
