import numpy as np
import pytest

from acquire.events import Chunk, Stream
from realtime.tracking.decimate import Decimator
from tests.realtime.inputs import noise


def chunk(data, first=0):
    return Chunk(Stream("s", 1000), (first + np.arange(len(data))) / 1000, data.reshape(len(data), -1), offset_s=5.0)


@pytest.mark.parametrize(
    ("input_hz", "raw_emg", "output_hz", "delay_s"),
    [(50, False, 50, 0), (199, False, 199, 0), (250, False, 125, 0.002), (1000, True, 100, 0.0085)],
)
def test_the_output_rate_and_its_delay(input_hz, raw_emg, output_hz, delay_s):
    decimator = Decimator(input_hz, {0: 1.0}, raw_emg)
    assert (decimator.rate_hz, decimator.delay_s) == (output_hz, pytest.approx(delay_s))


def test_an_output_is_the_scaled_mean_of_its_group_stamped_with_the_last_sample():
    data = np.outer(np.arange(25.0), [1, 7, -1])
    data[15, 2] = 1e20
    times, rows = Decimator(1000, {2: 1.0, 0: 2.0}, raw_emg=False).push(chunk(data))
    np.testing.assert_allclose(times, [5.009, 5.019])
    np.testing.assert_allclose(rows, [[-4.5, 9], [np.nan, 29]])


def test_raw_emg_loses_its_moving_average_and_is_rectified():
    emg = np.full(30, 500.0)
    emg[10] += 90
    _, rows = Decimator(1000, {0: 1.0}, raw_emg=True).push(chunk(emg))
    # The spike leaves 80 in its own place, and −10 in each of the four places to either side.
    np.testing.assert_allclose(rows[:, 0], [0, 16, 0], atol=1e-9)


def test_decimation_does_not_depend_on_the_chunking():
    emg = noise(0, 100)
    whole = Decimator(1000, {0: 1.0}, raw_emg=True).push(chunk(emg))
    decimator = Decimator(1000, {0: 1.0}, raw_emg=True)
    parts = [decimator.push(chunk(emg[first : first + 3], first)) for first in range(0, 100, 3)]
    np.testing.assert_allclose(np.concatenate([part.times for part in parts]), whole.times)
    np.testing.assert_allclose(np.concatenate([part.rows for part in parts]), whole.rows)
