import numpy as np
import pytest

from acquire.events import Chunk, Opened
from drivers.brainflow.boards import row_groups
from drivers.brainflow.preset import FreshReadings, PresetReader, SampleCounter


def ticks(counter, packet_numbers):
    """Of a matrix whose row 1 holds these numbers."""
    return counter.ticks(np.array([np.zeros(len(packet_numbers)), packet_numbers])).tolist()


def test_ticks_skip_lost_packets_across_the_wrap_and_never_repeat():
    counter = SampleCounter(counter_row=1)
    assert ticks(counter, range(235, 255)) == list(range(1, 21))
    assert ticks(counter, [255, 2, 3, 3, 4]) == [21, 24, 25, 26, 27]


@pytest.mark.parametrize(("regular_steps", "step"), [(4, 1), (5, 7)])
def test_a_counter_is_believed_only_if_over_80_percent_of_its_steps_are_1(regular_steps, step):
    counter = SampleCounter(counter_row=1)
    last_tick = ticks(counter, range(regular_steps + 1))[-1]
    assert ticks(counter, [regular_steps + 7]) == [last_tick + step]


def test_without_a_counter_every_sample_is_one_tick():
    counter = SampleCounter(counter_row=None)
    assert ticks(counter, [5, 9]) + ticks(counter, [0]) == [1, 2, 3]


def test_with_a_daisy_a_step_of_two_is_one_sample():
    counter = SampleCounter(counter_row=1)
    last_tick = ticks(counter, range(0, 40, 2))[-1]
    assert ticks(counter, [44]) == [last_tick + 3]


def test_each_repeated_reading_is_taken_once_even_if_it_equals_the_last():
    readings = np.array([0, 1, 2, 2, 2, 3, 4, 5.0])
    rows = np.repeat(readings, 10)[:, None]
    fresh = FreshReadings(25)
    picked = [fresh.pick(part / 250, rows[part]) for part in np.array_split(np.arange(80), 3)]
    assert np.concatenate([stamps for stamps, _ in picked]) == pytest.approx(np.arange(1, 7) / 25)
    assert np.concatenate([values for _, values in picked])[:, 0].tolist() == [1, 2, 2, 2, 3, 4]


def test_a_rate_that_is_stored_in_the_board_is_measured_and_nothing_is_lost_meanwhile():
    reader = PresetReader("b", row_groups("shimmer3", {"accel_channels": [0, 1, 2]}, None), None, None)
    events = [event for step in range(30) for event in reader.take(np.ones((3, 5)), step * 5 / 51.2)]
    events += reader.end_connection()
    assert [event.stream.rate_hz for event in events if isinstance(event, Opened)] == [51.2]
    assert sum(len(event.stamps) for event in events if isinstance(event, Chunk)) == 150
