"""One window of all streams: what every readout, plot and report reads from."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.conditioning.health import Health
from realtime.conditioning.pipeline import StreamPipeline
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import Settings
from realtime.spectra.moment_log import MomentLog
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.sensor_view import SensorEstimator, SensorView
from realtime.spectra.sliding import SlidingSpectra


class AnalysisWindow:
    """The sensors, spectra and samples from `start_s` to `stop_s`. Its properties are computed when first asked for.

    It looks into the engine's own buffers, so it holds only until the engine goes on, and only on the engine's
    thread. `samples` reads some columns of a pipeline over the window, as (samples, columns).
    """

    def __init__(
        self,
        settings: Settings,
        layout: SensorLayout,
        spectra: SlidingSpectra,
        *,
        moments: MomentLog,
        axes: PrincipalAxes,
        span_s: tuple[float, float],
        notices: tuple[str, ...],
        samples: Callable[[StreamPipeline, list[int]], np.ndarray],
    ) -> None:
        self.settings = settings
        self.layout = layout
        self.spectra = spectra
        self.welch = spectra.welch
        self.start_s, self.stop_s = span_s
        self.notices = notices
        self._moments = moments
        self._axes = axes
        self._read_samples = samples

    @cached_property
    def health(self) -> dict[str, Health]:
        """Each stream's counts and faults, by its name."""
        pipelines = self.layout.pipelines
        return {name: pipeline.health.over(self.start_s, self.stop_s) for name, pipeline in pipelines.items()}

    @cached_property
    def views(self) -> dict[str, SensorView]:
        """Each sensor's spectrum, rhythms and axis, by its name."""
        estimator = SensorEstimator(
            settings=self.settings,
            layout=self.layout,
            spectra=self.spectra,
            moments=self._moments,
            axes=self._axes,
            start_s=self.start_s,
            health=self.health,
            samples_of=self._samples_of,
        )
        return estimator.views()

    @cached_property
    def good_electrodes(self) -> np.ndarray:
        """(members,): which of the montage's members were good in at least half as many segments as the best."""
        good_counts = self.spectra.good[self.layout.montage.columns].sum(axis=1)
        return np.asarray(2 * good_counts >= good_counts.max(initial=0))

    def top_hz(self, views: Sequence[SensorView]) -> float:
        """The highest frequency that all of these sensors reach."""
        bin_count = min([len(view.spectrum) for view in views])
        return (bin_count - 1) * self.welch.bin_hz

    def signal(self, view: SensorView) -> np.ndarray:
        """(samples,): the conditioned samples along the sensor's principal axis, NaN where there are none."""
        return self._samples_of(view.sensor) @ view.axis

    def transforms(self, views: Sequence[SensorView], bins: np.ndarray) -> np.ndarray:
        """(views, bins, segments): each sensor's transforms along its principal axis, at its own row of `bins`."""
        stored = self.spectra.transforms
        first_columns = np.array([view.sensor.columns[0] for view in views])
        transforms = stored[first_columns[:, None], bins]  # complete for the sensors of one axis
        for index, view in enumerate(views):
            if len(view.axis) > 1:
                columns = np.array(view.sensor.columns)
                of_axes = stored[columns[:, None], bins[index]]  # (axes, bins, segments)
                transforms[index] = np.tensordot(view.axis, of_axes, 1) * view.valid
        return transforms

    def cross_spectra(self, views: Sequence[SensorView]) -> np.ndarray:
        """(bins, views, views): the densities along the principal axes, over the segments that are valid for all."""
        columns = [column for view in views for column in view.sensor.columns]
        projection = np.zeros((len(views), len(columns)))  # each row holds one view's axis, under its own columns
        first = 0
        for row, view in enumerate(views):
            projection[row, first : first + len(view.axis)] = view.axis
            first += len(view.axis)
        return projection @ self.spectra.cross_spectra(columns) @ projection.T

    def _samples_of(self, sensor: Sensor) -> np.ndarray:
        """(samples, axes): its conditioned samples. An electrode is re-referenced by the window's good ones."""
        montage = self.layout.montage
        if sensor not in montage.members:
            return self._stored_samples_of(sensor)
        weights = montage.matrix(self.good_electrodes)[montage.members.index(sensor)]  # (members,)
        terms = [weights[index] * self._stored_samples_of(montage.members[index]) for index in np.flatnonzero(weights)]
        return np.sum(terms, axis=0)

    def _stored_samples_of(self, sensor: Sensor) -> np.ndarray:
        return self._read_samples(self.layout.pipelines[sensor.stream], self.layout.own_columns(sensor))
