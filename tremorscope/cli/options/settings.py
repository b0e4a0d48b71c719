"""The options that stand for settings, made from their declarations in `Settings`.

None of them has a default of its own. What the user leaves out comes from the setup file, the preset or the recording,
and only then from `Settings`.
"""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import Any

import click

from realtime.setting_option import Form, Topic, option_of
from realtime.settings import Settings
from tremorscope.cli.options.values import PATH, POSITIVE, split_names, split_pairs

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
"""Adds options or arguments to a command."""

_FIELDS = {setting.name: setting for setting in fields(Settings)}


def setting_option(name: str) -> Decorator:
    """The option for the field of `Settings` with this name. The command gets its value under the same name."""
    declared = option_of(_FIELDS[name])
    help_text = declared.help + _default_note(declared.form, _FIELDS[name].default)
    option = partial(click.option, declared.flag, name, metavar=declared.metavar, help=help_text)
    match declared.form:
        case Form.NUMBER:
            return option(type=click.FloatRange(*declared.limits) if declared.limits else float)
        case Form.POSITIVE_NUMBER:
            return option(type=POSITIVE)
        case Form.BAND:
            return option(type=float, nargs=2)
        case Form.CHOICE:
            return option(type=click.Choice(declared.choices))
        case Form.SWITCH:
            return option(default=None)
        case Form.TEXTS:
            return option(multiple=True)
        case Form.NAMES:
            return option(callback=split_names)
        case Form.PAIRS:
            return option(multiple=True, callback=split_pairs)
        case Form.POSITIONS:
            return option(type=PATH)


def setting_options(topic: Topic) -> list[Decorator]:
    """The options for all the settings of a topic, in the order of their fields."""
    return [setting_option(name) for name, setting in _FIELDS.items() if option_of(setting).topic is topic]


def _default_note(form: Form, default: object) -> str:
    """What `--help` adds for a number or a band that has a default, in click's own style."""
    if form in (Form.NUMBER, Form.POSITIVE_NUMBER) and default is not None:
        return f"  [default: {default:g}]"
    if form is Form.BAND and isinstance(default, tuple):
        low, high = default
        return f"  [default: {low:g} {high:g}]"
    return ""
