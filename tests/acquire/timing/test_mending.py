import numpy as np
import pytest

from acquire.timing.mending import order_by_stamps, without_strays
from acquire.timing.sample_clock import SampleClock

STAMPS = 200 + np.arange(600) / 100


def changed(where, value):
    stamps = STAMPS.copy()
    stamps[where] = value
    return stamps


def released(stamps, cuts=(), uneven=False):
    """The clock's blocks for samples that are their own true times."""
    clock = SampleClock(100, uneven=uneven)
    values = np.where(np.abs(stamps - 203) < 4, stamps, STAMPS[: len(stamps)])[:, None]
    blocks = [
        block for part in np.split(np.arange(len(stamps)), cuts) for block in clock.push(stamps[part], values[part])
    ]
    return blocks + clock.flush()


@pytest.mark.parametrize("where", [300, slice(300, 330), [100, 102, 500]])
@pytest.mark.parametrize("value", [0, 1e9])
def test_stamps_that_leap_away_and_come_back_are_put_between_their_neighbours(where, value):
    assert without_strays(changed(where, value)) == pytest.approx(STAMPS)


@pytest.mark.parametrize("shift_s", [-100, 100])
def test_a_reset_and_a_pause_are_no_strays(shift_s):
    assert without_strays(STAMPS + shift_s * (STAMPS > 203)) is None


def test_a_zero_at_either_end_is_stray_only_at_the_ends_of_a_recording():
    stamps = changed([0, -1], 0)
    assert without_strays(stamps) is None
    assert without_strays(stamps, is_first=True, is_last=True) == pytest.approx(STAMPS)


def test_swapped_samples_are_sorted_but_jittery_stamps_are_not():
    swapped = np.r_[0:10, 20:30, 10:20, 30:600]
    assert STAMPS[swapped][order_by_stamps(STAMPS[swapped], 0.01)] == pytest.approx(STAMPS)
    assert order_by_stamps(STAMPS + np.random.default_rng(0).normal(0, 0.01, 600), 0.01) is None


@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize("cuts", [(), range(7, 600, 7)])
@pytest.mark.parametrize("stamps", [STAMPS[np.r_[0:300, 315:330, 300:315, 330:600]], changed(slice(300, 303), 0)])
def test_the_clock_mends_both_however_they_are_chunked(stamps, cuts, uneven):
    blocks = released(stamps, cuts, uneven)
    assert np.concatenate([block.times for block in blocks]) == pytest.approx(STAMPS)
    assert np.concatenate([block.data[:, 0] for block in blocks]) == pytest.approx(STAMPS)
    assert (sum(block.lost for block in blocks), sum(block.mended for block in blocks)) == (0, 1)


def test_each_single_frame_that_a_counter_skips_is_lost_although_its_stamps_are_being_slewed():
    ticks = np.delete(np.arange(6000), [2500, 3100, 3101, 4800])
    stamps = ticks / 1000 + 0.0004 * np.sin(2 * np.pi * ticks / 1000)
    clock = SampleClock(1000)
    blocks = clock.push(stamps, np.zeros((len(ticks), 1))) + clock.flush()
    assert sum(block.lost for block in blocks) == 4


def test_several_zeros_at_either_end_are_stray():
    true_stamps = 1000 + np.arange(200) / 100
    stamps = true_stamps.copy()
    stamps[:3] = stamps[-2:] = 0
    assert without_strays(stamps, is_first=True, is_last=True) == pytest.approx(true_stamps)
