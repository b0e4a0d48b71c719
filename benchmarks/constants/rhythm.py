"""The constants that decide whether there is a rhythm, and those of the tracker."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

import tremormath.rhythm.beats as beats_module
import tremormath.rhythm.fundamentals as fundamentals_module
import tremormath.rhythm.peaks as peaks_module
import tremormath.rhythm.prominence as prominence_module
import tremormath.rhythm.tracking as tracking_module
from benchmarks.constants.records import (
    ALPHA,
    BAND_BINS,
    BAND_HZ,
    RATE_HZ,
    SECONDS,
    TREMOR_HZ,
    WELCH,
    noise,
    transforms,
    tremor,
)
from benchmarks.constants.tables import Row, least_value, percent, print_fit, print_trade, rms
from tremormath.rhythm.peaks import Rhythm, broadband_level, find_rhythms, transient_weights


class _Spectrum(NamedTuple):
    power: np.ndarray
    dof: float


def _steady_spectra(records: np.ndarray) -> list[_Spectrum]:
    """Each record's spectrum with its loud segments weighted down, as the engine makes it."""
    spectra = []
    for samples in records:
        power = np.abs(transforms(samples)) ** 2
        weights = transient_weights(broadband_level(power[:, BAND_BINS], axis=1), np.ones(len(power), bool))
        spectra.append(_Spectrum(weights @ power / weights.sum(), float(WELCH.dof(weights))))
    return spectra


def _rhythms(spectra: list[_Spectrum]) -> list[Rhythm | None]:
    """Each spectrum's highest rhythm. Every peak at a multiple of a slower one is taken to follow its phase."""
    options = {"bin_hz": WELCH.bin_hz, "band_hz": BAND_HZ, "alpha": ALPHA, "locked": lambda slow, fast, order: 1.0}
    return [next(iter(find_rhythms(power, dof=dof, **options)), None) for power, dof in spectra]


def _found_at(spectra: list[_Spectrum], frequency_hz: float) -> str:
    return percent(rhythm and abs(rhythm.frequency_hz - frequency_hz) < 0.5 for rhythm in _rhythms(spectra))


def peaks(rng: np.random.Generator, records: int) -> None:
    """How often a rhythm is found: falsely in noise, at a filter's corner or on a low hump, and rightly if weak."""
    few = max(1, records // 4)
    corner = signal.butter(8, 8, fs=RATE_HZ, output="sos")
    kinds = {
        "white, 10 s": _steady_spectra(noise(rng, records, 10)),
        "corner, 10 s": _steady_spectra(signal.sosfilt(corner, noise(rng, few, 10)) + 0.03 * noise(rng, few, 10)),
        "low hump, 120 s": _steady_spectra(0.3 * tremor(rng, few, 0.15, 9, 120) + noise(rng, few, 120)),
        "weak rhythm, 10 s": _steady_spectra(0.4 * tremor(rng, few, 1, seconds=10) + noise(rng, few, 10)),
        "weak rhythm": _steady_spectra(0.25 * tremor(rng, few, 1) + noise(rng, few)),
    }

    def found() -> Row:
        return {kind: percent(_rhythms(spectra)) for kind, spectra in kinds.items()}

    def holds_level() -> bool:
        return np.mean([rhythm is not None for rhythm in _rhythms(kinds["white, 10 s"])]) <= ALPHA

    least = least_value(peaks_module, "TESTS_PER_BIN", (0.5, 8), holds_level)
    print_fit(peaks_module, "TESTS_PER_BIN", least, "the least that holds 10 s of white noise to α")
    print_trade(peaks_module, "TESTS_PER_BIN", [1, 2, 8], found)
    print_trade(prominence_module, "LEAST_RATIO", [1.5, 4], found)
    print_trade(prominence_module, "LEAST_OVER_FLANK", [1, 2.5], found)
    print_trade(prominence_module, "FLANK_LENIENCY", [1, 1000], found)

    steady = noise(rng, few)
    knocks = 30 * noise(rng, few) * (np.arange(SECONDS * RATE_HZ) % (10 * RATE_HZ) < RATE_HZ / 4)
    knocked = 0.35 * tremor(rng, few, 1) + noise(rng, few) + knocks

    def weighted() -> Row:
        return {
            "degrees of freedom of steady noise": f"{np.mean([each.dof for each in _steady_spectra(steady)]):.1f}",
            "rhythm found under three knocks": _found_at(_steady_spectra(knocked), TREMOR_HZ),
        }

    print_trade(peaks_module, "LOUDEST_SEGMENT", [1, 5, 50], weighted)


def _with_harmonic(rng: np.random.Generator, records: int, frequency_hz: float, first: float) -> np.ndarray:
    """A wave of amplitude `first` whose frequency wanders by 5%, and its second harmonic of amplitude 1."""
    wander = signal.lfilter([1], [1, -0.99], noise(rng, records))
    phase = 2 * np.pi * np.cumsum(frequency_hz * (1 + 0.05 * wander / wander.std()), axis=1) / RATE_HZ
    return first * np.sin(phase) + np.sin(2 * phase)


def fundamental(rng: np.random.Generator, records: int) -> None:
    """How often the right frequency is found where there is more than one peak, and a rhythm in slow movement."""

    def noisy(samples: np.ndarray, level: float = 0.3) -> list[_Spectrum]:
        return _steady_spectra(samples + level * noise(rng, records))

    under_harmonic = noisy(_with_harmonic(rng, records, 5, first=0.2), level=0.7)
    beside_unrelated = noisy(tremor(rng, records, 1, 10) + 0.2 * tremor(rng, records, 1, 5.3))
    beside_faint = noisy(tremor(rng, records, 1, 10) + 0.08 * tremor(rng, records, 1, 5), level=0.1)

    def traced() -> Row:
        return {
            "5 Hz under its harmonic": _found_at(under_harmonic, 5),
            "10 Hz beside 5.3 Hz": _found_at(beside_unrelated, 10),
            "10 Hz beside a faint 5 Hz": _found_at(beside_faint, 10),
        }

    print_trade(fundamentals_module, "LEAST_FUNDAMENTAL", [0.002, 0.1], traced)
    print_trade(fundamentals_module, "FUNDAMENTAL_TOLERANCE_HZ", [0.05, 0.4], traced)

    harmonic_in_noise = 0.6 * tremor(rng, records, 2, 10, seconds=10) + noise(rng, records, 10)
    alone = _steady_spectra(harmonic_in_noise)
    with_weak_fundamental = _steady_spectra(harmonic_in_noise + 0.22 * tremor(rng, records, 2, 5, seconds=10))

    def in_noise() -> Row:
        return {"10 Hz alone, 10 s": _found_at(alone, 10), "a weak 5 Hz, 10 s": _found_at(with_weak_fundamental, 5)}

    print_trade(peaks_module, "FUNDAMENTAL_TESTS", [1, 150], in_noise)

    walking = noisy(_with_harmonic(rng, records, 1.8, first=3))
    tremor_on_walking = noisy(tremor(rng, records, 1, 3.9) + 3 * tremor(rng, records, 5, 1.8))
    swaying = noisy(tremor(rng, records, 0.3, 2.0))
    slow_tremor = noisy(tremor(rng, records, 1, 2.2))

    def at_edge() -> Row:
        return {
            "false: walking at 1.8 Hz": percent(_rhythms(walking)),
            "3.9 Hz while walking": _found_at(tremor_on_walking, 3.9),
            "false: broad sway at 2 Hz": percent(_rhythms(swaying)),
            "2.2 Hz": _found_at(slow_tremor, 2.2),
        }

    print_trade(fundamentals_module, "SLOW_TOLERANCE_HZ", [0.02, 0.2], at_edge)
    print_trade(peaks_module, "SWAY_RATIO", [2.5, 8, 30], at_edge)


def tracking(rng: np.random.Generator, records: int) -> None:
    """The tracker's fit to a 5 Hz wave at 10 dB and to a doubling of its size; its search in noise and in a rhythm."""
    frequency_hz = 5.0
    phase = 2 * np.pi * frequency_hz * np.arange(SECONDS * RATE_HZ) / RATE_HZ
    noisy = np.cos(phase) + 0.05**0.5 * noise(rng, 1)[0]
    step_at = len(phase) // 2
    stepped = np.cos(phase) * np.where(np.arange(len(phase)) < step_at, 1, 2)

    def amplitudes(samples: np.ndarray) -> np.ndarray:
        """The complex amplitude at each of the last `step_at` samples."""
        samples_per_cycle = RATE_HZ / frequency_hz
        length = tracking_module.fitted_length(samples_per_cycle)
        stretches = sliding_window_view(samples, length)[-step_at:]
        cycles = np.broadcast_to(np.arange(1 - length, 1) / samples_per_cycle, stretches.shape)
        return tracking_module.fit_endpoints(cycles, stretches, samples_per_cycle).amplitude

    def followed() -> Row:
        phase_errors = np.angle(amplitudes(noisy) * np.exp(-1j * phase[step_at:]), deg=True)
        risen = np.abs(amplitudes(stepped)) - 1
        return {
            "phase error (°)": rms(phase_errors),
            "cycles to 90% of the step": f"{np.argmax(risen > 0.9) * frequency_hz / RATE_HZ:.2f}",
            "overshoot": f"{risen.max() - 1:.0%}",
        }

    print_trade(tracking_module, "CYCLES", [2, 5], followed)
    print_trade(tracking_module, "CHANGE_PENALTY", [0, 0.2], followed)
    print_trade(tracking_module, "RECENCY_EXPONENT", [1, 6], followed)

    kinds = {
        "beat in white noise": noise(rng, records, 2),
        "beat in a rhythm at 0 dB": tremor(rng, records, 2, seconds=2) + noise(rng, records, 2),
    }

    def beat_in(samples: np.ndarray) -> beats_module.Beat | None:
        return beats_module.BeatSpectrum(samples[:, None], RATE_HZ, BAND_HZ).strongest()

    def searched() -> Row:
        return {kind: percent(map(beat_in, stretches)) for kind, stretches in kinds.items()}

    print_trade(beats_module, "STANDS_OUT", [8, 32], searched)
