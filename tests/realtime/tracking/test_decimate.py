import numpy as np
import pytest

from acquire.timing.prompt_times import PromptTimes
from realtime.conditioning.demodulate import emg_taps
from realtime.tracking.decimate import Decimator, Points, group_size
from tests.realtime.inputs import noise
from tests.support import sine

TIMES = np.arange(1000) / 1000
TAPS = emg_taps(1000, None, ())


def pushed(decimator, data, times_s=TIMES):
    count = len(data)
    timed = PromptTimes(times_s[:count], np.zeros(count), np.ones(count, bool), times_s[:count])
    return decimator.push(timed, data.reshape(count, -1))


@pytest.mark.parametrize(("rate_hz", "size"), [(50, 1), (190, 1), (199.9, 2), (250, 2), (1000, 10)])
def test_points_come_100_to_200_times_a_second(rate_hz, size):
    assert group_size(rate_hz) == size


def test_a_point_is_the_mean_of_its_group_unless_that_spans_a_hole():
    points = pushed(Decimator(1000, 1, None), np.arange(25.0), TIMES + 0.05 * (TIMES > 0.015))
    assert (points.newest_s[0], points.centre_s[0]) == pytest.approx((0.009, 0.0045))
    np.testing.assert_allclose(points.rows, [[4.5], [np.nan]])


def test_raw_emg_loses_its_offset_its_movement_and_the_mains_within_milliseconds():
    burst = sine(TIMES, 173) * (TIMES >= 0.8)
    points = pushed(Decimator(1000, 1, TAPS), 50_000 + 100 * sine(TIMES, 5) + 20 * sine(TIMES, 50) + burst)
    assert points.rows[50:80].max() < 0.1
    assert points.rows[82:].mean() == pytest.approx(2 / np.pi, rel=0.1)
    assert (points.newest_s - points.centre_s).max() < 0.02


def test_a_nan_in_raw_emg_costs_one_point_and_the_chunking_changes_nothing():
    emg = noise(0, 100)
    emg[42] = np.nan
    whole = pushed(Decimator(1000, 1, TAPS), emg)
    assert np.flatnonzero(np.isnan(whole.rows)).tolist() == [4]
    decimator = Decimator(1000, 1, TAPS)
    parts = [pushed(decimator, emg[first : first + 3], TIMES[first:]) for first in range(0, 100, 3)]
    np.testing.assert_allclose(Points.joined(parts).rows, whole.rows)
