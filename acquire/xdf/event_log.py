"""Events that are not samples, as the lines of a recording's log stream."""

import json

from acquire.events import Adjust, Notice, Status, Stream

LOG = Stream("tremorscope-log", 0.0, type="Log")


def to_line(event: Status | Notice | Adjust, streams: dict[Stream, int]) -> str:
    """`streams` gives the streams' ids in the file."""
    if isinstance(event, Status):
        return json.dumps({"stream": event.stream.name, "id": streams[event.stream], "state": event.state})
    if isinstance(event, Notice):
        return json.dumps({"notice": event.text})
    return json.dumps({"settings": event.changes, "reset": event.reset})


def from_line(line: str, streams: dict[int, Stream]) -> Status | Notice | Adjust | None:
    """None for a line that is damaged."""
    try:
        entry = json.loads(line)
    except ValueError:
        return None
    match entry:
        case {"id": int(key), "state": "live" | "stalled" | "ended" as state} if key in streams:
            return Status(streams[key], state)
        case {"notice": str(text)}:
            return Notice(text)
        case {"settings": dict(changes), "reset": bool(reset)}:
            return Adjust(changes, reset)
    return None
