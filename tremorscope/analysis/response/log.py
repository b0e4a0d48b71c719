"""The markers with which pulses and blocks are recorded. Each is one JSON object, on the stream `TRIGGERS`."""

import json
from dataclasses import asdict, dataclass

from acquire.errors import TremorscopeError
from acquire.events import Marker
from acquire.recordings.base import Recording
from acquire.recordings.conditions import TRIGGERS, is_trigger
from realtime.tracking.pulse_planner import Pulse

VERSION = 1


@dataclass(frozen=True)
class Block:
    """One block of an experiment. Each says all that its analysis needs, since a recording may begin at any."""

    time_s: float
    """Its start, on the sources' common clock."""
    duration_s: float
    phase_deg: float | None
    """None for a sham, which has no pulses."""
    repeat: int
    """Counted from 1. The order of the blocks is random within a repeat."""
    seed: int
    sensor: str
    axis: list[float]
    """The direction along which the phase is read."""
    planned: int = 0
    """How many blocks the whole experiment has."""


_EVENTS: dict[str, type[Pulse] | type[Block]] = {"pulse": Pulse, "block": Block}


def marker_of(entry: Pulse | Block) -> Marker:
    """The marker at the entry's time."""
    content = {"event": "pulse" if isinstance(entry, Pulse) else "block", **asdict(entry), "version": VERSION}
    del content["time_s"]
    return Marker(TRIGGERS, entry.time_s, json.dumps(content))


def read_log(recording: Recording) -> tuple[list[Block], list[Pulse]]:
    """The recording's blocks and pulses, each in order of time."""
    markers = [marker for marker in recording.markers if is_trigger(marker)]
    entries = [_entry_of(marker, recording.name) for marker in sorted(markers, key=lambda marker: marker.start_s)]
    return [each for each in entries if isinstance(each, Block)], [each for each in entries if isinstance(each, Pulse)]


def _entry_of(marker: Marker, recording_name: str) -> Pulse | Block:
    try:
        content = json.loads(marker.text)
        if content.pop("version") != VERSION:
            raise TremorscopeError(f"The pulses of {recording_name} were recorded by a later tremorscope. Upgrade.")
        return _EVENTS[content.pop("event")](time_s=marker.start_s, **content)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise TremorscopeError(
            f'{recording_name} has a trigger marker that is not ours: "{marker.text[:80]}".'
        ) from None
