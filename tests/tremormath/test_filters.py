import numpy as np
import pytest
from scipy import interpolate, signal

from tremormath.filters import emg_filter, hermite, interpolation_kernels


def gain(taps, at_hz, rate_hz):
    _, response = signal.freqz(taps, worN=np.array(at_hz, float), fs=rate_hz)
    return np.abs(response)


@pytest.mark.parametrize("rate_hz", [250.0, 1000.0, 2048.0])
def test_emg_filter_is_symmetric_and_removes_offset_movement_and_mains(rate_hz):
    taps = emg_filter(rate_hz, 30.0, 0.0, (50.0, 60.0, 100.0))
    np.testing.assert_allclose(taps, taps[::-1], atol=1e-12)
    assert gain(taps, [0, 5, 49.9, 60.1, 100], rate_hz).max() < 2e-3
    assert gain(taps, [80], rate_hz) == pytest.approx(1, abs=0.01)


def test_emg_filter_lasts_400_ms_and_has_edges_20_hz_wide():
    taps = emg_filter(1000.0, 80.0, 300.0, ())
    assert len(taps) == 401
    assert gain(taps, [70, 80, 90, 290, 300, 310], 1000) == pytest.approx([0, 0.5, 1, 1, 0.5, 0], abs=1e-3)
    assert gain(taps, [75], 1000) == pytest.approx(0.08, abs=0.03)


def test_a_low_high_pass_gets_a_steeper_edge():
    assert gain(emg_filter(1000.0, 12.0, 0.0, ()), [6, 18], 1000) == pytest.approx([0, 1], abs=2e-3)


def test_a_low_pass_at_half_the_rate_is_none():
    assert np.array_equal(emg_filter(1000.0, 80.0, 500.0, ()), emg_filter(1000.0, 80.0, 0.0, ()))


@pytest.mark.parametrize(("notch_hz", "expected"), [(119.0, 0), (120.0, 1)])
def test_a_notch_within_5_hz_of_half_the_rate_is_left_out(notch_hz, expected):
    assert gain(emg_filter(250.0, 30.0, 0.0, (notch_hz,)), [notch_hz], 250) == pytest.approx(expected, abs=1e-3)


def test_the_kernel_at_a_sample_is_scipys_kaiser_design_for_70_db():
    kernels = interpolation_kernels(1000.0, 45.0, 60.0)
    length, beta = signal.kaiserord(70, 15 / 500)
    assert (length, kernels.shape) == (290, (64, 290))
    np.testing.assert_allclose(
        kernels[0], signal.firwin(291, 52.5, window=("kaiser", beta), fs=1000)[1:], rtol=1e-4, atol=1e-9
    )


def test_kernels_read_a_sine_between_its_samples():
    kernels = interpolation_kernels(100.0, 30.0, 50.0)
    phases, taps = kernels.shape
    around = np.arange(1 - taps // 2, taps // 2 + 1)
    np.testing.assert_allclose(kernels @ np.sin(around), np.sin(np.arange(phases) / phases), atol=5e-4)


@pytest.mark.parametrize(("rate_hz", "phases"), [(20.0, 1024), (100.0, 512), (48000.0, 8)])
def test_kernels_are_20_microseconds_apart_within_limits(rate_hz, phases):
    assert len(interpolation_kernels(rate_hz, 0.2 * rate_hz, 0.4 * rate_hz)) == phases


def test_hermite_equals_scipys_spline_with_slopes_between_neighbours():
    rng = np.random.default_rng(0)
    position = np.cumsum(rng.uniform(0.5, 1.5, 9))
    values = rng.standard_normal((9, 2))
    slopes = (values[2:] - values[:-2]) / (position[2:] - position[:-2])[:, None]
    at = np.linspace(position[1], position[-2], 40)
    expected = interpolate.CubicHermiteSpline(position[1:-1], values[1:-1], slopes)(at)
    np.testing.assert_allclose(hermite(at, position, values), expected, atol=1e-12)
