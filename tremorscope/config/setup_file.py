"""Setup files: the sources, the channels' roles and sides, the pairs and the other settings."""

import glob
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import tomli_w

from acquire.channels.rules import IGNORED
from acquire.events import Channel, Stream
from acquire.safe_files import writing
from realtime.settings import Settings
from tremorscope.config.toml_file import VERSION, Strict, load_toml


class Setup(Strict):
    """Its keys are the names of the options that it stands in for."""

    sources: list[str] | None = None
    rate_hz: float | None = None
    time_unit: Literal["s", "ms", "us", "ns"] | None = None
    window_s: float | None = None
    segment_s: float | None = None
    hop_s: float | None = None
    band_hz: tuple[float, float] | None = None
    alpha: float | None = None
    channels: list[str] | None = None
    pairs: list[tuple[str, str]] | None = None
    given: list[str] | None = None
    graph: list[str] | None = None
    reference: str | None = None
    positions: dict[str, tuple[float, float, float]] | None = None
    wrists: list[tuple[str, str]] | None = None
    decompose: bool | None = None
    least_pnr_db: float | None = None
    stiffness_n_mm: float | None = None
    target_force: float | None = None
    preset: str | None = None
    estimator: str | None = None
    significance: str | None = None
    emg_band_hz: tuple[float, float] | None = None


def read_setup(path: Path) -> dict[str, Any]:
    return load_toml(path, Setup).model_dump(exclude_none=True)


def role_rule(stream: Stream, channel: Channel, *, name_stream: bool) -> str:
    """The rule that gives exactly this channel its present role."""
    pattern = glob.escape(f"{stream.name}/{channel.label}" if name_stream else channel.label)
    return f"{pattern}={channel.kind}:{channel.unit or ''}:{channel.side or ''}".rstrip(":")


def write_setup(path: Path, settings: Settings, extra: dict[str, Any], roles: Sequence[tuple[Stream, Channel]]) -> None:
    """`roles` are spelled out one channel a line, so that they are easy to edit."""
    labels = Counter(channel.label.casefold() for _, channel in roles)
    rules = [role_rule(s, c, name_stream=labels[c.label.casefold()] > 1) for s, c in roles]
    ignored = [text for text, rule in zip(settings.channels, settings.rules, strict=True) if rule.kind == IGNORED]
    content = {"version": VERSION, **extra, **asdict(settings), "channels": list(dict.fromkeys([*ignored, *rules]))}
    with writing(path) as file:
        tomli_w.dump({key: value for key, value in content.items() if value is not None}, file)
