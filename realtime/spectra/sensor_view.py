"""What follows from one sensor alone in one window: whether it can be judged, its rhythm, and its axis of tremor."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.conditioning.faults import sensor_faults
from realtime.conditioning.health import Health
from realtime.conditioning.resample import SLOWEST_HZ, top_frequency_hz
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.spectra.harmonic_ratio import HarmonicRatio, harmonic_ratio
from realtime.spectra.sensor_spectra import SensorSpectra, sensor_spectra
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.peaks import Rhythm, find_rhythm
from tremormath.spectra.peak_frequency import PeakFinder, bootstrap_error, top_near
from tremormath.spectra.periodogram import Periodogram

FILLING = "not enough clean signal yet"
"""The one reason for withholding a sensor that time alone will mend."""
PEAK_HALF_WIDTH_HZ = 1.0
"""A rhythm's power is that within this distance of its frequency."""

_LEAST_DOF = 3.5
"""With fewer degrees of freedom, about three seconds of signal, a sensor is not judged."""
_MOST_FLAT_SHARE = 0.9
"""Nor is it if all of its axes were flat for a larger share of the window."""
_LEAST_BINS_IN_BAND = 2
_RATE_PER_TOP_FREQUENCY = 2.3
"""The rate that the user is asked for: a spectrum is kept up to 0.45 of the rate, and this is 1 / 0.45 rounded up."""


@dataclass(frozen=True, eq=False)
class SensorView:
    """One sensor in one window."""

    sensor: Sensor
    valid: np.ndarray
    """(segments,): whether the segment is usable in all of its axes."""
    spectrum: np.ndarray
    """(bins,): the density summed over its axes, in its unit squared per Hz, up to its own highest frequency."""
    dof: float
    """The degrees of freedom of Welch's spectrum."""
    faults: int
    """`Fault` bits."""
    rhythm: Rhythm | None
    """None if none stands out, or if the sensor is withheld."""
    error_hz: float | None
    """Half the width of the 95% interval of the rhythm's frequency."""
    harmonic_ratio: HarmonicRatio | None
    """None without a rhythm, or if its second harmonic cannot be measured."""
    axis: np.ndarray
    """(axes,): the vector of length 1 along which it moves most, at the rhythm or else within the band."""
    withheld: str | None
    """Why it cannot be judged."""


class _Peak(NamedTuple):
    """A rhythm with its frequency refined, and the spectrum of the estimator that refined it."""

    rhythm: Rhythm
    error_hz: float
    spectrum: np.ndarray


@dataclass(frozen=True, eq=False)
class SensorEstimator:
    """Makes the views of one window's sensors."""

    settings: Settings
    layout: SensorLayout
    spectra: SlidingSpectra
    health: Mapping[str, Health]
    """By the name of the stream."""
    samples_of: Callable[[Sensor], np.ndarray]
    """A sensor's conditioned samples as (samples, axes). Only the periodogram needs them."""

    def views(self) -> dict[str, SensorView]:
        """Every sensor's view, by its name."""
        sensors = self.layout.sensors
        if not sensors:
            return {}
        bin_hz = self.spectra.welch.bin_hz
        tops_hz = [self._top_hz(sensor) for sensor in sensors]
        bin_counts = [int(top_hz / bin_hz + 1e-9) + 1 for top_hz in tops_hz]
        every_spectra = sensor_spectra(self.spectra, sensors, bin_counts)
        return {
            sensor.name: self._view(sensor, own_spectra, top_hz)
            for sensor, own_spectra, top_hz in zip(sensors, every_spectra, tops_hz, strict=True)
        }

    def _top_hz(self, sensor: Sensor) -> float:
        """The highest frequency that the sensor's rate allows. An unknown rate sets no limit of its own."""
        return top_frequency_hz(self.layout.pipelines[sensor.stream].rate_hz or np.inf)

    def _view(self, sensor: Sensor, spectra: SensorSpectra, top_hz: float) -> SensorView:
        columns = self.layout.own_columns(sensor)
        stream_faults = self.health[sensor.stream].faults
        valid = spectra.plain.weights
        low_hz, high_hz = self.settings.band_hz
        band_hz = (low_hz, min(high_hz, top_hz))

        withheld = self._why_withheld(sensor, columns, top_hz, spectra.plain.dof)
        peak = None if withheld else self._find_peak(sensor, spectra, band_hz)
        if withheld or len(columns) == 1:
            axis = np.full(len(columns), len(columns) ** -0.5)
        else:
            axis = self._principal_axis(sensor, peak_band_hz(peak.rhythm.frequency_hz) if peak else band_hz)

        return SensorView(
            sensor=sensor,
            valid=valid,
            spectrum=peak.spectrum if peak else spectra.plain.density,
            dof=float(spectra.plain.dof),
            faults=sensor_faults([stream_faults.item(column) for column in columns]),
            rhythm=peak.rhythm if peak else None,
            error_hz=peak.error_hz if peak else None,
            harmonic_ratio=self._harmonic_ratio(sensor, valid, peak) if peak else None,
            axis=axis,
            withheld=withheld,
        )

    def _why_withheld(self, sensor: Sensor, columns: list[int], top_hz: float, dof: float) -> str | None:
        """The first reason that applies. `columns` are the sensor's in its own pipeline."""
        pipeline = self.layout.pipelines[sensor.stream]
        low_hz, _ = self.settings.band_hz
        needed_top_hz = low_hz + _LEAST_BINS_IN_BAND * self.spectra.welch.bin_hz
        if pipeline.too_slow or top_hz < needed_top_hz:
            needed_rate_hz = max(SLOWEST_HZ, _RATE_PER_TOP_FREQUENCY * needed_top_hz)
            return f"sampled at {pipeline.rate_hz:g} Hz, and the band needs {needed_rate_hz:.0f} Hz or more"
        for column in columns:
            if column in pipeline.unusable:
                return pipeline.unusable[column]
        flat_share = self.health[sensor.stream].flat_share
        if all(flat_share[column] > _MOST_FLAT_SHARE for column in columns):
            return "the signal is flat"
        if dof < _LEAST_DOF:
            return FILLING
        return None

    def _find_peak(self, sensor: Sensor, spectra: SensorSpectra, band_hz: tuple[float, float]) -> _Peak | None:
        """Whether there is a rhythm is always judged on Welch's steadied spectrum. The chosen estimator places it."""
        rhythm = find_rhythm(
            spectra.steadied.density,
            bin_hz=self.spectra.welch.bin_hz,
            dof=spectra.steadied.dof,
            band_hz=band_hz,
            alpha=self.settings.alpha,
        )
        if rhythm is None:
            return None
        if self.settings.estimator == "periodogram":
            return self._place_by_periodogram(sensor, rhythm, bin_count=len(spectra.plain.density))
        return self._place_by_welch(sensor, rhythm, spectra)

    def _place_by_welch(self, sensor: Sensor, rhythm: Rhythm, spectra: SensorSpectra) -> _Peak:
        """Place the rhythm between the bins of the plain spectrum, or of the steadied one if artefacts bury it."""
        welch = self.spectra.welch
        plain_top = top_near(spectra.plain.density, rhythm.top)
        chosen = spectra.steadied if plain_top is None else spectra.plain
        finder = PeakFinder.around(chosen.density, plain_top or rhythm.top)
        weights = chosen.weights.astype(np.float32)

        bins, interpolation = welch.matrix_between_bins(tuple(finder.positions.tolist()))
        transforms = interpolation @ self.spectra.transforms[sensor.columns, bins]  # (axes, positions, segments)
        power = (transforms.real**2 + transforms.imag**2).sum(axis=0).T  # (segments, positions)
        peak_in_bins = float(finder(weights @ power))
        error_in_bins = bootstrap_error(finder, power, weights, welch.span, self.spectra.capacity)

        placed = replace(rhythm, frequency_hz=peak_in_bins * welch.bin_hz)
        return _Peak(placed, error_in_bins * welch.bin_hz, spectra.plain.density)

    def _place_by_periodogram(self, sensor: Sensor, rhythm: Rhythm, bin_count: int) -> _Peak:
        """Place the rhythm on the smoothed periodogram, and read that at Welch's bins for the sensor's spectrum."""
        welch = self.spectra.welch
        periodogram = Periodogram(self.samples_of(sensor), welch.rate_hz)
        frequency_hz, error_hz, half_base_hz = periodogram.peak(rhythm.frequency_hz)
        # Narrower than a bin, the smoothing triangles would leave some of the power between them uncounted.
        half_base_hz = max(half_base_hz, welch.bin_hz)
        ordinates, kernel = periodogram.adaptive_kernel(welch.frequencies_hz[:bin_count], frequency_hz, half_base_hz)
        power = np.sum(np.abs(periodogram.transforms[:, ordinates]) ** 2, axis=0)  # summed over the axes
        return _Peak(replace(rhythm, frequency_hz=frequency_hz), error_hz, kernel @ power)

    def _harmonic_ratio(self, sensor: Sensor, valid: np.ndarray, peak: _Peak) -> HarmonicRatio | None:
        last_bin_hz = (len(peak.spectrum) - 1) * self.spectra.welch.bin_hz
        return harmonic_ratio(self.spectra, sensor, valid, peak.rhythm.frequency_hz, last_bin_hz)

    def _principal_axis(self, sensor: Sensor, band_hz: tuple[float, float]) -> np.ndarray:
        """(axes,): the direction of most power in the band, signed so that its largest component is positive."""
        low_hz, high_hz = band_hz
        frequencies_hz = self.spectra.welch.frequencies_hz
        in_band = (frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)
        covariance = self.spectra.cross_spectra(sensor.columns)[in_band].real.sum(axis=0)  # (axes, axes)
        axis = np.linalg.eigh(covariance).eigenvectors[:, -1]  # that of the largest eigenvalue
        largest_component = axis[np.argmax(np.abs(axis))]
        return axis * np.sign(largest_component)


def peak_band_hz(frequency_hz: float) -> tuple[float, float]:
    """The edges of the band that counts as the power of a rhythm of this frequency."""
    return frequency_hz - PEAK_HALF_WIDTH_HZ, frequency_hz + PEAK_HALF_WIDTH_HZ
