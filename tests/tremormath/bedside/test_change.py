import math

import numpy as np
import pytest
from scipy import stats

from tremormath.bedside.change import Level, frequency_difference, frequency_level, log_size, size_difference


def test_a_size_is_the_log_of_the_rms_and_its_spread_that_of_parts_of_five_seconds():
    rms_of_parts = np.array([1.0, 2.0, 4.0, 1.0])
    level = log_size(np.repeat(rms_of_parts**2, 20))
    assert level == pytest.approx(
        (math.log(22 / 4) / 2, np.std(np.log(rms_of_parts), ddof=1), np.sqrt(2 / 3) * np.log(4 / np.sqrt(22 / 4)), 4)
    )


def test_the_margin_is_students_of_the_two_spreads_with_the_floor_in_quadrature():
    difference = size_difference(Level(0.0, 0.3, 0.0, 4), Level(-1.0, 1.2, 0.4, 4))
    assert difference.value == -1
    margins = np.hypot(stats.t.ppf(0.975, 6) * np.array([1.2, 0.5]), math.log(1.5))
    assert (difference.low, difference.high) == pytest.approx((-1 - margins[0], -1 + margins[1]))


def test_a_longer_stretch_does_not_make_a_wandering_tremor_surer():
    half_a_minute = size_difference(Level(0, 0.3, 0.3, 6), Level(0, 0.3, 0.3, 6))
    assert size_difference(Level(0, 0.3, 0.3, 600), Level(0, 0.3, 0.3, 600)) == half_a_minute


@pytest.mark.parametrize(("ratio", "exceeds"), [(1.49, False), (1.51, True), (1 / 1.51, True)])
def test_a_perfectly_steady_tremor_must_change_by_half(ratio, exceeds):
    assert size_difference(log_size(np.ones(80)), log_size(np.full(80, ratio**2))).exceeds_variation is exceeds


def test_a_frequency_varies_by_no_less_than_its_own_error():
    assert frequency_level(5, 0.5, np.full(80, 5.0)).above == pytest.approx(0.5 / stats.t.ppf(0.975, 10))
    assert frequency_level(5, 0.01, np.repeat([4.5, 5, 5.5], 20)).below == pytest.approx(0.5)


@pytest.mark.parametrize(("shift_hz", "exceeds"), [(0.04, False), (0.3, True)])
def test_a_shift_of_a_steady_frequency_must_exceed_a_fifth_of_a_hertz(shift_hz, exceeds):
    first, second = (frequency_level(hz, 0.01, np.full(80, hz)) for hz in (4.8, 4.8 + shift_hz))
    assert frequency_difference(first, second).exceeds_variation is exceeds


def test_a_steady_tremor_of_which_a_second_is_left_has_changed():
    left = np.where(np.arange(113) < 4, 1.0, 1e-6)
    assert size_difference(log_size(np.ones(113)), log_size(left)).exceeds_variation
