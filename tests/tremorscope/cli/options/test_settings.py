from dataclasses import fields

import pytest

from realtime.settings import Settings
from tremorscope.cli import cli


def options_of(command):
    return {parameter.name: parameter for parameter in cli.commands[command].params}


def test_every_setting_is_an_option_of_the_live_commands():
    assert {field.name for field in fields(Settings)} <= set(options_of("monitor"))


def test_only_the_target_is_of_no_use_to_analyze():
    assert {field.name for field in fields(Settings)} - set(options_of("analyze")) == {"target_force"}


@pytest.mark.parametrize(
    ("name", "help_text"),
    [
        ("window_s", "Length of the live window.  [default: 30]"),
        ("alpha", "Accepted rate of false verdicts.  [default: 0.05]"),
        ("band_hz", "Where tremor is sought, in Hz.  [default: 2 20]"),
        ("stiffness_n_mm", "Of the spring, to turn force into displacement."),
        ("emg_band_hz", "Filter before rectifying; HI 0 for no low-pass."),
        ("given", "Take this sensor out of every pair: partial coherence. Repeatable."),
    ],
)
def test_help_shows_the_default_of_a_number_or_a_band(name, help_text):
    assert options_of("analyze")[name].help == help_text


@pytest.mark.parametrize("option", ["--pnr=101", "--hop=0", "--reference=auto", "--wrist=hand", "--alpha=x"])
def test_a_value_of_the_wrong_form_is_a_usage_error(run, option):
    done = run("analyze", "a.csv", option)
    assert done.returncode == 2
    assert f"Invalid value for '{option.partition('=')[0]}'" in done.stderr
