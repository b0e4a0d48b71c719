import math

import pytest

from acquire.events import Adjust, Chunk, Notice
from tests.drivers.files.reading import opened
from tests.drivers.files.xdf.building import (
    clock_offset,
    file_header,
    footer,
    samples,
    stream_header,
    text_stream_header,
)

ADJUST = '{"settings": {"window_s": 20}, "reset": true}'
BODY = [
    stream_header(1),
    text_stream_header(2, "tremorscope-log"),
    clock_offset(1, 0, 10),
    samples(1, (0, 1), (0.25, 2)),
    samples(2, (10, ADJUST), (10, "damaged"), (10, '{"notice": "hello"}')),
    text_stream_header(3),
    samples(3, (9, "rest")),
    clock_offset(1, 0.5, 10.125),
    samples(1, (0.5, 3), (0.75, 4)),
    samples(2, (11, ADJUST)),
    *(footer(stream_id) for stream_id in (1, 2, 3)),
]


def own_recording(tmp_path, body=BODY, **ours):
    return opened(tmp_path / "a.xdf", file_header(order="arrival", **ours) + b"".join(body))


def chunks_of(events):
    return [(event.stamps.tolist(), event.offset_s) for event in events if isinstance(event, Chunk)]


def test_events_come_in_the_order_of_arrival_with_their_live_offsets(tmp_path):
    recording = own_recording(tmp_path)
    events = list(recording.events())
    kinds = [type(event).__name__ for event in events]
    assert kinds == ["Opened", "Chunk", "Notice", "Opened", "Marker", "Chunk", "Status", "Status"]
    assert chunks_of(events) == [([0, 0.25], 10), ([0.5, 0.75], 10.125)]
    assert [stream.name for stream in recording.streams] == ["acc", "notes"]
    assert [marker.text for marker in recording.markers] == ["rest"]


def test_a_late_start_drops_the_earlier_samples(tmp_path):
    assert chunks_of(own_recording(tmp_path).events(0.2)) == [([0.25], 10), ([0.5, 0.75], 10.125)]


@pytest.mark.parametrize(("start_s", "resets"), [(0, [True, True]), (0.5, [False, True])])
def test_adjustments_are_repeated_on_request_but_empty_no_window_before_the_start(tmp_path, start_s, resets):
    recording = own_recording(tmp_path)
    recording.follows_adjustments = True
    adjustments = [event for event in recording.events(start_s) if isinstance(event, Adjust)]
    assert adjustments == [Adjust({"window_s": 20}, reset) for reset in resets]


@pytest.mark.parametrize(
    ("origin", "step", "origin_s"), [(0.25, 1, 9.25), ("", 1, 10), ("junk", 1, 10), (0.25, 0, 10), (2, 0.5, 10)]
)
def test_the_origin_is_the_last_live_hop_before_the_first_sample(tmp_path, origin, step, origin_s):
    recording = own_recording(tmp_path, grid_origin_s=origin, grid_step_s=step)
    assert (recording.origin_s, recording.origin_s + recording.duration_s) == (origin_s, 11.125)


def test_a_damaged_offset_counts_as_none_and_warnings_come_first(tmp_path):
    body = [stream_header(1), clock_offset(1, 0, math.inf), samples(1, (3, 1))]
    events = list(own_recording(tmp_path, body).events())
    assert isinstance(events[0], Notice)
    assert chunks_of(events) == [([3], 0)]
