"""The channels as the table of roles shows them, and the rules for changes to them."""

import glob
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from acquire.channels.labels import kind_of, side_of
from acquire.channels.rules import IGNORED, NONE, ChannelRule, apply_rules, role_rule
from acquire.channels.sensors import group_sensors
from acquire.errors import TremorscopeError
from acquire.events import Channel, Stream
from realtime.display.review.raw_axes import raw_axes
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING

Place = tuple[Stream, int]
"""A raw stream, and a column of it."""
_RESERVED_SIGNS = "=:,"


class ChannelRow(NamedTuple):
    """One raw channel, with the role that the rules give it."""

    stream: Stream
    column: int
    channel: Channel

    @property
    def is_ignored(self) -> bool:
        return self.channel.kind == IGNORED


Correction = tuple[ChannelRow, Channel]
"""A row, and the role that it is to have."""


def corrections_for(rows: Sequence[ChannelRow], index: int, field: str, text: str) -> list[Correction]:
    """What follows from setting the name, kind, unit or side of one row. Raises `TremorscopeError` for a bad text.

    A name that tells a kind or a side brings those with it. All axes of a sensor take a new kind, unit or side.
    """
    row = rows[index]
    if any(sign in text for sign in _RESERVED_SIGNS):
        raise TremorscopeError(f"A name or a unit cannot hold any of {' '.join(_RESERVED_SIGNS)}")
    if field == "name":
        return [(row, _renamed(row.channel, text, taken=[each.channel.name for each in rows]))]
    changed = [index]
    if text != IGNORED:
        sensors = group_sensors([("", [each.channel for each in rows])])
        changed = list(next(sensor.columns for sensor in sensors if index in sensor.columns))
    change: dict[str, Any] = {field: text or None}
    return [(rows[each], replace(rows[each].channel, **change)) for each in changed]


def _renamed(channel: Channel, name: str, taken: Sequence[str]) -> Channel:
    if not name:
        raise TremorscopeError(f'"{channel.label}" needs a name.')
    if name in taken:
        raise TremorscopeError(f'Another channel is named "{name}" already.')
    kind = kind_of(name) or channel.kind
    if (kind, channel.kind) == ("emg", "envelope"):  # a muscle's name does not say that it is raw
        kind = channel.kind
    return replace(channel, name=name, kind=kind, side=side_of(name) or channel.side)


def correction_rules(corrections: Sequence[Correction], all_streams: Sequence[Stream] | None = None) -> list[str]:
    """The rules that give the rows their roles, whatever earlier rules say of them.

    If `all_streams` are known, a rule names its stream only if it must: many are named after their file, which may be
    renamed.
    """
    rules = []
    for row, corrected in corrections:
        label_rule = ChannelRule(glob.escape(corrected.label), None)
        others = [stream for stream in all_streams or () if stream is not row.stream]
        is_shared = any(label_rule.matches(stream, channel) for stream in others for channel in stream.channels)
        stated = replace(corrected, unit=corrected.unit or NONE, side=corrected.side or NONE)
        rules.append(role_rule(row.stream, stated, name_stream=all_streams is None or is_shared, column=row.column))
    return rules


def channel_rows(streams: Sequence[Stream], settings: Settings) -> list[ChannelRow]:
    """Every channel of the streams, ignored ones included."""
    return [
        ChannelRow(stream, column, channel)
        for stream in streams
        for column, channel in enumerate(apply_rules(stream, settings.rules))
    ]


def channel_qualities(window: AnalysisWindow, result: Result) -> dict[Place, str]:
    """For each channel in use: its own faults and its sensor's artefacts, or why that is withheld, or `ok`."""
    layout = window.layout
    qualities = {}
    for sensor in layout.sensors:
        own = result.sensors[sensor.name]
        for axis in raw_axes(layout, sensor):
            faults = result.streams[sensor.stream].faults.get(axis.name, ())
            troubles = ", ".join([*faults, *own.artefacts]) or (own.withheld if own.withheld != FILLING else None)
            qualities[axis.stream, axis.column] = troubles or "ok"
    return qualities
