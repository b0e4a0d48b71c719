import pytest

from drivers.arrays import from_arrays
from drivers.files.joining import join
from tests.drivers.files.reading import tracks_of


def two_seconds_from(clock_start_s):
    recording = from_arrays({"acc": [0.0] * 4}, 2)
    recording.clock_start_s = clock_start_s
    return recording


def starts_s(recording):
    return [track.times[0] for track in tracks_of(recording)]


def test_one_part_stays_as_it_is():
    part = two_seconds_from(None)
    assert join([part]) is part


def test_parts_whose_clocks_overlap_are_aligned_by_them():
    joined = join([two_seconds_from(101.5), two_seconds_from(100.0)])
    assert starts_s(joined) == [1.5, 0]
    assert joined.warnings == []


@pytest.mark.parametrize("other_start_s", [None, 102.0, 500.0])
def test_other_parts_are_aligned_by_their_first_samples_with_a_warning(other_start_s):
    joined = join([two_seconds_from(100.0), two_seconds_from(other_start_s)])
    assert starts_s(joined) == [0, 0]
    assert "share no clock" in joined.warnings[0]
