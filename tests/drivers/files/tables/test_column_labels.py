import numpy as np
import pytest

from acquire.channels.labels import describe
from drivers.files.tables.column_labels import labels_of, magnitudes_as_other
from drivers.files.tables.table import Table


@pytest.mark.parametrize(
    ("preamble", "expected"),
    [
        ([], ["", "", ""]),
        (["p,q,r", "t,<x>,y"], ["t", "x", "y"]),
        (["t,x,y", "[s],g,-"], ["t (s)", "x (g)", "y"]),
        (["t,x,y", ",mV,"], ["t", "x (mV)", "y"]),
        (["t,x,y", "counts,bar,"], ["t (counts)", "x (bar)", "y"]),
        (["t,x,y", "remark,,"], ["t", "x", "y"]),
        (["t,x,y", "gain,1,2"], ["t", "x", "y"]),
        (["time,1,2"], ["time", "1", "2"]),
    ],
)
def test_labels_come_from_the_last_row_of_names_and_the_units_below(preamble, expected):
    assert labels_of(Table("a", np.zeros((1, 3)), preamble)) == expected


def test_a_magnitude_is_set_aside_only_beside_three_axes():
    channels = [describe(label) for label in ("acc magnitude", "acc x", "acc y", "acc z")]
    assert [channel.kind for channel in magnitudes_as_other(channels)] == ["other", "acc", "acc", "acc"]
    assert [channel.kind for channel in magnitudes_as_other(channels[:3])] == ["acc", "acc", "acc"]
