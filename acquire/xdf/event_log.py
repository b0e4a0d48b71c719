"""Events that are neither samples nor markers, as lines of JSON in a recording's log stream."""

import json

from acquire.events import Adjust, Notice, Status, Stream

LOG = Stream("tremorscope-log", 0.0, type="Log")
"""The stream that holds each line as a marker, so that a replay meets the events where the live run did."""


def to_line(event: Status | Notice | Adjust, streams: dict[Stream, int]) -> str:
    """The event as a line of the log. `streams` holds each stream's id in the file, since names may repeat."""
    if isinstance(event, Status):
        return json.dumps({"stream": event.stream.name, "id": streams[event.stream], "state": event.state})
    if isinstance(event, Notice):
        return json.dumps({"notice": event.text})
    return json.dumps({"settings": event.changes, "reset": event.reset})


def from_line(line: str, streams: dict[int, Stream]) -> Status | Notice | Adjust | None:
    """The event of a line of the log; None if the line is damaged. `streams` holds the file's streams by id."""
    try:
        entry = json.loads(line)
    except ValueError:
        return None
    match entry:
        case {"id": int(stream_id), "state": "live" | "stalled" | "ended" as state} if stream_id in streams:
            return Status(streams[stream_id], state)
        case {"notice": str(text)}:
            return Notice(text)
        case {"settings": dict(changes), "reset": bool(reset)}:
            return Adjust(changes, reset)
    return None
