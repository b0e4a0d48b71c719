import numpy as np
import pytest

from acquire.events import Chunk, Opened, Status, Stream
from acquire.stall_watch import StallWatch
from tests.support import stream


def watching(watched):
    watch = StallWatch()
    watch.follow(Opened(watched), now_s=0.0)
    return watch


def chunk_of(watched, length_s):
    return Chunk(watched, np.array([0.0, length_s]), np.zeros((2, 1)))


def stalls(watch, now_s):
    """What a check finds that follows the one before promptly."""
    return list(watch.new_stalls(now_s, previous_check_s=now_s - 0.05))


@pytest.mark.parametrize(("rate_hz", "allowed_s"), [(100, 1.25), (0, 1.25), (0.5, 6.0)])
def test_a_stall_is_reported_once_after_1_25_s_or_three_periods(rate_hz, allowed_s):
    watched = stream("s", rate_hz, "a")
    watch = watching(watched)
    assert stalls(watch, allowed_s) == []
    assert stalls(watch, allowed_s + 0.01) == [Status(watched, "stalled")]
    assert stalls(watch, allowed_s + 5) == []


def test_the_chunk_that_ends_a_stall_is_preceded_by_the_status_live():
    watched = stream("s", 100, "a")
    watch = watching(watched)
    chunk = chunk_of(watched, 0.1)
    stalls(watch, 2.0)
    assert watch.follow(chunk, 3.0) == [Status(watched, "live"), chunk]
    assert watch.follow(chunk, 3.1) == [chunk]
    assert stalls(watch, 4.3) == []


@pytest.mark.parametrize(
    ("arrivals_s", "chunk_s", "allowed_s"),
    [([2, 4], 2.0, 3.0), ([0.1, 2.1], 2.0, 1.25), ([2, 2.1], 2.0, 1.25), ([2, 4], 0.1, 1.25)],
    ids=["twice running", "only the last time", "only the time before", "not filled by samples"],
)
def test_a_long_pause_is_usual_if_chunks_have_filled_it_twice_running(arrivals_s, chunk_s, allowed_s):
    watched = stream("s", 100, "a")
    watch = watching(watched)
    for now_s in arrivals_s:
        watch.follow(chunk_of(watched, chunk_s), now_s)
    assert not stalls(watch, arrivals_s[-1] + allowed_s - 0.01)
    assert stalls(watch, arrivals_s[-1] + allowed_s + 0.01)


def test_a_stream_is_not_blamed_when_the_watch_itself_was_held_up():
    watch = watching(stream("s", 100, "a"))
    assert not list(watch.new_stalls(10.0, previous_check_s=9.3))
    assert not stalls(watch, 10.6)
    assert stalls(watch, 10.65)


def test_a_stall_that_the_source_reports_too_is_passed_on_only_once():
    watched = stream("s", 100, "a")
    watch = watching(watched)
    stalled = Status(watched, "stalled")
    assert watch.follow(stalled, 0.1) == [stalled]
    assert watch.follow(stalled, 0.2) == []
    assert not stalls(watch, 9.0)


def test_a_stream_that_has_ended_does_not_stall():
    watched = stream("s", 100, "a")
    watch = watching(watched)
    assert watch.follow(Status(watched, "ended"), 0.1) == [Status(watched, "ended")]
    assert not stalls(watch, 9.0)


def test_markers_may_be_silent_for_ever():
    watch = watching(Stream("markers", 0.0))
    assert not watch.has_streams
    assert not stalls(watch, 1000.0)
