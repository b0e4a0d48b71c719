"""The settings of a running session, once the user has corrected a channel or removed a source."""

from collections.abc import Sequence
from dataclasses import replace

from acquire.channels.rules import ChannelRule, with_corrections
from acquire.events import Stream
from realtime.settings import Settings
from tremorscope.analysis.stored_settings import present_names


def with_roles(settings: Settings, corrections: Sequence[str], streams: Sequence[Stream]) -> Settings:
    """With these further channel rules. A pair whose sensor they rename or ignore is dropped."""
    corrected = replace(settings, channels=with_corrections(settings.channels, corrections))
    return replace(corrected, **present_names(streams, corrected))


def rules_for(rules: Sequence[str], streams: Sequence[Stream]) -> list[str]:
    """Those of the rules that match a channel of these streams."""
    channels = [(stream, channel) for stream in streams for channel in stream.channels]
    return [text for text in rules if any(ChannelRule.parse(text).matches(*each) for each in channels)]


def without_stream(settings: Settings, removed: Stream, remaining: Sequence[Stream]) -> tuple[Settings, list[str]]:
    """Less the rules and pairs that meant this stream alone, which would now be warned of; and those rules."""
    still_needed = rules_for(settings.channels, remaining)
    idle = [text for text in rules_for(settings.channels, [removed]) if text not in still_needed]
    pruned = replace(settings, channels=[text for text in settings.channels if text not in idle])
    return replace(pruned, **present_names(remaining, pruned)), idle
