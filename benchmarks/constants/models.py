"""The constants of the phase fit and of the test for a reflex."""

import numpy as np
from scipy import signal

import tremormath.models.hand_model as hand_module
import tremormath.models.phase_fit as fit_module
import tremormath.models.phase_problem as problem_module
from benchmarks.constants.records import ALPHA, RATE_HZ, WELCH, noise, transforms
from benchmarks.constants.tables import Row, least_value, percent, print_fit, print_trade
from benchmarks.validation import signals
from tremormath.coupling.coherence import Series, critical_coherency
from tremormath.models.fitting import MeasuredPair
from tremormath.models.phase_fit import Declined, PhaseFit, fit_phase

_FITTED_BINS = slice(4, 62)
_DELAY_S = 0.02


def _measured(a: np.ndarray, b: np.ndarray) -> MeasuredPair:
    """A pair of records as the engine hands it to the fits."""
    at_bins = np.stack([transforms(a).T, transforms(b).T], axis=1)  # (bins, signals, segments)
    segments = at_bins.shape[-1]
    nearby = at_bins[WELCH.between_bins(WELCH.frequencies_hz).bins]
    series = Series.of(at_bins, nearby, WELCH.dof(np.ones(segments)), WELCH.span)
    spectra = at_bins @ at_bins.conj().mT / segments
    return MeasuredPair(
        WELCH,
        spectrum_a=spectra[:, 0, 0].real,
        spectrum_b=spectra[:, 1, 1].real,
        cross=spectra[:, 0, 1],
        dof=series.dof,
        phase_dof=series.phase_dof,
        coherent=series.modulus > critical_coherency(series.dof, ALPHA),
        band=_FITTED_BINS,
    )


def _hands(rng: np.random.Generator, records: int, *, distortion: float = 0.0, **model: float) -> list[MeasuredPair]:
    """EMG and acceleration of the simulated hand. `distortion` adds so much of the acceleration's square to it."""
    emg, acceleration = (signal.resample_poly(x, RATE_HZ, 300, axis=1) for x in signals.hand(rng, records, **model))
    acceleration /= acceleration.std()
    return list(map(_measured, emg, acceleration + distortion * acceleration**2))


def _fits(pairs: list[MeasuredPair]) -> list[PhaseFit | None]:
    fits: list[PhaseFit | None] = []
    for pair in pairs:
        try:
            fits.append(fit_phase(pair, ALPHA))
        except Declined:
            fits.append(None)
    return fits


def _misfit(fits: list[PhaseFit | None]) -> float:
    """The mean χ² a degree of freedom, which is 1 if the errors are right."""
    return float(np.mean([fit.chi2 / fit.dof for fit in fits if fit]))


def phase_fit(rng: np.random.Generator, records: int) -> None:
    """Which model is found for a delay, for a hand, and for a delay with an echo, which no model describes."""

    def delays(noise_level: float, seconds: int = 30, echo: float = 0.0) -> list[MeasuredPair]:
        first = noise(rng, records, seconds)
        second = signals.delayed(first, _DELAY_S, RATE_HZ) + echo * signals.delayed(first, 0.15, RATE_HZ)
        return list(map(_measured, first, second + noise_level * noise(rng, records, seconds)))

    short_delays = delays(0.5, seconds=10)
    noisy_delays = delays(1.5)
    echoes = delays(0.5, echo=0.2)
    hands = _hands(rng, records)

    def fits_well() -> bool:
        return _misfit(_fits(short_delays)) <= 1

    needed = least_value(problem_module, "DOF_DISCOUNT", (0.5, 12), fits_well)
    print_fit(problem_module, "DOF_DISCOUNT", needed, "χ² has its expected size for a delay in 10 s")

    def chosen() -> Row:
        return {
            "noisy delay, called one": percent(fit and fit.model == "delay" for fit in _fits(noisy_delays)),
            "hand, called an oscillator": percent(fit and fit.model == "oscillator" for fit in _fits(hands)),
            "echo, declined": percent(fit is None for fit in _fits(echoes)),
        }

    print_trade(fit_module, "OSCILLATOR_PENALTY", [2, 1000], chosen)
    print_trade(fit_module, "WORST_MISFIT", [1.5], chosen)

    clean_delays = delays(0.002)

    def precision() -> Row:
        fits = _fits(clean_delays)
        errors_us = [1e6 * (fit.delay_s.high - fit.delay_s.value) for fit in fits if fit]
        return {
            "χ² a degree of freedom, with no noise": f"{_misfit(fits):.2f}",
            "the delay's interval (± µs)": f"{np.median(errors_us):.0f}",
        }

    print_trade(problem_module, "SMALLEST_ERROR_RAD", [0, 0.02], precision)


def reflex(rng: np.random.Generator, records: int) -> None:
    """How often the test applies, and how often it finds a reflex, among the hands whose phase shows a resonance."""
    kinds = {
        "no reflex": _hands(rng, records, central=0.5),
        "no reflex, distorted": _hands(rng, records, central=1.0, central_hz=6.5, distortion=0.3),
        "reflex": _hands(rng, records, central=0.5, reflex=0.3, delay_s=0.075),
    }
    resonant = {
        kind: [(pair, fit) for pair, fit in zip(pairs, _fits(pairs), strict=True) if fit and fit.resonance_hz]
        for kind, pairs in kinds.items()
    }

    def tested() -> Row:
        row = {}
        for kind, fitted in resonant.items():
            chances = [hand_module.HandProblem(pair, fit).reflex_test().chance for pair, fit in fitted]
            applies = percent(chance is not None for chance in chances)
            found = percent(chance is not None and chance < ALPHA for chance in chances)
            row[kind] = f"{applies}, {found}"
        return row

    print_trade(hand_module, "MOST_EXCESS", [0, 20], tested)
    print_trade(hand_module, "GAIN_OVER_EXCESS", [0.1], tested)
    print_trade(hand_module, "SMALLEST_TRANSFER_ERROR", [0.1], tested)
