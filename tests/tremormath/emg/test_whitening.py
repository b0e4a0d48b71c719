import numpy as np
import pytest
from scipy import signal

from tremormath.emg.whitening import band_pass, good_channels, whiten

NOISE = np.random.default_rng(0).standard_normal((9000, 9))


@pytest.mark.parametrize(("rate_hz", "upper_hz"), [(1000, 450), (2048, 500)])
def test_the_band_pass_is_3_db_down_at_its_edges_and_of_second_order(rate_hz, upper_hz):
    _, response = signal.sosfreqz(band_pass(rate_hz), np.array([2.0, 20, upper_hz]), fs=rate_hz)
    assert abs(response) == pytest.approx([0.01, 0.5**0.5, 0.5**0.5], abs=1e-3)


def test_dead_loud_and_copied_channels_are_left_out():
    emg = NOISE * [1, 0, 0.09, 0.11, 3.8, 4.2, 1, 1, 1]
    emg[:, 7] = -emg[:, 0]
    emg[:, 8] = emg[:, 6] + 0.01 * emg[:, 8]
    assert good_channels(emg).tolist() == [0, 3, 4, 6, 8]


def test_silence_has_no_good_channel():
    assert len(good_channels(np.zeros((100, 4)))) == 0


def test_whitened_components_are_uncorrelated_mixtures_of_the_extended_channels():
    emg = (NOISE[:, :2] * [1, 10]).astype(np.float32)  # longer than one block
    data, matrix = whiten(emg, taps=2)
    extended = np.column_stack([emg[:-1, 0], emg[1:, 0], emg[:-1, 1], emg[1:, 1]])
    np.testing.assert_allclose(data, extended @ matrix, atol=1e-5)
    # Of four components, the one below the mean of the weaker two is dropped.
    np.testing.assert_allclose(data.T @ data / 9000, np.eye(3), atol=1e-4)
