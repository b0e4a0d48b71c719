"""Sources run on real threads here, but the hub's clock is set by hand, and every wait is for an event."""

import threading
from types import SimpleNamespace

import numpy as np
import pytest

from acquire.errors import TremorscopeError
from acquire.events import Chunk, Notice, Opened, Status
from acquire.hub import Hub
from acquire.source import Source
from tests.support import stream

STREAM = stream("s", 100, "a")
PATIENCE_S = 20


class Scripted(Source):
    """Delivers a list of events, raising any exception among them, and then sets `done`."""

    label = "scripted"

    def __init__(self, script, can_wait=False):
        self.script = script
        self.can_wait = can_wait
        self.done = threading.Event()

    def events(self, stop):
        for event in self.script:
            if isinstance(event, Exception):
                raise event
            yield event
        self.done.set()


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now_s=0.0)
    monkeypatch.setattr("acquire.hub.host_clock", lambda: clock.now_s)
    return clock


@pytest.fixture
def start(clock):
    """Starts a hub that is stopped after the test."""
    hubs = []

    def start(source, tap=None):
        hubs.append(Hub([source], backlog_s=10, tap=tap))
        hubs[-1].start()
        return hubs[-1]

    yield start
    for hub in hubs:
        hub.stop()


def chunk():
    return Chunk(STREAM, np.zeros(1), np.zeros((1, 1)))


def notices(count):
    return [Notice(str(number)) for number in range(count)]


def take_all(hub):
    events = []
    while (batch := hub.take(PATIENCE_S)) is not None:
        events += batch
    return events


@pytest.mark.parametrize("can_wait", [False, True])
def test_tap_and_consumer_get_every_event_in_order(start, can_wait):
    tapped = []
    hub = start(Scripted(notices(100), can_wait), tap=tapped.append)
    assert take_all(hub) == notices(100)
    assert tapped == notices(100)


def test_a_live_source_is_never_held_up_and_is_taken_32_events_at_a_time(start):
    source = Scripted(notices(100))
    hub = start(source)
    assert source.done.wait(PATIENCE_S)
    assert hub.take(0) == notices(32)


def test_a_source_that_can_wait_is_held_up_at_32_events(start):
    tapped = []
    full = threading.Event()

    def tap(event):
        tapped.append(event)
        if len(tapped) == 32:
            full.set()

    hub = start(Scripted(notices(100), can_wait=True), tap)
    assert full.wait(PATIENCE_S)
    with hub.between_events():
        assert len(tapped) == 32


def test_a_sources_error_is_raised_after_its_events(start):
    hub = start(Scripted([Notice("first"), TremorscopeError("broken")]))
    assert hub.take(PATIENCE_S) == [Notice("first")]
    with pytest.raises(TremorscopeError, match="broken"):
        hub.take(PATIENCE_S)


def test_a_fault_in_the_last_source_is_an_alarm_and_is_then_raised(start):
    hub = start(Scripted([ValueError("broken")]))
    (alarm,) = hub.take(PATIENCE_S)
    assert alarm.is_alarm
    with pytest.raises(ValueError, match="broken"):
        hub.take(PATIENCE_S)


def test_nothing_yet_is_an_empty_list_and_nothing_more_is_none():
    assert Hub([Scripted([])], backlog_s=10).take(0) == []
    hub = Hub([Scripted([])], backlog_s=10)
    hub.start()
    assert hub.take(PATIENCE_S) is None
    hub.stop()


def test_an_event_that_the_tap_puts_follows_its_cause():
    def answer(event):
        if event == Notice("cause"):
            hub.put(Notice("effect"))

    hub = Hub([], backlog_s=10, tap=answer)
    hub.put(Notice("cause"))
    assert hub.take(0) == [Notice("cause"), Notice("effect")]


def test_the_wait_is_that_of_the_oldest_event(clock):
    hub = Hub([], backlog_s=10)
    for clock.now_s in (1.0, 4.0):
        hub.put(Notice("x"))
    assert hub.waiting_s == 3.0
    hub.take(0)
    assert hub.waiting_s == 0.0


@pytest.mark.parametrize(
    ("can_wait", "behind_s", "is_dropped"), [(False, 10.0, False), (False, 10.1, True), (True, 99.0, False)]
)
def test_only_live_chunks_beyond_the_backlog_are_dropped(start, clock, can_wait, behind_s, is_dropped):
    old, new = chunk(), chunk()
    source = Scripted([Opened(STREAM), old, Notice("kept")], can_wait)
    hub = start(source)
    assert source.done.wait(PATIENCE_S)
    hub.stop()
    clock.now_s = behind_s
    hub.put(new)
    expected = [Opened(STREAM), old, Notice("kept"), new]
    if is_dropped:
        expected.remove(old)
    assert take_all(hub) == expected


def test_a_live_stream_that_falls_silent_is_reported(start, monkeypatch):
    monkeypatch.setattr("acquire.hub._CHECK_EVERY_S", 0.001)
    half_seconds = iter(np.arange(0, 1e5, 0.5))
    monkeypatch.setattr("acquire.hub.host_clock", lambda: next(half_seconds))
    stalled = threading.Event()

    def tap(event):
        if event == Status(STREAM, "stalled"):
            stalled.set()

    start(Scripted([Opened(STREAM)]), tap)
    assert stalled.wait(PATIENCE_S)
