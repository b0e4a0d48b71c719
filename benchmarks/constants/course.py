"""The constants by which a tremor is followed moment by moment."""

import numpy as np
from scipy import signal

import tremormath.rhythm.moments as moments_module
import tremormath.rhythm.presence as presence_module
from benchmarks.constants.records import BAND_HZ, RATE_HZ, SECONDS, TREMOR_HZ, noise, transforms, tremor
from benchmarks.constants.tables import Row, percent, print_trade
from tremormath.rhythm.moments import clear_peaks_hz
from tremormath.rhythm.presence import Moments, find_presence


def _spectra(records: np.ndarray) -> np.ndarray:
    """(records, moments, bins)"""
    return np.array([np.abs(transforms(samples)) ** 2 for samples in records])


def _tone() -> np.ndarray:
    return np.sin(2 * np.pi * TREMOR_HZ * np.arange(SECONDS * RATE_HZ) / RATE_HZ)


def moments(rng: np.random.Generator, records: int) -> None:
    """The share of single moments that have a clear peak, in noise and in tremor."""
    low_pass = signal.butter(4, 3, fs=RATE_HZ, output="sos")
    spectra = {
        "false: white noise": _spectra(noise(rng, records)),
        "false: brown noise": _spectra(np.cumsum(noise(rng, records), axis=1)),
        "false: movement up to 3 Hz": _spectra(signal.sosfilt(low_pass, noise(rng, records))),
        "a tone at half the noise's power": _spectra(_tone() + noise(rng, records)),
        "an oscillator, τ = 0.5 s": _spectra(tremor(rng, records, 0.5) + 0.1 * noise(rng, records)),
    }

    def clear() -> Row:
        return {name: percent(np.isfinite(clear_peaks_hz(np.vstack(own), BAND_HZ))) for name, own in spectra.items()}

    print_trade(moments_module, "CLEAR_OVER_BACKGROUND", [20, 70], clear)
    print_trade(moments_module, "CLEAR_OVER_FLANK", [5, 40], clear)


def presence(rng: np.random.Generator, records: int) -> None:
    """The share of moments at which an established rhythm is seen: in a broad tremor, and in a faint one's pause."""
    first_half = np.arange(SECONDS * RATE_HZ) < SECONDS * RATE_HZ / 2
    broad = _spectra(tremor(rng, records, 0.2) + 0.3 * noise(rng, records))
    pausing = _spectra(_tone() * first_half + 1.5 * noise(rng, records))

    def seen(spectra: np.ndarray) -> np.ndarray:
        """(records, moments)"""
        every = [Moments(own, np.ones(len(own), bool), clear_peaks_hz(own, BAND_HZ)) for own in spectra]
        return np.array([find_presence(own, [TREMOR_HZ], BAND_HZ).seen for own in every])

    def shares() -> Row:
        return {
            "a broad tremor": percent(seen(broad).ravel()),
            "false: a pause": percent(seen(pausing)[:, 64:].ravel()),
        }

    print_trade(presence_module, "PRESENT_SHARE", [0.05, 0.3], shares)
    print_trade(presence_module, "STAYS_SHARE", [0, 0.15], shares)
    print_trade(presence_module, "STANDS_OUT", [3, 10], shares)
