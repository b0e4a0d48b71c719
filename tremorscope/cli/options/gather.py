"""From the keywords that click passes to a command to typed options. The keywords go no further than here."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from acquire.errors import TremorscopeError
from realtime.presets import SettingValues
from realtime.setting_option import Form, option_of
from realtime.settings import Settings
from tremorscope.config.options import ChosenSettings, LiveOptions, Reading, Setup, Stretch, TriggerOptions

Keywords = Mapping[str, Any]
"""A command's shared options by name. One that the command does not offer is absent."""


def setup(keywords: Keywords) -> Setup:
    """What the command line says, over what the file of `--setup` says. This reads that file, and any of positions."""
    on_command_line = Setup(
        sources=keywords.get("sources", ()),
        reading=Reading(
            rate_hz=keywords.get("rate_hz"),
            time_unit=keywords.get("time_unit"),
            encoding=keywords.get("encoding"),
            excluded=keywords.get("excluded", ()),
            with_edits=not keywords.get("no_edits"),
        ),
        settings=ChosenSettings.among(_setting_values(keywords), keywords.get("preset")),
    )
    if not keywords["setup"]:
        return on_command_line
    from tremorscope.config.setup_file import read_setup

    return on_command_line.over(read_setup(keywords["setup"]))


def _setting_values(keywords: Keywords) -> SettingValues:
    values = {}
    for setting in fields(Settings):
        value = keywords.get(setting.name)
        if value and option_of(setting).form is Form.POSITIONS:
            from drivers.files.positions import read_positions

            value = read_positions(value)
        values[setting.name] = value
    return values


def stretch(keywords: Keywords) -> Stretch:
    """What `--start` and `--stop` say."""
    return Stretch(keywords["start_s"], keywords["stop_s"])


def live_options(keywords: Keywords) -> LiveOptions:
    """What the options of `shared.live` say, and replay's `--lsl`."""
    return LiveOptions(
        headless=keywords["headless"],
        duration_s=keywords["duration_s"],
        jsonl=keywords["jsonl"],
        screenshot=keywords["screenshot"],
        view=keywords["view"],
        record=keywords["record"],
        publish=keywords["publish"],
        serve_streams=keywords.get("lsl", False),
        track=keywords["track"],
        thresholds=keywords["thresholds"],
        network=keywords["network"],
        track_axis=keywords["track_axis"],
        threshold_hold_s=keywords["threshold_hold_s"],
        trigger=_trigger_options(keywords),
    )


def _trigger_options(keywords: Keywords) -> TriggerOptions | None:
    options = TriggerOptions(**{each.name: keywords[f"trigger_{each.name}"] for each in fields(TriggerOptions)})
    if options.experiment and options.phase_deg is not None:
        raise TremorscopeError("An experiment has its own phases. Leave --trigger-phase out.")
    return None if options == TriggerOptions() else options


def scenario_spec(scenario: str, seed: int | None, load_g: float) -> str:
    """What the options of `shared.patient` say, as the simulator takes it: `parkinson,load=500,seed=1`."""
    parts = [scenario]
    if load_g:
        parts.append(f"load={load_g:g}")
    if seed is not None:
        parts.append(f"seed={seed}")
    return ",".join(parts)


def recordings(files: tuple[Path, ...], *, join: bool) -> list[tuple[Path, ...]]:
    """The files of each recording."""
    return [files] if join else [(file,) for file in files]


def typed(keywords: Keywords) -> dict[str, str | None]:
    """The texts of `shared.report_texts`; None for one that was not given."""
    return {name: keywords[name] for name in ("date", "examiner", "medication", "conclusion")}
