import numpy as np
import pytest

from drivers.files.xdf.clock_offsets import OffsetModel


def model_of(times_s, offsets_s):
    """The offsets lie at file positions 0, 100, 200 and so on."""
    return OffsetModel(np.column_stack([100 * np.arange(len(times_s)), times_s, offsets_s]))


def test_without_offsets_there_is_none():
    assert model_of([], []).offset_s(0, 5.0) == 0


def test_drift_is_followed_past_bad_offsets():
    times_s = 1000 + 5.0 * np.arange(30)
    offsets_s = 2 + 0.008 * (times_s - 1000)
    offsets_s[[0, 7, 20]] += [0.3, np.nan, -0.4]
    assert model_of(times_s, offsets_s).offset_s(0, 1200.0) == pytest.approx(3.6, abs=1e-9)


@pytest.mark.parametrize(
    ("file_position", "stamp", "expected_s"), [(50, 3.0, 1), (350, 3.0, 1.5), (250, -4.0, 1.5), (350, 9.0, 1)]
)
def test_after_a_reset_position_and_stamp_pick_the_stretch(file_position, stamp, expected_s):
    model = model_of([0, 5, 10, -5, 0, 5], [1, 1, 1, 1.5, 1.5, 1.5])
    assert model.offset_s(file_position, stamp) == expected_s


def test_a_leap_of_the_offset_starts_a_stretch():
    model = model_of([0, 5, 10, 15], [1, 1, 2.1, 2.1])
    assert [model.offset_s(0, 2.0), model.offset_s(300, 12.0)] == [1, 2.1]


@pytest.mark.parametrize("offsets_s", [[1, 1, 90], [1, 1.06]], ids=["leap", "impossible drift"])
def test_a_spoilt_last_offset_is_ignored(offsets_s):
    assert model_of(5 * np.arange(len(offsets_s)), offsets_s).offset_s(999, 10.0) == 1
