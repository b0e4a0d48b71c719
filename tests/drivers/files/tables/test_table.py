import numpy as np
import pytest

from drivers.files.tables.table import Table


@pytest.mark.parametrize(
    ("preamble", "delimiter", "expected"),
    [
        (["title", "a,b", "a,b,c", "a,b,c,d,e", ",,,"], ",", [["a", "b", "c", ""]]),
        (["# a,b,c,d,,", "s,g,g,g"], ",", [["a", "b", "c", "d"], ["s", "g", "g", "g"]]),
        (["t  acc x  acc y\tacc z"], " ", [["t", "acc x", "acc y", "acc z"]]),
        (["t (s) x [g] y z"], " ", [["t (s)", "x [g]", "y", "z"]]),
    ],
)
def test_header_rows_span_over_half_the_columns(preamble, delimiter, expected):
    assert Table("a", np.zeros((1, 4)), preamble, delimiter).header_rows() == expected
