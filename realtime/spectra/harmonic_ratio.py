"""A sensor's H2/H1: the power at twice the tremor frequency over that at it (Dideriksen and others, 2015)."""

from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.harmonics import BAND_OFFSETS_HZ, band_centres_hz, harmonic_powers
from tremormath.spectra.bootstrap import bootstrap_means

_LOWEST_TREMOR_HZ = 2.5
"""Below this, the baseline under the second harmonic would run into the band of the first."""


class HarmonicRatio(NamedTuple):
    """H2/H1 and the ends of its 95% interval. None of them is below 0."""

    value: float
    low: float
    high: float


def harmonic_ratio(
    spectra: SlidingSpectra, sensor: Sensor, valid: np.ndarray, tremor_hz: float, top_hz: float
) -> HarmonicRatio | None:
    """The ratio over the `valid` segments, (segments,), with a block-bootstrap interval.

    None if the tremor is too slow, or if the sensor's spectrum, which ends at `top_hz`, does not reach the baseline
    above the second harmonic.
    """
    sampled_hz = band_centres_hz(tremor_hz)[:, None] + BAND_OFFSETS_HZ  # (bands, offsets)
    if sampled_hz.max() > top_hz or tremor_hz < _LOWEST_TREMOR_HZ:
        return None
    power = _power_at(spectra, sensor, sampled_hz.ravel())
    band_powers = power.reshape(-1, *sampled_hz.shape).mean(axis=-1)  # (segments, bands)
    powers = harmonic_powers(band_powers)  # (segments, 2): H1 and H2
    h1_sum, h2_sum = valid @ powers
    ratio = float(h2_sum / h1_sum)

    # To first order, the ratio's error is the mean over the segments of (H2 − ratio·H1) / mean(H1).
    deviations = powers @ [[-ratio], [1.0]] * valid.sum() / h1_sum  # (segments, 1)
    resampled, spread_to_error = bootstrap_means(deviations, valid.astype(float), spectra.welch.span, spectra.capacity)
    error = spread_to_error * float(resampled.std())
    return HarmonicRatio(max(ratio, 0.0), max(ratio - error, 0.0), max(ratio + error, 0.0))


def _power_at(spectra: SlidingSpectra, sensor: Sensor, frequencies_hz: np.ndarray) -> np.ndarray:
    """(segments, frequencies): the power summed over the sensor's axes, at frequencies between the bins."""
    bins, weights = spectra.welch.between_bins(frequencies_hz)  # (frequencies, neighbours) each
    columns = np.array(sensor.columns)
    nearby = spectra.transforms[columns[:, None, None], bins]  # (axes, frequencies, neighbours, segments)
    interpolated = (weights[:, None].astype(np.complex64) @ nearby)[:, :, 0]  # (axes, frequencies, segments)
    power = interpolated.real**2 + interpolated.imag**2
    return power.sum(axis=0).T
