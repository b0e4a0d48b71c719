import numpy as np
import pytest

from tremormath.rhythm.tracking import SEARCH_S, endpoint_kernel, find_beat, fit_endpoints

TIMES = np.arange(round(SEARCH_S * 100)) / 100
CYCLES = np.arange(-55, 1) / 20
"""The fitted stretch of a 5 Hz rhythm at 100 Hz."""


def wave(frequency_hz):
    return np.sin(2 * np.pi * frequency_hz * TIMES)


def beat_hz(samples, band_hz=(2.0, 20.0)):
    beat = find_beat(samples[:, None], 100, band_hz)
    return beat and beat.frequency_hz


def test_amplitude_and_phase_are_exact_under_a_harmonic_and_a_trend():
    turns = 2 * np.pi * CYCLES
    samples = 3 * np.cos(turns + 0.7) + np.sin(2 * turns) + 9 + 2 * CYCLES
    amplitude, explained = fit_endpoints(samples[None], 100, 5)
    assert amplitude == pytest.approx([3 * np.exp(0.7j)], abs=1e-5)
    assert explained == pytest.approx([1])


def test_the_fit_is_weighted_least_squares_with_a_penalty_on_change():
    samples = np.random.default_rng(0).standard_normal(56)
    cosine, sine = np.cos(2 * np.pi * CYCLES), np.sin(2 * np.pi * CYCLES)
    rhythm = [cosine, sine, CYCLES * cosine, CYCLES * sine, cosine**2 - sine**2, cosine * sine]
    design = np.column_stack([*rhythm, np.ones(56), CYCLES])
    weights = (1 + CYCLES / 2.8875) ** 1.5
    root = np.sqrt(weights / weights.sum())
    penalised = np.vstack([design * root[:, None], np.sqrt(0.02) * np.eye(8)[2:4]])
    solution, *_ = np.linalg.lstsq(penalised, np.append(samples * root, [0, 0]))
    rhythm_power = weights @ (design[:, :6] @ solution[:6]) ** 2
    residual_power = weights @ (samples - design @ solution) ** 2

    amplitude, explained = fit_endpoints(samples[None], 100, 5)
    assert amplitude == pytest.approx([solution[0] - 1j * solution[1]], abs=1e-6)
    assert explained == pytest.approx([rhythm_power / (rhythm_power + residual_power)], abs=1e-6)


@pytest.mark.parametrize(("rate_hz", "coefficients"), [(45.0, 6), (46.0, 8)])
def test_a_harmonic_near_half_the_rate_is_not_fitted(rate_hz, coefficients):
    assert len(endpoint_kernel(rate_hz, 10.0).to_coefficients) == coefficients


@pytest.mark.parametrize("sign", [1, -1])
def test_the_beat_has_a_frequency_and_an_axis_whose_largest_component_is_positive(sign):
    beat = find_beat(sign * np.outer(wave(6.125), [0.6, -0.8]) + 9.81, 100, (2.0, 20.0))
    assert beat.frequency_hz == 6.125
    assert beat.axis == pytest.approx([-0.6, 0.8])


def test_silence_and_noise_have_no_beat():
    assert beat_hz(np.zeros(200)) is None
    assert beat_hz(np.random.default_rng(0).standard_normal(200)) is None


@pytest.mark.parametrize(("ratio", "found"), [(15, None), (17, 10)])
def test_a_beat_has_sixteen_times_the_power_of_its_flanks(ratio, found):
    # An impulse in the middle has a flat transform of size 1. A cosine in step with it adds 50 times its amplitude.
    impulse = np.arange(200) == 100
    assert beat_hz(impulse + (np.sqrt(ratio) - 1) / 50 * np.cos(2 * np.pi * 10 * TIMES)) == found


def test_a_top_beside_a_stronger_movement_is_no_beat():
    assert beat_hz(wave(9) + 3 * wave(7), band_hz=(8.0, 20.0)) is None


@pytest.mark.parametrize(("other_hz", "amplitude", "found"), [(5, 0.25, 5), (5, 0.2, 10), (5.5, 0.25, 10)])
def test_a_harmonic_is_traced_to_a_fundamental_with_a_twentieth_of_its_power(other_hz, amplitude, found):
    assert beat_hz(wave(10) + amplitude * wave(other_hz)) == found


@pytest.mark.parametrize(("frequency_hz", "found"), [(4.25, None), (4.5, 4.5), (12, 12), (12.125, None)])
def test_a_beat_lies_within_the_band_and_clear_of_its_lower_edge(frequency_hz, found):
    assert beat_hz(wave(frequency_hz), band_hz=(4.0, 12.0)) == found
