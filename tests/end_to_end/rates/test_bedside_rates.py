"""Quick versions of the rates of a change, a latency and the observations on tapping."""

import numpy as np
import pytest

from benchmarks.validation import bedside, change


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_a_change_is_claimed_between_at_most_10_percent_of_adjacent_untreated_half_minutes(rng, data):
    assert np.mean(change.adjacent(rng, 0, data / "rest-tremor", 30)["either"]) <= 0.1


def test_a_steady_tremor_cut_to_a_quarter_is_found_in_80_percent(rng):
    assert np.mean(change.simulated(rng, 20, steady_share=0.6, factor=0.25)["size"]) >= 0.8


def test_a_latency_of_2_to_15_s_is_read_within_a_second_in_85_percent(rng):
    assert np.mean(bedside.latency(rng, 20, rms=2, steady_share=0)["within 1 s"]) >= 0.85


@pytest.mark.parametrize(
    ("effect", "claim"),
    [("unchanged", None), ("entrained", "follows"), ("suppressed", "suppressed"), ("shifted", "shifted")],
)
def test_what_tapping_does_is_stated_and_nothing_else_in_5_of_5(rng, effect, claim):
    stated = bedside.tapping(rng, 5, effect, beats_hz=(3, 5))
    assert {name: sum(each) for name, each in stated.items() if any(each)} == dict.fromkeys(
        filter(None, ["beat kept", claim]), 5
    )
