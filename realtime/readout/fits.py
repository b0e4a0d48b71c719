"""The fits of one pair: phase spectrum, hand model, reflex, noise and cross-correlation."""

from dataclasses import dataclass, replace

import numpy as np

from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.pairs import Coupling, Views, couple
from realtime.readout.result import harmonic_ratio
from realtime.results import FitResult, PairResult, Result
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow, SensorView
from tremormath.coupling.coherence import noise_limit
from tremormath.coupling.correlation import LEAST_CROSS_TALK, CrossCorrelation, cross_correlation, cross_talk, flatness
from tremormath.models.fitting import MeasuredPair
from tremormath.models.hand_model import HandModel, HandProblem
from tremormath.models.phase_fit import Declined, PhaseFit, fit_phase

_LONGEST_LAG_S = 1.0
_BAND_STRETCH = 1.5
"""The fits go this far beyond the tremor band: it is above the resonance that a delay shows."""
_EXTRA_CHI2 = 20.0
"""By how much the six-parameter model may fit worse than the full one before its noise levels are distrusted."""
_QUARTER_TURNS = {"acc": (0, 2), "force": (0, 2), "gyro": (1, 3)}


@dataclass(frozen=True, eq=False)
class PairData:
    """All that the fits need, copied out of the window so that they can run on another thread."""

    result: PairResult
    kinds: tuple[str, str]
    measured: MeasuredPair
    curves: Coupling
    signals: tuple[np.ndarray, np.ndarray]
    alpha: float
    bursts: bool
    """The first sensor's rhythm has a clear harmonic, which the linear model of the reflex test cannot make."""


@dataclass(frozen=True, eq=False)
class FittedPair:
    data: PairData
    result: FitResult
    correlation: CrossCorrelation
    phase: PhaseFit | None
    hand: HandModel | None


def why_no_fit(pair: PairResult) -> str | None:
    return pair.withheld or ("the models are for pairs with no sensor given" if pair.given else None)


def pair_data(window: AnalysisWindow, pair: PairResult) -> PairData:
    """The fits always work on Welch's estimates."""
    views: Views = window.views[pair.a], window.views[pair.b]
    settings, count = window.settings, min(len(view.spectrum) for view in views)
    frequencies_hz = window.welch.frequencies_hz[:count]
    curves = couple(window, [views] * count, frequencies_hz, np.full(count, settings.alpha), plain=True)
    matrix = window.cross_spectra(views)[:count]
    band = slice(settings.band_bins.start, min(count, round(_BAND_STRETCH * settings.band_bins.stop)))
    coherent = curves.coherency > curves.threshold
    measured = MeasuredPair(
        window.welch,
        matrix[:, 0, 0].real,
        matrix[:, 1, 1].real,
        matrix[:, 0, 1],
        curves.dof,
        curves.phase_dof,
        coherent,
        band,
    )
    a, b = (view.sensor for view in views)
    signals = window.signal(views[0]), window.signal(views[1])
    return PairData(pair, (a.kind, b.kind), measured, curves, signals, settings.alpha, _bursts(window, views[0]))


def _bursts(window: AnalysisWindow, view: SensorView) -> bool:
    ratio, interval = harmonic_ratio(window, view, view.rhythm.frequency_hz) if view.rhythm else (None, None)
    return bool(ratio and interval and interval[0] > ratio / 2)


def fit_pair(data: PairData) -> FittedPair:
    correlation = cross_correlation(*data.signals, round(_LONGEST_LAG_S * ANALYSIS_HZ), data.alpha)
    top = int(np.argmax(np.abs(correlation.values)))
    result = FitResult(correlation_peak=float(correlation.values[top]), correlation_bound=correlation.bound)
    if all(kind in MUSCLE_KINDS for kind in data.kinds):
        jump, chance = cross_talk(*data.signals)
        result = replace(
            result, cross_talk=jump, cross_talk_significant=chance < data.alpha and jump > LEAST_CROSS_TALK
        )
    drives = data.kinds[1] in (*MOTION_KINDS, "other")
    phase = hand = noises = None
    try:
        turns = _QUARTER_TURNS.get(data.kinds[1]) if data.kinds[0] in MUSCLE_KINDS else None
        phase = fit_phase(data.measured, data.alpha, quarter_turns=turns or (0, 1, 2, 3), may_resonate=drives)
        result = _with_phase(result, phase)
    except Declined as reason:
        result = replace(result, declined=str(reason))
    if phase and phase.resonance_hz and data.kinds[0] not in ("acc", "gyro"):
        problem = HandProblem(data.measured, phase)
        hand, reflex = problem.six_parameters(), problem.reflex_test()
        noises = hand.noise_densities if hand.chi2 < reflex.chi2 + _EXTRA_CHI2 else reflex.noise_densities
        reflex_p = None if data.bursts else reflex.chance
        result = replace(
            result,
            reflex=None if reflex_p is None else reflex_p < data.alpha,
            reflex_p=reflex_p,
            apparent_resonance_hz=None if reflex_p is None else reflex.apparent_resonance_hz,
            drive_density=hand.drive_density,
            gain=hand.gain,
        )
    return FittedPair(data, _with_noise(result, data, noises), correlation, phase, hand)


def _with_phase(result: FitResult, phase: PhaseFit) -> FitResult:
    resonance, relaxation = phase.resonance_hz, phase.relaxation_s
    return replace(
        result,
        model=phase.model,
        delay_s=float(phase.delay_s[0]),
        delay_ci_s=(float(phase.delay_s[1]), float(phase.delay_s[2])),
        resonance_hz=resonance[0] if resonance else None,
        resonance_ci_hz=resonance[1:] if resonance else None,
        relaxation_s=relaxation[0] if relaxation else None,
        relaxation_ci_s=relaxation[1:] if relaxation else None,
        chi2=phase.chi2,
        chi2_dof=phase.dof,
        chi2_p=phase.chance,
        frequencies=phase.frequencies,
    )


def _with_noise(result: FitResult, data: PairData, modelled: tuple[float, float] | None) -> FitResult:
    """From the model if there is one, else from the top of the spectrum, where a muscle's cannot be told."""
    measured = data.measured
    spectra = (measured.spectrum_a, measured.spectrum_b)
    noises: list[float | None] = [
        None if kind in MUSCLE_KINDS else float(np.median(spectrum[-max(3, len(spectrum) // 5) :]))
        for kind, spectrum in zip(data.kinds, spectra, strict=True)
    ]
    noises = list(modelled or noises)
    levels = [float(np.interp(data.result.frequency_hz or 0.0, measured.frequencies_hz, s)) for s in spectra]
    ratios = [level / noise - 1 if noise else np.inf for level, noise in zip(levels, noises, strict=True)]
    limit = float(noise_limit(*ratios)) if any(noises) else None
    return replace(result, noise_density_a=noises[0], noise_density_b=noises[1], coherency_limit=limit)


def with_flatness(window: AnalysisWindow, result: Result) -> Result:
    """The result with each muscle's test of a flat spectrum."""
    sensors = dict(result.sensors)
    for name, view in window.views.items():
        if view.sensor.kind in MUSCLE_KINDS and not view.withheld:
            band_hz = (
                window.settings.band_hz[0],
                min(window.settings.band_hz[1], window.top_hz([view])),
            )
            chance = flatness(window.signal(view), ANALYSIS_HZ, band_hz)
            sensors[name] = replace(
                sensors[name], flat_spectrum=chance >= window.settings.alpha, flat_spectrum_p=chance
            )
    return replace(result, sensors=sensors)


def with_fits(window: AnalysisWindow, result: Result) -> Result:
    pairs = [
        replace(
            pair,
            fit=FitResult(declined=reason)
            if (reason := why_no_fit(pair))
            else fit_pair(pair_data(window, pair)).result,
        )
        for pair in result.pairs
    ]
    return replace(with_flatness(window, result), pairs=tuple(pairs))
