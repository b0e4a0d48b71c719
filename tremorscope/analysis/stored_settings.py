"""The settings for a recording: those stored in it, under those that the user chose."""

from collections.abc import Sequence
from dataclasses import replace

from acquire.errors import TremorscopeError
from acquire.events import Stream
from acquire.recordings.base import Recording
from realtime.presets import SettingValues
from realtime.settings import Settings
from tremorscope.analysis.layout import layout_of


def recorded_settings(recording: Recording, chosen: SettingValues) -> Settings:
    """The settings that a recording was made with, changed by the `chosen` ones. Channel rules add up.

    Stored rules and names are dropped if they meant a stream that never came, since they would be refused. Stored
    settings that cannot be used at all are ignored, and a warning is added to the recording.
    """
    stored = _stored_settings(recording)
    if stored is None:
        return Settings(**chosen)
    settings = replace(stored, **chosen)
    settings = replace(settings, channels=(*_rules_that_match(recording, stored), *chosen.get("channels", ())))

    # A chosen name stays even if it is absent, so that the user is told.
    present = present_names(recording.streams, settings)
    return replace(settings, **{name: value for name, value in present.items() if name not in chosen})


def present_names(streams: Sequence[Stream], settings: Settings) -> SettingValues:
    """The settings that name sensors, with only those names that the streams have."""
    layout = layout_of(streams, settings)
    present_pairs = [(first.name, second.name) for first, second in layout.pairs]
    return {
        "pairs": present_pairs if settings.pairs else (),  # the default pairs stay unnamed
        "given": [sensor.name for sensor in layout.given],
        "graph": [sensor.name for sensor in layout.graph],
    }


def _stored_settings(recording: Recording) -> Settings | None:
    """None if the recording has none that can be used."""
    try:
        stored = Settings(**recording.settings)
    except (TremorscopeError, TypeError, AttributeError):
        recording.warnings.append(f"The settings stored in {recording.name} cannot be used, and were ignored.")
        return None
    return stored if recording.settings else None


def _rules_that_match(recording: Recording, stored: Settings) -> list[str]:
    channels = [(stream, channel) for stream in recording.streams for channel in stream.channels]
    matching = []
    for text, rule in zip(stored.channels, stored.rules, strict=False):
        if any(rule.matches(stream, channel) for stream, channel in channels):
            matching.append(text)
    return matching
