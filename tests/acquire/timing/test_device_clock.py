import numpy as np
import pytest

from acquire.timing.device_clock import Arrival, DeviceClock, measure_tick


def arrival(tick, time_s):
    """Of a single sample."""
    return Arrival(np.array([tick]), np.array([[tick]]), time_s)


def stamps_of(released):
    return [stamp for stamped in released for stamp in stamped.stamps.tolist()]


def stamp(truth, batch_size, tick_s, wrap=1):
    """The stamps of samples taken at `truth`, counted without a break, and delivered in batches up to 8 ms late."""
    clock = DeviceClock(tick_s, wrap)
    rng = np.random.default_rng(0)
    released = []
    for start in range(0, len(truth), batch_size):
        ticks = np.arange(start, min(start + batch_size, len(truth)))
        released += clock.push(Arrival(ticks, ticks[:, None], truth[ticks[-1]] + rng.uniform(0, 0.008)))
    return np.array(stamps_of(released + clock.restart()))


def running_clock(wrap=1):
    """A clock with a tick of 10 ms that has stamped tick 0 at 100 s."""
    clock = DeviceClock(0.01, wrap)
    clock.push(arrival(0, 100.0))
    assert stamps_of(clock.poll(101.0)) == [100.0]
    return clock


@pytest.mark.parametrize("batch_size", [4, 125])
def test_stamps_follow_the_counter_and_the_drift_but_not_the_batches(batch_size):
    truth = 100 + np.arange(30000) / 250.5
    stamps = stamp(truth, batch_size, 1 / 250, wrap=256)
    assert np.abs(np.diff(stamps) * 250 - 1).max() < 0.015
    assert np.abs(stamps - truth)[5000:].max() < 0.008


@pytest.mark.parametrize(("rate_hz", "wrap", "hidden"), [(250, 256, 512), (1000, 16, 160), (100, 1, 30)])
def test_a_loss_that_the_counter_cannot_show_is_found_from_the_arrivals(rate_hz, wrap, hidden):
    truth = np.delete(np.arange(8000) / rate_hz, slice(4000, 4000 + hidden))
    steps = np.diff(stamp(truth, 4, 1 / rate_hz, wrap)) * rate_hz
    assert (np.argmax(steps), round(steps.max())) == (3999, pytest.approx(hidden + 1, abs=1))


def test_the_first_samples_are_held_for_0_65_s_and_placed_by_the_promptest():
    clock = DeviceClock(0.01)
    assert clock.push(arrival(0, 100.2)) == []
    assert clock.push(arrival(30, 100.3)) == []
    assert clock.poll(100.84) == []
    assert stamps_of(clock.poll(100.86)) == pytest.approx([100.0, 100.3])


@pytest.mark.parametrize(("wrap", "on_time_s"), [(1, 0.04), (16, 0.08)])
def test_a_sample_is_stamped_at_once_within_40_ms_or_half_a_wrap(wrap, on_time_s):
    assert stamps_of(running_clock(wrap).push(arrival(1, 100.01 + on_time_s - 0.001))) == pytest.approx([100.01])
    assert running_clock(wrap).push(arrival(1, 100.01 + on_time_s + 0.001)) == []


def test_late_samples_that_catch_up_keep_their_times():
    clock = running_clock()
    assert clock.push(arrival(1, 100.3)) == []
    assert stamps_of(clock.push(arrival(30, 100.3))) == pytest.approx([100.01, 100.3])


@pytest.mark.parametrize(("wrap", "stamp_s"), [(1, 100.31), (16, 100.33)])
def test_a_sample_that_stays_late_is_moved_by_whole_wraps_and_keeps_its_tick(wrap, stamp_s):
    clock = running_clock(wrap)
    clock.push(arrival(1, 100.31))
    (stamped,) = clock.poll(101.0)
    assert (stamped.ticks.tolist(), stamped.stamps.tolist()) == ([1], pytest.approx([stamp_s]))


@pytest.mark.parametrize(("time_s", "stamp_s"), [(105.0, 105.0), (99.0, 100.01)])
def test_after_a_restart_the_count_is_placed_anew_but_never_back_in_time(time_s, stamp_s):
    clock = running_clock()
    clock.restart()
    clock.push(arrival(0, time_s))
    assert stamps_of(clock.restart()) == pytest.approx([stamp_s])


@pytest.mark.parametrize(("true_tick_s", "step_s"), [(0.0105, 0.0103 * 1.005), (0.0095, 0.0097 * 0.995)])
def test_the_pace_departs_from_nominal_by_at_most_3_percent_and_a_slew_of_half_a_percent(true_tick_s, step_s):
    stamps = stamp(np.arange(3000) * true_tick_s, 10, 0.01, wrap=256)
    assert stamps[-1] - stamps[-2] == pytest.approx(step_s, rel=1e-6)


def test_a_backlog_that_is_read_quickly_does_not_change_the_pace():
    clock = running_clock()
    for second in range(1, 10):
        released = clock.push(arrival(1000 * second, 100.0 + second))
    assert stamps_of(released) == pytest.approx([190.0])


def test_the_tick_is_measured_from_the_last_read_of_each_batch():
    arrivals = []
    for batch in range(1, 7):
        for tick in range(50 * batch - 3 * batch, 50 * batch + 1):
            arrivals.append(arrival(tick, 0.2 * batch))
    assert measure_tick(arrivals) == pytest.approx(0.004)


def test_one_late_arrival_does_not_spoil_the_measured_tick():
    arrivals = [arrival(10 * number, 0.1 * number) for number in range(9)]
    assert measure_tick([*arrivals, arrival(90, 1.5)]) == pytest.approx(0.01)


def test_the_tick_cannot_be_measured_within_0_4_s_or_without_a_count():
    assert measure_tick([arrival(0, 0.0), arrival(41, 0.41)]) == pytest.approx(0.01)
    assert measure_tick([arrival(0, 0.0), arrival(39, 0.39)]) is None
    assert measure_tick([arrival(0, 0.0)]) is None
    assert measure_tick([arrival(5, 0.0), arrival(5, 1.0)]) is None
