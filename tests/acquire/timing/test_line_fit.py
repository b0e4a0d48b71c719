import math

import numpy as np
import pytest

from acquire.timing.line_fit import LineFit


@pytest.mark.parametrize(("elapsed_s", "kept"), [(0, 1), (20, math.exp(-1)), (1000, math.exp(-5))])
def test_it_equals_weighted_least_squares_with_a_memory_of_20_s(elapsed_s, kept):
    positions = np.arange(30.0)
    times_s = 5 + 0.01 * positions + np.random.default_rng(0).normal(0, 0.01, 30)
    fit = LineFit(1.0, prior_weight=1e-12)
    for part in np.split(np.arange(30), [4, 17]):
        fit.add(positions[part], times_s[part], elapsed_s)
    weights = np.repeat([kept**2, kept, 1], [4, 13, 13])
    slope, intercept = np.polyfit(positions, times_s, 1, w=np.sqrt(weights))
    assert fit.period_s == pytest.approx(slope, rel=1e-9)
    assert fit.at(positions) == pytest.approx(intercept + slope * positions, rel=1e-9)


def test_the_first_slope_counts_like_points_of_its_weight():
    fit = LineFit(1.0, prior_weight=2.0)
    fit.add(np.array([-1.0, 1.0]), np.array([-3.0, 3.0]), elapsed_s=0)
    assert fit.period_s == 2.0


def test_a_restart_keeps_the_slope_and_forgets_the_points():
    fit = LineFit(0.5, prior_weight=1.0)
    fit.add(np.array([0.0, 2.0]), np.array([0.0, 1.0]), elapsed_s=0)
    fit.restart(10.0, 100.0)
    assert fit.at(12.0) == 101.0
    fit.add(np.array([10.0]), np.array([200.0]), elapsed_s=0)
    assert fit.at(12.0) == 201.0
