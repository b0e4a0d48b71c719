"""What the user asks of a command, as typed options. They are built once, where the command begins.

None, or an empty tuple, means that the user said nothing.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path

from realtime.presets import SettingValues, preset_values


@dataclass(frozen=True)
class Reading:
    """What a table does not say itself, and what to leave out. The values are checked when a file is opened."""

    rate_hz: float | None = None
    """The sampling rate of a table without times."""
    time_unit: str | None = None
    """The unit of its time column: s, ms, us or ns."""
    encoding: str | None = None
    excluded: tuple[tuple[float, float], ...] = ()
    """The start and stop of each stretch to leave out, in seconds from the first sample."""
    with_edits: bool = True
    """Whether to apply the edits that lie beside the recording."""


@dataclass(frozen=True)
class Stretch:
    """A part of a recording, in seconds from its first sample. None stands for the recording's own start or end."""

    start_s: float | None = None
    stop_s: float | None = None

    @property
    def is_whole(self) -> bool:
        """Whether neither a start nor a stop was chosen."""
        return self.start_s is None and self.stop_s is None


@dataclass(frozen=True)
class ChosenSettings:
    """The settings that the user named. The others come from the recording, the scenario or the defaults."""

    values: SettingValues = field(default_factory=dict)
    preset: str | None = None

    @classmethod
    def among(cls, values: SettingValues, preset: str | None = None) -> "ChosenSettings":
        """Those of the values that say something. Zero and False do; None and an empty sequence do not."""
        chosen = {name: value for name, value in values.items() if value not in (None, (), [])}
        return cls(chosen, preset)

    @property
    def channel_rules(self) -> tuple[str, ...]:
        """The chosen rules of the form `GLOB=KIND[:UNIT[:SIDE[:NAME]]]`."""
        return tuple(self.values.get("channels", ()))

    def with_preset(self) -> SettingValues:
        """The named values, and the preset's for whatever was not named. An unknown preset is refused."""
        if self.preset:
            return preset_values(self.preset) | self.values
        return self.values

    def over(self, weaker: "ChosenSettings") -> "ChosenSettings":
        """Both choices together, where these win. Channel rules add up, with these last."""
        values = weaker.values | self.values
        values["channels"] = (*weaker.channel_rules, *self.channel_rules)
        return ChosenSettings.among(values, self.preset or weaker.preset)


@dataclass(frozen=True)
class Setup:
    """All that a setup file can say, whether it was said there, on the command line or in both."""

    sources: tuple[str, ...] = ()
    """Live sources, such as `lsl` or `sim:parkinson`."""
    reading: Reading = field(default_factory=Reading)
    settings: ChosenSettings = field(default_factory=ChosenSettings)
    file: Path | None = None
    """The setup file that has a share in this, if any."""

    def over(self, stored: "Setup") -> "Setup":
        """This setup, with what it leaves open taken from a file's."""
        reading = replace(
            self.reading,
            rate_hz=self.reading.rate_hz or stored.reading.rate_hz,
            time_unit=self.reading.time_unit or stored.reading.time_unit,
            encoding=self.reading.encoding or stored.reading.encoding,
        )
        return Setup(
            sources=self.sources or stored.sources,
            reading=reading,
            settings=self.settings.over(stored.settings),
            file=stored.file,
        )


@dataclass(frozen=True, kw_only=True)
class TriggerOptions:
    """What is said of the phase trigger, by the names of the fields of `Trigger`."""

    port: str | None = None
    phase_deg: float | None = None
    delay_s: float | None = None
    experiment: str | None = None
    dead_time_s: float | None = None
    max_per_s: int | None = None
    width_s: float | None = None
    baud: int | None = None


@dataclass(frozen=True, kw_only=True)
class LiveOptions:
    """How long a live command runs, and where its results go."""

    headless: bool = False
    duration_s: float | None = None
    """Stop after this much signal."""
    jsonl: Path | None = None
    """Where to write one result a hop; `-` is standard output."""
    screenshot: Path | None = None
    """Where to save the last frame."""
    screenshot_needs_opengl: bool = True
    """If not, a headless screenshot falls back on matplotlib."""
    view: str | None = None
    """The page to begin with."""
    record: Path | None = None
    """Where to record the raw streams."""
    publish: bool = False
    """Offer readouts, events and any track as LSL streams."""
    serve_streams: bool = False
    """Offer the raw streams of a replayed file over LSL."""
    track: str | None = None
    """The sensor whose amplitude and phase are followed sample by sample."""
    thresholds: dict[str, float] = field(default_factory=dict)
    """By sensor, the RMS whose crossing is an event."""
    network: bool = False
    """Let LSL reach beyond this computer."""
    track_axis: tuple[float, ...] | None = None
    threshold_hold_s: float | None = None
    trigger: TriggerOptions | None = None

    @property
    def has_output_without_screen(self) -> bool:
        """Whether the results go anywhere if no main window can be opened."""
        to_files = self.jsonl or self.screenshot or self.record
        return bool(self.headless or to_files or self.publish or self.serve_streams or self.trigger)
