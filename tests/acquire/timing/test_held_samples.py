import numpy as np
import pytest

from acquire.timing.held_samples import HeldSamples


def holding(stamps):
    held = HeldSamples()
    held.append(np.array(stamps, float), np.array(stamps, float)[:, None])
    return held


def test_samples_leave_oldest_first_and_a_shift_also_moves_later_stamps():
    held = holding([1, 2])
    held.shift(10)
    held.append(np.array([3.0]), np.array([[3.0]]))
    held.shift(100)
    assert held.pop(1).tolist() == [[1]]
    assert (len(held), held.stamps.tolist()) == (2, [112, 113])
    assert held.pop(2).tolist() == [[2], [3]]


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [([0, 1, 2, 3, 4], [0, 1, 2, 3]), ([5, 6, 4.9, 9], [5, 6]), ([5, 6, 5, 9, 10], [5, 6, 5, 9])],
    ids=["up to the span", "up to a reset", "past a step back of 1 s"],
)
def test_it_looks_ahead_as_far_as_the_span_or_a_reset(stamps, expected):
    assert holding(stamps).look_ahead(1, span_s=2, is_final=False).tolist() == expected


def test_too_few_stamps_do_only_at_the_end():
    assert holding([0, 1]).look_ahead(5, span_s=2, is_final=False) is None
    assert holding([0, 1]).look_ahead(5, span_s=2, is_final=True).tolist() == [0, 1]


def test_stamps_that_never_advance_are_waited_for_up_to_200_000():
    assert holding(np.zeros(199_999)).look_ahead(0, span_s=2, is_final=False) is None
    assert len(holding(np.zeros(200_001)).look_ahead(0, span_s=2, is_final=False)) == 200_000
