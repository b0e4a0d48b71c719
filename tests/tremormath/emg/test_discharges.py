import numpy as np
import pytest

from tremormath.emg.discharges import detect_discharges, local_peaks, pulse_to_noise_db


def output_with(heights):
    """A peak of each height, 20 samples apart."""
    output = np.zeros(20 * len(heights))
    output[::20] = heights
    return output


def test_a_peak_is_positive_and_the_highest_within_8_ms():
    output = np.zeros(60)
    output[[10, 18, 40, 49]] = [2, 1, 2, 1]
    assert np.flatnonzero(local_peaks(output, 1000)).tolist() == [10, 40, 49]


def test_peaks_are_split_midway_between_the_mean_squares_of_two_classes():
    found = detect_discharges(output_with([1, 6, 1, 8, 1, 1, 8, 1, 1, 6]), 1000, fewest=2)
    assert found.discharges.tolist() == [20, 60, 120, 180]
    assert found.threshold == pytest.approx(np.sqrt((1 + 50) / 2))
    assert found.silhouette == pytest.approx(1 - 2 * 14**2 / (35**2 + 63**2))


def test_one_artefact_makes_no_class_of_its_own():
    found = detect_discharges(output_with([1, 5, 1, 1000, 1, 5, 1, 1]), 1000, fewest=2)
    assert found.discharges.tolist() == [20, 60, 100]


@pytest.mark.parametrize("heights", [[1, 5, 1, 5], [3] * 10], ids=["too few", "all alike"])
def test_peaks_that_do_not_split_are_no_discharges(heights):
    found = detect_discharges(output_with(heights), 1000, fewest=2)
    assert (len(found.discharges), found.threshold, found.silhouette) == (0, np.inf, 0)


def test_the_pulse_to_noise_ratio_leaves_out_negative_samples_and_three_beside_a_discharge():
    output = np.array([-7, 2, 5, 5, 5, 10, 5, 5, 5, 0, -7])
    assert pulse_to_noise_db(output, np.array([5])) == pytest.approx(10 * np.log10(10**4 / (2**4 / 2)))
