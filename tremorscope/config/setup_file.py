"""Setup files: the sources, the channels' roles and sides, the pairs and the other settings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, Literal

import tomli_w
from pydantic import create_model

from acquire.channels.rules import IGNORED, role_rule
from acquire.events import Channel, Stream
from acquire.safe_files import writing
from realtime.setting_option import Form, option_of
from realtime.settings import Settings
from tremorscope.config.options import ChosenSettings, Reading, Setup
from tremorscope.config.toml_file import VERSION, Strict, load_toml

_TYPE_IN_FILE: dict[Form, object] = {
    Form.NUMBER: float | None,
    Form.POSITIVE_NUMBER: float | None,
    Form.BAND: tuple[float, float] | None,
    Form.CHOICE: str | None,
    Form.SWITCH: bool | None,
    Form.TEXTS: list[str] | None,
    Form.NAMES: list[str] | None,
    Form.PAIRS: list[tuple[str, str]] | None,
    Form.POSITIONS: dict[str, tuple[float, float, float]] | None,
}
"""Only the types are checked on reading. `Settings` checks the values, wherever they came from."""


class _OtherKeys(Strict):
    """The keys of a setup file that are no settings."""

    sources: list[str] | None = None
    rate_hz: float | None = None
    time_unit: Literal["s", "ms", "us", "ns"] | None = None
    encoding: str | None = None
    preset: str | None = None


def _file_model() -> type[_OtherKeys]:
    """The model of a setup file: the other keys, and an optional key for each field of `Settings`."""
    type_and_default: dict[str, Any] = {}
    for setting in fields(Settings):
        type_and_default[setting.name] = (_TYPE_IN_FILE[option_of(setting).form], None)
    return create_model("SetupFile", __base__=_OtherKeys, **type_and_default)


def read_setup(path: Path) -> Setup:
    """What a setup file says. An unknown key, or a value of the wrong type, is refused."""
    content = load_toml(path, _file_model())
    values = {setting.name: getattr(content, setting.name) for setting in fields(Settings)}
    return Setup(
        sources=tuple(content.sources or ()),
        reading=Reading(content.rate_hz, content.time_unit, content.encoding),
        settings=ChosenSettings.among(values, content.preset),
        file=path,
    )


def write_setup(path: Path, setup: Setup, settings: Settings, roles: Sequence[tuple[Stream, Channel]]) -> None:
    """Write a file that brings a running session back.

    The sources and the way of reading come from the `setup` that it began with. `settings` and `roles` are as they
    are now. The roles are spelled out one channel a line, so that they are easy to edit.
    """
    text = setup_text(setup, settings, _spelled_out_rules(settings, roles))
    with writing(path) as file:
        file.write(text.encode())


def setup_text(setup: Setup, settings: Settings, channel_rules: Sequence[str]) -> str:
    """The content of a setup file."""
    content = {
        "version": VERSION,
        "sources": setup.sources or None,
        "rate_hz": setup.reading.rate_hz,
        "time_unit": setup.reading.time_unit,
        "encoding": setup.reading.encoding,
        **asdict(settings),
        "channels": channel_rules,
    }
    known = {key: value for key, value in content.items() if value is not None}  # TOML has no null
    return tomli_w.dumps(known)


def _spelled_out_rules(settings: Settings, roles: Sequence[tuple[Stream, Channel]]) -> list[str]:
    """The rules that ignore channels, a rule for each channel in use, and those that tell equal labels apart."""
    rules = [text for text, rule in zip(settings.channels, settings.rules, strict=False) if rule.kind == IGNORED]
    label_counts = Counter(channel.label.casefold() for _, channel in roles)
    for stream, channel in roles:
        is_ambiguous = label_counts[channel.label.casefold()] > 1
        rules.append(role_rule(stream, channel, name_stream=is_ambiguous))
    numbered = [text for text, rule in zip(settings.channels, settings.rules, strict=False) if "#" in rule.pattern]
    return [*(text for text in dict.fromkeys(rules) if text not in numbered), *numbered]
