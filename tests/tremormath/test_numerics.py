import numpy as np

from tremormath.numerics import squared_modulus, unit_length


def test_the_squared_modulus_adds_the_squares_of_both_parts():
    assert squared_modulus(np.array([3 - 4j, 2j])).tolist() == [25, 4]


def test_rows_get_length_one_and_zeros_stay_zeros():
    assert unit_length(np.array([[3.0, -4.0], [0.0, 0.0]]), 1e-12).tolist() == [[0.6, -0.8], [0, 0]]
