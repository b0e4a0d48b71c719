"""Force tremor against target force, from repeated 10 s trials (Matthews and Muir, 1980)."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.errors import TremorscopeError
from acquire.events import MUSCLE_KINDS
from acquire.recordings.base import Recording
from acquire.recordings.conditions import Condition, conditions_of
from realtime.presets import PRESETS
from realtime.readout.pairs import welch_series
from realtime.settings import ANALYSIS_HZ, Settings
from tremormath.coupling.coherence import critical_coherency
from tremormath.rhythm import force
from tremorscope.analysis.recording import whole_window

_TRIAL = round(force.TRIAL_S * ANALYSIS_HZ)
_SAME_FORCE = 0.05
_TARGET = re.compile(r"(\d+(?:\.\d+)?) ?N\b")


@dataclass(frozen=True, kw_only=True)
class ForceLevel:
    """RMS values are of three 0.5 Hz bins. `emg_hidden_rms` is given where the EMG shows no peak."""

    target: float
    unit: str | None
    trials: int
    frequency_hz: float
    force_rms: float
    force_noise_rms: float
    force_peak: bool
    displacement_rms_mm: float | None
    emg: str | None = None
    emg_unit: str | None = None
    emg_rms: float | None = None
    emg_noise_rms: float | None = None
    emg_peak: bool | None = None
    emg_hidden_rms: float | None = None
    coherency: float | None = None
    threshold: float | None = None
    significant: bool | None = None


@dataclass(frozen=True, eq=False)
class ForceStudy:
    levels: list[ForceLevel]
    spectra: list[np.ndarray]
    """For each level, (bins, signals, signals) with the force first."""


Names = tuple[str | None, str | None, str | None]
"""The force's unit, and the EMG's name and unit."""


def _trials(recording: Recording, settings: Settings, condition: Condition) -> tuple[Names, list[np.ndarray]]:
    """The whole 10 s trials of a stretch that have no gap, each as (samples, force and perhaps EMG)."""
    window = whole_window(recording, settings, condition.start_s, condition.stop_s)
    pairs = [(b, a) if b.kind == "force" else (a, b) for a, b in window.layout.pairs]
    pairs = [(a, b) for a, b in pairs if a.kind == "force" and b.kind in MUSCLE_KINDS]
    alone = [(sensor,) for sensor in window.layout.sensors if sensor.kind == "force"]
    if not alone:
        raise TremorscopeError(f"{recording.name} has no force sensor. Name one with --channel NAME=force:N.")
    sensors: tuple[Sensor, ...] = min(pairs, key=lambda pair: pair[1].name != "emg_mean") if pairs else alone[0]
    rows = np.column_stack([window.signal(window.views[sensor.name]) for sensor in sensors])
    clean = np.isfinite(rows).all(axis=1)
    # The filters cost a fraction of a second at each end, which the taper hides: so a 10 s file is one trial.
    edge = round(0.5 * ANALYSIS_HZ)
    for rim in (slice(0, edge), slice(-edge, None)):
        rows[rim][~clean[rim]] = rows[clean].mean(axis=0) if clean.any() else np.nan
    trials = [rows[start : start + _TRIAL] for start in range(0, len(rows) - _TRIAL + 1, _TRIAL)]
    names = (sensors[0].unit, sensors[1].name, sensors[1].unit) if pairs else (sensors[0].unit, None, None)
    return names, [trial for trial in trials if np.isfinite(trial).all()]


def _rounded(force: float) -> float:
    rough = float(f"{force:.2g}")
    return rough if abs(rough - force) < 0.01 * abs(force) else float(f"{force:.3g}")


def study_force(recordings: Sequence[tuple[Recording, Settings]]) -> ForceStudy:
    """Conditions whose names give a force, as in `80 N`, are grouped by it; other trials by their mean force."""
    groups: dict[tuple[float, Names, float | None], list[np.ndarray]] = defaultdict(list)
    for recording, settings in recordings:
        settings = replace(settings, emg_band_hz=settings.emg_band_hz or PRESETS["matthews1980"]["emg_band_hz"])
        marked = [c for c in conditions_of(recording) if c.stop_s - c.start_s >= force.TRIAL_S - 0.05]
        for condition in marked or [Condition("", 0.0, recording.duration_s)]:
            named = _TARGET.search(condition.name)
            names, trials = _trials(
                recording, settings, condition._replace(stop_s=max(condition.stop_s, condition.start_s + force.TRIAL_S))
            )
            for trial in trials:
                mean = float(trial[:, 0].mean())
                near = [key[0] for key in groups if abs(key[0] - mean) <= _SAME_FORCE * abs(mean)]
                target = float(named[1]) if named else near[0] if near else _rounded(mean)
                groups[target, names, settings.stiffness_n_mm].append(trial)
    if not groups:
        raise TremorscopeError(
            f"There is no stretch of {force.TRIAL_S:g} s without a gap, so there is no trial to analyse."
        )
    keys, settings = sorted(groups, key=lambda key: key[0]), recordings[0][1]
    spectra = [force.trial_spectra(np.array(groups[key])) for key in keys]
    return ForceStudy([_level(*key, groups[key], s, settings) for key, s in zip(keys, spectra, strict=True)], spectra)


def _level(
    target: float,
    names: Names,
    stiffness_n_mm: float | None,
    trials: list[np.ndarray],
    spectra: np.ndarray,
    settings: Settings,
) -> ForceLevel:
    power = np.einsum("bii->ib", spectra).real
    bins = force.peak_bins(power[0])
    frequency_hz = float(
        np.average(np.arange(bins.start, bins.stop) * force.BIN_HZ + 0.2, weights=power[0, bins] + 1e-300)
    )
    peak = force.measure_peak(power[0], bins, len(trials), settings.alpha / 10)  # it was the best of ten places
    level = ForceLevel(
        target=target,
        unit=names[0],
        trials=len(trials),
        frequency_hz=frequency_hz,
        force_rms=peak.rms,
        force_noise_rms=peak.noise_rms,
        force_peak=peak.stands_out,
        displacement_rms_mm=peak.rms / stiffness_n_mm if stiffness_n_mm and names[0] == "N" else None,
    )
    if len(power) == 1:
        return level
    muscle, welch = force.measure_peak(power[1], bins, len(trials), settings.alpha), settings.welch
    nearby, weights = welch.between_bins(np.array([frequency_hz]))
    transforms = np.concatenate([welch.transform(trial) for trial in trials])[:, nearby[0]].transpose(1, 2, 0)[None]
    series = welch_series(welch, transforms, weights, np.ones((1, transforms.shape[-1]), bool))
    coherency, threshold = float(series.modulus[0]), float(critical_coherency(series.dof, settings.alpha)[0])
    return replace(
        level,
        emg=names[1],
        emg_unit=names[2],
        emg_rms=muscle.rms,
        emg_noise_rms=muscle.noise_rms,
        emg_peak=muscle.stands_out,
        emg_hidden_rms=muscle.hidden_rms,
        coherency=coherency,
        threshold=threshold,
        significant=coherency > threshold,
    )
