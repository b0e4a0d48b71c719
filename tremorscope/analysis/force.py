"""Force tremor against target force, from repeated 10 s trials (Matthews and Muir, 1980)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.errors import TremorscopeError
from acquire.events import MUSCLE_KINDS
from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import conditions_of
from realtime.presets import PRESETS
from realtime.readout.coupling import welch_series
from realtime.settings import ANALYSIS_HZ, Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremormath.coupling.coherence import critical_coherency
from tremormath.rhythm import force
from tremormath.spectra.welch import Welch
from tremorscope.analysis.whole_window import whole_window

_TRIAL_SAMPLES = round(force.TRIAL_S * ANALYSIS_HZ)
_MARKER_SLACK_S = 0.05
"""A marked condition may be this much shorter than a trial, since markers are not placed to the sample."""
_EDGE_SAMPLES = round(0.5 * ANALYSIS_HZ)
"""The most that the filters cost at either end of a recording."""
_SAME_FORCE_SHARE = 0.05
"""A trial with no stated target joins a level whose target is within this share of its mean force."""
_STATED_TARGET = re.compile(r"(\d+(?:\.\d+)?) ?N\b")
_BIN_CENTRE_HZ = 0.2
"""A 0.5 Hz bin sums five frequencies 0.1 Hz apart. Their mean lies this far above the first."""
_PEAK_POSITIONS = 10
"""The ways to choose three consecutive bins of the band's twelve. The force's peak is the best of them, so its test
has a Bonferroni correction. The EMG is tested at the force's peak alone, and needs none."""
_TINY = 1e-300
"""Keeps the weights of a constant force from summing to zero."""


@dataclass(frozen=True, kw_only=True)
class ForceLevel:
    """What the trials at one target force show: a row of the `force` command's table.

    Each RMS is of three 0.5 Hz bins: those of the force's peak, or for `_noise_rms` three average bins beside them.
    Without an EMG, `emg` and all fields after it are None.
    """

    target: float
    unit: str | None
    trials: int
    frequency_hz: float
    force_rms: float
    force_noise_rms: float
    force_peak: bool
    """Whether the peak stands out of the noise by more than chance."""
    displacement_rms_mm: float | None
    """Known for a force in newtons on a spring of known stiffness."""
    emg: str | None = None
    emg_unit: str | None = None
    emg_rms: float | None = None
    emg_noise_rms: float | None = None
    emg_peak: bool | None = None
    emg_hidden_rms: float | None = None
    """Where the EMG shows no peak: how large a one its noise could hide."""
    coherency: float | None = None
    """Of force and EMG, at `frequency_hz`."""
    threshold: float | None = None
    significant: bool | None = None


@dataclass(frozen=True, eq=False)
class ForceStudy:
    """The levels of force, from the lowest target up, and the spectra behind them."""

    levels: list[ForceLevel]
    spectra: list[np.ndarray]
    """For each level, the cross-spectral matrix as (bins, signals, signals), with the force first."""


class _Setup(NamedTuple):
    """How a trial was measured. Trials are averaged only if they agree in all of this."""

    force_unit: str | None
    emg_name: str | None
    emg_unit: str | None
    stiffness_n_mm: float | None


class _Trial(NamedTuple):
    """Ten seconds without a gap."""

    samples: np.ndarray
    """(samples, signals): the force, and the EMG if there is one."""
    setup: _Setup
    stated_target: float | None


class _Group(NamedTuple):
    """What the trials of one level have in common."""

    target: float
    setup: _Setup


def study_force(recordings: Sequence[tuple[Recording, Settings]]) -> ForceStudy:
    """Cut the recordings into trials, group those by target force, and measure each group.

    A condition whose name states a force, as in `80 N`, has that target. Other trials are grouped by their mean force.
    The first recording's settings choose the level of the tests.
    """
    trials_by_group: dict[_Group, list[np.ndarray]] = defaultdict(list)
    for recording, settings in recordings:
        for trial in _trials_of(recording, settings):
            target = _target_of(trial, (group.target for group in trials_by_group))
            trials_by_group[_Group(target, trial.setup)].append(trial.samples)
    if not trials_by_group:
        raise TremorscopeError(
            f"There is no stretch of {force.TRIAL_S:g} s without a gap, so there is no trial to analyse."
        )

    _, first_settings = recordings[0]
    study = ForceStudy(levels=[], spectra=[])
    for group in sorted(trials_by_group, key=lambda group: group.target):
        trials = trials_by_group[group]
        spectra = force.trial_spectra(np.array(trials))
        study.levels.append(_measure_level(group, trials, spectra, first_settings))
        study.spectra.append(spectra)
    return study


def _trials_of(recording: Recording, settings: Settings) -> list[_Trial]:
    """The trials of every condition that is long enough, or else of the whole recording."""
    emg_band_hz = settings.emg_band_hz or PRESETS["matthews1980"]["emg_band_hz"]
    settings = replace(settings, emg_band_hz=emg_band_hz)
    shortest_s = force.TRIAL_S - _MARKER_SLACK_S
    conditions = [each for each in conditions_of(recording) if each.stop_s - each.start_s >= shortest_s]
    trials = []
    for condition in conditions or [Condition("", 0.0, recording.duration_s)]:
        trials += _trials_in_condition(recording, settings, condition)
    return trials


def _trials_in_condition(recording: Recording, settings: Settings, condition: Condition) -> list[_Trial]:
    """The consecutive whole trials from the condition's start on, less those that have a gap."""
    stop_s = max(condition.stop_s, condition.start_s + force.TRIAL_S)
    window = whole_window(recording, settings, condition.start_s, stop_s)
    force_sensor, emg = _choose_sensors(window, recording.name)
    setup = _Setup(
        force_unit=force_sensor.unit,
        emg_name=emg.name if emg else None,
        emg_unit=emg.unit if emg else None,
        stiffness_n_mm=settings.stiffness_n_mm,
    )
    stated = _STATED_TARGET.search(condition.name)
    stated_target = float(stated.group(1)) if stated else None

    sensors = [force_sensor, emg] if emg else [force_sensor]
    samples = np.column_stack([window.signal(window.views[sensor.name]) for sensor in sensors])
    _fill_edges(samples)
    starts = range(0, len(samples) - _TRIAL_SAMPLES + 1, _TRIAL_SAMPLES)
    stretches = [samples[start : start + _TRIAL_SAMPLES] for start in starts]
    return [_Trial(stretch, setup, stated_target) for stretch in stretches if np.isfinite(stretch).all()]


def _choose_sensors(window: AnalysisWindow, recording_name: str) -> tuple[Sensor, Sensor | None]:
    """A force sensor and the muscle that is paired with it, if any is. The mean of a grid goes before other muscles."""
    force_sensors = [sensor for sensor in window.layout.sensors if sensor.kind == "force"]
    if not force_sensors:
        raise TremorscopeError(f"{recording_name} has no force sensor. Name one with --channel NAME=force:N.")
    force_first = [(b, a) if b.kind == "force" else (a, b) for a, b in window.layout.pairs]
    with_muscle = [(a, b) for a, b in force_first if a.kind == "force" and b.kind in MUSCLE_KINDS]
    for force_sensor, muscle in with_muscle:
        if muscle.name == "emg_mean":
            return force_sensor, muscle
    if with_muscle:
        return with_muscle[0]
    return force_sensors[0], None


def _fill_edges(samples: np.ndarray) -> None:
    """Put the mean in place of what is missing at either end of `samples`, which is (samples, signals).

    The filters cost a fraction of a second there, which the taper hides anyway. So a file of 10 s is one trial.
    """
    is_present = np.isfinite(samples).all(axis=1)
    mean = samples[is_present].mean(axis=0) if is_present.any() else np.nan
    at_edge = np.zeros(len(samples), bool)
    at_edge[:_EDGE_SAMPLES] = True
    at_edge[-_EDGE_SAMPLES:] = True
    samples[at_edge & ~is_present] = mean


def _target_of(trial: _Trial, known_targets: Iterable[float]) -> float:
    """The stated target; or else the first known one that is near the trial's mean force; or else that mean."""
    if trial.stated_target is not None:
        return trial.stated_target
    mean_force = float(trial.samples[:, 0].mean())
    for target in known_targets:
        if abs(target - mean_force) <= _SAME_FORCE_SHARE * abs(mean_force):
            return target
    return _rounded(mean_force)


def _rounded(value: float) -> float:
    """To two significant digits if that changes it by less than 1%, else to three."""
    two_digits = float(f"{value:.2g}")
    if abs(two_digits - value) < 0.01 * abs(value):
        return two_digits
    return float(f"{value:.3g}")


def _measure_level(group: _Group, trials: list[np.ndarray], spectra: np.ndarray, settings: Settings) -> ForceLevel:
    """Find the force's peak in the trials' mean `spectra`, and read the EMG at the same bins."""
    setup = group.setup
    power = np.einsum("bii->ib", spectra).real  # the diagonal, as (signals, bins)
    force_power = power[0]
    bins = force.peak_bins(force_power)
    bin_centres_hz = np.arange(bins.start, bins.stop) * force.BIN_HZ + _BIN_CENTRE_HZ
    frequency_hz = float(np.average(bin_centres_hz, weights=force_power[bins] + _TINY))
    force_peak = force.measure_peak(force_power, bins, len(trials), settings.alpha / _PEAK_POSITIONS)
    displacement_rms_mm = None
    if setup.stiffness_n_mm and setup.force_unit == "N":
        displacement_rms_mm = force_peak.rms / setup.stiffness_n_mm
    level = ForceLevel(
        target=group.target,
        unit=setup.force_unit,
        trials=len(trials),
        frequency_hz=frequency_hz,
        force_rms=force_peak.rms,
        force_noise_rms=force_peak.noise_rms,
        force_peak=force_peak.stands_out,
        displacement_rms_mm=displacement_rms_mm,
    )
    if len(power) == 1:
        return level

    emg_power = power[1]
    emg_peak = force.measure_peak(emg_power, bins, len(trials), settings.alpha)
    coherency, threshold = _coherency_and_threshold(trials, frequency_hz, settings.welch, settings.alpha)
    return replace(
        level,
        emg=setup.emg_name,
        emg_unit=setup.emg_unit,
        emg_rms=emg_peak.rms,
        emg_noise_rms=emg_peak.noise_rms,
        emg_peak=emg_peak.stands_out,
        emg_hidden_rms=emg_peak.hidden_rms,
        coherency=coherency,
        threshold=threshold,
        significant=coherency > threshold,
    )


def _coherency_and_threshold(
    trials: list[np.ndarray], frequency_hz: float, welch: Welch, alpha: float
) -> tuple[float, float]:
    """The coherency of force and EMG over the segments of all trials, and the value that chance reaches."""
    (nearby_bins,), weights = welch.between_bins(np.array([frequency_hz]))
    transforms = np.concatenate([welch.transform(trial) for trial in trials])  # (segments, bins, signals)
    nearby = transforms[:, nearby_bins].transpose(1, 2, 0)[np.newaxis]  # (1 pair, nearby bins, signals, segments)
    every_segment = np.ones((1, len(transforms)), bool)
    series = welch_series(welch, nearby, weights, every_segment)
    (coherency,) = series.modulus
    (threshold,) = critical_coherency(series.dof, alpha)
    return float(coherency), float(threshold)
