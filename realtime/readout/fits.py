"""The fits of one pair: phase spectrum, hand model, reflex, noise and cross-correlation (Timmer 1998, 2000)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from realtime.readout.coupling import Coupling, PairViews, estimate_coupling
from realtime.results import FitResult, PairResult, Result
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.coupling.coherence import noise_limit
from tremormath.coupling.correlation import LEAST_CROSS_TALK, CrossCorrelation, cross_correlation, cross_talk
from tremormath.flatness import can_test_flatness, flatness
from tremormath.models.fitting import MeasuredPair
from tremormath.models.hand_model import HandModel, HandProblem, ReflexTest
from tremormath.models.phase_fit import Declined, PhaseFit, fit_phase

_TOO_NARROW_FOR_FLATNESS = "The test of a flat EMG spectrum was not made: it needs 2 Hz of the band above 1 Hz."
_LONGEST_LAG_S = 1.0
"""Of the cross-correlation."""
_BAND_STRETCH = 1.5
"""The fits go this far beyond the tremor band: it is above the resonance that a delay shows."""
_EXTRA_CHI2 = 20.0
"""By how much the six-parameter model may fit worse than the full one before its noise levels are distrusted."""
_ANY_QUARTER_TURNS = (0, 1, 2, 3)
_QUARTER_TURNS_FROM_MUSCLE = {"acc": (0, 2), "force": (0, 2), "gyro": (1, 3)}
"""The constant phase that a sensor can have against a muscle: each derivative is a quarter turn, and its sign two."""
_BINS_PER_NOISE_BIN = 5
_LEAST_NOISE_BINS = 3
"""Without a model, the noise is read from the top fifth of a spectrum, and from no fewer bins than this."""


@dataclass(frozen=True, eq=False)
class PairData:
    """All that the fits need, copied out of the window so that they can run on another thread."""

    result: PairResult
    kind_a: str
    kind_b: str
    measured: MeasuredPair
    curves: Coupling
    """At every bin from 0 Hz on."""
    signal_a: np.ndarray
    signal_b: np.ndarray
    """(samples,) each, on the time base."""
    alpha: float
    has_bursts: bool
    """The first sensor's rhythm has a clear harmonic, which the linear model of the reflex test cannot make."""


@dataclass(frozen=True, eq=False)
class FittedPair:
    """A pair's fits: the numbers in `result`, and the data and models for drawing them."""

    data: PairData
    result: FitResult
    correlation: CrossCorrelation
    phase: PhaseFit | None
    """None if the fit was declined."""
    hand: HandModel | None
    """None unless the phase shows a resonance, and the first sensor can be its input."""


def with_fits(window: AnalysisWindow, result: Result) -> Result:
    """The window's result with every pair's fits, and with each muscle's test of a flat spectrum."""
    pairs = []
    for pair in result.pairs:
        reason = why_no_fit(pair)
        fit = FitResult(declined=reason) if reason else fit_pair(pair_data(window, pair)).result
        pairs.append(replace(pair, fit=fit))
    return replace(with_flatness(window, result), pairs=tuple(pairs))


def with_flatness(window: AnalysisWindow, result: Result) -> Result:
    """The window's result with each muscle's test of a flat spectrum within the band."""
    low_hz, high_hz = window.settings.band_hz
    sensors = dict(result.sensors)
    warnings = result.warnings
    for name, view in window.views.items():
        if view.sensor.kind in MUSCLE_KINDS and not view.withheld:
            band_hz = (low_hz, min(high_hz, window.top_hz([view])))
            if not can_test_flatness(band_hz):
                warnings = tuple(dict.fromkeys([*warnings, _TOO_NARROW_FOR_FLATNESS]))
                continue
            chance = flatness(window.signal(view), ANALYSIS_HZ, band_hz)
            is_flat = chance >= window.settings.alpha
            sensors[name] = replace(sensors[name], flat_spectrum=is_flat, flat_spectrum_p=chance)
    return replace(result, sensors=sensors, warnings=warnings)


def why_no_fit(pair: PairResult) -> str | None:
    """Why the pair cannot be fitted at all; None if it can."""
    if pair.withheld and pair.frequency_hz is None:
        return pair.withheld
    if pair.given:
        return "the models are for pairs with no sensor given"
    return None


def pair_data(window: AnalysisWindow, pair: PairResult) -> PairData:
    """What the fits need of a pair of this window. They always work on Welch's estimates, whatever the settings."""
    settings = window.settings
    a = window.views[pair.a]
    b = window.views[pair.b]
    bin_count = min(len(a.spectrum), len(b.spectrum))
    frequencies_hz = window.welch.frequencies_hz[:bin_count]
    alphas = np.full(bin_count, settings.alpha)
    curves = estimate_coupling(window, [PairViews(a, b)] * bin_count, frequencies_hz, alphas, calibrated_welch=True)

    matrix = window.cross_spectra([a, b])[:bin_count]  # (bins, 2, 2)
    band_stop = min(bin_count, round(_BAND_STRETCH * settings.band_bins.stop))
    measured = MeasuredPair(
        welch=window.welch,
        spectrum_a=matrix[:, 0, 0].real,
        spectrum_b=matrix[:, 1, 1].real,
        cross=matrix[:, 0, 1],
        dof=curves.dof,
        phase_dof=curves.phase_dof,
        coherent=curves.coherency > curves.threshold,
        band=slice(settings.band_bins.start, band_stop),
    )
    return PairData(
        result=pair,
        kind_a=a.sensor.kind,
        kind_b=b.sensor.kind,
        measured=measured,
        curves=curves,
        signal_a=window.signal(a),
        signal_b=window.signal(b),
        alpha=settings.alpha,
        has_bursts=_has_clear_harmonic(a),
    )


def _has_clear_harmonic(view: SensorView) -> bool:
    """Whether the interval of H2/H1 stays above half of its estimate."""
    ratio = view.harmonic_ratio
    return ratio is not None and ratio.low > ratio.value / 2


def fit_pair(data: PairData) -> FittedPair:
    """Run every fit that suits the kinds of the two sensors. It is slow, and may run on any thread."""
    correlation = cross_correlation(data.signal_a, data.signal_b, round(_LONGEST_LAG_S * ANALYSIS_HZ), data.alpha)
    peak = float(correlation.values[np.argmax(np.abs(correlation.values))])
    result = FitResult(correlation_peak=peak, correlation_bound=correlation.bound)
    if data.kind_a in MUSCLE_KINDS and data.kind_b in MUSCLE_KINDS:
        result = _with_cross_talk(result, data)

    phase = None
    try:
        phase = _fit_phase(data)
        result = _with_phase(result, phase)
    except Declined as reason:
        result = replace(result, declined=str(reason))

    hand = None
    noise_densities: Sequence[float | None]
    if phase and phase.resonance_hz and data.kind_a not in ("acc", "gyro"):
        problem = HandProblem(data.measured, phase)
        hand = problem.six_parameters()
        reflex = problem.reflex_test()
        result = replace(result, drive_density=hand.drive_density, gain=hand.gain)
        result = _with_reflex(result, data, reflex)
        hand_fits_well = hand.chi2 < reflex.chi2 + _EXTRA_CHI2
        noise_densities = hand.noise_densities if hand_fits_well else reflex.noise_densities
    else:
        noise_densities = (
            _noise_floor(data.kind_a, data.measured.spectrum_a),
            _noise_floor(data.kind_b, data.measured.spectrum_b),
        )
    return FittedPair(data, _with_noise(result, data, noise_densities), correlation, phase, hand)


def _with_cross_talk(result: FitResult, data: PairData) -> FitResult:
    jump, chance = cross_talk(data.signal_a, data.signal_b)
    return replace(result, cross_talk=jump, cross_talk_significant=chance < data.alpha and jump > LEAST_CROSS_TALK)


def _fit_phase(data: PairData) -> PhaseFit:
    """Fit the models of the phase that these kinds of sensor allow. Raises `Declined`."""
    quarter_turns: tuple[int, ...] = _ANY_QUARTER_TURNS
    if data.kind_a in MUSCLE_KINDS:
        quarter_turns = _QUARTER_TURNS_FROM_MUSCLE.get(data.kind_b, _ANY_QUARTER_TURNS)
    may_resonate = data.kind_b in (*MOTION_KINDS, "other")
    return fit_phase(data.measured, data.alpha, quarter_turns=quarter_turns, may_resonate=may_resonate)


def _with_phase(result: FitResult, phase: PhaseFit) -> FitResult:
    delay_s, delay_low_s, delay_high_s = map(float, phase.delay_s)
    result = replace(
        result,
        model=phase.model,
        delay_s=delay_s,
        delay_ci_s=(delay_low_s, delay_high_s),
        chi2=phase.chi2,
        chi2_dof=phase.dof,
        chi2_p=phase.chance,
        frequencies=phase.frequencies,
    )
    if phase.resonance_hz:
        resonance_hz, low_hz, high_hz = phase.resonance_hz
        result = replace(result, resonance_hz=resonance_hz, resonance_ci_hz=(low_hz, high_hz))
    if phase.relaxation_s:
        relaxation_s, low_s, high_s = phase.relaxation_s
        result = replace(result, relaxation_s=relaxation_s, relaxation_ci_s=(low_s, high_s))
    return result


def _with_reflex(result: FitResult, data: PairData, reflex: ReflexTest) -> FitResult:
    """The result with the reflex test, unless its linear model does not describe the pair."""
    if data.has_bursts or reflex.chance is None:
        return result
    return replace(
        result,
        reflex=reflex.chance < data.alpha,
        reflex_p=reflex.chance,
        apparent_resonance_hz=reflex.apparent_resonance_hz,
    )


def _noise_floor(kind: str, spectrum: np.ndarray) -> float | None:
    """The density at the top of the spectrum. None for a muscle, whose own activity is as broad as its noise."""
    if kind in MUSCLE_KINDS:
        return None
    bin_count = max(_LEAST_NOISE_BINS, len(spectrum) // _BINS_PER_NOISE_BIN)
    return float(np.median(spectrum[-bin_count:]))


def _with_noise(result: FitResult, data: PairData, noise_densities: Sequence[float | None]) -> FitResult:
    """The result with both sensors' noise, and with the coherency that this allows at the pair's frequency."""
    noise_a, noise_b = noise_densities
    limit = None
    if noise_a or noise_b:
        ratio_a = _signal_to_noise(data, data.measured.spectrum_a, noise_a)
        ratio_b = _signal_to_noise(data, data.measured.spectrum_b, noise_b)
        limit = float(noise_limit(ratio_a, ratio_b))
    return replace(result, noise_density_a=noise_a, noise_density_b=noise_b, coherency_limit=limit)


def _signal_to_noise(data: PairData, spectrum: np.ndarray, noise_density: float | None) -> float:
    """At the pair's frequency. Unknown noise counts as none."""
    if not noise_density:
        return np.inf
    density = float(np.interp(data.result.frequency_hz or 0.0, data.measured.frequencies_hz, spectrum))
    return density / noise_density - 1
