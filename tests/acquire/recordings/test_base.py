import math

import pytest

from acquire.events import Chunk, Marker, Notice, Opened, Status
from acquire.recordings.base import MARKERS, pieces
from tests.acquire.recordings.in_memory import InMemory, chunk_of
from tests.support import stream

FIRST = stream("first", 10, "a")
SECOND = stream("second", 10, "a")


def story(events):
    """Each chunk as its stamps, each marker as its text and each status as its state."""
    told = []
    for event in events:
        match event:
            case Chunk():
                told.append(event.stamps.tolist())
            case Marker():
                told.append(event.text)
            case Status():
                told.append(f"{event.stream.name} {event.state}")
    return told


def test_pieces_are_cut_at_multiples_on_the_common_clock():
    chunk = chunk_of(FIRST, [0, 0.25, 0.5, 1, 1.5], offset_s=0.5)
    assert story(pieces(chunk, 1.0)) == [[0, 0.25], [0.5, 1], [1.5]]


def test_pieces_are_cut_at_silences_of_more_than_1_25_s():
    assert story(pieces(chunk_of(FIRST, [0, 1.25, 2.55]), math.inf)) == [[0, 1.25], [2.55]]


def test_a_stamp_that_steps_back_stays_in_its_place():
    assert story(pieces(chunk_of(FIRST, [0.9, 1.1, 0.95, 1.2]), 1.0)) == [[0.9], [1.1, 0.95, 1.2]]


def test_pieces_begin_at_a_moment_whatever_its_rounding():
    chunk = chunk_of(FIRST, [0.299, 0.3, 0.4])
    assert story(pieces(chunk, 1.0, begin_s=0.1 + 0.2)) == [[0.3, 0.4]]
    assert story(pieces(chunk, 1.0, begin_s=5)) == []


def test_warnings_come_first_and_every_stream_is_opened_once():
    markers = [Marker(MARKERS, 0, "a"), Marker(MARKERS, 1, "b")]
    events = list(InMemory({FIRST: [0]}, warnings=["cut"], markers=markers).events())
    assert events[:3] == [Notice("cut"), Opened(FIRST), Opened(MARKERS)]
    assert isinstance(events[3], Chunk)


def test_streams_and_markers_are_interleaved_in_order_of_time():
    markers = [Marker(MARKERS, 0.75, "later"), Marker(MARKERS, -1, "before the samples")]
    recording = InMemory({FIRST: [0, 0.5, 1, 1.5], SECOND: [0.25, 1.25]}, markers=markers)
    assert story(recording.events()) == [
        "before the samples",
        [0, 0.5],
        [0.25],
        "later",
        [1, 1.5],
        [1.25],
        "second ended",
        "first ended",
    ]


def test_a_later_start_counts_from_the_origin():
    markers = [Marker(MARKERS, 10.9, "missed"), Marker(MARKERS, 11, "met")]
    recording = InMemory({FIRST: [10, 10.5, 11, 11.5]}, origin_s=10, markers=markers)
    assert story(recording.events(1.0)) == [[11, 11.5], "met", "first ended"]


@pytest.mark.parametrize(("rate_hz", "allowed_s"), [(100, 1.25), (0, 1.25), (1, 3.0)])
def test_a_silence_of_more_than_1_25_s_and_three_periods_is_a_stall(rate_hz, allowed_s):
    stamps = [0, allowed_s, 2 * allowed_s + 0.01]
    recording = InMemory({stream("s", rate_hz, "a"): stamps})
    assert story(recording.events()) == [stamps[:1], stamps[1:2], "s stalled", stamps[2:], "s ended"]
