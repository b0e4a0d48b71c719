"""One window of all streams: what every readout, plot and report reads from."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.recordings.spans import Span
from realtime.conditioning.health import Health
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.evidence_log import EvidenceLog, Projection, Question
from realtime.spectra.principal_axis import PrincipalAxes
from realtime.spectra.sensor_view import SensorEstimator, SensorView
from realtime.spectra.window_store import WindowStore
from tremormath.coupling.evidence import Evidence

LOOK_S = 1.0
"""Live, the innovations are tested anew this often. Windows closer in time share nearly all their signal."""
_KEPT_SPANS = 2
"""Pairs and maps read the same samples in turn: those at the two ends of the window."""
_AXIS_GRAIN = 0.25
"""For the test of coupling an axis is rounded to this, so that its sums last from hop to hop. That costs a few per
cent of the power at most."""


class AnalysisWindow:
    """The sensors, spectra and samples from `start_s` to `stop_s`. Its properties are computed when first asked for.

    It looks into the engine's own buffers, so it holds only until the engine goes on, and only on the engine's
    thread.
    """

    def __init__(
        self,
        settings: Settings,
        layout: SensorLayout,
        store: WindowStore,
        *,
        axes: PrincipalAxes,
        evidence: EvidenceLog,
        stop_s: float,
        notices: tuple[str, ...],
    ) -> None:
        self.settings = settings
        self.layout = layout
        self.spectra = store.spectra
        self.welch = store.spectra.welch
        self.start_s = store.start / ANALYSIS_HZ
        self.stop_s = stop_s
        self.notices = notices
        self._store = store
        self._axes = axes
        self._evidence = evidence
        self._projections: dict[SensorView, Projection] = {}
        self._channels_by_span: dict[tuple[int, int], np.ndarray] = {}

    @property
    def is_filling(self) -> bool:
        """Whether the window slides, and has not yet reached its length."""
        return self.spectra.slides and self.spectra.count < self.spectra.capacity

    def at_tremor(self) -> "AnalysisWindow":
        """The same window without a band for coherence, so that its pairs are read at their tremor."""
        window = copy(self)
        window.settings = replace(self.settings, coherence_band_hz=None)
        return window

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
            moments=self._store.moments,
            axes=self._axes,
            start_s=self.start_s,
            health=self.health,
            samples_of=self.samples,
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
        return self.samples(view.sensor) @ view.axis

    def rows_within(self, span: Span) -> slice:
        """Those of `samples` and `signal` that lie within a span, in seconds since the first sample."""
        return slice(*(round((time_s - self.start_s) * ANALYSIS_HZ) for time_s in span))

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

    def projection(self, view: SensorView) -> Projection:
        """The sensor's signal along its principal axis, as a `Question` names it."""
        if view not in self._projections:
            weights = tuple(_AXIS_GRAIN * round(part / _AXIS_GRAIN) for part in view.axis.tolist())
            self._projections[view] = Projection(view.sensor.columns, weights)
        return self._projections[view]

    def evidence(self, questions: Sequence[Question]) -> Evidence:
        """The evidence on each question. For a sliding window, it is that of the last whole `LOOK_S`."""
        store = self._store
        since_look = store.stop % round(LOOK_S * ANALYSIS_HZ) if self.spectra.slides else 0
        start = max(store.start - since_look, store.earliest)
        reference = self.good_electrodes.tobytes()
        return self._evidence.evidence(questions, start, store.stop - since_look, self._all_channels, reference)

    def _all_channels(self, start: int, stop: int) -> np.ndarray:
        kept = self._channels_by_span
        if (start, stop) not in kept:
            if len(kept) == _KEPT_SPANS:
                del kept[next(iter(kept))]
            kept[start, stop] = self._read_all_channels(start, stop)
        return kept[start, stop]

    def _read_all_channels(self, start: int, stop: int) -> np.ndarray:
        """(channels, samples) between two sample indices. Electrodes are re-referenced by the window's good ones."""
        channels = np.ascontiguousarray(self._store.read(start, stop).T)
        montage = self.layout.montage
        if montage.members:
            weights = montage.matrix(self.good_electrodes)
            original = channels[montage.columns]
            is_missing = np.isnan(original)
            original[is_missing] = 0
            referenced = weights @ original
            if is_missing.any():
                referenced[np.abs(weights) @ is_missing > 0] = np.nan
            channels[montage.columns] = referenced
        return channels

    def samples(self, sensor: Sensor) -> np.ndarray:
        """(samples, axes): its conditioned samples. An electrode is re-referenced by the window's good ones."""
        montage = self.layout.montage
        if sensor not in montage.members:
            return self._stored_samples_of(sensor)
        weights = montage.matrix(self.good_electrodes)[montage.members.index(sensor)]  # (members,)
        terms = [weights[index] * self._stored_samples_of(montage.members[index]) for index in np.flatnonzero(weights)]
        return np.sum(terms, axis=0)

    def _stored_samples_of(self, sensor: Sensor) -> np.ndarray:
        ring = self._store.rings[self.layout.pipelines[sensor.stream].stream]
        return ring.read(self._store.start, self._store.stop, self.layout.own_columns(sensor))
