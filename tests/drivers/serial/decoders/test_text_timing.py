import numpy as np
import pytest

from drivers.serial.decoders.text_timing import ColumnClock, find_column_roles

WAVE = [3, 1, 4, 1, 5]
MILLIS = [0, 10, 20, 30, 40]
COUNT = [7, 8, 9, 10, 11]


@pytest.mark.parametrize(
    ("names", "columns", "time_column", "sample_columns"),
    [
        (["sample", "acc", "millis"], [COUNT, WAVE, MILLIS], 2, [1]),
        (["acc", "sample"], [WAVE, COUNT], 1, [0]),
        (["millis", "sample"], [MILLIS, COUNT], 0, [1]),
        (["millis", "acc"], [WAVE, MILLIS], None, [0, 1]),
        (["millis", "acc"], [[5] * 5, WAVE], None, [0, 1]),
        (["acc", "emg"], [MILLIS, WAVE], None, [0, 1]),
        (["millis"], [MILLIS], None, [0]),
    ],
)
def test_a_named_column_is_the_time_if_it_rises(names, columns, time_column, sample_columns):
    assert find_column_roles(names, np.array(columns, float).T) == (time_column, sample_columns)


@pytest.mark.parametrize(
    ("first_column", "time_column"),
    [
        ([0, 20, 46, 66, 86], 0),
        ([0, 20, 47, 67, 87], None),
        ([0, 2, 5, 7, 10], 0),
        ([0, 1, 3, 4, 6], None),
        ([0, 0.01, 0.02, 0.03, 0.04], 0),
        ([0, 0.01, 0.021, 0.031, 0.041], None),
        ([0, 10, 20, 30, np.inf], None),
    ],
)
def test_an_unnamed_first_column_is_the_time_if_it_rises_evenly(first_column, time_column):
    assert find_column_roles(["", ""], np.column_stack([first_column, WAVE])).time_column == time_column


def followed(start, later_times):
    """(time, advance, restarted) of the lines believed, after three lines 10 apart that end at `start`."""
    first_rows = np.array([[start - 20], [start - 10], [start]], float)
    clock = ColumnClock(0, first_rows)
    assert [clock.push(row)[0].advance for row in first_rows.tolist()] == [10, 10, 10]
    lines = [line for time in later_times for line in clock.push([time])]
    return [(line.values[0], line.advance, line.restarted) for line in lines]


def test_up_to_three_and_a_half_steps_are_believed_at_once():
    assert followed(1000, [1000, 1035]) == [(1000, 0, False), (1035, 35, False)]
    assert followed(1000, [1036]) == []


def test_a_damaged_time_is_dropped_and_a_jump_that_the_next_line_follows_is_kept():
    assert followed(1000, [7010, 1020]) == [(1020, 20, False)]
    assert followed(1000, [995, 1020]) == [(1020, 20, False)]
    assert followed(1000, [7010, 7020]) == [(7010, 6010, False), (7020, 10, False)]


@pytest.mark.parametrize("period", [256, 65536, 4294967296])
def test_a_wrap_is_an_ordinary_step(period):
    assert followed(period - 6, [4, 14]) == [(4, 10, False), (14, 10, False)]


@pytest.mark.parametrize(("start", "time"), [(100, 0), (64000, 0), (1000, 101_000)])
def test_any_other_jump_back_and_a_huge_one_ahead_are_restarts(start, time):
    assert followed(start, [time, time + 10]) == [(time, 10, True), (time + 10, 10, False)]
