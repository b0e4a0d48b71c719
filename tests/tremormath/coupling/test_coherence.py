import numpy as np
import pytest
from scipy import signal, stats

from tremormath.coupling.coherence import (
    LEAST_DOF,
    Series,
    coherency,
    critical_coherency,
    loudness,
    noise_limit,
    phase_variance,
)

STEPS = 60


def complex_noise(seed, *shape, memory=0.0):
    real, imaginary = np.random.default_rng(seed).standard_normal((2, *shape, STEPS))
    return signal.lfilter([1], [1, -memory * np.exp(0.4j)], real + 1j * imaginary)


def series(a, b, loud=None, window_dof=1000.0, span=4):
    loud = np.ones(len(a)) if loud is None else loud
    return Series(a, b, loud, loud, np.array(window_dof), span)


def bartlett_sum(a, b):
    """By direct sums, for 60 steps and a span of 4: lags count in full up to 2.8, and not at all from 20 on."""
    total = 1
    for lag in range(1, 20):
        of_a = np.vdot(a[:-lag], a[lag:]) / np.vdot(a, a)
        of_b = np.vdot(b[:-lag], b[lag:]) / np.vdot(b, b)
        total += 2 * np.interp(lag, [2.8, 20], [1, 0]) * (of_a * of_b.conj()).real
    return max(total, 1)


def test_coherency_is_the_normalised_product_and_its_angle_is_positive_if_the_second_lags():
    assert coherency(np.array([3, 4j]), np.array([-2j, 0])) == pytest.approx(0.6j)
    assert coherency(np.zeros(2), np.ones(2)) == 0


@pytest.mark.parametrize("given", [0, 1, 3])
@pytest.mark.parametrize("alpha", [0.05, 0.01])
def test_the_threshold_is_the_beta_quantile_with_one_segment_fewer_for_each_given_sensor(given, alpha):
    segments = 10
    expected = np.sqrt(stats.beta.isf(alpha, 1, segments - 1 - given))
    assert critical_coherency(2 * segments, alpha, given) == pytest.approx(expected)


def test_nothing_is_significant_once_the_given_sensors_use_up_the_degrees_of_freedom():
    assert critical_coherency(10, 0.05, given=5) == 1


def test_at_the_fewest_degrees_of_freedom_the_threshold_is_0_73():
    assert critical_coherency(LEAST_DOF, 0.05) == pytest.approx(0.726, abs=1e-3)


def test_the_variance_of_the_phase_and_the_limit_under_noise_by_hand():
    assert phase_variance(np.array([0.5, 1.0, 1.1]), 30) == pytest.approx([0.1, 0, 0])
    assert noise_limit(1, 1 / 7) == pytest.approx(0.25)
    assert noise_limit(np.inf, np.inf) == 1
    assert noise_limit(-1, 1) < 1e-5


def test_loudness_holds_each_bin_against_its_own_mean():
    assert loudness(np.array([[100, 100j], [0, 1], [0, 0]])) == pytest.approx([1 / 3, 1])


def test_a_given_signal_is_taken_out_of_the_pair_and_of_its_loudness():
    a, b, common = complex_noise(0, 3)
    mixed = np.array([a + 10 * common, b + 10j * common, common])
    partial = Series.of(mixed, mixed[None], np.array(120.0), 1)
    assert Series.of(mixed[:2], mixed[None, :2], np.array(120.0), 1).modulus > 0.98
    assert partial.coherency == pytest.approx(coherency(a, b), abs=0.05)
    np.testing.assert_allclose(partial.loud_a, abs(partial.a) ** 2 / np.mean(abs(partial.a) ** 2))
    np.testing.assert_allclose(partial.loud_b, abs(partial.b) ** 2 / np.mean(abs(partial.b) ** 2))


def test_narrow_rhythms_that_swell_together_lose_degrees_of_freedom_for_both():
    a, b = complex_noise(1, 2, memory=0.9) * np.where(np.arange(STEPS) < 15, 4, 1)
    envelope_a, envelope_b = (np.convolve(np.pad(abs(x) ** 2, 2, "symmetric"), np.ones(5), "valid") for x in (a, b))
    envelope_product = np.mean(envelope_a * envelope_b) / envelope_a.mean() / envelope_b.mean()
    assert envelope_product > 1.5 and bartlett_sum(a, b) > 1.5
    assert series(a, b).dof == pytest.approx(2 * STEPS / bartlett_sum(a, b) / envelope_product)


def unrelated_steps(count):
    """A series of constant size, of which no lag repeats another, beside a constant one."""
    return np.exp(1j * np.pi * np.arange(count) ** 2 / count), np.ones(count, complex)


def test_a_knock_in_both_signals_costs_degrees_of_freedom():
    a, b = unrelated_steps(STEPS)
    knock = np.where(np.arange(STEPS) < 6, 11.0, 1.0)  # its mean square is 13, and its mean 2
    assert series(a, b, loud=knock).dof == pytest.approx(series(a, b).dof * 4 / 13)


def test_steps_that_are_left_out_do_not_count():
    a, b = unrelated_steps(STEPS)
    padded = series(np.pad(a, (0, 40)), np.pad(b, (0, 40)), loud=np.pad(np.ones(STEPS), (0, 40)), span=1)
    assert padded.dof == pytest.approx(series(a, b, span=1).dof)


def test_dof_is_at_most_the_windows_and_at_least_two():
    assert series(*unrelated_steps(STEPS), window_dof=31.0).dof == 31
    silent = series(np.zeros(STEPS, complex), np.zeros(STEPS, complex), window_dof=0.0)
    assert (silent.dof, silent.modulus) == (2, 0)


@pytest.mark.parametrize("given", [0, 2])
def test_the_intervals_follow_the_memory_of_the_first_signal_and_of_the_residual(given):
    a = complex_noise(2, memory=0.8)
    b = 1j * a + complex_noise(3, memory=0.5)
    residual = b - np.vdot(a, b) / np.vdot(a, a) * a
    modulus = abs(coherency(a, b))
    transients = 1.64 / (1 + 0.25 * modulus**2)
    gain_dof, a_dof, residual_dof = (
        2 * STEPS / bartlett_sum(*pair) / transients - 2 - 2 * given
        for pair in ((a, residual), (a, a), (residual, residual))
    )
    variance = (1 - modulus**2) / (gain_dof + 1) + modulus**2 / 2 * (1 / (a_dof + 1) + 1 / (residual_dof + 1))
    low, high = np.tanh(stats.norm.interval(0.95, np.arctanh(modulus) - variance, variance**0.5))
    phase_error = np.arcsin(stats.t.ppf(0.975, gain_dof - 5) * np.sqrt((modulus**-2 - 1) / (gain_dof - 5)))

    found = series(a, b, loud=np.tile([0.2, 1.8], STEPS // 2))  # whose mean square is 1.64
    assert found.intervals(given) == pytest.approx((low, high, phase_error))
    assert found.phase_dof == pytest.approx(gain_dof + 2 + 2 * given)


def test_unrelated_signals_may_have_no_coherency_and_any_phase():
    intervals = series(*unrelated_steps(STEPS)).intervals()
    assert (intervals.coherency_low, intervals.phase_error_rad) == (0, np.pi)


def test_a_copy_has_a_finite_interval_at_one():
    a = complex_noise(0)
    assert series(a, 2 * a).intervals() == pytest.approx((1, 1, 0), abs=1e-5)
