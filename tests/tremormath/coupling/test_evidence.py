import numpy as np
import pytest

from tests.tremormath.coupling.complex_series import kicks, members, rhythm
from tremormath.coupling.evidence import Evidence, gather_evidence
from tremormath.coupling.rayleigh import chance_of_coupling, is_too_steady, rayleigh_chance

TONE = np.exp(0.4j * np.arange(120))


def chances(evidence, coherency=0.9):
    count = len(evidence.steps)
    return chance_of_coupling(evidence, np.full(count, coherency, complex), np.zeros(count))


def coupled(records=1, lag=0):
    shared = kicks(0, records)
    return members(rhythm(shared), rhythm(np.roll(shared, lag, axis=1) + kicks(1, records)))


@pytest.mark.parametrize("count", [10, 50])
def test_rayleighs_chance_matches_random_phases(count):
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, (20_000, count))
    agreement = np.quantile(np.abs(np.exp(1j * phases).mean(axis=1)), 0.95)
    assert rayleigh_chance(agreement, count) == pytest.approx(0.05, abs=0.004)


@pytest.mark.parametrize("lag", [-1, 0, 1])
def test_shared_kicks_are_found_even_a_step_apart(lag):
    assert chances(gather_evidence(coupled(10, lag))).max() < 1e-4


def test_for_independent_rhythms_the_variance_is_that_of_the_resultant():
    evidence = gather_evidence(members(rhythm(kicks(0, 600)), rhythm(kicks(1, 600))))
    standardised = np.abs(evidence.resultants[:, 0]) ** 2 / (evidence.variance + evidence.lasting**2)
    assert standardised.mean() == pytest.approx(0.95, abs=0.12)


@pytest.mark.parametrize("coherency", [0.05, -0.9, 0.9j])
def test_the_coherency_at_the_peak_must_bear_the_innovations_out(coherency):
    assert chances(gather_evidence(coupled()), coherency) > 0.05


def test_the_scale_of_a_signal_does_not_matter():
    assert chances(gather_evidence(coupled() * [[1e-9], [1e6]])) == pytest.approx(
        chances(gather_evidence(coupled())), rel=0.01
    )


def test_the_evidence_of_two_stretches_adds_up_to_more_than_either():
    shared = kicks(0, 2)
    both = gather_evidence(members(rhythm(shared), rhythm(shared + 3 * kicks(1, 2))))
    together = Evidence.unpacked(both.packed().sum(axis=0, keepdims=True))
    assert together.steps == both.steps.sum()
    assert chances(together) < 0.1 * chances(both).min()


def test_two_sines_in_noise_are_not_coupled_however_many_stretches_they_last():
    stretches = gather_evidence(members(TONE + 0.7 * kicks(0, 40), TONE + 0.7 * kicks(1, 40)))
    together = Evidence.unpacked(stretches.packed().sum(axis=0, keepdims=True))
    assert chances(together) > 0.05
    assert is_too_steady(together)


def test_two_pure_sines_are_no_evidence_and_too_steady():
    evidence = gather_evidence(members(TONE[None], TONE[None]))
    assert chances(evidence) == 1
    assert is_too_steady(evidence)


def test_a_steady_rhythm_whose_wandering_can_be_seen_is_not_too_steady():
    first, second = (rhythm(kicks(seed, 20, 1000), 0.995)[:, -120:] for seed in (0, 1))
    assert is_too_steady(gather_evidence(members(first, second))).mean() < 0.7


@pytest.mark.parametrize("fill", [np.nan, 0.0])
def test_missing_or_silent_signals_give_no_warning_and_no_coupling(fill):
    assert chances(gather_evidence(members(kicks(0), np.full((1, 120), fill)))) == 1


@pytest.mark.parametrize(("present", "steps"), [(9, 0), (10, 8)])
def test_a_stretch_needs_eight_usable_steps(present, steps):
    series = members(np.exp(1j * np.angle(kicks(0))), kicks(1))
    series[..., present:] = np.nan
    assert gather_evidence(series).steps == steps


def test_a_coupling_beside_the_rhythm_counts_only_for_a_pair_that_is_read_there():
    neighbour = 0.6 * rhythm(kicks(2, 40), 0.9 * np.exp(2j * np.pi * 1.5 / 4))
    series = members(rhythm(kicks(0, 40)) + neighbour, rhythm(kicks(1, 40)) + neighbour)
    assert np.mean(chances(gather_evidence(series)) < 0.05) < 0.2
    assert np.mean(chances(gather_evidence(series, np.full(40, 1.5))) < 0.05) > 0.8
