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


def without_stream(settings: Settings, removed: Stream, remaining: Sequence[Stream]) -> Settings:
    """Less the rules and pairs that meant this stream alone, which would now be warned of."""

    def is_for(text: str, streams: Sequence[Stream]) -> bool:
        rule = ChannelRule.parse(text)
        return any(rule.matches(stream, channel) for stream in streams for channel in stream.channels)

    kept_rules = [text for text in settings.channels if is_for(text, remaining) or not is_for(text, [removed])]
    pruned = replace(settings, channels=kept_rules)
    return replace(pruned, **present_names(remaining, pruned))
