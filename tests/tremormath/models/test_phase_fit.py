from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.tremormath.models.exact_pairs import HZ, delay, exact_pair, oscillator
from tremormath.models.phase_fit import Declined, coherent_bins, derivative_order, fit_phase

FITTED_HZ = np.arange(2, 30)


def with_misfit(chi2_per_frequency):
    """A delay of 0 whose fitted phases are off by the same amount, to either side in turn."""
    pair = exact_pair(delay(0), noise_b=0.56)  # each phase has a variance of 0.01
    miss_rad = 0.1 * np.sqrt(chi2_per_frequency) * (-1) ** (np.arange(91) // 2)
    return replace(pair, cross=pair.cross * np.exp(1j * miss_rad))


@pytest.mark.parametrize(
    ("factor", "model", "quarter_turns"), [(1, "delay", 0), (-1, "delay", 2), (1j, "derivative", 3)]
)
def test_a_delay_is_found_with_its_constant_phase(factor, model, quarter_turns):
    transfer = factor * delay(0.033)
    fit = fit_phase(exact_pair(transfer), 0.05)
    assert (fit.model, fit.quarter_turns, fit.frequencies, fit.dof) == (model, quarter_turns, 28, 27)
    assert fit.delay_s.value == pytest.approx(0.033, abs=1e-6)
    assert (fit.resonance_hz, fit.relaxation_s) == (None, None)
    np.testing.assert_allclose(np.exp(-1j * fit.phase(HZ)), transfer, atol=1e-3)


@pytest.mark.parametrize(("derivatives", "quarter_turns"), [(0, 0), (1, 3), (2, 2)])
def test_an_oscillator_is_found_whichever_derivative_is_measured(derivatives, quarter_turns):
    transfer = oscillator(8, 0.1, derivatives) * delay(0.02)
    pair = exact_pair(transfer)
    fit = fit_phase(pair, 0.05)
    assert derivative_order(pair, coherent_bins(pair), 8, 0.1) == derivatives
    assert (fit.model, fit.quarter_turns, fit.dof) == ("oscillator", quarter_turns, 25)
    for estimate, truth in ((fit.delay_s, 0.02), (fit.resonance_hz, 8), (fit.relaxation_s, 0.1)):
        assert estimate.value == pytest.approx(truth, rel=1e-3)
        assert estimate.low < truth < estimate.high
    np.testing.assert_allclose(np.exp(-1j * fit.phase(HZ)), transfer / abs(transfer), atol=5e-3)


@pytest.mark.parametrize("options", [{"may_resonate": False}, {"quarter_turns": (1, 3)}])
def test_an_oscillator_that_is_ruled_out_is_not_fitted(options):
    with pytest.raises(Declined, match="none of the models fits"):
        fit_phase(exact_pair(oscillator(), noise_b=1e-4), 0.05, **options)


@pytest.mark.parametrize("misfit", [0.5, 4.6])
def test_the_interval_is_of_95_percent_and_a_misfit_widens_it(misfit):
    fit = fit_phase(with_misfit(misfit), 0.05)
    error_s = 1.96 * 0.1 / np.linalg.norm(2 * np.pi * FITTED_HZ) * np.sqrt(max(1, fit.chi2 / 27))
    assert fit.chi2 == pytest.approx(28 * misfit, rel=0.01)
    assert fit.chance == pytest.approx(stats.chi2.sf(fit.chi2, 27))
    assert np.diff([fit.delay_s.low, fit.delay_s.value, fit.delay_s.high]) == pytest.approx(error_s, rel=0.005)


def test_a_misfit_of_over_five_a_degree_of_freedom_is_declined():
    with pytest.raises(Declined, match=r"χ² = 140 at 27 degrees"):
        fit_phase(with_misfit(5), 0.05)


def faint_oscillator(delays_chi2):
    """An oscillator measured just so precisely that a mere delay fits it with this χ²."""

    def pair_with(dof):
        return exact_pair(oscillator(15, 0.015), noise_b=0.2, dof=dof)

    # χ² grows in proportion to the degrees of freedom, less four.
    chi2_per_dof = fit_phase(pair_with(104), 0.05, may_resonate=False).chi2 / 100
    return pair_with(4 + delays_chi2 / chi2_per_dof)


@pytest.mark.parametrize(("delays_chi2", "model"), [(9, "delay"), (23, "oscillator")])
def test_an_oscillator_must_lower_chi_squared_by_clearly_more_than_16(delays_chi2, model):
    assert fit_phase(faint_oscillator(delays_chi2), 0.05).model == model


def test_within_6_of_that_the_two_models_are_rivals():
    pair = faint_oscillator(11)
    with pytest.raises(Declined, match="more than one delay"):
        fit_phase(pair, 0.05)


def test_six_coherent_frequencies_suffice_unless_chance_would_give_as_many():
    six = [5, 8, 14, 23, 37, 52]
    assert fit_phase(exact_pair(delay(0.02), coherent=six), 0.01).frequencies == 6
    with pytest.raises(Declined, match=r"too few frequencies are coherent \(5\)"):
        fit_phase(exact_pair(delay(0.02), coherent=six[:5]), 1e-6)
    with pytest.raises(Declined, match=r"too few frequencies are coherent \(6\)"):
        fit_phase(exact_pair(delay(0.02), coherent=six), 0.025)


def test_evenly_spaced_harmonics_allow_more_than_one_delay():
    with pytest.raises(Declined, match="more than one delay"):
        fit_phase(exact_pair(delay(0.02), coherent=range(9, 60, 9)), 0.001)


def test_a_resonance_that_the_phase_does_not_pin_down_is_declined():
    with pytest.raises(Declined, match="does not pin a resonance down"):
        fit_phase(exact_pair(oscillator(3, 0.01), dof=2000), 0.05)
