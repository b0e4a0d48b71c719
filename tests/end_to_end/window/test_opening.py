import subprocess
import sys
from pathlib import Path

import numpy as np

from tests.desk import desk
from tests.support import cli, python, refusal, sine, write_table


def test_the_roles_of_a_running_replay_are_corrected(screen, tmp_path):
    samples = np.arange(6000)
    table = write_table(tmp_path / "hand [1].csv", {"A1": sine(samples / 100), "A2": np.cos(samples**2)})
    with desk(screen, tmp_path, "replay", table, "--rate", 100) as monitor:
        monitor.newest()
        monitor.press("ctrl+l")
        monitor.choose("kind of A1", "acc")
        monitor.newest(lambda result: result["sensors"]["A1"]["kind"] == "acc" and result["sensors"]["A1"]["tremor"])
        monitor.focus()
        monitor.quit()


def test_without_a_screen_the_bare_command_prints_its_help_and_the_others_say_what_to_do(tmp_path):
    assert "Usage: tremorscope" in cli().stderr
    assert "no screen" in refusal(cli("app"))
    assert "does not exist" in refusal(cli("review", tmp_path / "a.edf"))


def test_the_launcher_is_installed_and_survives_having_no_console():
    launcher = Path(sys.executable).with_name("tremorscope-app")
    assert "no screen" in refusal(subprocess.run([launcher], capture_output=True, text=True))
    done = python("import sys, tremorscope.cli; sys.stdout = sys.stderr = None; tremorscope.cli.launch()")
    assert (done.returncode, done.stderr) == (1, "")
