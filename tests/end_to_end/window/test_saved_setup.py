import pytest

from tests.desk import desk
from tests.support import cli, lines, until
from tremorscope import info, replay

SETUP = """\
version = 1
sources = ["sim:essential,seed=1"]
window_s = 8
channels = ["C3=other:mV:right", "C[z4]=ignore"]
pairs = [["C3", "left_acc"]]
"""


def roles(result):
    return {name: (sensor["kind"], sensor["unit"], sensor["side"]) for name, sensor in result["sensors"].items()}


def test_the_main_window_records_marks_and_writes_a_setup_that_works(screen, tmp_path):
    (tmp_path / "a.toml").write_text(SETUP)
    with desk(screen, tmp_path, "monitor", "--setup", "a.toml") as monitor:
        monitor.newest()
        monitor.press("ctrl+r", "m", "3", "n")
        monitor.focus("Note")
        monitor.xdo("type", "arm <raised> & f")
        monitor.press("Return")
        until(lambda: not monitor.xdo("search", "--onlyvisible", "--name", "Note"))  # until then it keeps the keys
        monitor.focus()
        monitor.press("bracketleft", "ctrl+s")
        shortened_s = monitor.newest(lambda result: result["stop_s"] - result["start_s"] == 5)["stop_s"]
        live = monitor.newest(lambda result: result["stop_s"] > shortened_s + 6.5)
        monitor.press("ctrl+q")
        monitor.focus("Are you sure")
        monitor.quit()

    (recording,) = until(lambda: list(tmp_path.glob("tremorscope-*.xdf")))
    description = info(recording)
    assert [marker["text"] for marker in description["markers"]] == ["mark 1", "3", "arm <raised> & f"]
    assert description["warnings"] == []
    replayed_rms = [pytest.approx(result.sensors["left_acc"].rms or 0, rel=1e-5) for result in replay(recording)]
    assert live["sensors"]["left_acc"]["rms"] in replayed_rms

    (setup,) = until(lambda: list(tmp_path.glob("tremorscope-*.toml")))
    again = lines(cli("monitor", "--setup", setup, "--duration", 2, "--jsonl", "-").stdout)[-1]
    assert roles(again) == roles(live)
