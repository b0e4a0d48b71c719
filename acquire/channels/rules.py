"""The user's corrections to what channels are: `GLOB=KIND[:UNIT[:SIDE[:NAME]]]`, and which are a sensor's axes."""

import glob
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from acquire.channels.labels import side_of
from acquire.channels.units import tidy_unit
from acquire.errors import TremorscopeError, listing
from acquire.events import KINDS, Channel, Stream

IGNORED = "ignore"
"""The kind with which a rule leaves channels out."""
NONE = "none"
"""The unit or side with which a rule takes away what a label says."""
_RULE_KINDS = (*KINDS, IGNORED)


@dataclass(frozen=True)
class ChannelRule:
    """Sets the kind of the channels that match `pattern`, and their unit, side and name, each unless it is None."""

    pattern: str
    kind: str | None
    unit: str | None = None
    side: str | None = None
    axis_name: str | None = None
    """A new name that makes the channel an axis of a sensor, such as `hand_x`."""
    name: str | None = None

    @classmethod
    def parse(cls, text: str) -> "ChannelRule":
        """The rule written as `GLOB=KIND[:UNIT[:SIDE[:NAME]]]`. The glob may hold `=`. Unit and side may be empty."""
        pattern, _, role = text.rpartition("=")
        kind, _, after_kind = role.partition(":")
        unit, _, after_unit = after_kind.partition(":")
        side, _, name = after_unit.partition(":")
        pattern, kind, unit, side, name = (part.strip() for part in (pattern, kind, unit, side, name))
        if not pattern:
            raise TremorscopeError(f'The channel rule "{text}" is not of the form GLOB=KIND[:UNIT[:SIDE[:NAME]]].')
        if kind.casefold() not in _RULE_KINDS:
            raise TremorscopeError(f'"{kind}" in "{text}" is no kind. Use {listing(_RULE_KINDS)}.')
        if side and side != NONE and not side_of(side):
            raise TremorscopeError(f'"{side}" in "{text}" is no side. Use left or right.')
        return cls(
            pattern,
            kind.casefold(),
            unit=NONE if unit == NONE else tidy_unit(unit),
            side=NONE if side == NONE else side_of(side),
            name=name or None,
        )

    @classmethod
    def parse_axes(cls, text: str) -> list["ChannelRule"]:
        """The rules that make one sensor of the channels in `SENSOR=X,Y,Z`."""
        sensor, _, channels = text.partition("=")
        patterns = [pattern.strip() for pattern in channels.split(",")]
        if not (sensor.strip() and all(patterns) and 2 <= len(set(patterns)) == len(patterns) <= 3):
            raise TremorscopeError(
                f'"{text}" does not name a sensor and two or three channels, as in hand=ch1,ch2,ch3.'
            )
        names = [f"{sensor.strip()}_{axis}" for axis in "xyz"]
        return [
            cls(pattern, None, side=side_of(sensor), axis_name=name)
            for pattern, name in zip(patterns, names, strict=False)
        ]

    def matches(self, stream: Stream, channel: Channel, column: int | None = None) -> bool:
        """Whether the pattern fits the channel's label or name, in any letter case.

        A pattern with a slash may also fit `STREAM/LABEL` or `STREAM/NAME`. `LABEL#2` is the second of a stream's
        channels with that label; without the channel's `column`, it fits any of them.
        """
        pattern = self.pattern.casefold()
        names = [channel.label.casefold(), channel.name.casefold()]
        if "#" in pattern:
            alike = columns_labelled(stream, channel.label)
            names += [f"{names[0]}#{number}" for number, own in enumerate(alike, 1) if column in (None, own)]
        if "/" in pattern:
            names += [f"{stream.name.casefold()}/{name}" for name in names]
        # A label such as "acc [g]" does not match itself as a glob, so equality is tried too.
        return any(name == pattern or fnmatchcase(name, pattern) for name in names)

    def correct(self, channel: Channel) -> Channel:
        """The channel with what this rule says of it."""
        return replace(
            channel,
            name=self.axis_name or self.name or channel.name,
            kind=self.kind or channel.kind,
            unit=None if self.unit == NONE else self.unit or channel.unit,
            side=None if self.side == NONE else self.side or channel.side,
            kind_is_from_user=channel.kind_is_from_user or self.kind is not None,
            axis_is_from_user=channel.axis_is_from_user or self.axis_name is not None,
        )


def columns_labelled(stream: Stream, label: str) -> list[int]:
    """The columns of a stream that have this label, in any letter case."""
    return [column for column, channel in enumerate(stream.channels) if channel.label.casefold() == label.casefold()]


def role_rule(stream: Stream, channel: Channel, *, name_stream: bool, column: int | None = None) -> str:
    """The rule that gives exactly this channel of the stream its present kind, unit, side and name.

    Its `column` tells it from others with the same label.
    """
    alike = columns_labelled(stream, channel.label)
    labelled = stream.channels[alike[0]] if alike else channel
    unit = channel.unit or (NONE if labelled.unit else "")
    side = channel.side or (NONE if labelled.side else "")
    name = "" if channel.name == labelled.name or channel.axis_is_from_user else channel.name
    pattern = f"{stream.name}/{channel.label}" if name_stream else channel.label
    if column is not None and len(alike) > 1:
        pattern += f"#{alike.index(column) + 1}"
    return f"{glob.escape(pattern)}={channel.kind}:{unit}:{side}:{name}".rstrip(":")


def with_corrections(rules: Sequence[str], corrections: Sequence[str]) -> tuple[str, ...]:
    """The rules as texts, and then further ones, each of which takes the place of any with the same glob."""
    corrected_globs = {text.rpartition("=")[0] for text in corrections}
    return (*(text for text in rules if text.rpartition("=")[0] not in corrected_globs), *corrections)


def apply_rules(stream: Stream, rules: Sequence[ChannelRule]) -> tuple[Channel, ...]:
    """The stream's channels as the rules correct them, ignored ones included. A later rule wins."""
    if stream.parts:
        return tuple(channel for part in stream.parts for channel in apply_rules(part, rules))
    channels = []
    for column, original in enumerate(stream.channels):
        corrected = original
        for rule in rules:
            if rule.matches(stream, original, column):
                corrected = rule.correct(corrected)
        channels.append(corrected)
    return tuple(channels)


def check_rules(streams: Iterable[Stream], rules: Sequence[ChannelRule]) -> None:
    """Refuse a rule that matches no channel, since it is probably mistyped."""
    own_streams = [part for stream in streams for part in stream.parts or [stream]]
    present = [(stream, channel) for stream in own_streams for channel in stream.channels]
    for rule in rules:
        if not any(rule.matches(stream, channel) for stream, channel in present):
            known = listing(channel.name for _, channel in present)
            raise TremorscopeError(f'No channel matches "{rule.pattern}". The channels are: {known}.')
