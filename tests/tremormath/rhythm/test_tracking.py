import numpy as np
import pytest

from tremormath.rhythm.tracking import departures, fit_endpoints, kink_limits

CYCLES = np.arange(-70, 1) / 20
"""The fitted stretch of a 5 Hz rhythm at 100 Hz."""


def test_amplitude_and_phase_are_exact_under_harmonics_a_trend_uneven_times_and_a_hole():
    cycles = CYCLES - np.random.default_rng(0).uniform(0, 0.04, 71)
    turns = 2 * np.pi * cycles
    samples = 3 * np.cos(turns + 0.7) + np.sin(2 * turns) + np.sin(3 * turns) + 9 + 2 * cycles
    samples[55:60] = np.nan
    fit = fit_endpoints(cycles[None], samples[None], 20)
    assert fit.amplitude == pytest.approx([3 * np.exp(0.7j)], abs=1e-5)
    assert (fit.explained, fit.covered) == (pytest.approx([1]), pytest.approx([0.84], abs=0.02))


def test_the_fit_is_weighted_least_squares_with_a_penalty_on_change():
    samples = np.random.default_rng(0).standard_normal(71)
    waves = [wave(2 * np.pi * order * CYCLES) for order in (1, 2, 3) for wave in (np.cos, np.sin)]
    design = np.column_stack([*waves, CYCLES * waves[0], CYCLES * waves[1], np.ones(71), CYCLES])
    weights = (1 + CYCLES / 3.675) ** 3
    weights /= weights.sum()
    penalised = np.vstack([design * np.sqrt(weights)[:, None], np.sqrt(0.06) * np.eye(10)[6:8]])
    solution, *_ = np.linalg.lstsq(penalised, np.append(samples * np.sqrt(weights), [0, 0]))
    rhythm_power = weights @ (design[:, :8] @ solution[:8]) ** 2
    residual_power = weights @ (samples - design @ solution) ** 2

    fit = fit_endpoints(CYCLES[None], samples[None], 20)
    assert fit.amplitude == pytest.approx([solution[0] - 1j * solution[1]], abs=1e-6)
    assert fit.explained == pytest.approx([rhythm_power / (rhythm_power + residual_power)], abs=1e-6)
    assert fit.signal_to_noise == pytest.approx([solution[:2] @ solution[:2] / 2 / residual_power], abs=1e-6)
    assert fit.covered == pytest.approx([1], abs=0.01)


def test_a_harmonic_that_would_fold_onto_the_rhythm_is_not_fitted():
    cycles = np.arange(-14, 1) / 4
    fit = fit_endpoints(cycles[None], np.cos(2 * np.pi * cycles)[None], 4)
    assert fit.amplitude == pytest.approx([1], abs=1e-5)


def test_a_stretch_without_samples_covers_nothing():
    assert fit_endpoints(CYCLES[None], np.full((1, 71), np.nan), 20).covered == [0]


def test_two_lost_samples_make_a_kink_and_noise_makes_none():
    samples = 9 + np.cos(2 * np.pi * np.arange(200) / 20) + np.random.default_rng(0).normal(0, 0.003, 200)
    found = departures(np.delete(samples, [104, 105]), 20)
    limits = kink_limits(found, amplitude=1)
    assert np.flatnonzero((found < limits.lowest) | (found > limits.highest)).tolist() == [102, 103]
