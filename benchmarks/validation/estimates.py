"""How often the intervals hold the truth, and how the tests of the models behave."""

from functools import partial

import numpy as np
from scipy import signal

from benchmarks.validation import signals
from benchmarks.validation.batch import covers, pairs_of, sensors_of
from benchmarks.validation.verdicts import coupled
from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings
from tremorscope.analysis.recording import analyze_recording


def peak_frequency(rng, records, relaxation_s, frequency_hz=5.2, seconds=30, **settings):
    fine_hz = np.linspace(2, 20, 18001)
    truth = fine_hz[
        np.argmax(np.abs(signal.freqz([1], signals.ar2(frequency_hz, relaxation_s, 100), fine_hz, fs=100)[1]))
    ]
    samples = signals.observed(rng, signals.oscillator(rng, records, seconds, relaxation_s, frequency_hz), 10)
    return {"frequency": [covers(s.frequency_ci_hz, truth) for s in sensors_of(samples, **settings) if s.tremor]}


def coherency_and_phase(rng, records, relaxation_s, coherency, seconds=30, **settings):
    make = partial(signals.oscillator, relaxation_s=relaxation_s)
    pairs = pairs_of(*coupled(rng, records, seconds, coherency, make, lag_s=0.02), **settings)
    return {
        "coherency": [covers(pair.coherency_ci, coherency) for pair in pairs],
        "phase": [covers(pair.phase_ci_rad, 2 * np.pi * pair.frequency_hz * 0.02) for pair in pairs],
    }


def figure_4(rng, records):
    """Timmer 1998's Monte Carlo. Its delay of one sample is the discrete model's, and 0 in continuous time."""
    drive = rng.standard_normal((records, 9300))
    position = signal.lfilter([0, 1], [1, -1.8922, 0.9355], drive)
    pairs = pairs_of(
        *(signals.observed(rng, x[:, 300:], 10) for x in (drive, position)), ("envelope", "other"), 300, fit=True
    )
    fits = [pair.fit for pair in pairs if pair.fit.resonance_hz]
    return {
        "fitted": [pair.fit.resonance_hz is not None for pair in pairs],
        "resonance": [covers(fit.resonance_ci_hz, 10.0) for fit in fits],
        "relaxation": [covers(fit.relaxation_ci_s, 0.1) for fit in fits],
        "delay": [covers(fit.delay_ci_s, 0.0) for fit in fits],
        "χ² rejects": [fit.chi2_p < 0.05 for fit in fits],
        "resonance (Hz) ±": [fit.resonance_hz for fit in fits],
        "relaxation (ms) ±": [1000 * fit.relaxation_s for fit in fits],
        "delay with one sample (ms) ±": [1000 * (fit.delay_s + 1 / 300) for fit in fits],
    }


def reflex(rng, records, **model):
    fits = [pair.fit for pair in pairs_of(*signals.hand(rng, records, **model), rate_hz=300, fit=True)]
    return {
        "reflex": [bool(fit.reflex) for fit in fits],
        "tested": [fit.reflex is not None for fit in fits],
        "resonance": [covers(fit.resonance_ci_hz, 7.4) for fit in fits if fit.resonance_hz],
    }


def no_delay_from_a_line(rng, records):
    """A narrow rhythm in both signals, each under its own noise, says nothing about a delay."""
    rhythm = signals.oscillator(rng, records, 30, 5.0)
    pairs = pairs_of(
        signals.observed(rng, rhythm, 1), signals.observed(rng, signals.delayed(rhythm, 0.03), 1), fit=True
    )
    return {"delay given": [pair.fit.delay_s is not None for pair in pairs]}


def flatness(rng, records, depth=0.0, band_hz=(80, 450), drift=0.0):
    drive = depth * signals.oscillator(rng, records, 30, 0.5, 10, 1000) + drift * np.sin(np.arange(30000) / 2000)
    sensors = sensors_of(signals.raw_emg(rng, drive, band_hz=band_hz), "emg", 1000, fit=True, pairs=[("emg0", "emg1")])
    return {"not flat": [not sensor.flat_spectrum for sensor in sensors]}


def cross_talk(rng, records, leak=0.0, depth=0.0):
    drive = depth * signals.oscillator(rng, records, 30, 1.0, 6, 1000)
    first, second = signals.raw_emg(rng, drive), signals.raw_emg(rng, drive)
    pairs = pairs_of(first, second + leak * first, ("emg", "emg"), 1000, fit=True)
    return {"cross-talk": [pair.fit.cross_talk_significant for pair in pairs]}


def correlation_bound(rng, records, relaxation_s):
    from tremormath.coupling.correlation import cross_correlation

    both = zip(*(signals.oscillator(rng, records, 30, relaxation_s) for _ in range(2)), strict=True)
    found = [cross_correlation(a, b, 10, 0.05) for a, b in both]
    return {"beyond the bound": [abs(each.values[13]) > each.bound for each in found]}


def reflex_in_scenario(rng, records, scenario):
    settings = Settings(
        pairs=[("right_extensor", "right_acc")],
        channels=["left*=ignore", "*gyro*=ignore", "*flexor=ignore", "C?=ignore"],
    )
    patients = (SimulatedPatient(scenario, seed=int(seed), duration_s=30) for seed in rng.integers(2**32, size=records))
    fits = [analyze_recording(patient, settings, file=None, fit=True).pairs[0].fit for patient in patients]
    return {"reflex": [bool(fit.reflex) for fit in fits], "tested": [fit.reflex is not None for fit in fits]}
