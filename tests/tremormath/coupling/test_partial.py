import numpy as np
import pytest

from tremormath.coupling.partial import is_collinear, partial_spectra, residuals


def series(signals):
    real, imaginary = np.random.default_rng(0).standard_normal((2, signals, 30))
    return real + 1j * imaginary


def products(rows):
    return rows @ rows.conj().T


def test_with_one_signal_given_partial_spectra_are_eq15():
    matrix = products(series(3))
    expected = matrix[:2, :2] - np.outer(matrix[:2, 2], matrix[2, :2]) / matrix[2, 2]
    np.testing.assert_allclose(partial_spectra(matrix), expected)


def test_residuals_are_those_of_least_squares_whatever_the_given_signals_scale():
    rows = series(4)
    coefficients, *_ = np.linalg.lstsq(rows[2:].T, rows[:2].T)
    expected = rows[:2] - coefficients.T @ rows[2:]
    scaled = rows * [[1], [1], [1e-9], [1e6]]
    np.testing.assert_allclose(residuals(scaled), expected, atol=1e-9)
    np.testing.assert_allclose(partial_spectra(products(scaled)), products(expected), atol=1e-9)


def test_with_nothing_given_or_a_silent_signal_the_pair_stays_as_it_is():
    pair = series(2)
    assert np.array_equal(residuals(pair), pair)
    assert np.array_equal(partial_spectra(products(pair)), products(pair))
    assert np.array_equal(residuals(np.vstack([pair, np.zeros(30)])), pair)


@pytest.mark.parametrize(
    ("shortfalls", "collinear"), [([5e-6], True), ([2e-5], False), ([0, 0, 1], True), ([0, 0.1, 1], False)]
)
def test_signals_are_collinear_if_their_coherency_is_all_but_one_at_most_frequencies(shortfalls, collinear):
    matrices = np.array([[[100, 20 * (1 - short)], [20 * (1 - short), 4]] for short in shortfalls])
    assert is_collinear(matrices) is collinear
