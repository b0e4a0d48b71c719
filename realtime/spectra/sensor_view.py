"""What follows from one sensor alone in one window: whether it can be judged, its rhythms, and its axis."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.conditioning.faults import sensor_faults
from realtime.conditioning.health import Health
from realtime.conditioning.resample import SLOWEST_HZ, top_frequency_hz
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.spectra.harmonic_ratio import HarmonicRatio, harmonic_ratio
from realtime.spectra.moment_log import MomentLog, SensorMoments
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.sensor_rhythms import MeasuredRhythm, RhythmFinder, SensorRhythms
from realtime.spectra.sensor_spectra import LEAST_DOF, SensorSpectra, sensor_spectra
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.peaks import band_power

FILLING = "not enough clean signal yet"
"""The one reason for withholding a sensor that time alone will mend."""

_MOST_FLAT_SHARE = 0.9
"""A sensor is not judged if all of its axes were flat for a larger share of the window."""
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
    is_disturbed: bool
    """Whether segments with a knock or a movement were left out of `spectrum` and of the rhythms' measures."""
    band_rms: float
    """Within the band, over all valid segments."""
    faults: int
    """`Fault` bits."""
    rhythms: list[MeasuredRhythm]
    """Strongest first. Empty if none stands out, or if the sensor is withheld."""
    moments: SensorMoments | None
    """None for EEG, and if no moment is usable."""
    harmonic_ratio: HarmonicRatio | None
    """None without a rhythm, or if its second harmonic cannot be measured."""
    axis: np.ndarray
    """(axes,): the vector of length 1 along which it moves most, at the rhythm or else within the band."""
    withheld: str | None
    """Why it cannot be judged."""

    @property
    def rhythm(self) -> MeasuredRhythm | None:
        """The strongest rhythm."""
        return self.rhythms[0] if self.rhythms else None


@dataclass(frozen=True, eq=False)
class SensorEstimator:
    """Makes the views of one window's sensors."""

    settings: Settings
    layout: SensorLayout
    spectra: SlidingSpectra
    moments: MomentLog
    axes: PrincipalAxes
    start_s: float
    """Where the oldest segment starts."""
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
        plain = spectra.plain
        low_hz, high_hz = self.settings.band_hz
        band_hz = (low_hz, min(high_hz, top_hz))
        moments = self.moments.of(sensor, self.layout, self.health[sensor.stream])

        withheld = self._why_withheld(sensor, columns, top_hz, plain.dof)
        found = SensorRhythms([], plain.density, plain.weights, float(plain.dof))
        if not withheld:
            finder = RhythmFinder(
                self.settings, sensor, self.spectra, band_hz, self.start_s, lambda: self.samples_of(sensor)
            )
            found = finder.find(spectra, moments)
        if withheld or len(columns) == 1:
            axis = np.full(len(columns), len(columns) ** -0.5)
        else:
            axis = self.axes.of(sensor, self.spectra, found.rhythms[0].band_hz if found.rhythms else band_hz)

        return SensorView(
            sensor=sensor,
            valid=plain.weights,
            spectrum=found.spectrum,
            dof=found.dof,
            is_disturbed=found.dof != plain.dof,
            band_rms=math.sqrt(band_power(plain.density, self.spectra.welch.bin_hz, *band_hz)),
            faults=sensor_faults([stream_faults.item(column) for column in columns]),
            rhythms=found.rhythms,
            moments=moments,
            harmonic_ratio=self._harmonic_ratio(sensor, found) if found.rhythms else None,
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
        if dof < LEAST_DOF:
            return FILLING
        return None

    def _harmonic_ratio(self, sensor: Sensor, found: SensorRhythms) -> HarmonicRatio | None:
        last_bin_hz = (len(found.spectrum) - 1) * self.spectra.welch.bin_hz
        return harmonic_ratio(self.spectra, sensor, found.segments, found.rhythms[0].frequency_hz, last_bin_hz)
