import numpy as np
import pytest
from scipy import stats

from tremormath.rhythm.prominence import prominence


def flat_with(heights):
    spectrum = np.ones(60)
    spectrum[list(heights)] = list(heights.values())
    return spectrum


@pytest.mark.parametrize("exponent", [0, -1, -2, 1])
def test_nothing_stands_out_of_a_power_law(exponent):
    chances, ratios = prominence(np.maximum(np.arange(60.0), 1) ** exponent, 0.5, 60)
    assert (chances == 1).all()
    assert not ratios.any()


def test_the_ratio_is_over_the_power_law_through_the_flanks():
    spectrum = np.maximum(np.arange(60.0), 1) ** -2
    spectrum[8] *= 10
    assert prominence(spectrum, 0.5, 60).ratios[8] == pytest.approx(10)


def test_the_chance_of_a_narrow_peak_is_an_f_test_against_both_flanks():
    # The flanks are the bins 26, 27 and 33, 34. Each two are worth 18/13 independent ones.
    share = np.log(30 / 26.5) / np.log(33.5 / 26.5)
    background_dof = 10 * 18 / 13 / (share**2 + (1 - share) ** 2)
    assert prominence(flat_with({30: 3}), 0.5, 10).chances[30] == pytest.approx(stats.f.sf(3, 10, background_dof))


@pytest.mark.parametrize(("height", "ratio"), [(2.45, 0), (2.55, 2.55)])
def test_a_peak_needs_two_and_a_half_times_the_background(height, ratio):
    assert prominence(flat_with({30: height}), 0.5, 1e4).ratios[30] == pytest.approx(ratio)


@pytest.mark.parametrize(("height", "chance"), [(1.45, 1), (1.55, stats.f.sf(1.55, 60, 60 * 18 / 13) / 20)])
def test_a_shoulder_is_judged_against_its_higher_flank(height, chance):
    spectrum = flat_with({30: height})
    spectrum[31:] = 1e-4
    assert prominence(spectrum, 0.5, 60).chances[30] == pytest.approx(chance)


@pytest.mark.parametrize(("bin_hz", "reach"), [(0.5, 6), (0.25, 13)])
def test_a_peak_up_to_7_hz_wide_is_held_against_far_flanks(bin_hz, reach):
    spectrum = flat_with(dict.fromkeys(range(30 - reach, 31 + reach), 4))
    assert prominence(spectrum, bin_hz, 60).ratios[30] == pytest.approx(4)


def test_the_power_at_0_hz_is_no_flank_and_the_ends_hold_no_peak():
    ratios = prominence(flat_with({0: 1e9, 4: 5, 2: 5, 58: 5}), 0.5, 60).ratios
    assert ratios[[2, 4, 58]] == pytest.approx([0, 5, 0])
