"""One window of all streams, with what follows from each sensor alone: spectrum, rhythm and axis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.conditioning.health import Health
from realtime.conditioning.pipeline import SLOWEST_HZ, StreamPipeline
from realtime.conditioning.resample import top_frequency_hz
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.peaks import Rhythm, find_rhythm, transient_weights
from tremormath.spectra.peak_frequency import PeakFinder, bootstrap_error, top_near
from tremormath.spectra.periodogram import Periodogram

LEAST_DOF = 3.5
"""With fewer degrees of freedom, about three seconds of signal, a sensor is not judged."""
FILLING = "not enough clean signal yet"

Weighted = tuple[np.ndarray, np.ndarray]
"""A spectrum, and the weights of the segments in it."""


@dataclass(frozen=True, eq=False)
class SensorView:
    """A sensor in one window. `spectrum` is the sum over its axes, up to the sensor's own limit."""

    sensor: Sensor
    valid: np.ndarray
    spectrum: np.ndarray
    dof: float
    faults: int
    rhythm: Rhythm | None
    error_hz: float | None
    """Half the width of the interval of its frequency."""
    axis: np.ndarray
    """Weights of its channels that give its principal axis of tremor."""
    withheld: str | None


class AnalysisWindow:
    """Computes what is asked of it, once."""

    def __init__(
        self,
        settings: Settings,
        layout: SensorLayout,
        spectra: SlidingSpectra,
        *,
        span_s: tuple[float, float],
        notices: tuple[str, ...],
        samples: Callable[[StreamPipeline, list[int]], np.ndarray],
    ) -> None:
        self.settings, self.layout, self.spectra = settings, layout, spectra
        self.welch = spectra.welch
        self.start_s, self.stop_s = span_s
        self.notices = notices
        self._samples = samples

    @cached_property
    def health(self) -> dict[str, Health]:
        return {
            name: pipeline.health.over(self.start_s, self.stop_s) for name, pipeline in self.layout.pipelines.items()
        }

    @cached_property
    def views(self) -> dict[str, SensorView]:
        sensors, spectra = self.layout.sensors, self.spectra
        if not sensors:
            return {}
        order = np.concatenate([sensor.columns for sensor in sensors])
        starts = np.cumsum([0] + [len(sensor.columns) for sensor in sensors[:-1]])
        owner = np.repeat(np.arange(len(sensors)), [len(sensor.columns) for sensor in sensors])[np.argsort(order)]
        valid = np.logical_and.reduceat(spectra.valid[order], starts)
        steadied = transient_weights(np.add.reduceat(spectra.level[order], starts), valid) if spectra.count else valid
        weights = np.stack([valid, steadied], axis=-1).astype(np.float32)
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-30)
        means = np.add.reduceat((spectra.power @ weights[owner])[order], starts).astype(float)
        dofs = self.welch.dof(np.stack([valid, steadied]))
        return {
            sensor.name: self._view(sensor, valid[index], steadied[index], means[index], dofs[:, index])
            for index, sensor in enumerate(sensors)
        }

    def _view(
        self, sensor: Sensor, valid: np.ndarray, steadied: np.ndarray, means: np.ndarray, dofs: np.ndarray
    ) -> SensorView:
        pipeline, health = self.layout.pipelines[sensor.stream], self.health[sensor.stream]
        columns = self.layout.own_columns(sensor)
        faults = [int(health.faults[column]) for column in columns]
        # One flat axis is no fault of the sensor: a tremor may be square to it.
        combined = reduce(or_, faults) & ~1 | min(fault & 1 for fault in faults)
        top_hz = top_frequency_hz(pipeline.rate_hz or np.inf)
        spectrum, steady = means[: int(top_hz / self.welch.bin_hz + 1e-9) + 1].T
        low_hz, high_hz = self.settings.band_hz
        withheld = next((pipeline.unusable[column] for column in columns if column in pipeline.unusable), None)
        if pipeline.too_slow or top_hz < low_hz + 2 * self.welch.bin_hz:
            needed_hz = max(SLOWEST_HZ, 2.3 * (low_hz + 2 * self.welch.bin_hz))
            withheld = f"sampled at {pipeline.rate_hz:g} Hz, and the band needs {needed_hz:.0f} Hz or more"
        elif withheld is None and all(health.flat_share[column] > 0.9 for column in columns):
            withheld = "the signal is flat"
        elif withheld is None and dofs[0] < LEAST_DOF:
            withheld = FILLING
        rhythm, axis = None, np.full(len(columns), len(columns) ** -0.5)
        error_hz = None
        if withheld is None:
            band_hz = (low_hz, min(high_hz, top_hz))
            rhythm = find_rhythm(
                steady,
                bin_hz=self.welch.bin_hz,
                dof=dofs[1],
                band_hz=band_hz,
                alpha=self.settings.alpha,
            )
            if rhythm and self.settings.estimator == "periodogram":
                rhythm, error_hz, spectrum = self._by_periodogram(sensor, rhythm, len(spectrum))
            elif rhythm:
                rhythm, error_hz = self._refine(sensor, rhythm, (spectrum, valid), (steady, steadied))
            if len(columns) > 1:
                axis = self._principal_axis(
                    sensor, (rhythm.frequency_hz - 1, rhythm.frequency_hz + 1) if rhythm else band_hz
                )
        return SensorView(sensor, valid, spectrum, float(dofs[0]), combined, rhythm, error_hz, axis, withheld)

    def _refine(self, sensor: Sensor, rhythm: Rhythm, plain: Weighted, steady: Weighted) -> tuple[Rhythm, float]:
        """Place the rhythm on the plain spectrum, unless artefacts have buried it there."""
        welch, top = self.welch, top_near(plain[0], rhythm.top)
        spectrum, weights = steady if top is None else plain
        finder, weights = PeakFinder.around(spectrum, top or rhythm.top), weights.astype(np.float32)
        bins, mix = welch.matrix_between_bins(tuple(finder.positions.tolist()))
        between = mix @ self.spectra.transforms[sensor.columns, bins]
        power = (between.real**2 + between.imag**2).sum(axis=0).T
        error = bootstrap_error(finder, power, weights, welch.span, self.spectra.capacity)
        return replace(rhythm, frequency_hz=float(finder(weights @ power)) * welch.bin_hz), error * welch.bin_hz

    def _by_periodogram(self, sensor: Sensor, rhythm: Rhythm, bins: int) -> tuple[Rhythm, float, np.ndarray]:
        """The rhythm, its error and the spectrum again. Whether there is a rhythm is always judged on Welch's."""
        periodogram = Periodogram(self._rows(sensor), self.welch.rate_hz)
        frequency_hz, error_hz, half_base_hz = periodogram.peak(rhythm.frequency_hz)
        # Narrower than a bin, the triangles would leave some of the power between them uncounted.
        at_hz = self.welch.frequencies_hz[:bins]
        own, kernel = periodogram.adaptive_kernel(at_hz, frequency_hz, max(half_base_hz, self.welch.bin_hz))
        spectrum = kernel @ np.sum(np.abs(periodogram.transforms[:, own]) ** 2, axis=0)
        return replace(rhythm, frequency_hz=frequency_hz), error_hz, spectrum

    def _principal_axis(self, sensor: Sensor, band_hz: tuple[float, float]) -> np.ndarray:
        """The direction of most power in the band, signed so that its largest component is positive."""
        frequencies_hz = self.welch.frequencies_hz
        inside = (frequencies_hz >= band_hz[0]) & (frequencies_hz <= band_hz[1])
        axis = np.linalg.eigh(self.spectra.cross_spectra(sensor.columns)[inside].real.sum(axis=0))[1][:, -1]
        return axis * np.sign(axis[np.argmax(np.abs(axis))])

    def transforms(self, views: Sequence[SensorView], bins: np.ndarray) -> np.ndarray:
        """(views, bins, segments): each sensor's principal axis at its own row of `bins`."""
        stored = self.spectra.transforms
        rows = stored[np.array([view.sensor.columns[0] for view in views])[:, None], bins]
        for row, view, at in zip(rows, views, bins, strict=True):
            if len(view.axis) > 1:
                row[:] = np.tensordot(view.axis, stored[np.array(view.sensor.columns)[:, None], at], 1) * view.valid
        return rows

    def cross_spectra(self, views: Sequence[SensorView]) -> np.ndarray:
        """(bins, views, views): the principal axes' spectra over the segments that are valid for all."""
        columns = [column for view in views for column in view.sensor.columns]
        mix = np.zeros((len(views), len(columns)))
        mix[np.repeat(np.arange(len(views)), [len(v.axis) for v in views]), np.arange(len(columns))] = np.concatenate(
            [view.axis for view in views]
        )
        return mix @ self.spectra.cross_spectra(columns) @ mix.T

    def _rows(self, sensor: Sensor) -> np.ndarray:
        """Its conditioned samples as (samples, axes). An electrode is re-referenced by the window's good ones."""

        def plain(each: Sensor) -> np.ndarray:
            return self._samples(self.layout.pipelines[each.stream], self.layout.own_columns(each))

        montage = self.layout.montage
        if sensor not in montage.members:
            return plain(sensor)
        weights = montage.matrix(self.good_electrodes)[montage.members.index(sensor)]
        return np.sum([weights[index] * plain(montage.members[index]) for index in np.flatnonzero(weights)], axis=0)

    @cached_property
    def good_electrodes(self) -> np.ndarray:
        """Which of the montage's members were good in most of the segments that any of them was."""
        counts = self.spectra.good[self.layout.montage.columns].sum(axis=1)
        return np.asarray(2 * counts >= counts.max(initial=0))

    def top_hz(self, views: Sequence[SensorView]) -> float:
        """The highest frequency that all of these sensors reach."""
        return (min([len(view.spectrum) for view in views]) - 1) * self.welch.bin_hz

    def signal(self, view: SensorView) -> np.ndarray:
        """The conditioned samples along the principal axis, NaN where there are none."""
        return self._rows(view.sensor) @ view.axis
