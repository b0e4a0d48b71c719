"""How often tremor and coherence are reported where there is none, and found where there is."""

import numpy as np
import pytest

from benchmarks.validation import cortex, verdicts
from tests.end_to_end.rates.rates import percent, run

STEADY = {"name": "oscillators, τ = 2 s", "seconds": 30}


@pytest.mark.parametrize(
    ("name", "seconds"),
    [
        ("pink noise", 10),
        ("oscillators, τ = 1 s", 10),
        ("oscillators, τ = 30 s", 30),
        ("τ = 10 s, shared episodes", 30),
        ("τ = 1 s, shared 4 s burst ×6", 10),
        ("τ = 1 s, 20% of segments dropped", 10),
    ],
)
def test_independent_pairs_are_significant_in_at_most_6_5_percent(name, seconds):
    """Through the whole analysis. Every kind of pair is tried on the test alone, in `test_evidence_rates`."""
    found = run(verdicts.false_coherence, 300, name=name, seconds=seconds)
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


@pytest.mark.parametrize(("coherency", "least_percent"), [(0.7, 90), (0.5, 70)])
def test_a_true_coherency_is_found_in_ten_seconds(coherency, least_percent):
    assert percent(run(verdicts.power, 200, coherency=coherency, seconds=10)["significant"]) >= least_percent


def test_a_real_muscle_is_coherent_with_its_hand_in_9_of_11_windows_and_not_when_shifted(data):
    found = run(verdicts.real_tremor, 50, folder=data, muscle="Flex")
    assert len(found["found"]) == 11
    assert sum(found["found"]) >= 9
    assert percent(found["shifted apart"]) <= 8


def test_watched_pairs_that_are_independent_give_first_signs_but_are_not_confirmed():
    found = run(verdicts.watching, 20, name="oscillators, τ = 1 s", seconds=120)
    assert any(found["ever significant"])
    assert percent(found["ever confirmed"]) <= 6.5


def test_a_coherency_of_0_7_is_confirmed_within_45_s_in_90_percent():
    assert percent(run(verdicts.confirming, 10, coherency=0.7, relaxation_s=0.5)["within 45 s"]) >= 90


def test_a_search_of_the_beta_band_marks_the_source():
    placed, marked = run(cortex.beta_source, 3).values()
    assert all(placed + marked)


def test_a_map_places_the_planted_source_every_time_and_marks_it_in_90_percent():
    at_tremor, at_twice, *marked = run(cortex.planted_source, 10).values()
    assert all(at_tremor + at_twice)
    assert percent(np.concatenate(marked)) >= 90


def test_without_a_source_at_most_10_percent_of_maps_mark_an_electrode():
    marked = run(cortex.no_source, 15).values()
    assert percent(np.concatenate(list(marked))) <= 10


@pytest.mark.parametrize("shape", ["chain", "common driver"])
def test_a_graph_finds_the_true_edges_in_90_percent_and_the_false_one_in_at_most_8(shape):
    found = run(cortex.three_signals, 100, shape=shape, relaxation_s=2)
    assert percent(found["a and c coherent"]) >= 90
    assert percent(found["both true edges found"]) >= 90
    assert percent(found["still so given b"]) <= 8
