import numpy as np

from tremormath.bedside.bands import analytic_band, bridged, low_passed

TIMES_S = np.arange(2000) / 100
MIDDLE = slice(300, -300)


def test_a_hole_is_bridged_by_a_straight_line_in_every_axis():
    samples = np.array([[0, 4], [np.nan, 9], [np.nan, np.nan], [3, 1]])
    assert bridged(samples).tolist() == [[0, 4], [1, 3], [2, 2], [3, 1]]


def test_a_low_pass_keeps_the_slow_wave_in_its_place():
    slow = np.sin(2 * np.pi * 0.3 * TIMES_S)
    passed = low_passed((slow + np.sin(2 * np.pi * 5 * TIMES_S))[:, None], 100, 1.2)
    np.testing.assert_allclose(passed[MIDDLE, 0], slow[MIDDLE], atol=0.01)


def test_the_modulus_of_a_band_is_the_amplitude_of_its_tone():
    samples = 9.8 + 3 * np.sin(2 * np.pi * 5 * TIMES_S) + np.sin(2 * np.pi * 12 * TIMES_S)
    np.testing.assert_allclose(np.abs(analytic_band(samples[:, None], 100, 5, 2))[MIDDLE], 3, atol=0.02)
