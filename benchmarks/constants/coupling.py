"""The constants of the calibrated threshold, of the cross-correlation's bound, and of the test for cross-talk."""

from dataclasses import replace

import numpy as np

import tremormath.coupling.coherence as coherence_module
import tremormath.coupling.correlation as correlation_module
from benchmarks.constants.records import (
    ALPHA,
    EMG_HZ,
    RATE_HZ,
    SECONDS,
    TREMOR_HZ,
    WELCH,
    demodulated,
    noise,
    transforms,
    tremor,
)
from benchmarks.constants.tables import Row, percent, print_fit, print_trade
from benchmarks.validation import signals
from tremormath.coupling.coherence import Series, critical_coherency
from tremormath.spectra.periodogram import Periodogram


def _welch_series(first: np.ndarray, second: np.ndarray) -> Series:
    """The series at the tremor frequency of each pair of records."""
    (bins,), (weights,) = WELCH.between_bins(np.array([TREMOR_HZ]))
    by_signal = np.array([[transforms(samples)[:, bins] for samples in records] for records in (first, second)])
    nearby = by_signal.transpose(1, 3, 0, 2)  # (records, bins, signals, segments)
    centre = np.einsum("b,rbst->rst", weights, nearby)
    return Series.of(centre, nearby, WELCH.dof(np.ones(nearby.shape[-1])), WELCH.span)


def _periodogram_series(first: np.ndarray, second: np.ndarray) -> Series:
    """The series at the tremor frequency of one pair of records."""
    return Series.of(*Periodogram(np.column_stack([first, second]), RATE_HZ).demodulate(np.array([TREMOR_HZ])))


def _loudness_products(first: np.ndarray, second: np.ndarray) -> dict[str, float]:
    """By estimator, the mean product of the two loudnesses over the pairs of records."""
    welch = _welch_series(first, second)
    periodograms = map(_periodogram_series, first, second)
    return {
        "Welch": np.mean(welch.loud_a * welch.loud_b),
        "periodogram": np.mean([each.loud_a * each.loud_b for each in periodograms]),
    }


def coherence(rng: np.random.Generator, records: int) -> None:
    """How often pairs of oscillators are called coherent: independent ones, and ones with a true coherency of 0.5."""
    true_coherency = 0.8
    few = max(1, records // 4)
    common = noise(rng, few)
    own = noise(rng, few)
    independent = _loudness_products(common, own)
    coupled = _loudness_products(common, true_coherency * common + (1 - true_coherency**2) ** 0.5 * own)
    for estimator in independent:
        rise = coupled[estimator] / independent[estimator] - 1
        print_fit(coherence_module, "LOUDNESS_FROM_COUPLING", rise / true_coherency**2, f"{estimator}, white noise")

    kinds = {}
    for relaxation_s, seconds in ((0.2, 10), (5, 10), (0.5, 30), (5, 30)):
        first, second = (tremor(rng, records, relaxation_s, seconds=seconds) for _ in range(2))
        kinds[f"independent, τ = {relaxation_s:g} s, {seconds} s"] = _welch_series(first, second)
    common = tremor(rng, few, 0.5)
    kinds["coherency 0.5, τ = 0.5 s"] = _welch_series(common, 0.5 * common + 0.75**0.5 * tremor(rng, few, 0.5))

    def called_coherent() -> Row:
        fresh = {kind: replace(series) for kind, series in kinds.items()}  # copies that have cached nothing
        return {kind: percent(each.modulus > critical_coherency(each.dof, ALPHA)) for kind, each in fresh.items()}

    print_trade(coherence_module, "LAG_DIVISOR", [1.5, 10], called_coherent)
    print_trade(coherence_module, "FULL_WEIGHT_SPANS", [0, 2], called_coherent)


def correlation(rng: np.random.Generator, records: int) -> None:
    """How often the cross-correlation of independent oscillators is beyond its bound at lag zero."""
    kinds = {
        f"τ = {relaxation_s:g} s": (tremor(rng, records, relaxation_s), tremor(rng, records, relaxation_s))
        for relaxation_s in (0.2, 1, 5)
    }

    def beyond_bound() -> Row:
        row = {}
        for kind, (first, second) in kinds.items():
            found = [correlation_module.cross_correlation(a, b, 0, ALPHA) for a, b in zip(first, second, strict=True)]
            row[kind] = percent(abs(each.values.item()) > each.bound for each in found)
        return row

    print_trade(correlation_module, "BOUND_LAG_DIVISOR", [2, 10], beyond_bound)


def cross_talk(rng: np.random.Generator, records: int) -> None:
    """How often cross-talk is found between two muscles, with and without a leak of one's raw EMG into the other."""
    rhythm = signals.oscillator(rng, records, SECONDS, 1.0, 6, EMG_HZ)
    kinds = {}
    for kind, depth, leak in (
        ("no rhythm, no leak", 0, 0),
        ("one rhythm, no leak", 0.5, 0),
        ("one rhythm in bursts, no leak", 2, 0),
        ("leak of 0.3", 0, 0.3),
    ):
        first, second = (signals.raw_emg(rng, depth * rhythm, EMG_HZ) for _ in range(2))
        kinds[kind] = (demodulated(first), demodulated(second + leak * first))

    def found() -> Row:
        row = {}
        for kind, (first, second) in kinds.items():
            tests = map(correlation_module.cross_talk, first, second)
            row[kind] = percent(chance < ALPHA and jump > correlation_module.LEAST_CROSS_TALK for jump, chance in tests)
        return row

    print_trade(correlation_module, "LEAST_CROSS_TALK", [0, 0.1], found)
    print_trade(correlation_module, "PRODUCT_LAGS", [0, 30], found)
