"""From what the user gave, on the command line and in a setup file, to settings and recordings."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from acquire.recordings.base import Recording
from acquire.source import Source
from drivers.files.formats import open_files
from drivers.files.positions import read_positions
from drivers.files.read_options import ReadOptions
from drivers.registry import open_sources, suggested_settings
from realtime.presets import preset_values
from realtime.settings import Settings
from tremorscope.analysis.recording import recorded_settings

Given = dict[str, Any]
"""The options of a command by name; None or empty where the user said nothing."""


def with_setup(given: Given) -> Given:
    """The command line wins over the setup file. Channel rules add up, the command line's last."""
    if given.get("positions_file"):
        given = given | {"positions": read_positions(given["positions_file"])}
    if not given.get("setup"):
        return given
    from tremorscope.config.setup_file import read_setup

    stored = read_setup(given["setup"])
    merged = given | {name: value for name, value in stored.items() if given.get(name) in (None, (), [])}
    return merged | {"channels": (*stored.get("channels", ()), *given.get("channels", ()))}


def _chosen(given: Given) -> Given:
    chosen = {f.name: given[f.name] for f in fields(Settings) if given.get(f.name) not in (None, (), [])}
    return preset_values(given["preset"]) | chosen if given.get("preset") else chosen


def open_live(given: Given, **options: Any) -> tuple[list[Source], Settings]:
    sources = open_sources(given["sources"], network=given["network"], **options)
    return sources, Settings(**suggested_settings(sources) | _chosen(given))


def open_given(files: Path | Sequence[Path], given: Given) -> tuple[Recording, Settings]:
    recording = open_files(
        [files] if isinstance(files, Path) else files, ReadOptions(given["rate_hz"], given["time_unit"])
    )
    return recording, recorded_settings(recording, _chosen(given))
