from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from PySide6.QtWidgets import QWidget

from tests.support import lines, sine, write_table
from tests.tremorscope.made_up import hand_table
from tremorscope._qt.open_dialog import OpenDialog
from tremorscope.cli import cli
from tremorscope.config.options import ChosenSettings, Reading, Setup


def find(dialog, name):
    return dialog.findChild(QWidget, name)


def test_a_table_asks_for_its_rate_and_takes_corrected_roles(qt, monkeypatch):
    samples = np.arange(1000)
    table = write_table(Path("hand [1].csv"), {"A1": sine(samples / 100), "A2": np.cos(samples**2)})
    dialog = OpenDialog(None, [table], Setup())
    assert "Enter it below" in find(dialog, "message").text()
    assert not find(dialog, "open_button").isEnabled()

    find(dialog, "rate").setValue(100)
    assert find(dialog, "message").text() == "10.0 s at 100 Hz. Correct whatever was misread."
    assert find(dialog, "open_button").isEnabled()
    find(dialog, "kind of A1").setCurrentText("acc")
    find(dialog, "unit of A1").setCurrentText("g")
    find(dialog, "side of A1").setCurrentText("right")

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")  # the command line sets it, and this takes it back afterwards
    replayed = CliRunner().invoke(cli, [*dialog.replay_arguments(), "--speed=max", "--hop=1", "--jsonl=-"])
    sensor = lines(replayed.stdout)[-1]["sensors"]["A1"]
    assert (sensor["kind"], sensor["side"], round(sensor["frequency_hz"], 1)) == ("acc", "right", 5.3)


def test_the_options_are_handed_on_with_a_rule_for_each_correction(qt):
    table = hand_table(Path("a.csv"), 4)
    chosen = ChosenSettings({"channels": ("force=other",), "segment_s": 50})
    dialog = OpenDialog(None, [table], Setup(reading=Reading(time_unit="s"), settings=chosen, file=Path("lab.toml")))
    assert find(dialog, "kind of force").currentText() == "other"
    find(dialog, "side of acc").setCurrentText("left")
    assert dialog.replay_arguments() == [
        "replay",
        "--time-unit=s",
        "--setup=lab.toml",
        "--channel=force=other",
        "--channel=a/acc_g=acc:g:left",
        str(table.resolve()),
    ]


def test_a_file_that_is_too_short_cannot_be_opened(qt):
    dialog = OpenDialog(None, [hand_table(Path("a.csv"), 1)], Setup())
    assert "too short" in find(dialog, "message").text()
    assert not find(dialog, "open_button").isEnabled()


@pytest.mark.parametrize("starts", [True, False])
def test_the_dialog_closes_only_if_the_replay_starts(qt, monkeypatch, starts):
    monkeypatch.setattr("tremorscope._qt.open_dialog.QProcess.startDetached", lambda program, arguments: (starts, 0))
    dialog = OpenDialog(None, [hand_table(Path("a.csv"), 4)], Setup())
    find(dialog, "open_button").click()
    assert bool(dialog.result()) is starts
    assert ("could not be started" in find(dialog, "message").text()) is not starts
