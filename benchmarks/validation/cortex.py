"""Scalp maps with and without a source, and partial coherence in known graphs."""

from dataclasses import replace

import numpy as np

from benchmarks.validation import signals
from benchmarks.validation.batch import pairs_of, simulated_patients
from benchmarks.validation.figures import Figures
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording

_NEAR_C3 = ("C3", "C1", "C5", "FC3", "CP3")
_ONE_MUSCLE = Settings(channels=["left_*=ignore", "right_[agf]*=ignore"], pairs=[("right_extensor", "C3")])
"""Keeps the EEG and the right extensor."""

_LAG_BETWEEN_A_AND_B_S = 0.02
_LAG_FROM_B_TO_C_S = 0.03


def planted_source(rng, records, **scenario_changes) -> Figures:
    """Whether the maps find the simulated cortical source under C3."""
    at_tremor, at_twice = _maps(rng, records, **scenario_changes)
    return {
        "maximum at C3 or a neighbour": [scalp_map.maximum in _NEAR_C3 for scalp_map in at_tremor],
        "the same at twice the frequency": [scalp_map.maximum in _NEAR_C3 for scalp_map in at_twice],
        **_marked(at_tremor, at_twice),
    }


def no_source(rng, records) -> Figures:
    """Whether the maps mark an electrode although the cortex takes no part in the tremor."""
    at_tremor, at_twice = _maps(rng, records, cortical=0.0)
    return _marked(at_tremor, at_twice)


def beta_source(rng, records, **scenario_changes) -> Figures:
    """Whether a search of the beta band marks an electrode, and has its maximum over the source."""
    settings = replace(_ONE_MUSCLE, coherence_band_hz=(13, 35))
    maps = []
    for patient in simulated_patients(rng, records, "beta"):
        patient.scenario = replace(patient.scenario, **scenario_changes)
        maps += analyze_recording(patient, settings, file=None).maps
    return {
        "maximum at C3 or a neighbour": [scalp_map.maximum in _NEAR_C3 for scalp_map in maps],
        "any electrode marked": [bool(scalp_map.significant) for scalp_map in maps],
    }


def weak_line(rng, records, relaxation_s, seconds) -> Figures:
    """Whether a muscle's rhythm is found in an electrode whose white noise is 12 times its size."""
    rhythm = signals.steady_oscillator(rng, records, seconds, relaxation_s)
    muscle = signals.observed(rng, rhythm, signal_to_noise=4)
    electrode = rhythm + 12 * rng.standard_normal(rhythm.shape)
    return {"significant": [bool(pair.significant) for pair in pairs_of(muscle, electrode, ("envelope", "eeg"))]}


def _maps(rng, records, **scenario_changes):
    """Each patient's map at the tremor frequency, and each one's at twice that."""
    at_tremor = []
    at_twice = []
    for patient in simulated_patients(rng, records, "cortical"):
        patient.scenario = replace(patient.scenario, **scenario_changes)
        fundamental, harmonic = analyze_recording(patient, _ONE_MUSCLE, file=None).maps
        at_tremor.append(fundamental)
        at_twice.append(harmonic)
    return at_tremor, at_twice


def _marked(at_tremor, at_twice) -> Figures:
    return {
        "any electrode marked": [bool(scalp_map.significant) for scalp_map in at_tremor],
        "any marked at twice the frequency": [bool(scalp_map.significant) for scalp_map in at_twice],
    }


def three_signals(rng, records, shape, relaxation_s) -> Figures:
    """Whether partial coherence finds that a and c are linked only through b.

    In the shape "chain", b lies between a and c; otherwise it drives them both. Each signal has a rhythm of its own at
    the same frequency as well.
    """
    own_a, own_b, own_c = (signals.oscillator(rng, records, 30, relaxation_s) for _ in range(3))
    if shape == "chain":
        a = own_a
        b = _following(a, _LAG_BETWEEN_A_AND_B_S, own_b)
    else:
        b = own_b
        a = _following(b, _LAG_BETWEEN_A_AND_B_S, own_a)
    c = _following(b, _LAG_FROM_B_TO_C_S, own_c)

    settings = Settings(graph=["a", "b", "c"])
    graphs = []
    for record in range(records):
        arrays = {"a": a[record], "b": b[record], "c": c[record]}
        graphs.append(analyze(arrays, rate_hz=signals.RATE_HZ, settings=settings).graph)

    # A graph lists its pairs in the order a–b, a–c, b–c.
    a_with_c = [graph.ordinary[1] for graph in graphs]
    b_with_c_given_a = [graph.partial[2] for graph in graphs]
    return {
        "a and c coherent": [bool(pair.significant) for pair in a_with_c],
        "still so given b": [("a", "c") in graph.edges for graph in graphs],
        "both true edges found": [{("a", "b"), ("b", "c")} <= set(graph.edges) for graph in graphs],
        "interval of the partial phase": [_phase_covers(pair, _LAG_FROM_B_TO_C_S) for pair in b_with_c_given_a],
    }


def _following(leader, lag_s, own_rhythm):
    """A signal that has a coherency of 0.85 with the leader, and about the same variance."""
    return 0.85 * signals.delayed(leader, lag_s) + 0.53 * own_rhythm


def _phase_covers(pair, lag_s) -> bool:
    """Whether the interval of a pair's phase holds that of the lag, give or take whole turns."""
    true_rad = 2 * np.pi * pair.frequency_hz * lag_s
    error_rad = np.angle(np.exp(1j * (pair.phase_rad - true_rad)))
    _, upper_rad = pair.phase_ci_rad
    return abs(error_rad) < upper_rad - pair.phase_rad
