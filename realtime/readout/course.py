"""One sensor's tremor over time: what it does now, and its episodes within the window."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from realtime.readout.sizes import mm_per_rms, normal_rms
from realtime.results import EpisodeResult, NowResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.moment_log import SensorMoments
from realtime.spectra.sensor_view import SensorView
from tremormath.numerics import TINY
from tremormath.rhythm.episodes import NOW_MOMENTS, Episode, find_episodes, largest_over_3_s, read_now, time_share
from tremormath.rhythm.moments import BIN_HZ, STEP_S
from tremormath.rhythm.passing import with_passing_rhythms
from tremormath.rhythm.peaks import band_power
from tremormath.rhythm.presence import Presence, find_presence, power_near


@dataclass(frozen=True, eq=False)
class Course:
    """The tremor at each of the window's moments. Its arrays are (moments,), and NaN where no tremor is seen."""

    window: AnalysisWindow
    view: SensorView
    moments: SensorMoments

    @cached_property
    def presence(self) -> Presence:
        established_hz = [rhythm.frequency_hz for rhythm in self.view.rhythms]
        settings = self.window.settings
        normal = normal_rms(self.view.sensor.kind, self.view.trusted_unit)
        normal_power = None if normal is None else normal**2
        presence = find_presence(self.moments.measured, established_hz, settings.band_hz, normal_power)
        return with_passing_rhythms(self.moments.measured, presence, settings.band_hz, settings.alpha)

    @cached_property
    def rms(self) -> np.ndarray:
        return np.sqrt(power_near(self.moments.measured.spectra, self.presence.frequency_hz))

    @cached_property
    def displacement_mm(self) -> np.ndarray | None:
        """From peak to peak, less the turning of gravity if that is known. None if the sensor gives no displacement."""
        frequency_hz = self.presence.frequency_hz
        view = self.view
        factor = mm_per_rms(view.sensor.kind, view.trusted_unit, frequency_hz, self.window.settings.stiffness_n_mm)
        if factor is None:
            return None
        if self.moments.linear_spectra is None:
            return np.asarray(factor * self.rms)
        return np.asarray(factor * np.sqrt(power_near(self.moments.linear_spectra, frequency_hz)))

    @cached_property
    def _episodes(self) -> list[Episode]:
        episodes = find_episodes(self.moments.measured, self.presence)
        return [episode for episode in episodes if len(episode.moments(self.presence))]

    @cached_property
    def _active(self) -> np.ndarray:
        """The indices of the moments that measure an episode."""
        return np.concatenate([np.empty(0, int), *(episode.moments(self.presence) for episode in self._episodes)])

    def now(self) -> NowResult:
        """What the newest moments say."""
        tremor, measuring = read_now(self.presence)
        if not tremor:
            return NowResult(tremor=tremor)
        return NowResult(
            tremor=True,
            frequency_hz=self._frequency_over(measuring),
            rms=_rms_over(self.rms, measuring),
            displacement_mm=_rms_over(self.displacement_mm, measuring),
        )

    def band_rms_now(self) -> float | None:
        """The RMS within the band over the moments that `now` reads, tremor or not."""
        measured = self.moments.measured
        newest = measured.spectra[-NOW_MOMENTS:][measured.usable[-NOW_MOMENTS:]]
        if not len(newest):
            return None
        return math.sqrt(band_power(newest, BIN_HZ, *self.window.settings.band_hz).mean())

    def episodes(self) -> tuple[EpisodeResult, ...]:
        """The episodes in order, cut to the window."""
        return tuple(self._describe(episode) for episode in self._episodes)

    def time_share(self) -> float | None:
        """The share within episodes of the time at which a tremor could be told. None if there is no such time."""
        return time_share(self._episodes, self.moments.measured.usable, self.presence.covered)

    def active_rms(self) -> float | None:
        """Over all episodes; None without any."""
        return _rms_over(self.rms, self._active)

    def active_displacement_mm(self) -> float | None:
        """Over all episodes; None without any."""
        return _rms_over(self.displacement_mm, self._active)

    def largest_rms(self) -> float | None:
        """Over the 3 s of the episodes in which it is largest; None without any."""
        return largest_over_3_s(self.rms[self._active]) if len(self._active) else None

    def largest_displacement_mm(self) -> float | None:
        """Over the 3 s of the episodes in which it is largest; None without any."""
        if self.displacement_mm is None or not len(self._active):
            return None
        return largest_over_3_s(self.displacement_mm[self._active])

    def linear_share(self, frequency_hz: float) -> float:
        """The RMS at this frequency less the turning of gravity, over that measured. 1 without a gyroscope."""
        if self.moments.linear_spectra is None:
            return 1.0
        calm = ~self.presence.covered
        linear = power_near(self.moments.linear_spectra[calm], frequency_hz).sum()
        measured = power_near(self.moments.measured.spectra[calm], frequency_hz).sum()
        return math.sqrt((linear + TINY) / (measured + TINY))

    def _describe(self, episode: Episode) -> EpisodeResult:
        measuring = episode.moments(self.presence)
        return EpisodeResult(
            start_s=self._time_s(episode.start),
            stop_s=self._time_s(episode.stop),
            frequency_hz=self._frequency_over(measuring),
            rms=_rms_over(self.rms, measuring) or 0.0,
        )

    def _time_s(self, steps: float) -> float:
        return min(max(self.moments.first_s + STEP_S * steps, self.window.start_s), self.window.stop_s)

    def _frequency_over(self, indices: np.ndarray) -> float:
        """The median by power, which lies on a rhythm that was there even if the frequency has changed."""
        frequencies_hz = self.presence.frequency_hz[indices]
        order = np.argsort(frequencies_hz)
        power_up_to = np.cumsum(self.rms[indices][order] ** 2)
        return float(frequencies_hz[order[np.searchsorted(power_up_to, power_up_to[-1] / 2)]])


def course_of(window: AnalysisWindow, view: SensorView) -> Course | None:
    """None for a sensor that is withheld, and for EEG."""
    if view.withheld or view.moments is None:
        return None
    return Course(window, view, view.moments)


def _rms_over(values: np.ndarray | None, indices: np.ndarray) -> float | None:
    if values is None or not len(indices):
        return None
    return math.sqrt(np.mean(values[indices] ** 2))
