"""The short spectra from which a tremor is followed moment by moment, kept for the length of the window.

Moments have one length and step whatever the settings' segment and hop. Moment i starts at sample index i·`STEP`.
EEG has none, since its rhythms are no tremor.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from acquire.channels.sensors import Sensor
from acquire.ring_buffer import RingBuffer
from realtime.conditioning.health import Health
from realtime.conditioning.resample import top_frequency_hz
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.settings import ANALYSIS_HZ, TOP_HZ
from tremormath.rhythm.episodes import NOW_MOMENTS
from tremormath.rhythm.gravity import without_gravity
from tremormath.rhythm.moments import BIN_HZ, MOMENT_S, STEP_S, clear_peaks_hz
from tremormath.rhythm.presence import Moments
from tremormath.spectra.welch import Welch

LENGTH = round(MOMENT_S * ANALYSIS_HZ)
STEP = round(STEP_S * ANALYSIS_HZ)
_WELCH = Welch(ANALYSIS_HZ, LENGTH, STEP, TOP_HZ)
_BINS = len(_WELCH.frequencies_hz)
_FEWEST_BINS = 8

SampleReader = Callable[[str, int, int], np.ndarray]
"""From a stream's name and two sample indices to its conditioned samples between them, as (samples, channels)."""


@dataclass(frozen=True, eq=False)
class SensorMoments:
    """One sensor's moments within the window."""

    measured: Moments
    linear_spectra: np.ndarray | None
    """(moments, bins): the same less the turning of gravity, if a gyroscope shares the housing."""
    first_s: float
    """The middle of the oldest moment, in seconds since the origin."""

    @property
    def times_s(self) -> np.ndarray:
        """(moments,): their middles."""
        return self.first_s + STEP_S * np.arange(len(self.measured.usable))


class MomentLog:
    """Every sensor's newest moments: those within `length_s`, none of which starts before the sample index `first`."""

    def __init__(self, length_s: float, first: int) -> None:
        self._capacity = _capacity_for(length_s)
        self._oldest = math.ceil(first / STEP)
        self._stop = self._oldest
        # The rings are kept by the sensor's columns, since a stream that opens later may change its name.
        self._measured: dict[tuple[int, ...], RingBuffer] = {}
        """Each row is a spectrum, and then the frequency of its clear peak. The oldest are overwritten."""
        self._linear: dict[tuple[int, ...], RingBuffer] = {}

    def extend(self, stop: int, layout: SensorLayout, band_hz: tuple[float, float], read: SampleReader) -> None:
        """Add the moments that end by the sample index `stop`."""
        new_stop = (stop - LENGTH) // STEP + 1
        first = max(self._stop, new_stop - self._capacity)
        if new_stop <= first:
            return
        self._stop = new_stop
        by_stream = defaultdict(list)
        for sensor in layout.sensors:
            if sensor.kind != "eeg":
                by_stream[sensor.stream].append(sensor)
        samples = {name: read(name, first * STEP, (new_stop - 1) * STEP + LENGTH) for name in by_stream}

        for name, sensors in by_stream.items():
            rows = _measured_rows(samples[name], sensors, layout, band_hz)
            for sensor, own_rows in zip(sensors, rows, strict=True):
                self._write(self._measured, sensor, first, own_rows)
        for accelerometer, gyroscope in layout.gyroscope_of.items():
            acceleration = samples[accelerometer.stream][:, layout.own_columns(accelerometer)]
            rotation = samples[gyroscope.stream][:, layout.own_columns(gyroscope)]
            self._write(self._linear, accelerometer, first, _linear_spectra(acceleration, rotation))

    def _write(self, rings: dict[tuple[int, ...], RingBuffer], sensor: Sensor, first: int, rows: np.ndarray) -> None:
        if sensor.columns not in rings:
            rings[sensor.columns] = RingBuffer(self._capacity, rows.shape[1], np.float32)
        rings[sensor.columns].write(first, rows)

    def clear(self) -> None:
        """Forget the moments so far."""
        self._oldest = self._stop

    def resize(self, length_s: float) -> None:
        """Hold this much from now on, and keep what fits."""
        self._oldest = max(self._oldest, self._stop - self._capacity)
        self._capacity = _capacity_for(length_s)
        for rings in (self._measured, self._linear):
            for columns, old in rings.items():
                rows = old.read(self._oldest, self._stop)
                rings[columns] = RingBuffer(self._capacity, rows.shape[1], np.float32)
                rings[columns].write(self._oldest, rows)

    def of(self, sensor: Sensor, layout: SensorLayout, health: Health) -> SensorMoments | None:
        """A copy of the sensor's moments, up to its own highest frequency. None if it has no usable one.

        Where its stream's `health` says that it was flat, it may be dead, and its moments are not usable.
        """
        if sensor.columns not in self._measured:
            return None
        first = max(self._oldest, self._stop - self._capacity)
        rows = self._measured[sensor.columns].read(first, self._stop)
        starts_s = STEP_S * np.arange(first, self._stop)
        is_flat = health.flat_within(starts_s, MOMENT_S, layout.own_columns(sensor))
        usable = np.isfinite(rows[:, 0]) & ~is_flat
        if not usable.any():
            return None
        bins = _bin_count(layout, sensor)
        spectra = np.where(usable[:, None], rows[:, :bins], 0)
        linear = None
        if sensor.columns in self._linear:
            linear = self._linear[sensor.columns].read(first, self._stop)[:, :bins]
            linear = np.where(np.isfinite(linear), linear, spectra)
        clear_hz = np.where(usable, rows[:, -1], np.nan).astype(float)
        return SensorMoments(Moments(spectra, usable, clear_hz), linear, first * STEP_S + MOMENT_S / 2)


def _capacity_for(length_s: float) -> int:
    return max(NOW_MOMENTS, (round(length_s * ANALYSIS_HZ) - LENGTH) // STEP + 1)


def _bin_count(layout: SensorLayout, sensor: Sensor) -> int:
    top_hz = top_frequency_hz(layout.pipelines[sensor.stream].rate_hz or np.inf)
    return int(np.clip(top_hz / BIN_HZ + 1, _FEWEST_BINS, _BINS))


def _measured_rows(
    samples: np.ndarray, sensors: list[Sensor], layout: SensorLayout, band_hz: tuple[float, float]
) -> np.ndarray:
    """(sensors, moments, bins + 1), from the (samples, channels) of their one stream. NaN where samples are missing."""
    own_columns = [layout.own_columns(sensor) for sensor in sensors]
    first_axes = np.cumsum([0, *map(len, own_columns[:-1])])
    transforms = _WELCH.transform(samples[:, np.concatenate(own_columns)])  # (moments, bins, channels)
    spectra = np.add.reduceat(np.abs(transforms) ** 2, first_axes, axis=-1).transpose(2, 0, 1)

    bins = _bin_count(layout, sensors[0])
    in_one_list = np.nan_to_num(spectra[..., :bins]).reshape(-1, bins)
    clear_hz = clear_peaks_hz(in_one_list, band_hz).reshape(len(sensors), -1, 1)
    return np.concatenate([spectra, clear_hz], axis=-1)


def _linear_spectra(acceleration: np.ndarray, rotation_deg_s: np.ndarray) -> np.ndarray:
    """(moments, bins), from two arrays of (samples, 3)."""

    def by_moment(samples: np.ndarray) -> np.ndarray:
        return sliding_window_view(samples, LENGTH, axis=0)[::STEP]  # (moments, 3, LENGTH)

    linear = without_gravity(by_moment(acceleration), by_moment(rotation_deg_s), ANALYSIS_HZ)
    transforms = _WELCH.transform_segments(linear)  # (moments, bins, 3)
    return np.asarray((np.abs(transforms) ** 2).sum(axis=-1))
