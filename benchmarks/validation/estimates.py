"""How often the intervals hold the truth, and how the tests of the models behave."""

import numpy as np
from scipy import signal

from benchmarks.validation import signals
from benchmarks.validation.batch import covers, pairs_of, sensors_of, simulated_patients
from benchmarks.validation.figures import Figures
from tremormath.coupling.correlation import cross_correlation
from tremorscope import Settings
from tremorscope.analysis.recording import analyze_recording

_SECONDS = 30
_EMG_HZ = 1000
_ALPHA = 0.05


def peak_frequency(rng, records, relaxation_s, frequency_hz=5.2, seconds=_SECONDS, **settings) -> Figures:
    """Whether the interval holds an oscillator's peak frequency, among the records that are called a tremor."""
    true_hz = _spectral_peak_hz(frequency_hz, relaxation_s)
    rhythm = signals.oscillator(rng, records, seconds, relaxation_s, frequency_hz)
    sensors = sensors_of(signals.observed(rng, rhythm, signal_to_noise=10), **settings)
    return {"frequency": [covers(sensor.frequency_ci_hz, true_hz) for sensor in sensors if sensor.tremor]}


def _spectral_peak_hz(frequency_hz, relaxation_s):
    """Where an oscillator's spectrum is highest, to 0.001 Hz. Damping moves that away from its frequency."""
    candidates_hz = np.linspace(2, 20, 18001)
    denominator = signals.ar2(frequency_hz, relaxation_s, signals.RATE_HZ)
    _, response = signal.freqz([1], denominator, candidates_hz, fs=signals.RATE_HZ)
    return candidates_hz[np.argmax(np.abs(response))]


def coherency_and_phase(rng, records, relaxation_s, coherency, seconds=_SECONDS, **settings) -> Figures:
    """Whether the intervals hold the coherency and the phase of two coupled oscillators."""
    lag_s = 0.02
    first, second = signals.coupled(rng, records, seconds, coherency, relaxation_s, lag_s)
    pairs = pairs_of(first, second, **settings)
    return {
        "coherency": [covers(pair.coherency_ci, coherency) for pair in pairs],
        "phase": [covers(pair.phase_ci_rad, 2 * np.pi * pair.frequency_hz * lag_s) for pair in pairs],
    }


def figure_4(rng, records) -> Figures:
    """The fit of an oscillator to the phase, in the Monte Carlo of Timmer 1998, figure 4.

    The paper's delay of one sample is the discrete model's, and 0 in continuous time.
    """
    rate_hz = 300
    settling = rate_hz
    denominator = [1, -1.8922, 0.9355]  # the paper's, for the two values below
    resonance_hz = 10.0
    relaxation_s = 0.1

    drive = rng.standard_normal((records, settling + _SECONDS * rate_hz))
    position = signal.lfilter([0, 1], denominator, drive)
    observed_drive = signals.observed(rng, drive[:, settling:], signal_to_noise=10)
    observed_position = signals.observed(rng, position[:, settling:], signal_to_noise=10)
    pairs = pairs_of(observed_drive, observed_position, kinds=("envelope", "other"), rate_hz=rate_hz, fit=True)

    fits = [pair.fit for pair in pairs if pair.fit.resonance_hz]
    return {
        "fitted": [pair.fit.resonance_hz is not None for pair in pairs],
        "resonance": [covers(fit.resonance_ci_hz, resonance_hz) for fit in fits],
        "relaxation": [covers(fit.relaxation_ci_s, relaxation_s) for fit in fits],
        "delay": [covers(fit.delay_ci_s, 0.0) for fit in fits],
        "χ² rejects": [fit.chi2_p < _ALPHA for fit in fits],
        "resonance (Hz) ±": [fit.resonance_hz for fit in fits],
        "relaxation (ms) ±": [1000 * fit.relaxation_s for fit in fits],
        "delay with one sample (ms) ±": [1000 * (fit.delay_s + 1 / rate_hz) for fit in fits],
    }


def reflex(rng, records, **model) -> Figures:
    """The reflex test, and the interval of the resonance, on `signals.hand` with those options."""
    emg, acceleration = signals.hand(rng, records, **model)
    fits = [pair.fit for pair in pairs_of(emg, acceleration, rate_hz=signals.HAND_RATE_HZ, fit=True)]
    figures = _reflex_verdicts(fits)
    figures["resonance"] = [covers(fit.resonance_ci_hz, signals.HAND_RESONANCE_HZ) for fit in fits if fit.resonance_hz]
    return figures


def reflex_in_scenario(rng, records, scenario) -> Figures:
    """The reflex test on a simulated patient's right extensor and hand."""
    settings = Settings(
        pairs=[("right_extensor", "right_acc")],
        channels=["left*=ignore", "*gyro*=ignore", "*flexor=ignore", "C?=ignore"],
    )
    fits = []
    for patient in simulated_patients(rng, records, scenario):
        (pair,) = analyze_recording(patient, settings, file=None, fit=True).pairs
        fits.append(pair.fit)
    return _reflex_verdicts(fits)


def _reflex_verdicts(fits) -> Figures:
    return {
        "reflex": [bool(fit.reflex) for fit in fits],
        "tested": [fit.reflex is not None for fit in fits],
    }


def no_delay_from_a_line(rng, records) -> Figures:
    """Whether a delay is reported from one spectral line in both signals, which says nothing about it."""
    rhythm = signals.oscillator(rng, records, _SECONDS, relaxation_s=5.0)
    first = signals.observed(rng, rhythm, signal_to_noise=1)
    second = signals.observed(rng, signals.delayed(rhythm, lag_s=0.03), signal_to_noise=1)
    return {"delay given": [pair.fit.delay_s is not None for pair in pairs_of(first, second, fit=True)]}


def flatness(rng, records, depth=0.0, band_hz=(80, 450), drift=0.0) -> Figures:
    """Whether an EMG's spectrum is called not flat.

    Its amplitude is modulated by a rhythm at 10 Hz with the RMS `depth`, and by a slow sine of the amplitude `drift`.
    """
    rhythm = signals.oscillator(rng, records, _SECONDS, relaxation_s=0.5, frequency_hz=10, rate_hz=_EMG_HZ)
    times_s = np.arange(_SECONDS * _EMG_HZ) / _EMG_HZ
    slow_sine = np.sin(times_s / 2)  # a period of 12.6 s
    emg = signals.raw_emg(rng, depth * rhythm + drift * slow_sine, _EMG_HZ, band_hz)
    # Naming one pair spares the fits of all others.
    sensors = sensors_of(emg, kind="emg", rate_hz=_EMG_HZ, fit=True, pairs=[("emg0", "emg1")])
    return {"not flat": [not sensor.flat_spectrum for sensor in sensors]}


def cross_talk(rng, records, leak=0.0, depth=0.0) -> Figures:
    """Whether cross-talk is reported between two muscles.

    The share `leak` of the first reaches the second's electrode. A rhythm at 6 Hz with the RMS `depth` drives both.
    """
    drive = depth * signals.oscillator(rng, records, _SECONDS, relaxation_s=1.0, frequency_hz=6, rate_hz=_EMG_HZ)
    first = signals.raw_emg(rng, drive, _EMG_HZ)
    second = signals.raw_emg(rng, drive, _EMG_HZ)
    pairs = pairs_of(first, second + leak * first, kinds=("emg", "emg"), rate_hz=_EMG_HZ, fit=True)
    return {"cross-talk": [pair.fit.cross_talk_significant for pair in pairs]}


def correlation_bound(rng, records, relaxation_s) -> Figures:
    """Whether the cross-correlation of independent oscillators passes its bound, at one lag chosen beforehand."""
    most_lag = 10
    tested_lag = 3
    first = signals.oscillator(rng, records, _SECONDS, relaxation_s)
    second = signals.oscillator(rng, records, _SECONDS, relaxation_s)
    beyond = []
    for one, other in zip(first, second, strict=True):
        correlation = cross_correlation(one, other, most_lag, _ALPHA)
        beyond.append(abs(correlation.values[most_lag + tested_lag]) > correlation.bound)
    return {"beyond the bound": beyond}
