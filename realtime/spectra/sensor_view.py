"""What follows from one sensor alone in one window: whether it can be judged, its rhythms, and its axis."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.artefacts.names import Artefact
from realtime.conditioning.faults import sensor_faults
from realtime.conditioning.health import Health
from realtime.conditioning.resample import top_frequency_hz
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.spectra.harmonic_ratio import HarmonicRatio, harmonic_ratio
from realtime.spectra.moment_log import MomentLog, SensorMoments
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.sensor_rhythms import MeasuredRhythm, RhythmFinder, SensorRhythms
from realtime.spectra.sensor_spectra import SensorSpectra, sensor_spectra
from realtime.spectra.sliding import SlidingSpectra
from realtime.spectra.withholding import mains_behind, why_not_denied, why_spoilt, why_unreadable
from tremormath.rhythm.peaks import band_power


class Folded(NamedTuple):
    """A multiple of the mains, and the frequency at which the sampling makes it appear."""

    mains_hz: float
    frequency_hz: float


@dataclass(frozen=True, eq=False)
class SensorView:
    """One sensor in one window."""

    sensor: Sensor
    valid: np.ndarray
    """(segments,): whether the segment is usable in all of its axes."""
    calm: np.ndarray
    """(segments,): whether it is valid, and no knock or movement disturbs a rhythm in it."""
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
    artefacts: int
    """`Artefact` bits."""
    update_hz: float | None
    """The rate of its new readings, if it repeats them."""
    folded: Folded | None
    """Where the mains has passed for a rhythm."""

    @property
    def trusted_unit(self) -> str | None:
        """The sensor's unit, unless its samples contradict that."""
        return None if self.artefacts & Artefact.UNIT else self.sensor.unit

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
        return top_frequency_hz(self._update_hz(sensor) or self.layout.pipelines[sensor.stream].rate_hz or np.inf)

    def _update_hz(self, sensor: Sensor) -> float | None:
        first_column, *_ = self.layout.own_columns(sensor)
        update_hz = self.health[sensor.stream].update_hz.item(first_column)
        return None if math.isnan(update_hz) else update_hz

    def _view(self, sensor: Sensor, spectra: SensorSpectra, top_hz: float) -> SensorView:
        columns = self.layout.own_columns(sensor)
        health = self.health[sensor.stream]
        artefacts = int(np.bitwise_or.reduce(health.artefacts[columns]))
        plain = spectra.plain
        low_hz, high_hz = self.settings.band_hz
        band_hz = (low_hz, min(high_hz, top_hz))
        moments = self.moments.of(sensor, self.layout, health)

        withheld = why_unreadable(self.settings, self.layout.pipelines[sensor.stream], columns, top_hz)
        withheld = withheld or why_spoilt(health, columns, artefacts, plain.dof)
        folded = None
        found = SensorRhythms([], plain.density, plain.weights, float(plain.dof))
        if not withheld:
            finder = RhythmFinder(
                self.settings, sensor, self.spectra, band_hz, self.start_s, lambda: self.samples_of(sensor)
            )
            found, folded, withheld = self._without_mains(sensor, finder.find(spectra, moments))
        if not (withheld or found.rhythms):
            withheld = why_not_denied(plain.density, self.spectra.welch.bin_hz, self.settings.band_hz)
        if withheld or len(columns) == 1:
            axis = np.full(len(columns), len(columns) ** -0.5)
        else:
            axis = self.axes.of(sensor, self.spectra, found.rhythms[0].band_hz if found.rhythms else band_hz)

        return SensorView(
            sensor=sensor,
            valid=plain.weights,
            calm=found.segments,
            spectrum=found.spectrum,
            dof=found.dof,
            is_disturbed=found.dof != plain.dof,
            band_rms=math.sqrt(band_power(plain.density, self.spectra.welch.bin_hz, *band_hz)),
            faults=sensor_faults([health.faults.item(column) for column in columns]),
            rhythms=found.rhythms,
            moments=moments,
            harmonic_ratio=self._harmonic_ratio(sensor, found) if found.rhythms else None,
            axis=axis,
            withheld=withheld,
            artefacts=artefacts | Artefact.MAINS_ALIAS.value if folded else artefacts,
            update_hz=self._update_hz(sensor),
            folded=folded,
        )

    def _without_mains(self, sensor: Sensor, found: SensorRhythms) -> tuple[SensorRhythms, Folded | None, str | None]:
        """The rhythms less any that is the mains; the first of those; and the reason if it is the strongest."""
        rate_hz = self.health[sensor.stream].rate_hz
        if not rate_hz or self.layout.is_derived(sensor):
            return found, None, None
        for rhythm in found.rhythms:
            mains_hz = mains_behind(rhythm, sensor, rate_hz, self.spectra)
            if mains_hz is None:
                continue
            folded = Folded(mains_hz, rhythm.frequency_hz)
            if rhythm is found.rhythms[0]:
                return found._replace(rhythms=[]), folded, f"the mains folds to {rhythm.frequency_hz:.1f} Hz"
            return found._replace(rhythms=[each for each in found.rhythms if each is not rhythm]), folded, None
        return found, None, None

    def _harmonic_ratio(self, sensor: Sensor, found: SensorRhythms) -> HarmonicRatio | None:
        last_bin_hz = (len(found.spectrum) - 1) * self.spectra.welch.bin_hz
        return harmonic_ratio(self.spectra, sensor, found.segments, found.rhythms[0].frequency_hz, last_bin_hz)
