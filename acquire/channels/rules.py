"""The user's corrections to what channels are: `GLOB=KIND[:UNIT[:SIDE]]`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from acquire.channels.labels import side_of
from acquire.channels.units import tidy_unit
from acquire.errors import TremorscopeError, listing
from acquire.events import KINDS, Channel, Stream

IGNORED = "ignore"
"""The kind with which a rule leaves channels out."""
_RULE_KINDS = (*KINDS, IGNORED)


@dataclass(frozen=True)
class ChannelRule:
    """Sets the kind of the channels that match `pattern`, and their unit and side unless those are None."""

    pattern: str
    kind: str
    unit: str | None = None
    side: str | None = None

    @classmethod
    def parse(cls, text: str) -> "ChannelRule":
        """The rule written as `GLOB=KIND[:UNIT[:SIDE]]`. The glob may itself hold `=`, and the unit may be empty."""
        pattern, _, role = text.rpartition("=")
        kind, _, unit_and_side = role.partition(":")
        unit, _, side = unit_and_side.partition(":")
        pattern, kind, unit, side = (part.strip() for part in (pattern, kind, unit, side))
        if not pattern:
            raise TremorscopeError(f'The channel rule "{text}" is not of the form GLOB=KIND[:UNIT[:SIDE]].')
        if kind.casefold() not in _RULE_KINDS:
            raise TremorscopeError(f'"{kind}" in "{text}" is no kind. Use {listing(_RULE_KINDS)}.')
        if side and not side_of(side):
            raise TremorscopeError(f'"{side}" in "{text}" is no side. Use left or right.')
        return cls(pattern, kind.casefold(), tidy_unit(unit), side_of(side))

    def matches(self, stream: Stream, channel: Channel) -> bool:
        """Whether the pattern fits the channel's label or name, in any letter case.

        A pattern with a slash may also fit `STREAM/LABEL` or `STREAM/NAME`.
        """
        pattern = self.pattern.casefold()
        names = [channel.label.casefold(), channel.name.casefold()]
        if "/" in pattern:
            names += [f"{stream.name.casefold()}/{name}" for name in names]
        # A label such as "acc [g]" does not match itself as a glob, so equality is tried too.
        return any(name == pattern or fnmatchcase(name, pattern) for name in names)

    def correct(self, channel: Channel) -> Channel:
        """The channel with what this rule says of it."""
        return replace(
            channel,
            kind=self.kind,
            unit=self.unit or channel.unit,
            side=self.side or channel.side,
            kind_is_from_user=True,
        )


def apply_rules(stream: Stream, rules: Sequence[ChannelRule]) -> tuple[Channel, ...]:
    """The stream's channels as the rules correct them, ignored ones included. A later rule wins."""
    channels = []
    for original in stream.channels:
        corrected = original
        for rule in rules:
            if rule.matches(stream, original):
                corrected = rule.correct(corrected)
        channels.append(corrected)
    return tuple(channels)


def check_rules(streams: Iterable[Stream], rules: Sequence[ChannelRule]) -> None:
    """Refuse a rule that matches no channel, since it is probably mistyped."""
    present = [(stream, channel) for stream in streams for channel in stream.channels]
    for rule in rules:
        if not any(rule.matches(stream, channel) for stream, channel in present):
            known = listing(channel.name for _, channel in present)
            raise TremorscopeError(f'No channel matches "{rule.pattern}". The channels are: {known}.')
