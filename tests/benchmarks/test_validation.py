"""The validation experiments on few records. A rate fails if it is beyond its target by more than chance allows."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.validation import cortex, estimates, verdicts


def run(experiment, records, **options):
    return experiment(np.random.default_rng(0), records, **options)


def assert_rate(outcomes, low=0.0, high=1.0):
    interval = stats.binomtest(int(np.sum(outcomes)), len(outcomes)).proportion_ci(0.98)
    assert interval.low <= high and interval.high >= low, np.mean(outcomes)


@pytest.mark.parametrize("seconds", [10, 30])
@pytest.mark.parametrize("name", verdicts.INDEPENDENT)
def test_independent_pairs_are_significant_in_at_most_6_5_percent(name, seconds):
    assert_rate(run(verdicts.false_coherence, 150, name=name, seconds=seconds)["significant"], high=0.065)


def test_the_periodogram_is_calibrated_too_and_the_classical_line_is_not():
    options = {"name": "oscillators, τ = 2 s", "seconds": 30}
    assert_rate(run(verdicts.false_coherence, 150, estimator="periodogram", **options)["significant"], high=0.065)
    assert np.mean(run(verdicts.false_coherence, 150, significance="classical", **options)["significant"]) > 0.2


def test_unrelated_patients_with_one_frequency_are_not_called_coherent(data):
    found = run(verdicts.unrelated_patients, 75, folder=data, seconds=30)
    assert_rate(found["calibrated"], high=0.065)
    assert np.mean(found["classical"]) > 0.15


def test_a_true_coherency_of_0_7_is_found_in_90_percent():
    assert np.mean(run(verdicts.power, 100, coherency=0.7)["significant"]) >= 0.9


def test_steadying_cuts_the_flicker_and_never_lights_a_pair_more():
    found = run(verdicts.watching, 10, name="oscillators, τ = 1 s", seconds=200)
    assert found["steadied: changes #"].sum() < 0.5 * found["plain: changes #"].sum()
    assert np.all(found["steadied: time lit"] <= found["plain: time lit"])


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
def test_the_intervals_of_peak_coherency_and_phase_cover(estimator):
    found = run(estimates.peak_frequency, 200, relaxation_s=0.5, estimator=estimator)
    found |= run(estimates.coherency_and_phase, 200, relaxation_s=0.5, coherency=0.7, estimator=estimator)
    for outcomes in found.values():
        assert_rate(outcomes, 0.92, 0.98)


def test_figure_4_of_timmer_1998_is_reproduced_and_its_intervals_cover():
    found = run(estimates.figure_4, 100)
    assert all(found["fitted"])
    estimated = np.array([values for name, values in found.items() if name.endswith("±")])
    assert estimated.mean(axis=1) == pytest.approx([10, 100, 3.333], rel=0.015)
    assert np.all(estimated.std(axis=1) < [0.075, 5.5, 0.27])
    for name in ("resonance", "relaxation", "delay"):
        assert_rate(found[name], 0.92, 0.98)


def test_the_reflex_test_keeps_its_level_beside_a_central_rhythm_and_finds_a_reflex():
    assert_rate(run(estimates.reflex, 50, central=0.3)["reflex"], high=0.05)
    assert np.mean(run(estimates.reflex, 20, central=0.3, reflex=0.3, delay_s=0.075)["reflex"]) >= 0.9


def test_the_flatness_test_keeps_its_level_on_band_limited_emg_and_finds_synchronisation():
    assert_rate(run(estimates.flatness, 100, band_hz=(30, 150))["not flat"], high=0.05)
    assert all(run(estimates.flatness, 25, depth=0.2)["not flat"])


def test_cross_talk_is_told_from_a_shared_rhythm():
    assert_rate(run(estimates.cross_talk, 50, depth=0.6)["cross-talk"], high=0.05)
    assert all(run(estimates.cross_talk, 10, leak=0.5)["cross-talk"])


def test_eq29_bounds_hold_for_independent_oscillators():
    assert_rate(run(estimates.correlation_bound, 400, relaxation_s=1)["beyond the bound"], 0.04, 0.06)


def test_the_phase_of_one_line_is_never_offered_as_a_delay():
    assert not any(run(estimates.no_delay_from_a_line, 50)["delay given"])


def test_a_map_finds_the_planted_source_and_marks_nothing_without_one():
    at_tremor, at_twice, *marked = run(cortex.planted_source, 10).values()
    assert all(at_tremor + at_twice)
    assert np.mean(marked) >= 0.9
    assert_rate(np.concatenate(list(run(cortex.no_source, 30).values())), high=0.065)


@pytest.mark.parametrize("shape", ["chain", "common driver"])
def test_partial_coherence_tells_direct_from_indirect_coupling(shape):
    found = run(cortex.three_signals, 100, shape=shape, relaxation_s=0.5)
    assert np.mean(found["a and c coherent"]) >= 0.9
    assert_rate(found["still so given b"], high=0.065)
    assert np.mean(found["both true edges found"]) >= 0.9


def test_bursts_are_not_taken_for_a_reflex():
    assert not any(run(estimates.reflex_in_scenario, 12, scenario="essential")["reflex"])
