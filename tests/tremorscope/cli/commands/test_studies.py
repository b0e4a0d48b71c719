import json
from pathlib import Path

import numpy as np
import pytest

from tests.support import lines, refusal


@pytest.fixture
def trains(run):
    """Three motor units of 20, 25.9 and 26 dB, each with 80 discharges within 1000 samples."""
    rng = np.random.default_rng(0)
    motor_units = [
        {"discharges": (12 * np.arange(80) + rng.integers(0, 6, 80)).tolist(), "pnr_db": pnr_db}
        for pnr_db in (20, 25.9, 26)
    ]
    Path("trains.json").write_text(json.dumps({"units": motor_units}))
    return "trains.json"


@pytest.mark.parametrize(("arguments", "in_drive"), [([], 1), (["--pnr", 25], 2), (["--pnr", 0], 3)])
def test_motor_units_enter_the_drive_from_26_db_unless_told_otherwise(run, trains, arguments, in_drive):
    analysis = json.loads(run("decompose", trains, "--rate", 100, *arguments).stdout)
    assert sum(motor_unit["in_drive"] for motor_unit in analysis["units"]) == in_drive


@pytest.mark.parametrize(("arguments", "rate_hz"), [([], 100), (["--rate", 120], 120)])
def test_trains_without_a_rate_take_that_of_their_recording(run, table, trains, arguments, rate_hz):
    assert run("decompose", table, "--trains", trains, "--out", "drive.json", *arguments).stdout == ""
    assert json.loads(Path("drive.json").read_text())["rate_hz"] == rate_hz


@pytest.mark.parametrize("command", ["decompose", "force"])
def test_outputs_are_checked_before_the_work(run, table, command):
    data_option = "--out" if command == "decompose" else "--csv"
    assert "not overwritten" in refusal(run(command, "missing.csv", data_option, table))
    assert "not overwritten" in refusal(run(command, "missing.csv", "--figure", table))
    assert ".png" in refusal(run(command, "missing.csv", "--figure", "a.doc"))


def test_a_file_of_trains_needs_spikes_channels(run, table):
    assert "a.csv has no spikes channels" in refusal(run("decompose", table, "--trains", table))


def test_force_prints_and_writes_the_same_levels(run):
    run("simulate", "elbow,force=40", "--seed", 0, "--duration", 12, "--out", "a.xdf")
    (level,) = lines(run("force", "a.xdf", "--json", "--csv", "levels.csv").stdout)
    header, row = Path("levels.csv").read_text(encoding="utf-8-sig").splitlines()
    assert level["schema"] == 1
    assert header.startswith("schema,")
    assert row.startswith("1,")
