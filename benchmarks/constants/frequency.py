"""The constants that place a peak, and those of its interval."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import tremormath.spectra.bootstrap as bootstrap_module
import tremormath.spectra.peak_frequency as peak_module
import tremormath.spectra.periodogram as periodogram_module
from benchmarks.constants.records import BAND_BINS, RATE_HZ, TREMOR_HZ, WELCH, noise, transforms, tremor
from benchmarks.constants.tables import Row, least_value, percent, print_fit, print_trade, rms
from tremormath.confidence import CONFIDENCE
from tremormath.models.oscillator import ar2_peak_hz
from tremormath.spectra.peak_frequency import PeakFinder, bootstrap_error
from tremormath.spectra.periodogram import Periodogram


class _Kind(NamedTuple):
    """A kind of record."""

    relaxation_s: float
    seconds: int

    def __str__(self) -> str:
        return f"τ = {self.relaxation_s:g} s, {self.seconds} s"

    def simulate(self, rng: np.random.Generator, records: int) -> np.ndarray:
        """With a signal-to-noise ratio of 10."""
        clean = tremor(rng, records, self.relaxation_s, seconds=self.seconds)
        return clean + 0.1**0.5 * noise(rng, records, self.seconds)

    @property
    def true_hz(self) -> float:
        return ar2_peak_hz(TREMOR_HZ, self.relaxation_s, RATE_HZ)


class _Outcome(NamedTuple):
    """For each record, how far the estimate is off, and half the width of its interval."""

    misses_hz: np.ndarray
    errors_hz: np.ndarray


def _outcome(kind: _Kind, estimates: list[tuple[float, float]]) -> _Outcome:
    frequencies_hz, errors_hz = np.transpose(estimates)
    return _Outcome(np.abs(frequencies_hz - kind.true_hz), errors_hz)


def _measure(outcomes: Callable[[], dict[_Kind, _Outcome]]) -> Callable[[], Row]:
    def measure() -> Row:
        return {
            str(kind): f"{percent(misses_hz <= errors_hz)}, {rms(misses_hz)} Hz"
            for kind, (misses_hz, errors_hz) in outcomes().items()
        }

    return measure


def _top(segment_transforms: np.ndarray) -> int:
    """The band's highest bin."""
    spectrum = np.mean(np.abs(segment_transforms) ** 2, axis=0)
    return BAND_BINS.start + int(np.argmax(spectrum[BAND_BINS]))


def _welch_estimate(segment_transforms: np.ndarray) -> tuple[float, float]:
    """The peak's frequency and half the width of its interval."""
    segments = len(segment_transforms)
    finder = PeakFinder.around(np.mean(np.abs(segment_transforms) ** 2, axis=0), _top(segment_transforms))
    bins, matrix = WELCH.matrix_between_bins(tuple(finder.positions.tolist()))
    power = np.abs(segment_transforms[:, bins] @ matrix.T) ** 2
    error = bootstrap_error(finder, power, np.ones(segments), WELCH.span, segments)
    return float(finder(power.mean(axis=0))) * WELCH.bin_hz, error * WELCH.bin_hz


def peak_frequency(rng: np.random.Generator, records: int) -> None:
    """Welch's estimator: how often the interval holds the true peak, and the RMS error of the frequency."""
    kinds = [_Kind(0.2, 5), _Kind(0.2, 10), _Kind(0.1, 30), _Kind(0.5, 30), _Kind(2, 30)]
    transformed = {kind: [transforms(samples).copy() for samples in kind.simulate(rng, records)] for kind in kinds}

    def outcomes() -> dict[_Kind, _Outcome]:
        return {kind: _outcome(kind, list(map(_welch_estimate, transformed[kind]))) for kind in kinds}

    for kind, (misses_hz, errors_hz) in outcomes().items():
        needed = bootstrap_module.UNDERSTATED * np.quantile(misses_hz / errors_hz, CONFIDENCE)
        print_fit(bootstrap_module, "UNDERSTATED", needed, f"covers 95% at {kind}")

    measure = _measure(outcomes)
    print_trade(peak_module, "SMOOTHING", [0.03, 0.3], measure)
    print_trade(peak_module, "RESAMPLED_FLOOR", [0.001, 0.5], measure)
    print_trade(bootstrap_module, "BLOCK_SPANS", [1, 6], measure)
    print_trade(bootstrap_module, "MOST_HIDDEN_VARIANCE", [0.3, 0.9], measure)
    print_trade(bootstrap_module, "FEWEST_BLOCKS", [1.5, 6], measure)


def periodogram(rng: np.random.Generator, records: int) -> None:
    """The smoothed periodogram: how often the interval holds the true peak, and the RMS error of the frequency."""
    kinds = [_Kind(0.2, 10), _Kind(0.1, 30), _Kind(0.5, 30), _Kind(2, 30)]
    periodograms = {
        kind: [
            (Periodogram(samples[:, None], RATE_HZ), _top(transforms(samples)) * WELCH.bin_hz)
            for samples in kind.simulate(rng, records)
        ]
        for kind in kinds
    }

    def outcomes() -> dict[_Kind, _Outcome]:
        found = {}
        for kind in kinds:
            estimates = [each.peak(near_hz) for each, near_hz in periodograms[kind]]
            found[kind] = _outcome(kind, [(peak.frequency_hz, peak.error_hz) for peak in estimates])
        return found

    def covers() -> bool:
        covered = np.concatenate([misses_hz <= errors_hz for misses_hz, errors_hz in outcomes().values()])
        return covered.mean() >= CONFIDENCE

    needed = least_value(periodogram_module, "SPREAD_DOF_DIVISOR", (1, 8), covers)
    print_fit(periodogram_module, "SPREAD_DOF_DIVISOR", needed, "covers 95% of the kinds below together")

    measure = _measure(outcomes)
    print_trade(periodogram_module, "HALF_BASE_PER_WIDTH", [0.2, 0.8], measure)
    print_trade(periodogram_module, "WIDENING", [0, 0.8], measure)
