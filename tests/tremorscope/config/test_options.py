from pathlib import Path

import pytest

from acquire.errors import TremorscopeError
from tremorscope.config.options import ChosenSettings, LiveOptions, Reading, Setup, Stretch


def test_zero_and_false_are_choices_but_none_and_empty_sequences_are_not():
    values = {"least_pnr_db": 0.0, "decompose": False, "alpha": None, "given": (), "pairs": []}
    assert ChosenSettings.among(values).values == {"least_pnr_db": 0.0, "decompose": False}


def test_named_values_win_over_the_preset():
    chosen = ChosenSettings({"band_hz": (3, 8), "alpha": 0.01}, "dideriksen2015")
    assert chosen.with_preset() == {"band_hz": (3, 8), "alpha": 0.01, "emg_band_hz": (10, 750)}


def test_an_unknown_preset_is_refused_when_it_is_used():
    with pytest.raises(TremorscopeError, match="no preset"):
        ChosenSettings(preset="nobody").with_preset()


STORED = Setup(
    sources=("lsl",),
    reading=Reading(50, "ms"),
    settings=ChosenSettings({"alpha": 0.01, "decompose": True, "hop_s": 1, "channels": ["a=emg"]}, "timmer1998"),
    file=Path("lab.toml"),
)


def test_the_command_line_wins_over_a_setup_file_and_its_channel_rules_come_last():
    chosen = ChosenSettings({"alpha": 0.1, "decompose": False, "channels": ("a=acc",)}, "timmer2000")
    merged = Setup(("sim:noise",), Reading(200, "us"), chosen).over(STORED)
    values = {"alpha": 0.1, "decompose": False, "hop_s": 1, "channels": ("a=emg", "a=acc")}
    assert merged == Setup(("sim:noise",), Reading(200, "us"), ChosenSettings(values, "timmer2000"), Path("lab.toml"))


def test_a_setup_file_fills_in_what_the_command_line_leaves_open():
    merged = Setup().over(STORED)
    assert (merged.sources, merged.reading, merged.settings.preset) == (("lsl",), Reading(50, "ms"), "timmer1998")
    assert merged.settings.channel_rules == ("a=emg",)


def test_two_empty_setups_choose_nothing():
    assert Setup().over(Setup()) == Setup()


def test_a_stretch_is_whole_only_without_start_and_stop():
    assert Stretch().is_whole
    assert not Stretch(start_s=0.0).is_whole
    assert not Stretch(stop_s=5.0).is_whole


@pytest.mark.parametrize("output", ["headless", "jsonl", "screenshot", "record", "publish", "serve_streams"])
def test_each_output_gives_a_run_a_purpose_without_a_screen(output):
    assert LiveOptions(**{output: True}).has_output_without_screen


def test_other_options_are_no_output():
    assert not LiveOptions(duration_s=5, view="map", track="acc", network=True).has_output_without_screen
