import numpy as np
import pytest

from acquire.errors import TremorscopeError
from tests.drivers.files.reading import only_track, opened

SAMPLES = np.random.default_rng(0).normal(size=(9, 2))


@pytest.mark.parametrize(
    ("stored", "expected"), [(SAMPLES, SAMPLES), (SAMPLES.T, SAMPLES), (SAMPLES[:, 0], SAMPLES[:, :1])]
)
def test_the_longer_axis_is_time(tmp_path, stored, expected):
    np.save(tmp_path / "a.npy", stored)
    np.testing.assert_array_equal(only_track(opened(tmp_path / "a.npy", rate_hz=50)).values, expected)


@pytest.mark.parametrize("array", [np.ones(8), np.ones((3, 3, 3)), np.ones(20, complex)])
def test_other_arrays_are_refused(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(TremorscopeError, match="not a matrix of real numbers"):
        opened(tmp_path / "a.npy", rate_hz=50)


def test_a_damaged_file_is_refused(tmp_path):
    with pytest.raises(TremorscopeError, match="cannot be read as a NumPy array"):
        opened(tmp_path / "a.npy", b"\x93NUMPY?")
