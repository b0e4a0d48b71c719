"""The equations of Timmer 1998, each against SciPy or a number in the paper."""

import numpy as np
import pytest
from scipy import signal

from tremormath.models.oscillator import ar2_coefficients, ar2_peak_hz, ar2_phase, stiffness

A1, A2 = ar2_coefficients(10, 0.1, 300)
HZ, RESPONSE = signal.freqz([1], [1, -A1, -A2], np.linspace(3, 20, 17001), fs=300)


def test_eq2_and_eq3_give_the_papers_coefficients():
    assert ar2_coefficients(10, 0.1, 300) == pytest.approx((1.8922, -0.9355), abs=5e-5)


def test_eq14_is_the_peak_of_the_spectrum():
    assert [ar2_peak_hz(10, 0.1, 300), HZ[np.argmax(abs(RESPONSE))]] == pytest.approx([9.874, 9.874], abs=1e-3)


def test_eq22_is_the_lag_of_the_filter_and_eq23_its_continuous_twin():
    lag_rad = -np.angle(RESPONSE)
    one_sample_rad = 2 * np.pi * HZ / 300
    np.testing.assert_allclose(ar2_phase(HZ, A1, A2, 300), lag_rad, atol=1e-9)
    np.testing.assert_allclose(np.angle(stiffness(HZ, 10, 0.1)), lag_rad + one_sample_rad, atol=0.003)
