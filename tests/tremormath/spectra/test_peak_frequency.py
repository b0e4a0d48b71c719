import numpy as np
import pytest

from tremormath.spectra.peak_frequency import PeakFinder, bootstrap_error, half_power_bins, top_near, vertex

BINS = np.arange(80)


def bell(at, centre, sigma):
    return np.exp(-0.5 * ((at - centre) / sigma) ** 2)


def test_the_vertex_of_a_gaussian_is_exact():
    assert vertex(bell(BINS, np.array([[10.3], [41.6]]), 3)) == pytest.approx([10.3, 41.6])


@pytest.mark.parametrize(("spectrum", "position"), [([9, 4, 2, 1], 0.5), ([1, 2, 4, 9], 2.5), ([0, 0, 0], 1)])
def test_the_vertex_stays_within_half_a_bin_of_an_inner_bin(spectrum, position):
    assert vertex(np.array(spectrum, float)) == position


@pytest.mark.parametrize(("index", "top"), [(1, None), (2, 4), (5, 4), (6, 8), (10, 8), (11, None)])
def test_the_highest_local_maximum_within_two_bins_is_found(index, top):
    assert top_near(np.array([0, 9, 1, 1, 3, 3, 1, 2, 5, 1, 1, 1, 7]), index) == top


def test_half_power_bins_are_strictly_above_half_and_stop_short_of_the_ends():
    assert half_power_bins(np.array([7, 1, 4, 5, 8, 6, 4.1, 3, 7]), 4) == (3, 6)
    assert half_power_bins(np.ones(6), 2) == (1, 4)


def test_a_narrow_peak_is_sought_beside_its_top_and_is_not_smoothed():
    finder = PeakFinder.around(bell(BINS, 20, 0.5), 20)
    assert finder.positions.tolist() == [19, 19.5, 20, 20.5, 21]
    np.testing.assert_allclose(finder.kernel, np.eye(5))
    assert finder(bell(finder.positions, 20.2, 0.5)) == pytest.approx(20.2)


def test_a_broad_peak_is_smoothed_in_proportion_to_its_width():
    finder = PeakFinder.around(bell(BINS, 40, 5.5), 40)  # 13 bins are above half its height
    assert (finder.first, finder.positions[0], finder.positions[-1]) == (34, 30, 50)
    weights = bell(finder.positions, 40, 0.12 * np.sqrt(13**2 - 9))
    np.testing.assert_allclose(finder.kernel[:, 12], weights / weights.sum())
    assert finder(bell(finder.positions, 41.3, 5.5)) == pytest.approx(41.3, abs=0.01)


def test_the_search_stays_within_a_third_of_the_frequency():
    finder = PeakFinder.around(np.ones(80), 12)
    assert finder.first == 8
    assert finder.kernel.shape[1] == 17  # to bin 16, in half bins


def test_the_error_is_that_of_the_mean_of_the_segments_peaks():
    finder = PeakFinder.around(bell(BINS, 20, 1), 20)
    centres = np.random.default_rng(0).normal(20, 0.1, (900, 1))
    error = bootstrap_error(finder, bell(finder.positions, centres, 1), np.ones(900), span=1, capacity=900)
    assert error == pytest.approx(1.97 * 1.05 * 0.1 / 30, rel=0.12)
