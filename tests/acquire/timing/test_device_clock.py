import numpy as np
import pytest

from acquire.timing.device_clock import Arrival, DeviceClock


def stamp(truth, ticks, size, tick_s, wrap=1):
    """Deliver in lumps of `size` samples, each up to 8 ms late."""
    clock, released, rng = DeviceClock(tick_s, wrap), [], np.random.default_rng(0)
    for start in range(0, len(truth), size):
        part = slice(start, start + size)
        released += clock.push(Arrival(ticks[part], ticks[part], truth[part][-1] + rng.uniform(0, 0.008)))
    return np.concatenate([stamped.stamps for stamped in released + clock.restart()])


@pytest.mark.parametrize("size", [4, 125])
def test_row_16_stamps_follow_the_counter_and_the_drift_but_not_the_lumps(size):
    truth = 100 + np.arange(30000) / 250.5
    stamps = stamp(truth, np.arange(30000), size, 1 / 250, 256)
    assert np.abs(np.diff(stamps) * 250 - 1).max() < 0.015
    assert np.abs(stamps - truth)[5000:].max() < 0.008


@pytest.mark.parametrize(("rate_hz", "wrap", "hidden"), [(250, 256, 512), (1000, 16, 160), (100, 1, 30)])
def test_a_loss_that_the_counter_cannot_show_is_found_from_the_arrivals(rate_hz, wrap, hidden):
    truth = np.delete(np.arange(8000) / rate_hz, slice(4000, 4000 + hidden))
    steps = np.diff(stamp(truth, np.arange(len(truth)), 4, 1 / rate_hz, wrap)) * rate_hz
    assert (np.argmax(steps), round(steps.max())) == (3999, pytest.approx(hidden + 1, abs=1))
