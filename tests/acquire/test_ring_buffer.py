import numpy as np
from numpy import nan
from numpy.testing import assert_array_equal

from acquire.ring_buffer import RingBuffer


def column(*values):
    return np.array(values, float)[:, None]


def test_ring_keeps_the_newest_rows_and_reads_nan_elsewhere():
    ring = RingBuffer(4, 1)
    ring.append(column(0, 1, 2, 3, 4, 5))
    ring.write(7, column(7))
    assert_array_equal(ring.read(2, 9), column(nan, nan, 4, 5, nan, 7, nan))


def test_older_rows_can_be_rewritten_only_while_they_are_held():
    ring = RingBuffer(4, 1)
    ring.append(column(0, 1, 2, 3, 4, 5))
    ring.write(1, column(11, 12, 13))
    ring.write(0, column(20))
    assert ring.stop == 6
    assert_array_equal(ring.read(1, 6), column(nan, 12, 13, 4, 5))


def test_a_leap_beyond_the_capacity_leaves_no_old_row():
    ring = RingBuffer(3, 1)
    ring.append(column(0, 1, 2))
    ring.write(100, column(9))
    assert_array_equal(ring.read(98, 101), column(nan, nan, 9))


def test_chosen_columns_are_read_in_their_order_as_a_copy():
    ring = RingBuffer(2, 3, np.float32)
    ring.append(np.array([[1, 2, 3], [4, 5, 6]]))
    ring.read(0, 2)[:] = 0
    rows = ring.read(0, 2, columns=[2, 0])
    assert (rows.tolist(), rows.dtype) == ([[3, 1], [6, 4]], np.float32)
