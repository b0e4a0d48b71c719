import json

import numpy as np

from tests.desk import desk
from tests.support import cli, python, sine, until, write_table

DROP = """
import json, sys
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from tremorscope.window.application import start_qt
application = start_qt()
from tremorscope import Feedback, Settings
from tremorscope.monitor_view import MonitorView
from tremorscope.rig import Rig
from tremorscope.session import Session
from tremorscope.sources import open_sources
from tremorscope.window.main import MonitorWindow
from tremorscope.window.opening import OpenDialog

rig = Rig(Session(open_sources(["sim:noise"]), Settings()), Feedback(), serves=False, network=False, announce=print)
window, data = MonitorWindow(MonitorView(rig, every_hop=True), print, {}), QMimeData()
data.setUrls([QUrl.fromLocalFile(FILE)])
window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
dialog = window.findChild(OpenDialog)
assert "Enter it below" in dialog.message.text() and not dialog.go.isEnabled()
dialog.rate.setValue(100)
for column, text in enumerate(["acc", "g", "right"], 1):
    dialog.box(0, column).setCurrentText(text)
assert dialog.go.isEnabled()
print(json.dumps(dialog.arguments()))
"""


def table(folder):
    return write_table(folder / "hand [1].csv", {"A1": sine(np.arange(6000) / 100), "A2": np.cos(np.arange(6000) ** 2)})


def test_a_dropped_table_asks_for_its_rate_and_takes_corrected_roles(screen, tmp_path):
    done = python(DROP.replace("FILE", repr(str(table(tmp_path)))), env=screen)
    assert done.returncode == 0, done.stderr
    replayed = cli(*json.loads(done.stdout), "--headless", "--speed", "max", "--duration", 10, "--jsonl", "-")
    sensor = json.loads(replayed.stdout.splitlines()[-1])["sensors"]["A1"]
    assert (sensor["kind"], sensor["side"], round(sensor["frequency_hz"], 1)) == ("acc", "right", 5.3)


def test_correcting_the_roles_replaces_the_window(screen, tmp_path):
    with desk(screen, tmp_path, "replay", table(tmp_path), "--rate", 100) as first:
        first.newest()
        first.press("ctrl+l")
        first.focus("Channels of")
        first.press("Return")
        assert first.process.wait(30) == 0
        first.focus()
        until(lambda: first.press("ctrl+q") or not first.xdo("search", "--onlyvisible", "--name", "tremorscope"))
