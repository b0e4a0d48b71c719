import numpy as np
import pytest

from tests.tremormath.coupling.complex_series import kicks, members, rhythm
from tremormath.coupling.coherence import coherency
from tremormath.coupling.innovations import innovations


def test_the_innovations_are_the_kicks_that_drove_each_rhythm():
    first, second = kicks(0, steps=2000), kicks(1, steps=2000)
    found = innovations(members(3 * rhythm(first, 0.9j), rhythm(second, 0.5)))
    assert found.coefficients[0] == pytest.approx(np.array([[0.9j, 0], [0.5, 0]]), abs=0.05)
    assert abs(coherency(found.values[0, 0], first[0, 2:])) > 0.99
    assert abs(coherency(found.values[0, 1], second[0, 2:])) > 0.99
    assert found.scale == pytest.approx(3 * 2 / np.sqrt((1 - 0.81) * (1 - 0.25)), rel=0.1)


def test_a_missing_value_in_either_signal_takes_three_steps_from_both():
    second = kicks(1)
    second[0, 50] = np.nan
    found = innovations(members(np.exp(1j * np.angle(kicks(0))), second))
    assert (np.flatnonzero(~found.kept[0]) + 2).tolist() == [50, 51, 52]
    assert not found.values[0, :, 48:51].any()


@pytest.mark.parametrize(("second_gain", "is_left_out"), [(10, True), (1.8, False)])
def test_a_step_in_size_is_left_out_only_if_both_signals_take_it(second_gain, is_left_out):
    tone = np.exp(0.3j * np.arange(120))[None] + 0.01 * kicks(0)
    is_late = np.arange(120) >= 60
    found = innovations(members(tone * np.where(is_late, 10, 1), tone * np.where(is_late, second_gain, 1)))
    assert found.kept[0, 57:60].tolist() == [not is_left_out] * 3
    assert found.kept[0, :50].all()
    assert found.kept[0, 66:].all()


def test_a_knock_neither_bends_the_model_nor_outweighs_the_other_steps():
    knocked = rhythm(kicks(0))
    knocked[0, 60] += 300
    found = innovations(members(knocked, rhythm(kicks(1))))
    power = np.abs(found.values[0, 0]) ** 2
    assert found.coefficients[0, 0].sum() == pytest.approx(0.9, abs=0.15)
    assert power.max() < 0.1 * power.sum()


@pytest.mark.parametrize("lag", [-1, 0, 1])
def test_a_given_signal_is_taken_out_even_if_it_acts_a_step_early_or_late(lag):
    driver = rhythm(kicks(2, steps=1000))
    first, second = (np.roll(driver, lag) + 0.3 * rhythm(kicks(seed, steps=1000)) for seed in (0, 1))
    assert abs(coherency(*innovations(members(first, second)).values[0])) > 0.85
    given = innovations(members(first, second, driver))
    assert abs(coherency(*given.values[0])) < 0.1
    assert given.fitted_for_given == 5
