import shlex
from pathlib import Path

import pytest

from tremorscope.cli import cli
from tremorscope.cli.options import gather
from tremorscope.config.options import LiveOptions, Reading, Setup, Stretch


def keywords_of(line):
    name, *arguments = shlex.split(line)
    return cli.commands[name].make_context(name, arguments).params


@pytest.mark.parametrize("line", ["monitor", "analyze a.csv", "info a.csv"])
def test_without_options_nothing_is_chosen(line):
    assert gather.setup(keywords_of(line)) == Setup()


def test_each_option_reaches_its_setting(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("places.csv").write_text("label,x,y,z\nE1,1,2,3\n")
    line = """monitor lsl sim:noise --window 8 --segment 1 --hop 0.5 --band 3 15 --alpha 0.01 --channel a=emg
        --channel b=acc --pair a,b --given c --graph a,b,c --reference average --positions places.csv --wrist h,f
        --no-decompose --pnr 0 --stiffness 2.8 --target 40 --estimator periodogram --significance classical
        --emg-band 20 0 --preset timmer1998"""
    setup = gather.setup(keywords_of(line))
    assert (setup.sources, setup.settings.preset) == (("lsl", "sim:noise"), "timmer1998")
    assert setup.settings.values == {
        "window_s": 8,
        "segment_s": 1,
        "hop_s": 0.5,
        "band_hz": (3, 15),
        "alpha": 0.01,
        "channels": ("a=emg", "b=acc"),
        "pairs": [("a", "b")],
        "given": ("c",),
        "graph": ["a", "b", "c"],
        "reference": "average",
        "positions": {"E1": (1, 2, 3)},
        "wrists": [("h", "f")],
        "decompose": False,
        "least_pnr_db": 0,
        "stiffness_n_mm": 2.8,
        "target_force": 40,
        "estimator": "periodogram",
        "significance": "classical",
        "emg_band_hz": (20, 0),
    }


def test_a_setup_file_lies_under_the_command_line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab.toml").write_text('rate_hz = 50\ntime_unit = "ms"\nwindow_s = 8\nalpha = 0.1')
    setup = gather.setup(keywords_of("analyze a.csv --setup lab.toml --rate 200 --alpha 0.01"))
    assert (setup.reading, setup.file) == (Reading(200, "ms"), Path("lab.toml"))
    assert setup.settings.values == {"window_s": 8, "alpha": 0.01}


def test_start_and_stop_make_a_stretch():
    assert gather.stretch(keywords_of("analyze a.csv --start 1 --stop 9")) == Stretch(start_s=1, stop_s=9)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", LiveOptions()),
        ("--headless --duration 5 --view map", LiveOptions(headless=True, duration_s=5, view="map")),
        ("--jsonl a --screenshot b --record c", LiveOptions(jsonl=Path("a"), screenshot=Path("b"), record=Path("c"))),
        ("--publish --track a --threshold a=2", LiveOptions(publish=True, track="a", thresholds={"a": 2})),
        ("--lsl", LiveOptions(serve_streams=True)),
        ("--network", LiveOptions(network=True)),
    ],
)
def test_each_live_option_reaches_its_field(options, expected):
    assert gather.live_options(keywords_of(f"replay a.csv {options}")) == expected


@pytest.mark.parametrize(
    ("seed", "load_g", "spec"), [(None, 0.0, "noise"), (0, 0.0, "noise,seed=0"), (7, 500.0, "noise,load=500,seed=7")]
)
def test_a_scenario_names_only_what_was_chosen(seed, load_g, spec):
    assert gather.scenario_spec("noise", seed, load_g) == spec
