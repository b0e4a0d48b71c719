"""How often the intervals hold the truth, and how the tests of the models behave."""

import numpy as np
import pytest

from benchmarks.validation import estimates
from tests.end_to_end.rates.rates import percent, run


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
def test_the_intervals_of_peak_coherency_and_phase_cover_in_91_to_98_percent(estimator):
    found = run(estimates.peak_frequency, 400, relaxation_s=0.5, estimator=estimator)
    found |= run(estimates.coherency_and_phase, 400, relaxation_s=0.5, coherency=0.7, estimator=estimator)
    for name, covered in found.items():
        assert 91 <= percent(covered) <= 98, name


def test_figure_4_of_timmer_1998_is_reproduced_and_its_intervals_cover():
    found = run(estimates.figure_4, 100)
    assert all(found["fitted"])
    estimated = np.array([values for name, values in found.items() if name.endswith("±")])  # (parameters, records)
    assert estimated.mean(axis=1) == pytest.approx([10, 100, 3.333], rel=0.015)
    assert np.all(estimated.std(axis=1) < [0.075, 5.5, 0.27])
    for name in ("resonance", "relaxation", "delay"):
        assert 90 <= percent(found[name]) < 100, name


def test_a_central_rhythm_is_called_a_reflex_in_at_most_6_percent():
    assert percent(run(estimates.reflex, 50, central=0.3)["reflex"]) <= 6


def test_a_reflex_beside_a_central_rhythm_is_found_in_90_percent():
    assert percent(run(estimates.reflex, 20, central=0.3, reflex=0.3, delay_s=0.075)["reflex"]) >= 90


def test_bursts_are_not_taken_for_a_reflex():
    assert not any(run(estimates.reflex_in_scenario, 12, scenario="essential")["reflex"])


def test_flat_band_limited_emg_is_called_not_flat_in_at_most_7_percent():
    assert percent(run(estimates.flatness, 200, band_hz=(30, 150))["not flat"]) <= 7


def test_synchronised_emg_is_never_called_flat():
    assert all(run(estimates.flatness, 25, depth=0.2)["not flat"])


def test_a_shared_rhythm_is_called_cross_talk_in_at_most_9_percent():
    assert percent(run(estimates.cross_talk, 100, depth=0.6)["cross-talk"]) <= 9


def test_a_leak_between_two_muscles_is_always_called_cross_talk():
    assert all(run(estimates.cross_talk, 10, leak=0.5)["cross-talk"])


def test_eq29_bounds_hold_for_independent_oscillators():
    """They are 95% bounds, so about 5% of correlations lie beyond them."""
    found = run(estimates.correlation_bound, 2000, relaxation_s=1)
    assert 3.5 <= percent(found["beyond the bound"]) <= 6.5


def test_the_phase_of_one_spectral_line_is_never_offered_as_a_delay():
    assert not any(run(estimates.no_delay_from_a_line, 50)["delay given"])
