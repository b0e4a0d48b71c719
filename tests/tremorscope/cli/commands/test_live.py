import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tests.support import lines, refusal


@pytest.fixture
def started(run, monkeypatch):
    """What a command would run, without running it."""
    runs = []

    def note(sources, settings, setup, options, **rest):
        runs.append(SimpleNamespace(source=sources[0], settings=settings, setup=setup, options=options, **rest))

    def started(*arguments):
        assert run(*arguments).returncode == 0
        return runs.pop()

    monkeypatch.setattr("tremorscope.cli.run.run_live", note)
    return started


def test_replay_and_analyze_give_the_same_numbers_for_the_same_window(run, table):
    hops = lines(run("replay", table, "--speed", "max", "--headless", "--jsonl", "-", "--window", 10).stdout)
    assert [hop["stop_s"] for hop in hops] == list(np.arange(2, 20.1, 0.25))
    assert [hop["streams"]["a"]["state"] for hop in hops[-2:]] == ["live", "ended"]
    (offline,) = lines(run("analyze", table, "--json", "--start", 5, "--stop", 15).stdout)
    (live,) = [hop for hop in hops if hop["stop_s"] == 15]
    assert live["sensors"]["acc"]["now"]["tremor"]
    for sensor in live["sensors"].values():
        sensor["now"] = None
    assert (live["start_s"], live["sensors"], live["pairs"]) == (5, offline["sensors"], offline["pairs"])


@pytest.mark.parametrize(
    ("arguments", "duration_s", "speed"), [([], 30, 4), (["--speed", "max"], 30, math.inf), (["--duration", 8], 8, 1)]
)
def test_without_a_screen_the_demo_ends_in_a_picture(started, arguments, duration_s, speed):
    demo = started("demo", "noise", *arguments)
    assert (demo.options.duration_s, demo.source.speed) == (duration_s, speed)
    assert demo.options.screenshot == Path("tremorscope-demo.png")
    assert not demo.options.screenshot_needs_opengl


def test_with_an_output_the_demo_runs_as_it_is_told(started):
    Path("lab.toml").write_text('sources = ["lsl"]')
    demo = started("demo", "noise", "--headless", "--seed", 3, "--setup", "lab.toml")
    assert (demo.options.duration_s, demo.options.screenshot, demo.source.speed) == (None, None, 1)
    assert demo.setup.sources == ("sim:noise,seed=3",)


def test_chosen_settings_win_over_those_that_a_scenario_suggests(started):
    assert started("monitor", "sim:hd-emg").settings.decompose
    assert not started("monitor", "sim:hd-emg", "--no-decompose").settings.decompose


@pytest.mark.parametrize(
    ("arguments", "wait_s"), [([], math.inf), (["--headless"], 10), (["--duration", 5], 10), (["--wait", 3], 3)]
)
def test_a_main_window_that_stays_open_waits_for_ever(started, monkeypatch, arguments, wait_s):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr("drivers.registry.open_sources", lambda specs, **options: [SimpleNamespace(**options)])
    assert started("monitor", "sim:noise", *arguments).source.wait_s == wait_s


@pytest.mark.parametrize(
    ("arguments", "follows"), [(["--alpha", 0.01], True), (["--window", 9], False), (["--pair", "acc,force"], False)]
)
def test_a_replay_repeats_recorded_adjustments_unless_they_would_undo_a_choice(started, table, arguments, follows):
    assert started("replay", table, *arguments).source.recording.follows_adjustments is follows


def test_a_replay_has_files_in_place_of_sources(started, table):
    Path("lab.toml").write_text('sources = ["lsl"]')
    replay = started("replay", table, "--setup", "lab.toml", "--speed", 2)
    assert (replay.setup.sources, replay.files, replay.source.speed) == ((), (table,), 2)


def test_an_examination_gets_its_protocol_and_speed(started):
    examination = started("exam", "orthostatic", "sim:noise", "--speed", 3)
    assert (examination.exam.protocol.name.casefold(), examination.source.speed) == ("orthostatic", 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("windows = 3", "no such key"),
        ("version = 2", "upgrade"),
        ("alpha = 0,05", "line 1"),
        ('pairs = ["a"]', "pairs 1"),
        ("", "Name a source"),
    ],
)
def test_a_bad_setup_file_names_the_cause(run, content, message):
    Path("a.toml").write_text(content)
    assert message in refusal(run("monitor", "--setup", "a.toml", "--headless"))
