import numpy as np
import pytest

from tremormath.rhythm.clinical import half_width_power, stability_index

TIMES = np.arange(3600) / 120
TONE = np.sin(2 * np.pi * 5.3 * TIMES)


@pytest.mark.parametrize("peak_hz", [1.3, 1.7])
def test_half_width_power_is_the_area_between_the_interpolated_crossings(peak_hz):
    # Half the height is crossed at the bins 1.5 and 3 2/3.
    spectrum = np.array([0.0, 2, 6, 8, 2, 0])
    assert half_width_power(spectrum, 0.5, peak_hz) == pytest.approx(0.5 * (6 + 8 + 2 / 6))


def test_a_tone_is_stable_beside_an_offset_and_a_rhythm_4_hz_away():
    samples = TONE + 50 + 0.3 * np.sin(2 * np.pi * 9.3 * TIMES)
    assert stability_index(samples, 120, 5.3) < 0.01


def test_the_index_is_the_interquartile_range_of_the_change_from_cycle_to_cycle():
    # The frequency swings by ±0.5 Hz every 3.1 s. The quartiles of a sine lie at ±1/√2 of its amplitude.
    frequency_hz = 6 + 0.5 * np.sin(2 * np.pi * TIMES / 3.1)
    samples = np.sin(2 * np.pi * np.cumsum(frequency_hz) / 120)
    largest_change_hz = 0.5 * 2 * np.pi / 3.1 / 6
    assert stability_index(samples, 120, 6) == pytest.approx(np.sqrt(2) * largest_change_hz, rel=0.05)


def test_cycles_that_touch_a_gap_are_left_out():
    assert stability_index(np.where(np.arange(3600) % 40 == 0, np.nan, TONE), 120, 5.3) is None
    assert stability_index(np.where(abs(TIMES - 15) < 1, np.nan, TONE), 120, 5.3) < 0.01


@pytest.mark.parametrize(("crossings", "known"), [(11, False), (12, True)])
def test_the_index_needs_ten_changes(crossings, known):
    samples = -np.cos(2 * np.pi * np.arange(24 * crossings) / 24)
    assert (stability_index(samples, 120, 5) is not None) == known
