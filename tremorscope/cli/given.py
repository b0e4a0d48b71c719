"""From what the user gave, on the command line and in a setup file, to settings and recordings."""

from dataclasses import fields
from pathlib import Path
from typing import Any

from acquire.recording import Recording
from drivers.files import ReadOptions, open_file
from realtime.presets import preset_values
from realtime.settings import Settings
from tremorscope.offline import recorded_settings

Given = dict[str, Any]
"""The options of a command by name; None or empty where the user said nothing."""


def with_setup(given: Given) -> Given:
    """The command line wins over the setup file. Channel rules add up, the command line's last."""
    if not given.get("setup"):
        return given
    from tremorscope.setup_file import read_setup

    stored = read_setup(given["setup"])
    merged = given | {name: value for name, value in stored.items() if given.get(name) in (None, (), [])}
    return merged | {"channels": (*stored.get("channels", ()), *given.get("channels", ()))}


def settings_from(given: Given, recording: Recording | None = None) -> Settings:
    """What is not given is as it was when the recording was made, or else the default."""
    chosen = {f.name: given[f.name] for f in fields(Settings) if given.get(f.name) not in (None, (), [])}
    if given.get("preset"):
        chosen = preset_values(given["preset"]) | chosen
    return recorded_settings(recording, chosen) if recording else Settings(**chosen)


def open_given(file: Path, given: Given) -> tuple[Recording, Settings]:
    recording = open_file(file, ReadOptions(given["rate_hz"], given["time_unit"]))
    return recording, settings_from(given, recording)
