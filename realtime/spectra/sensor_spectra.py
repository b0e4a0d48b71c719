"""Each sensor's Welch spectrum, summed over its axes. All sensors are averaged at once, since a hop has many."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.peaks import transient_weights

LEAST_DOF = 3.5
"""With fewer degrees of freedom, about three seconds of signal, a sensor is not judged."""

_PLAIN = 0
_STEADIED = 1
"""The places of the two ways of weighting the segments, on the arrays' axis of weightings."""


class MeanSpectrum(NamedTuple):
    """A weighted mean of one sensor's power over the segments."""

    density: np.ndarray
    """(bins,), in the sensor's unit squared per Hz."""
    weights: np.ndarray
    """(segments,), from 0 for a segment that is left out to 1."""
    dof: float
    """The degrees of freedom that these weights leave."""


class SensorSpectra(NamedTuple):
    """One sensor's spectrum under two weightings."""

    plain: MeanSpectrum
    """Every segment that is valid for all axes counts alike. The weights are that validity, as booleans."""
    steadied: MeanSpectrum
    """Loud segments are weighted down, so that a knock neither hides a rhythm nor passes for one."""


def sensor_spectra(
    spectra: SlidingSpectra, sensors: Sequence[Sensor], bin_counts: Sequence[int]
) -> list[SensorSpectra]:
    """The spectra of `sensors`, each cut to its number of bins. Every channel must belong to exactly one sensor."""
    grouping = _Grouping(sensors)
    valid = grouping.reduce(np.logical_and, spectra.valid)  # (sensors, segments), as is `steadied`
    steadied = valid
    if spectra.count:
        steadied = transient_weights(grouping.reduce(np.add, spectra.level), valid)

    shares = np.stack([valid, steadied], axis=-1).astype(np.float32)  # (sensors, segments, weightings)
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-30)
    channel_means = spectra.power @ shares[grouping.sensor_of_channel]  # (channels, bins, weightings)
    means = grouping.reduce(np.add, channel_means).astype(float)  # (sensors, bins, weightings)
    plain_dofs, steadied_dofs = spectra.welch.dof(np.stack([valid, steadied]))  # (sensors,) each

    return [
        SensorSpectra(
            MeanSpectrum(means[index, :bin_count, _PLAIN], valid[index], plain_dofs[index]),
            MeanSpectrum(means[index, :bin_count, _STEADIED], steadied[index], steadied_dofs[index]),
        )
        for index, bin_count in enumerate(bin_counts)
    ]


def without_segments(
    own: SensorSpectra, spectra: SlidingSpectra, sensor: Sensor, left_out: np.ndarray
) -> SensorSpectra:
    """A sensor's spectra anew, without the segments that `left_out`, (segments,), marks."""

    def anew(mean: MeanSpectrum) -> MeanSpectrum:
        weights = mean.weights * ~left_out
        shares = (weights / max(weights.sum(), 1e-30)).astype(np.float32)
        density = sum(spectra.power[column, : len(mean.density)] @ shares for column in sensor.columns)
        return MeanSpectrum(np.asarray(density, float), weights, float(spectra.welch.dof(weights)))

    return SensorSpectra(anew(own.plain), anew(own.steadied))


class _Grouping:
    """Which channels make up which sensor."""

    def __init__(self, sensors: Sequence[Sensor]) -> None:
        axis_counts = [len(sensor.columns) for sensor in sensors]
        self._channel_order = np.concatenate([sensor.columns for sensor in sensors])
        """(channels,): the first sensor's channels, then the second's, and so on."""
        self._sensor_starts = np.cumsum([0, *axis_counts[:-1]])
        """(sensors,): where each sensor's channels begin in that order."""
        self.sensor_of_channel = np.empty(len(self._channel_order), int)
        self.sensor_of_channel[self._channel_order] = np.repeat(np.arange(len(sensors)), axis_counts)

    def reduce(self, operation: np.ufunc, values: np.ndarray) -> np.ndarray:
        """Combine the axes of each sensor by `operation`: (channels, ...) to (sensors, ...)."""
        return operation.reduceat(values[self._channel_order], self._sensor_starts)
