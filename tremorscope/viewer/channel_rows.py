"""The channels as the table of roles shows them, and the rule for a change to one."""

from collections.abc import Sequence
from typing import NamedTuple

from acquire.channels.rules import IGNORED, apply_rules
from acquire.errors import TremorscopeError
from acquire.events import Channel, Stream
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING
from tremorscope.config.setup_file import correction_rule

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

    def rule_for(self, corrected: Channel) -> str:
        """The rule that gives it another role. Raises `TremorscopeError` for what a rule cannot say."""
        if not corrected.name:
            raise TremorscopeError(f'"{self.channel.label}" needs a name.')
        changed_texts = {corrected.name, corrected.unit} - {self.channel.name, self.channel.unit}
        if any(sign in (text or "") for text in changed_texts for sign in _RESERVED_SIGNS):
            raise TremorscopeError(f"A name or a unit cannot hold any of {' '.join(_RESERVED_SIGNS)}")
        return correction_rule(self.stream, corrected)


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
        pipeline = layout.pipelines[sensor.stream]
        parts = pipeline.stream.parts
        own = result.sensors[sensor.name]
        for index in layout.own_columns(sensor):
            faults = result.streams[sensor.stream].faults.get(pipeline.channels[index].name, ())
            troubles = ", ".join([*faults, *own.artefacts]) or (own.withheld if own.withheld != FILLING else None)
            column = pipeline.columns[index]
            place = (parts[column], 0) if parts else (pipeline.stream, column)
            qualities[place] = pipeline.state if pipeline.state != "live" else troubles or "ok"
    return qualities
