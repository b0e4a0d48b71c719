import numpy as np
import pytest

from drivers.files.tables.column_roles import is_counter, is_time, time_unit_s


@pytest.mark.parametrize(
    "label", ["Time", "Zeit", "t", "ts [µs]", "Date", "X[s]", "millis", "ms", "EMG time (s)", "EMG 1 Time Series"]
)
def test_labels_of_time_columns(label):
    assert is_time(label)


@pytest.mark.parametrize("label", ["", "x", "EMG time", "acc_x (m/s^2)", "T3", "MS (ms)"])
def test_labels_of_other_columns(label):
    assert not is_time(label)


@pytest.mark.parametrize(
    ("label", "expected_s"),
    [("t (sec)", 1), ("millis", 1e-3), ("t [μs]", 1e-6), ("t_ns", 1e-9), ("min", 60), ("s time ms", 1e-3), ("t", None)],
)
def test_the_last_unit_in_a_label_counts(label, expected_s):
    assert time_unit_s(label) == expected_s


@pytest.mark.parametrize(
    ("label", "values", "expected"),
    [
        ("", np.arange(64) % 16, True),
        ("", np.arange(64) % 8, False),
        ("", [0, 1, np.nan, 2, 3], True),
        ("", [0, 1, 2], False),
        ("force", np.arange(64), False),
        ("Packet no 2", [0, 4, 9], True),
        ("sample", [0, 4.5, 9], False),
        ("sample weight", [0, 4, 9], False),
    ],
)
def test_a_counter_counts_or_is_named_as_one(label, values, expected):
    assert is_counter(label, np.array(values, float)) is expected
