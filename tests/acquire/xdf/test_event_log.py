import pytest

from acquire.events import Adjust, Notice, Status, Stream
from acquire.xdf.event_log import from_line, to_line

STREAM = Stream("s", 100.0)


@pytest.mark.parametrize(
    ("event", "line"),
    [
        (Status(STREAM, "stalled"), '{"stream": "s", "id": 3, "state": "stalled"}'),
        (Status(STREAM, "live"), '{"stream": "s", "id": 3, "state": "live"}'),
        (Status(STREAM, "ended"), '{"stream": "s", "id": 3, "state": "ended"}'),
        (Notice("look"), '{"notice": "look"}'),
        (Adjust({"window_s": 8}, reset=True), '{"settings": {"window_s": 8}, "reset": true}'),
    ],
)
def test_each_event_has_its_line_and_is_read_back_from_it(event, line):
    assert to_line(event, {STREAM: 3}) == line
    assert from_line(line, {3: STREAM}) == event


@pytest.mark.parametrize(
    "line",
    ['{"noti', "[]", '{"id": 4, "state": "live"}', '{"id": 3, "state": "odd"}', '{"notice": 1}', '{"settings": {}}'],
)
def test_a_damaged_line_is_no_event(line):
    assert from_line(line, {3: STREAM}) is None
