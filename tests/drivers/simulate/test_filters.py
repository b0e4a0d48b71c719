import numpy as np
import pytest
from scipy import signal

from drivers.simulate.filters import Oscillator, band_pass, delay, integrator, keeping_variance, low_pass, resonator


def response(sections, frequency_hz):
    _, values = signal.sosfreqz(sections, [frequency_hz], fs=2000)
    return values[0]


def test_a_filter_continues_from_block_to_block():
    noise = np.random.default_rng(0).standard_normal((100, 2))
    running = low_pass(4, 30.0, 250.0)
    in_blocks = np.vstack([running(noise[:37]), running(noise[37:])])
    np.testing.assert_allclose(in_blocks, signal.lfilter(*signal.butter(4, 30, fs=250), noise, axis=0), atol=1e-12)


def test_a_filter_that_keeps_the_variance_has_an_impulse_response_of_energy_one():
    impulse_response = keeping_variance(band_pass(2, (40.0, 450.0)))(signal.unit_impulse(2000))
    assert np.sum(impulse_response**2) == pytest.approx(1)


def test_a_delay_only_delays():
    assert list(delay(2)(np.array([1.0, 2, 3, 4]))) == [0, 0, 1, 2]


def test_the_integral_of_a_sine_is_smaller_by_its_angular_frequency_and_a_quarter_turn_late():
    assert response(integrator().sections, 5) == pytest.approx(-1j / 31.416, rel=2e-3)


def test_a_resonator_passes_a_slow_force_to_the_spring_and_a_fast_one_to_the_mass():
    assert response(resonator(8, 0.1, position=True), 0) == pytest.approx(1)
    assert response(resonator(8, 0.1), 900) == pytest.approx(1, abs=0.01)


def test_a_resonator_rings_at_its_frequency_and_dies_away_in_its_relaxation_time():
    _, poles, _ = signal.sos2zpk(resonator(8, 0.1))
    assert 2000 * np.log(poles[poles.imag > 0]) == pytest.approx([-10 + 50.265j], rel=1e-3)


def test_an_oscillator_left_alone_is_a_damped_cosine():
    oscillator = Oscillator(np.array([1.0, 0.0]))
    values = np.concatenate([oscillator(np.zeros((500, 2)), 5.0, 0.25) for _ in range(2)])
    times = np.arange(1000) / 2000
    np.testing.assert_allclose(values, np.exp(-times / 0.25) * np.cos(2 * np.pi * 5 * times), atol=1e-9)


def test_an_oscillator_has_a_variance_of_one():
    impulses = [np.outer(signal.unit_impulse(4000), part) for part in ([1, 0], [0, 1])]
    energies = [np.sum(Oscillator(np.zeros(2))(impulse, 5.0, 0.1) ** 2) for impulse in impulses]
    assert sum(energies) == pytest.approx(1)
