import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from tremormath.coupling.coherence import coherency, critical_coherency
from tremormath.spectra.welch import Welch, independent_bins

WELCH = Welch(120.0, 240, 30, 45.0)


def test_default_window_has_59_degrees_of_freedom_and_a_line_at_0_315():
    dof = WELCH.dof(np.ones(113))
    assert dof == pytest.approx(59, abs=0.5)
    assert critical_coherency(dof, 0.05) == pytest.approx(0.315, abs=0.002)


def test_mean_products_of_transforms_are_the_conjugate_of_scipys_cross_spectrum():
    samples = np.random.default_rng(0).standard_normal((1200, 2)) + 3
    a, b = WELCH.transform(samples).transpose(2, 0, 1)
    frequencies_hz, expected = signal.csd(*samples.T, fs=120, nperseg=240, noverlap=210)
    np.testing.assert_allclose(np.mean(a * b.conj(), axis=0), expected[:91].conj(), atol=1e-12)
    np.testing.assert_allclose(WELCH.frequencies_hz, frequencies_hz[:91])
    assert (WELCH.bin_hz, WELCH.span) == (0.5, 8)


def test_bins_stop_below_half_the_rate():
    assert Welch(120.0, 240, 30, 100.0).frequencies_hz[-1] == 59.5


def test_a_bin_at_the_top_frequency_survives_rounding():
    assert len(Welch(10.0, 100, 50, 0.3).frequencies_hz) == 4


@pytest.mark.parametrize(
    ("weights", "dof"),
    [([1], 2), ([1, 0, 1], 4), ([1, 1], 8 / (2 + 2 / 36)), ([2, 1], 18 / (5 + 4 / 36)), ([0, 0], 0)],
)
def test_dof_of_half_overlapping_segments_whose_overlap_is_a_sixth(weights, dof):
    assert Welch(120.0, 240, 120, 45.0).dof(np.array(weights)) == pytest.approx(dof)


@pytest.mark.parametrize("frequency_hz", [2.2, 5.25, 13.1, 44.0])
def test_transform_between_bins_equals_the_direct_sum(frequency_hz):
    samples = np.random.default_rng(1).standard_normal(3600)
    (bins,), (weights,) = WELCH.between_bins(np.array([frequency_hz]))
    between = WELCH.transform(samples[:, None])[:, bins, 0] @ weights
    wave = WELCH.taper * np.exp(-2j * np.pi * frequency_hz * np.arange(240) / 120)
    direct = sliding_window_view(samples, 240)[::30] @ wave / np.sqrt(120 * 90 / 2)
    assert abs(coherency(between, direct)) > 0.9995
    assert np.linalg.norm(between) == pytest.approx(np.linalg.norm(direct), rel=0.005)


def test_interpolation_takes_four_bins_to_either_side_where_there_are_so_many():
    bins, _ = WELCH.between_bins(np.array([0.3, 5.25, 45.0]))
    assert bins[:, [0, -1]].tolist() == [[0, 7], [7, 14], [83, 90]]


def test_the_matrix_between_bins_picks_whole_bins_out():
    bins, matrix = WELCH.matrix_between_bins((10.0, 13.0))
    assert bins == slice(7, 18)
    np.testing.assert_allclose(matrix @ np.arange(7, 18), [10, -13], atol=1e-4)


@pytest.mark.parametrize(("count", "worth"), [(1, 1), (2, 18 / 13), (3, 54 / 29)])
def test_neighbouring_bins_are_worth_fewer_independent_ones(count, worth):
    assert independent_bins(count) == pytest.approx(worth)
