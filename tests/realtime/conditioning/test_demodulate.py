import numpy as np
import pytest

from realtime.conditioning.demodulate import Demodulator, high_pass_for
from realtime.conditioning.samples import TimedSamples
from tests.realtime.inputs import noise
from tests.support import sine

TIMES = np.arange(2000) / 1000


def demodulate(emg, band_hz=None, harmonics_hz=(), cuts=()):
    """The output for EMG at 1000 Hz, beside a second channel that holds the same but is not EMG."""
    demodulator = Demodulator(1000, band_hz)
    parts = []
    for index in np.split(np.arange(len(emg)), cuts):
        samples = TimedSamples(index, TIMES[index], np.column_stack([emg[index], emg[index]]))
        parts.append(demodulator.push(samples, np.array([True, False]), harmonics_hz))
    return TimedSamples.joined(parts)


def gain_at(frequency_hz, **options):
    return np.sqrt(2 * np.mean(demodulate(sine(TIMES, frequency_hz), **options).data[:, 0] ** 2))


def test_emg_is_rectified_without_delay_and_other_channels_only_wait():
    emg = 3 * sine(TIMES, 213)
    output = demodulate(emg + 1000)
    assert output.position.tolist() == list(range(200, 1800))
    np.testing.assert_array_equal(output.times, TIMES[200:1800])
    np.testing.assert_allclose(output.data[:, 0], np.abs(emg[200:1800]), atol=0.01)
    np.testing.assert_array_equal(output.data[:, 1], emg[200:1800] + 1000)


@pytest.mark.parametrize(("frequency_hz", "gain"), [(5, 0), (40, 0), (68, 0), (80, 0.5), (92, 1), (433, 1)])
def test_the_high_pass_lies_at_80_hz(frequency_hz, gain):
    assert gain_at(frequency_hz) == pytest.approx(gain, abs=0.01)


@pytest.mark.parametrize(("rate_hz", "edge_hz"), [(200, 30), (500, 40), (1000, 80), (4096, 80)])
def test_the_high_pass_is_lower_at_low_rates(rate_hz, edge_hz):
    assert high_pass_for(rate_hz) == edge_hz


@pytest.mark.parametrize(("frequency_hz", "gain"), [(5, 0), (40, 1), (50, 0), (60, 0), (170, 1), (230, 0)])
def test_a_chosen_band_replaces_the_default_and_keeps_both_mains_notches(frequency_hz, gain):
    assert gain_at(frequency_hz, band_hz=(20, 200)) == pytest.approx(gain, abs=0.01)


def test_a_chosen_high_pass_goes_no_higher_than_a_quarter_of_the_rate():
    assert gain_at(270, band_hz=(400, 0)) == pytest.approx(1, abs=0.01)


def test_a_mains_harmonic_is_notched_only_when_named():
    assert gain_at(150) == pytest.approx(1, abs=0.01)
    assert gain_at(150, harmonics_hz=(150.0,)) < 1e-6


def test_a_nan_spoils_exactly_the_outputs_whose_filter_covers_it():
    emg = noise(0, 2000)
    emg[1000] = np.nan
    output = demodulate(emg)
    assert output.position[np.isnan(output.data[:, 0])].tolist() == list(range(800, 1201))


def test_the_output_does_not_depend_on_the_chunking():
    emg = noise(0, 2000)
    np.testing.assert_allclose(demodulate(emg, cuts=[1, 150, 400, 401, 1300]).data, demodulate(emg).data, atol=1e-12)
