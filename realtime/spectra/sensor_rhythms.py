"""One sensor's rhythms in one window: which there are, where exactly they lie, and how large they are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from realtime.results import Interval
from realtime.settings import Settings
from realtime.spectra.moment_log import SensorMoments
from realtime.spectra.sensor_spectra import LEAST_DOF, MeanSpectrum, SensorSpectra, without_segments
from realtime.spectra.sliding import SlidingSpectra
from tremormath.rhythm.fundamentals import locked_share
from tremormath.rhythm.moments import BIN_HZ, CLEAR_OVER_BACKGROUND, MOMENT_S, STEP_S
from tremormath.rhythm.peaks import Rhythm, band_power, find_rhythms
from tremormath.rhythm.presence import HALF_WIDTH_HZ, follow
from tremormath.spectra.peak_frequency import PeakFinder, bootstrap_error, top_near
from tremormath.spectra.periodogram import Periodogram

_LOCKED_SPANS = 10
"""A harmonic keeps its phase over this many lengths of a segment."""
_LOWEST_RESOLVED_BINS = 3
"""A peak below this bin has no flank on its lower side."""
_MAIN_LOBE_BINS = 2
"""The Hann taper spreads even a pure tone this far to either side."""


@dataclass(frozen=True)
class MeasuredRhythm:
    """A rhythm with its frequency refined, which lies within the band."""

    frequency_hz: float
    interval_hz: Interval
    """The 95% interval of the frequency."""
    rms: float
    """Within `band_hz`, over all axes."""
    band_hz: tuple[float, float]
    """What counts as its power: 1 Hz to either side, or the taper's width if more, but only half way to another."""
    ratio: float
    """Its power over that of the background."""


class SensorRhythms(NamedTuple):
    """What was found, and what it was measured on."""

    rhythms: list[MeasuredRhythm]
    """Strongest first."""
    spectrum: np.ndarray
    """(bins,), by the chosen estimator."""
    segments: np.ndarray
    """(segments,): whether the segment is valid, and no knock or movement disturbs a rhythm in it."""
    dof: float
    """Of Welch's spectrum over those segments."""


class _Placed(NamedTuple):
    rhythm: Rhythm
    error_hz: float


@dataclass(frozen=True, eq=False)
class RhythmFinder:
    """Finds one sensor's rhythms. Whether there are any is judged on Welch's steadied spectrum, by either estimator."""

    settings: Settings
    sensor: Sensor
    window_spectra: SlidingSpectra
    band_hz: tuple[float, float]
    """The settings' band, up to the sensor's highest frequency."""
    start_s: float
    """Where the oldest segment starts."""
    read_samples: Callable[[], np.ndarray]
    """The sensor's conditioned samples as (samples, axes). Only the periodogram needs them."""

    def find(self, spectra: SensorSpectra, moments: SensorMoments | None) -> SensorRhythms:
        """The rhythms, found and measured without the segments in which a knock or a movement disturbs one."""
        rhythms = self._standing_out(spectra.steadied)
        if not rhythms and moments and self.window_spectra.welch.bin_hz > BIN_HZ:
            return self._find_in_moments(spectra.plain, moments)
        disturbed_s = _disturbed_times_s(moments, rhythms)
        if len(disturbed_s):
            calm = without_segments(spectra, self.window_spectra, self.sensor, self._segments_at(disturbed_s))
            if calm.plain.dof >= LEAST_DOF:
                spectra = calm
                rhythms = self._standing_out(spectra.steadied)
            else:  # too little is left to show that anything lasts
                disturbed_s = disturbed_s[:0]

        spectrum = spectra.plain.density
        if rhythms and self.settings.estimator == "periodogram":
            placed, spectrum = self._place_by_periodogram(rhythms, disturbed_s, len(spectrum))
        else:
            placed = [self._place_by_welch(rhythm, spectra) for rhythm in rhythms]
        placed = _distinct(placed, self.window_spectra.welch.bin_hz)
        measured = [self._measure(each, placed, spectrum) for each in placed]
        measured.sort(key=lambda rhythm: -rhythm.rms)
        return SensorRhythms(measured, spectrum, spectra.plain.weights, float(spectra.plain.dof))

    def _find_in_moments(self, plain: MeanSpectrum, moments: SensorMoments) -> SensorRhythms:
        """A rhythm too slow to stand out of a short segment's spectrum: one that most moments show as a clear peak."""
        bin_hz = self.window_spectra.welch.bin_hz
        clear_hz = moments.measured.clear_hz[moments.measured.usable]
        slow_hz = clear_hz[clear_hz < _LOWEST_RESOLVED_BINS * bin_hz]
        rhythms = []
        if len(slow_hz) > len(clear_hz) / 2:
            lower_hz, median_hz, upper_hz = np.quantile(slow_hz, [0.025, 0.5, 0.975])
            rhythm = Rhythm(float(median_hz), CLEAR_OVER_BACKGROUND, round(median_hz / bin_hz))
            placed = _Placed(rhythm, float(upper_hz - lower_hz) / 2)
            rhythms.append(self._measure(placed, [placed], plain.density))
        return SensorRhythms(rhythms, plain.density, plain.weights, float(plain.dof))

    def _standing_out(self, steadied: MeanSpectrum) -> list[Rhythm]:
        transforms = self.window_spectra.transforms

        def locked(slow_bin: int, fast_bin: int, order: int) -> float:
            slow = transforms[self.sensor.columns, slow_bin]  # (axes, segments)
            fast = transforms[self.sensor.columns, fast_bin]
            return locked_share(slow, fast, order, steadied.weights, _LOCKED_SPANS * self.window_spectra.welch.span)

        return find_rhythms(
            steadied.density,
            bin_hz=self.window_spectra.welch.bin_hz,
            dof=steadied.dof,
            band_hz=self.band_hz,
            alpha=self.settings.alpha,
            locked=locked,
        )

    def _segments_at(self, times_s: np.ndarray) -> np.ndarray:
        """(segments,): whether the segment holds, or lies in the middle of, a moment at any of these times."""
        welch = self.window_spectra.welch
        segment_s = welch.length / welch.rate_hz
        middles_s = self.start_s + (np.arange(self.window_spectra.count) * welch.hop + welch.length / 2) / welch.rate_hz
        reach_s = max(segment_s - MOMENT_S, 0) / 2 + STEP_S / 2
        return _is_near(middles_s, times_s, reach_s)

    def _place_by_welch(self, rhythm: Rhythm, spectra: SensorSpectra) -> _Placed:
        """Between the bins of the plain spectrum; or of the steadied one, if the rhythm is no peak of the plain."""
        plain_top = top_near(spectra.plain.density, rhythm.top)
        if plain_top is not None:
            placed = self._place_on(spectra.plain, plain_top, rhythm)
            if placed:
                return placed
        unrefined = _Placed(rhythm, self.window_spectra.welch.bin_hz)
        return self._place_on(spectra.steadied, rhythm.top, rhythm) or unrefined

    def _place_on(self, spectrum: MeanSpectrum, top: int, rhythm: Rhythm) -> _Placed | None:
        """None if the estimate has slid off the peak, as it does up the slope of a slow movement."""
        welch = self.window_spectra.welch
        finder = PeakFinder.around(spectrum.density, top)
        weights = spectrum.weights.astype(np.float32)
        bins, interpolation = welch.matrix_between_bins(tuple(finder.positions.tolist()))
        transforms = interpolation @ self.window_spectra.transforms[self.sensor.columns, bins]
        power = (transforms.real**2 + transforms.imag**2).sum(axis=0).T  # (segments, positions)
        mean_power = weights @ power
        if not finder.is_on_peak(mean_power):
            return None
        error_in_bins = bootstrap_error(finder, power, weights, welch.span, self.window_spectra.capacity)
        frequency_hz = float(finder(mean_power)) * welch.bin_hz
        return _Placed(replace(rhythm, frequency_hz=frequency_hz), error_in_bins * welch.bin_hz)

    def _place_by_periodogram(
        self, rhythms: Sequence[Rhythm], disturbed_s: np.ndarray, bin_count: int
    ) -> tuple[list[_Placed], np.ndarray]:
        """The rhythms on the smoothed periodogram, and that read at Welch's bins, smoothed to suit the highest peak."""
        welch = self.window_spectra.welch
        samples = self.read_samples()
        times_s = self.start_s + np.arange(len(samples)) / welch.rate_hz
        calm_samples = np.where(_is_near(times_s, disturbed_s, STEP_S / 2)[:, None], np.nan, samples)
        periodogram = Periodogram(calm_samples, welch.rate_hz)
        peaks = [periodogram.peak(rhythm.frequency_hz) for rhythm in rhythms]

        # Narrower than a bin, the smoothing triangles would leave some of the power between them uncounted.
        half_base_hz = max(peaks[0].half_base_hz, welch.bin_hz)
        frequencies_hz = welch.frequencies_hz[:bin_count]
        ordinates, kernel = periodogram.adaptive_kernel(frequencies_hz, peaks[0].frequency_hz, half_base_hz)
        power = np.sum(np.abs(periodogram.transforms[:, ordinates]) ** 2, axis=0)  # summed over the axes
        placed = [
            _Placed(replace(rhythm, frequency_hz=peak.frequency_hz), peak.error_hz)
            for rhythm, peak in zip(rhythms, peaks, strict=True)
        ]
        return placed, kernel @ power

    def _measure(self, own: _Placed, every: Sequence[_Placed], spectrum: np.ndarray) -> MeasuredRhythm:
        bin_hz = self.window_spectra.welch.bin_hz
        estimate_hz = own.rhythm.frequency_hz
        half_width_hz = max(HALF_WIDTH_HZ, _MAIN_LOBE_BINS * bin_hz)
        half_ways_hz = [(estimate_hz + other.rhythm.frequency_hz) / 2 for other in every if other is not own]
        low_hz = max([estimate_hz - half_width_hz, *(hz for hz in half_ways_hz if hz < estimate_hz)])
        high_hz = min([estimate_hz + half_width_hz, *(hz for hz in half_ways_hz if hz > estimate_hz)])

        # A peak on an edge of the band may be measured just beyond it. Its interval then reaches to both.
        frequency_hz = float(np.clip(estimate_hz, *self.band_hz))
        interval_hz = (min(estimate_hz - own.error_hz, frequency_hz), max(estimate_hz + own.error_hz, frequency_hz))
        rms = math.sqrt(band_power(spectrum, bin_hz, low_hz, high_hz))
        return MeasuredRhythm(frequency_hz, interval_hz, rms, (low_hz, high_hz), own.rhythm.ratio)


def _distinct(placed: Sequence[_Placed], bin_hz: float) -> list[_Placed]:
    """Two tops may be refined to one peak, and would then share its power. The first is kept."""
    distinct: list[_Placed] = []
    for each in placed:
        if all(abs(each.rhythm.frequency_hz - kept.rhythm.frequency_hz) > bin_hz / 2 for kept in distinct):
            distinct.append(each)
    return distinct


def _disturbed_times_s(moments: SensorMoments | None, rhythms: Sequence[Rhythm]) -> np.ndarray:
    """The middles of the moments in which the highest rhythm is disturbed, in order."""
    if moments is None or not rhythms:
        return np.empty(0)
    return moments.times_s[follow(moments.measured, rhythms[0].frequency_hz).is_disturbed]


def _is_near(times_s: np.ndarray, sorted_s: np.ndarray, reach_s: float) -> np.ndarray:
    """For each of `times_s`, whether one of `sorted_s` lies within `reach_s`."""
    return np.asarray(np.searchsorted(sorted_s, times_s + reach_s) > np.searchsorted(sorted_s, times_s - reach_s))
