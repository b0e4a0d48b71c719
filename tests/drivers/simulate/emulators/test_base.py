import numpy as np
import pytest

from acquire.errors import TremorscopeError
from drivers.arrays import from_arrays
from drivers.simulate.emulators import find_emulator
from drivers.simulate.emulators.base import Emulator, PatientBody


class Counting(Emulator):
    """Sends each sample's number, and its time in tenths of a second."""

    def frames(self, numbers, times):
        return np.column_stack([numbers, np.round(10 * times)]).astype(np.uint8).tobytes()


def test_samples_come_when_they_are_due_and_count_from_each_start():
    emulator = Counting(None, 10, streaming=False)
    assert emulator.step(b"?", 0.5) == b""
    emulator.start()
    assert list(emulator.step(b"", 1.0)) == [0, 10]
    assert emulator.step(b"", 1.09) == b""
    assert list(emulator.step(b"", 1.25)) == [1, 11, 2, 12]
    emulator.halt()
    assert emulator.step(b"", 2.0) == b""
    emulator.start()
    assert list(emulator.step(b"", 3.0)) == [0, 30]


def test_a_patients_body_is_the_right_side_with_acceleration_in_g():
    times = np.arange(300) / 100
    arrays = {"left_acc": -times, "right_acc": 9.80665 * times, "C3": 2 * times[::2]}
    body = PatientBody(from_arrays(arrays, {"left_acc": 100, "right_acc": 100, "C3": 50}))
    np.testing.assert_allclose(body("acc", np.array([0.005, 2.495])), [[0.005], [2.495]])
    np.testing.assert_allclose(body("eeg", np.array([0.25])), [[0.5]])


def test_an_unknown_emulator_is_refused_with_the_known_ones():
    assert find_emulator("text")(None).rate_hz == 100
    with pytest.raises(TremorscopeError, match="cyton, daisy, bitalino, witmotion, text"):
        find_emulator("toy")
