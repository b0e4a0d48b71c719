import numpy as np

from drivers.files.rows import FirstRows, Spool, blocks

MATRIX = np.arange(30).reshape(10, 3)


def test_a_spool_slices_like_the_array_even_between_appends():
    spool = Spool(3)
    spool.append(MATRIX[:4])
    np.testing.assert_array_equal(spool[1:2], MATRIX[1:2])
    spool.append(MATRIX[4:])
    assert spool.shape == (10, 3)
    np.testing.assert_array_equal(spool[2:99], MATRIX[2:])


def test_first_rows_hides_the_rest():
    view = FirstRows(MATRIX, 4)
    assert view.shape == (4, 3)
    np.testing.assert_array_equal(view[2:99], MATRIX[2:4])


def test_blocks_cover_the_rows_once_as_floats():
    found = list(blocks(np.zeros((700, 1024), np.int8), first_row=100))
    assert [(start, len(block)) for start, block in found] == [(100, 256), (356, 256), (612, 88)]
    assert all(block.dtype == np.float64 for _, block in found)
