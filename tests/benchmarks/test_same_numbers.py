"""What the comparison of two trees' outputs tolerates, and what it reports."""

import math

import pytest

from benchmarks.same_numbers.compare import compare


def test_equal_outputs_are_identical():
    outputs = {"a": [1, 0.1, math.nan, math.inf, None, "text"]}
    comparison = compare(outputs, outputs)
    assert comparison.identical
    assert not comparison.differences


@pytest.mark.parametrize(("old", "new", "relative"), [(2.0, 2.0 + 2e-10, 1e-10), (0.0, -0.0, 0.0)])
def test_rounding_is_tolerated_but_is_not_identical(old, new, relative):
    comparison = compare([old], [new])
    assert not comparison.differences
    assert not comparison.identical
    assert comparison.largest_relative == pytest.approx(relative, rel=1e-3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (1.0, 1.0 + 1e-8),
        (0.0, 1e-300),
        (1.0, math.nan),
        (1.0, 1),
        (True, 1),
        (10**12, 10**12 + 1),
        ("No tremor.", "No tremor"),
        ([1], [1, 2]),
        ({"a": 1}, {}),
        ({}, {"a": None}),
        ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
    ],
)
def test_anything_else_is_reported_with_its_place(old, new):
    (difference,) = compare({"hops": [old]}, {"hops": [new]}).differences
    assert difference.startswith("/hops/0")
