import numpy as np
import pytest

from tremormath.rhythm.beats import SEARCH_S, BeatSpectrum

TIMES = np.arange(round(SEARCH_S * 100)) / 100


def wave(frequency_hz):
    return np.sin(2 * np.pi * frequency_hz * TIMES)


def beat_hz(samples, band_hz=(2.0, 20.0)):
    beat = BeatSpectrum(samples[:, None], 100, band_hz).strongest()
    return beat and beat.frequency_hz


@pytest.mark.parametrize("sign", [1, -1])
def test_the_beat_has_a_frequency_an_amplitude_and_an_axis_whose_largest_component_is_positive(sign):
    beat = BeatSpectrum(3 * sign * np.outer(wave(6.125), [0.6, -0.8]) + 9.81, 100, (2.0, 20.0)).strongest()
    assert (beat.frequency_hz, beat.amplitude) == (6.125, pytest.approx(3, rel=0.01))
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


def test_a_weaker_top_can_be_asked_for():
    assert BeatSpectrum((wave(12) + 0.1 * wave(5))[:, None], 100, (2.0, 20.0)).near(5.5, 1).frequency_hz == 5


@pytest.mark.parametrize(("frequency_hz", "found"), [(4.25, None), (4.5, 4.5), (12, 12), (12.125, None)])
def test_a_beat_lies_within_the_band_and_clear_of_its_lower_edge(frequency_hz, found):
    assert beat_hz(wave(frequency_hz), band_hz=(4.0, 12.0)) == found
