"""Scalp maps with and without a source, and partial coherence in known graphs."""

from dataclasses import replace

import numpy as np

from benchmarks.validation import signals
from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording

_NEAR_C3 = ("C3", "C1", "C5", "FC3", "CP3")
_ONE_MUSCLE = Settings(channels=["left_*=ignore", "right_[agf]*=ignore"], pairs=[("right_extensor", "C3")])


def _maps(rng, records, **changes):
    for seed in rng.integers(2**32, size=records):
        patient = SimulatedPatient("cortical", seed=int(seed), duration_s=30)
        patient.scenario = replace(patient.scenario, **changes)
        yield analyze_recording(patient, _ONE_MUSCLE, file=None).maps


def planted_source(rng, records):
    first, second = zip(*_maps(rng, records), strict=True)
    return {
        "maximum at C3 or a neighbour": [found.maximum in _NEAR_C3 for found in first],
        "the same at twice the frequency": [found.maximum in _NEAR_C3 for found in second],
        "any electrode marked": [bool(found.significant) for found in first],
        "any marked at twice the frequency": [bool(found.significant) for found in second],
    }


def no_source(rng, records):
    first, second = zip(*_maps(rng, records, cortical=0.0), strict=True)
    return {
        "any electrode marked": [bool(found.significant) for found in first],
        "any marked at twice the frequency": [bool(found.significant) for found in second],
    }


def three_signals(rng, records, shape, relaxation_s):
    """b lies between a and c, or drives them both. Each has a rhythm of its own at the same frequency as well."""
    first, second, third = (signals.oscillator(rng, records, 30, relaxation_s) for _ in range(3))
    if shape == "chain":
        a, b = first, 0.85 * signals.delayed(first, 0.02) + 0.53 * second
    else:
        a, b = 0.85 * signals.delayed(second, 0.02) + 0.53 * first, second
    c = 0.85 * signals.delayed(b, 0.03) + 0.53 * third
    settings = Settings(graph=["a", "b", "c"])
    graphs = [
        analyze(dict(zip("abc", rows, strict=True)), rate_hz=100, settings=settings).graph
        for rows in zip(a, b, c, strict=True)
    ]
    return {
        "a and c coherent": [graph.ordinary[1].significant for graph in graphs],
        "still so given b": [("a", "c") in graph.edges for graph in graphs],
        "both true edges found": [{("a", "b"), ("b", "c")} <= set(graph.edges) for graph in graphs],
        "interval of the partial phase": [
            abs(np.angle(np.exp(1j * (p.phase_rad - 2 * np.pi * p.frequency_hz * 0.03))))
            < p.phase_ci_rad[1] - p.phase_rad
            for p in (graph.partial[2] for graph in graphs)
        ],
    }
