"""What a recording holds, as the JSON object of `tremorscope info`."""

from typing import Any

from acquire.channels.rules import IGNORED, apply_rules, check_rules
from acquire.events import Channel, Marker, Stream
from acquire.recordings.base import Recording
from realtime.settings import Settings

_TIME_DECIMALS = 6
"""Times are rounded to microseconds."""


def describe_recording(recording: Recording, settings: Settings) -> dict[str, Any]:
    """The streams, channels and markers, with the channels as the settings' rules leave them."""
    check_rules(recording.streams, settings.rules)
    markers = sorted(recording.markers, key=lambda marker: marker.start_s)
    return {
        "streams": [_describe_stream(stream, recording, settings) for stream in recording.streams],
        "markers": [_describe_marker(marker, recording.origin_s) for marker in markers],
        "duration_s": round(recording.duration_s, _TIME_DECIMALS),
        "simulated": recording.simulated,
        "warnings": list(recording.warnings),
    }


def _describe_stream(stream: Stream, recording: Recording, settings: Settings) -> dict[str, object]:
    channels = apply_rules(stream, settings.rules)
    return {
        "name": stream.name,
        "rate_hz": stream.rate_hz or None,
        "samples": recording.sample_counts.get(stream, 0),
        "channels": [_describe_channel(channel) for channel in channels if channel.kind != IGNORED],
    }


def _describe_channel(channel: Channel) -> dict[str, object]:
    return {"name": channel.name, "kind": channel.kind, "unit": channel.unit, "side": channel.side}


def _describe_marker(marker: Marker, origin_s: float) -> dict[str, object]:
    time_s = round(marker.start_s - origin_s, _TIME_DECIMALS)
    return {"time_s": time_s, "text": marker.text, "duration_s": marker.duration_s}
