import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.arrays import from_arrays
from tests.support import samples_of


def test_arrays_of_one_rate_and_length_make_one_stream():
    arrays = {"a": [1, 2, 3, 4], "b": [[5], [6], [7], [8]], "short": [1, 2], "fast": [1, 2, 3, 4]}
    recording = from_arrays(arrays, {"a": 100, "b": 100, "short": 100, "fast": 250.5})
    found = [(stream.name, [channel.name for channel in stream.channels]) for stream in recording.streams]
    assert found == [("100Hz", ["a", "b"]), ("100Hz", ["short"]), ("250.5Hz", ["fast"])]
    times, data = samples_of(recording)[recording.streams[0]]
    assert times == pytest.approx([0, 0.01, 0.02, 0.03])
    assert data.tolist() == [[1, 5], [2, 6], [3, 7], [4, 8]]


@pytest.mark.parametrize(("width", "names"), [(2, ["acc_x", "acc_y"]), (3, ["acc_x", "acc_y", "acc_z"])])
def test_two_or_three_columns_are_axes_that_keep_the_unit(width, names):
    (stream,) = from_arrays({"acc (g)": np.ones((5, width))}, 50).streams
    assert [channel.name for channel in stream.channels] == names
    assert {channel.unit for channel in stream.channels} == {"g"}


@pytest.mark.parametrize("rate_hz", [None, 0, -1, np.inf, np.nan, {"other": 100}])
def test_a_missing_or_impossible_rate_is_refused(rate_hz):
    with pytest.raises(TremorscopeError, match='"a" needs a sampling rate'):
        from_arrays({"a": [1, 2]}, rate_hz)


@pytest.mark.parametrize(("values", "message"), [(["x"], "not an array"), (np.ones((3, 4)), "shape"), (1, "shape")])
def test_what_is_no_signal_is_refused(values, message):
    with pytest.raises(TremorscopeError, match=message):
        from_arrays({"a": values}, 100)
