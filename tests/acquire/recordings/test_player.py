import math

import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Jump, Marker, Status
from acquire.recordings.base import MARKERS
from acquire.recordings.player import Player
from tests.acquire.recordings.in_memory import InMemory
from tests.support import stream

STREAM = stream("s", 1, "a")


class VirtualTime:
    """Stands in for the host's clock and the stop flag: a wait moves the clock on at once."""

    def __init__(self):
        self.now_s = 0.0
        self.stop_at_s = 100.0
        self.after_wait = lambda: None

    def is_set(self):
        return self.now_s >= self.stop_at_s

    def wait(self, timeout_s):
        self.now_s += timeout_s + 1e-9  # as real waits do, it overshoots a little
        self.after_wait()
        return self.is_set()


@pytest.fixture
def time(monkeypatch):
    time = VirtualTime()
    monkeypatch.setattr("acquire.recordings.player.host_clock", lambda: time.now_s)
    return time


def player_of(speed=1.0):
    """Plays five samples, a second apart, of which the first lies at 10 s."""
    markers = [Marker(MARKERS, 12.0, "x")]
    return Player(InMemory({STREAM: [10, 11, 12, 13, 14]}, origin_s=10, duration_s=5, markers=markers), speed=speed)


def delivery_times(events, time):
    return [round(time.now_s, 3) for event in events if isinstance(event, Chunk)]


@pytest.mark.parametrize(
    ("speed", "times_s"), [(1, [0, 1, 2, 3, 4]), (4, [0, 0.25, 0.5, 0.75, 1]), (math.inf, [0, 0, 0, 0, 0])]
)
def test_samples_come_when_they_are_due_at_that_speed(time, speed, times_s):
    player = player_of(speed)
    assert delivery_times(player.events(time), time) == times_s
    assert player.position_s == 4


@pytest.mark.parametrize(("speed", "samples"), [(0.5, 4), (1, 4), (5, 20), (math.inf, 100)])
def test_pieces_last_40_ms_of_real_time_but_at_most_a_second_of_the_recording(time, speed, samples):
    player = Player(InMemory({STREAM: np.arange(0.005, 3, 0.01)}), speed=speed)
    first = next(event for event in player.events(time) if isinstance(event, Chunk))
    assert len(first.stamps) == samples


@pytest.mark.parametrize("speed", [0, -1, math.nan])
def test_a_speed_that_is_not_above_0_is_refused(speed):
    with pytest.raises(TremorscopeError, match="speed must be above 0"):
        player_of(speed)


def test_time_spent_in_a_pause_is_not_made_up(time):
    player = player_of()
    time.after_wait = lambda: setattr(player, "paused", 1.5 < time.now_s < 3.5)
    assert delivery_times(player.events(time), time) == [0, 1, 4, 5, 6]


def test_the_stop_ends_it_in_mid_wait(time):
    time.stop_at_s = 1.5
    assert delivery_times(player_of().events(time), time) == [0, 1]


def test_a_seek_jumps_and_rushes_through_its_lead_in(time):
    player = player_of()
    events = player.events(time)
    next(events)
    player.seek(3, lead_in_s=2)
    assert (next(events), player.position_s) == (Jump(1), 3)
    assert delivery_times(events, time) == [0, 0, 0, 1]


@pytest.mark.parametrize(("time_s", "position_s", "jump_s"), [(-3, 0, 0), (1, 1, 0), (99, 5, 3)])
def test_a_seek_stays_within_the_recording(time, time_s, position_s, jump_s):
    player = player_of()
    player.seek(time_s, lead_in_s=2)
    assert (next(player.events(time)), player.position_s) == (Jump(jump_s), position_s)


def test_a_lingering_player_can_be_sent_back_from_its_end(time):
    player = player_of(math.inf)
    player.lingers = True
    events = player.events(time)
    next(event for event in events if isinstance(event, Status))
    time.after_wait = lambda: player.seek(2)
    assert next(events) == Jump(2)


def test_beside_live_sources_samples_and_markers_begin_now(time):
    time.now_s = 50.0
    player = player_of(math.inf)
    assert (player.origin_s, player.known_streams, player.can_wait) == (10, (STREAM,), True)
    player.join_host_clock()
    times_s = [event.start_s for event in player.events(time) if isinstance(event, Chunk | Marker)]
    assert (player.origin_s, times_s) == (50, [50, 51, 52, 52, 53, 54])
