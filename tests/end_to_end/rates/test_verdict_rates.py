"""How often tremor and coherence are reported where there is none, and found where there is."""

import numpy as np
import pytest

from benchmarks.validation import cortex, verdicts
from tests.end_to_end.rates.rates import percent, run

STEADY = {"name": "oscillators, τ = 2 s", "seconds": 30}


@pytest.mark.parametrize("seconds", [10, 30])
@pytest.mark.parametrize("name", verdicts.INDEPENDENT)
def test_independent_pairs_are_significant_in_at_most_6_5_percent(name, seconds):
    found = run(verdicts.false_coherence, 500, name=name, seconds=seconds)
    assert percent(found["significant"]) <= 6.5


def test_with_the_periodogram_too_independent_pairs_are_significant_in_at_most_6_5_percent():
    found = run(verdicts.false_coherence, 300, estimator="periodogram", **STEADY)
    assert percent(found["significant"]) <= 6.5


def test_the_classical_threshold_passes_over_20_percent_of_independent_steady_pairs():
    found = run(verdicts.false_coherence, 150, significance="classical", **STEADY)
    assert percent(found["significant"]) > 20


def test_unrelated_patients_with_one_frequency_are_coherent_in_at_most_6_5_percent(data):
    found = run(verdicts.unrelated_patients, 150, folder=data, seconds=30)
    assert percent(found["calibrated"]) <= 6.5
    assert percent(found["classical"]) > 15


def test_a_true_coherency_of_0_7_is_found_in_90_percent():
    assert percent(run(verdicts.power, 100, coherency=0.7)["significant"]) >= 90


def test_steadying_cuts_the_flicker_and_never_lights_a_pair_more():
    found = run(verdicts.watching, 10, name="oscillators, τ = 1 s", seconds=200)
    assert found["steadied: changes #"].sum() < 0.5 * found["plain: changes #"].sum()
    assert np.all(found["steadied: time lit"] <= found["plain: time lit"])


def test_a_map_places_the_planted_source_every_time_and_marks_it_in_90_percent():
    at_tremor, at_twice, *marked = run(cortex.planted_source, 10).values()
    assert all(at_tremor + at_twice)
    assert percent(np.concatenate(marked)) >= 90


def test_without_a_source_at_most_10_percent_of_maps_mark_an_electrode():
    marked = run(cortex.no_source, 30).values()
    assert percent(np.concatenate(list(marked))) <= 10


@pytest.mark.parametrize("shape", ["chain", "common driver"])
def test_a_graph_finds_the_true_edges_in_90_percent_and_the_false_one_in_at_most_8(shape):
    found = run(cortex.three_signals, 150, shape=shape, relaxation_s=0.5)
    assert percent(found["a and c coherent"]) >= 90
    assert percent(found["both true edges found"]) >= 90
    assert percent(found["still so given b"]) <= 8
