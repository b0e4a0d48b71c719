import numpy as np
import pytest
from scipy import signal, stats

from tremormath.rhythm.response import analytic_signal, best_phase, block_effect, chance_against_sham, median_interval

PHASES_DEG = np.arange(0.0, 360, 30)


def test_the_analytic_signal_is_scipys_after_a_band_pass_in_both_directions():
    values = np.random.default_rng(0).standard_normal(20_000)
    expected = signal.hilbert(signal.sosfiltfilt(signal.butter(3, (3, 7), "bandpass", fs=1000, output="sos"), values))
    assert analytic_signal(values, 1000, 5)[3000:-3000] == pytest.approx(expected[3000:-3000], abs=0.003)


def test_a_block_that_halves_and_speeds_up_the_tremor():
    times_s = np.arange(-100, 301) / 100
    analytic = np.where(times_s > 0, 0.5, 1) * np.exp(2j * np.pi * (5 * times_s + 0.4 * np.maximum(times_s, 0)))
    assert block_effect(analytic, 100) == pytest.approx((np.log(0.5), 2 * np.pi * 1.2))


@pytest.mark.parametrize("count", [6, 10, 31])
def test_the_medians_interval_is_scipys(count):
    values = np.random.default_rng(0).standard_normal(count)
    assert median_interval(values) == tuple(stats.quantile_test(values).confidence_interval())


@pytest.mark.parametrize("count", [0, 5])
def test_five_values_give_no_interval(count):
    assert median_interval(np.zeros(count)) is None


def test_the_best_phase_lies_between_the_tested_ones_and_missing_blocks_do_no_harm():
    rng = np.random.default_rng(0)
    effects = -np.cos(np.radians(PHASES_DEG - 345)) + rng.normal(0, 0.3, (10, 12))
    effects[rng.random(effects.shape) < 0.2] = np.nan
    assert best_phase(effects, PHASES_DEG, rng) == pytest.approx((345, 0.0005), rel=0.02)


def test_the_level_holds_though_the_spread_drifts_from_repeat_to_repeat():
    rng = np.random.default_rng(0)
    records = rng.standard_cauchy((150, 5, 6)) * np.arange(1, 6)[:, None] + np.arange(5)[:, None]
    chances = [best_phase(effects, PHASES_DEG[::2], rng).p_value for effects in records]
    assert stats.kstest(chances, "uniform").pvalue > 0.01


def test_only_a_fall_counts_against_the_shams():
    rng = np.random.default_rng(0)
    effects = rng.normal([-1, 0], 0.3, (20, 2))
    assert chance_against_sham(effects, rng) < 0.01 < 0.9 < chance_against_sham(-effects, rng)
