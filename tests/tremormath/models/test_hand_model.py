from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.tremormath.models.exact_pairs import delay, exact_pair, oscillator
from tremormath.models.hand_model import HandProblem
from tremormath.models.phase_fit import fit_phase

HAND = 5 * oscillator(8, 0.1, derivatives=2) * delay(0.02)


def hand_pair(drive=1.0, dof=200.0):
    return exact_pair(HAND, drive=3 * drive, noise_a=1, noise_b=0.5, dof=dof)


def problem_of(pair):
    return HandProblem(pair, fit_phase(pair, 0.05))


def reflex_gain(apparent_hz):
    """The factor on the drive with which the hand's spectrum shows this resonance."""
    return abs(oscillator(apparent_hz, 0.1) / oscillator(8, 0.1)) ** 2


def test_the_drive_both_noises_and_the_gain_are_recovered():
    pair = hand_pair(dof=1e4)
    hand = problem_of(pair).six_parameters()
    assert (hand.drive_density, *hand.noise_densities, hand.gain) == pytest.approx((3, 1, 0.5, 5), rel=0.005)
    assert hand.chi2 < 0.5
    for fitted, measured in zip(hand.spectra, (pair.spectrum_a, pair.spectrum_b, pair.cross), strict=True):
        np.testing.assert_allclose(fitted, measured[4:60], rtol=0.005)


@pytest.mark.parametrize(("changed", "variance"), [("spectrum_a", 2 / 200), ("unexplained", 2 / 198)])
def test_chi_squared_counts_a_ripple_in_a_spectrum_in_standard_errors(changed, variance):
    pair = hand_pair()
    ripple = 1 + 0.1 * (-1) ** (np.arange(91) // 2)
    explained = abs(pair.cross) ** 2 / pair.spectrum_a
    unexplained = pair.spectrum_b - explained
    if changed == "spectrum_a":
        rippled = replace(
            pair,
            spectrum_a=pair.spectrum_a * ripple,
            cross=pair.cross * ripple,
            spectrum_b=explained * ripple + unexplained,
        )
    else:
        rippled = replace(pair, spectrum_b=explained + unexplained * ripple)
    assert problem_of(rippled).six_parameters().chi2 == pytest.approx(28 * 0.1**2 / variance, rel=0.04)


def test_a_central_rhythm_is_no_reflex():
    test = problem_of(hand_pair(drive=1 + 5 * abs(oscillator(6.5, 0.5)) ** 2)).reflex_test()
    assert test.chance > 0.5
    assert test.apparent_resonance_hz == pytest.approx(8, abs=0.05)
    assert test.noise_densities == pytest.approx((1, 0.5), rel=0.05)


def test_a_shifted_resonance_is_a_reflex():
    test = problem_of(hand_pair(drive=reflex_gain(9.5))).reflex_test()
    assert test.chance < 1e-6
    assert test.apparent_resonance_hz == pytest.approx(9.5, abs=0.05)


def test_a_slight_shift_gets_the_released_chance():
    test = problem_of(hand_pair(drive=reflex_gain(7.5), dof=60.0)).reflex_test()
    assert (test.chance, test.chi2) == pytest.approx((0.1177, 0.670), rel=0.02)


def test_the_test_is_withheld_for_a_drive_with_harmonics():
    harmonics = sum(abs(oscillator(hz, 0.5)) ** 2 for hz in (5, 15, 20, 25))
    assert problem_of(hand_pair(drive=1 + 10 * harmonics)).reflex_test().chance is None


@pytest.mark.parametrize(
    ("gained", "chi2", "f_ratio"),
    [(8, 50, 4), (-1, 50, 0), (8, 148, 4 * 99 / 148), (8, 149, None), (241, 159, 120.5 * 99 / 159), (239, 159, None)],
)
def test_the_gain_is_an_f_test_that_allows_half_as_much_misfit_again_or_a_quarter_of_the_gain(gained, chi2, f_ratio):
    # 28 bins give four residuals each, less 13 parameters: 99 degrees of freedom.
    expected = None if f_ratio is None else pytest.approx(stats.f.sf(f_ratio, 2, 99), rel=1e-6, abs=0)
    assert problem_of(hand_pair())._chance_of_gain(gained, chi2) == expected
