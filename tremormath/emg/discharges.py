"""From the output of a motor unit's separating filter to its discharges, and how clearly they stand out."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

_REFRACTORY_S = 0.008
"""A motor unit does not discharge twice within this time."""
_CLUSTERING_STEPS = 10
_PULSE_REACH = 3
"""So many samples to either side of a discharge belong to its pulse, and not to the noise."""


class Detection(NamedTuple):
    """The peaks of a filter's output that are discharges."""

    discharges: np.ndarray
    """Rising sample numbers."""
    threshold: float
    """The output above which a peak is a discharge."""
    silhouette: float
    """0 to 1: how much nearer the discharges' heights are to their own mean than to that of the other peaks."""


def refractory_samples(rate_hz: float) -> int:
    """The refractory time, in samples."""
    return round(_REFRACTORY_S * rate_hz)


def local_peaks(output: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each sample of (..., samples) is positive, and the highest within the refractory time either way."""
    highest_nearby = ndimage.maximum_filter1d(output, 2 * refractory_samples(rate_hz) + 1)
    return (output == highest_nearby) & (output > 0)


def detect_discharges(output: np.ndarray, rate_hz: float, fewest: int) -> Detection:
    """Split the peaks of `output`, (samples,), in two by k-means on their squared height, and keep the high ones.

    `fewest` is the fewest discharges that a motor unit can have. If the peaks do not split, none is a discharge.
    """
    peaks = np.flatnonzero(local_peaks(output, rate_hz))
    nothing = Detection(peaks[:0], threshold=np.inf, silhouette=0.0)
    if len(peaks) <= 2 * fewest:
        return nothing

    heights = output[peaks] ** 2
    ceiling = np.partition(heights, -fewest)[-fewest]  # so that a few artefacts make no class of their own
    heights = np.minimum(heights, ceiling)

    noise_height = np.median(heights)
    pulse_height = heights.max()
    for _ in range(_CLUSTERING_STEPS):
        is_pulse = heights > (noise_height + pulse_height) / 2
        if is_pulse.all() or not is_pulse.any():
            return nothing
        noise_height = heights[~is_pulse].mean()
        pulse_height = heights[is_pulse].mean()

    from_own_class = np.sum((heights[is_pulse] - pulse_height) ** 2)
    from_other_class = np.sum((heights[is_pulse] - noise_height) ** 2)
    return Detection(
        discharges=peaks[is_pulse],
        threshold=float(np.sqrt((noise_height + pulse_height) / 2)),
        silhouette=float(1 - from_own_class / from_other_class),
    )


def pulse_to_noise_db(output: np.ndarray, discharges: np.ndarray) -> float:
    """The pulse-to-noise ratio: the pulse train's mean square at the discharges over that between them, in dB.

    The pulse train is the square of `output`, (samples,), where that is not negative.
    """
    pulse_train = np.maximum(output.astype(float), 0) ** 2
    is_noise = output >= 0
    around_discharges = discharges[:, None] + np.arange(-_PULSE_REACH, _PULSE_REACH + 1)
    is_noise[np.clip(around_discharges, 0, len(output) - 1)] = False
    ratio = np.mean(pulse_train[discharges] ** 2) / np.mean(pulse_train[is_noise] ** 2)
    return float(10 * np.log10(ratio))
