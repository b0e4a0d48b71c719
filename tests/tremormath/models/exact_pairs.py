"""Pairs whose spectra are the expected values of Welch's estimates, so that a fit should return the truth."""

import numpy as np

from tremormath.models.fitting import MeasuredPair
from tremormath.spectra.welch import Welch

HZ = np.arange(0.025, 50, 0.05)
"""The frequencies at which transfer functions and drives are given."""
BINS_HZ = np.arange(91) / 2


def delay(delay_s):
    return np.exp(-2j * np.pi * HZ * delay_s)


def oscillator(resonance_hz=8.0, relaxation_s=0.1, derivatives=0):
    """The transfer function of a damped oscillator, scaled to a gain of 1 at the resonance."""

    def response(hz):
        s = 2j * np.pi * hz
        return s**derivatives / ((s + 1 / relaxation_s) ** 2 + (2 * np.pi * resonance_hz) ** 2)

    return response(HZ) / abs(response(resonance_hz))


def _hann_weights():
    """(frequencies, bins): the taper's power response, by a direct sum."""
    taper = np.sin(np.pi * np.arange(240) / 240) ** 2
    power = np.abs(np.fft.fft(taper, 4800)) ** 2  # every 0.025 Hz
    weights = power[np.round(np.subtract.outer(HZ, BINS_HZ) / 0.025).astype(int)]
    return weights / weights.sum(axis=0)


HANN_WEIGHTS = _hann_weights()


def exact_pair(transfer, drive=1.0, noise_a=0.0, noise_b=0.01, dof=60.0, coherent=range(91), band=slice(4, 60)):
    drive = drive * np.ones(len(HZ))
    return MeasuredPair(
        Welch(120.0, 240, 30, 45.0),
        spectrum_a=drive @ HANN_WEIGHTS + noise_a,
        spectrum_b=(drive * abs(transfer) ** 2) @ HANN_WEIGHTS + noise_b,
        cross=(drive * transfer.conj()) @ HANN_WEIGHTS,
        dof=np.full(91, dof),
        phase_dof=np.full(91, dof),
        coherent=np.isin(np.arange(91), coherent),
        band=band,
    )
