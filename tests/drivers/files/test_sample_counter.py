import numpy as np
import pytest

from drivers.files.sample_counter import SampleCounter


def numbers(early, *batches):
    counter = SampleCounter(np.array(early, float))
    return [counter.number(np.array(batch, float)).tolist() for batch in batches]


@pytest.mark.parametrize("step", [1, 2])
def test_lost_samples_leave_a_gap_across_wraps_and_batches(step):
    early = step * (np.arange(40) % 16)
    assert numbers(early, [13 * step, 14 * step], [step, 2 * step]) == [[0, 1], [4, 5]]


def test_a_counter_not_seen_to_wrap_has_16_bits():
    assert numbers(range(20), [65534, 1]) == [[0, 3]]


def test_a_repeated_or_missing_count_advances_by_one():
    assert numbers(range(20), [5, 5, np.nan, 7]) == [[0, 1, 2, 3]]


@pytest.mark.parametrize("early", [[], [3] * 9, [0, 1, 2, 3, 7, 9], np.arange(9) / 2])
def test_an_unsteady_counter_is_ignored(early):
    assert numbers(early, [0, 5, 9]) == [[0, 1, 2]]
