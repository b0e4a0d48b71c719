"""The user's corrections to what channels are: `GLOB=KIND[:UNIT[:SIDE]]`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from acquire.channels.labels import side_of
from acquire.channels.units import tidy_unit
from acquire.errors import TremorscopeError, listing
from acquire.events import KINDS, Channel, Stream

IGNORED = "ignore"


@dataclass(frozen=True)
class ChannelRule:
    pattern: str
    kind: str
    unit: str | None = None
    side: str | None = None

    @classmethod
    def parse(cls, text: str) -> "ChannelRule":
        pattern, _, role = text.rpartition("=")
        kind, unit, side = (part.strip() for part in [*role.split(":", 2), "", ""][:3])
        if not pattern.strip():
            raise TremorscopeError(f'The channel rule "{text}" is not of the form GLOB=KIND[:UNIT[:SIDE]].')
        if kind.casefold() not in (*KINDS, IGNORED):
            raise TremorscopeError(f'"{kind}" in "{text}" is no kind. Use {listing((*KINDS, IGNORED))}.')
        if side and not side_of(side):
            raise TremorscopeError(f'"{side}" in "{text}" is no side. Use left or right.')
        return cls(pattern.strip(), kind.casefold(), tidy_unit(unit), side_of(side))

    def matches(self, stream: Stream, channel: Channel) -> bool:
        pattern = self.pattern.casefold()
        names = [name.casefold() for name in (channel.label, channel.name)]
        names += [f"{stream.name.casefold()}/{name}" for name in names if "/" in pattern]
        return any(name == pattern or fnmatchcase(name, pattern) for name in names)


def apply_rules(stream: Stream, rules: Sequence[ChannelRule]) -> tuple[Channel, ...]:
    """The stream's channels as the rules correct them. A later rule wins."""
    channels = []
    for original in stream.channels:
        channel = original
        for rule in rules:
            if rule.matches(stream, original):
                unit, side = rule.unit or channel.unit, rule.side or channel.side
                channel = replace(channel, kind=rule.kind, unit=unit, side=side, kind_is_given=True)
        channels.append(channel)
    return tuple(channels)


def check_rules(streams: Iterable[Stream], rules: Sequence[ChannelRule]) -> None:
    """Refuse a rule that matches nothing, since it is a slip of the keyboard."""
    present = [(stream, channel) for stream in streams for channel in stream.channels]
    for rule in rules:
        if not any(rule.matches(*entry) for entry in present):
            known = listing(channel.name for _, channel in present)
            raise TremorscopeError(f'No channel matches "{rule.pattern}". The channels are: {known}.')
