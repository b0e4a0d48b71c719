"""The command line, answering where its widgets are: `python -m tests.locator ARGUMENT...`.

A question is a line of JSON on standard input: an object name, and the text of a list's row or null. The answer on
standard output is the left, top, right and bottom on the screen, or null if it is not visible.
"""

import json
import os
import sys

from PySide6.QtCore import QRect, QSocketNotifier, Qt
from PySide6.QtWidgets import QApplication, QToolButton


def visible_widget(name):
    """The widget of this name, or the button of the action of this name."""
    for widget in QApplication.allWidgets():
        action = widget.defaultAction() if isinstance(widget, QToolButton) else None
        named = action or widget
        if named.objectName() == name and widget.isVisible():
            return widget
    return None


def locate(name, row):
    widget = visible_widget(name)
    if widget is None:
        return None
    area = widget.rect()
    if row:
        items = widget.findItems(row, Qt.MatchFlag.MatchExactly)
        if not items:
            return None
        area = widget.visualItemRect(items[0])
        widget = widget.viewport()
    return QRect(widget.mapToGlobal(area.topLeft()), area.size()).getCoords()


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does, before NumPy loads
    from tremorscope import cli
    from tremorscope._qt.application import start_qt

    questions = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read, start_qt())

    def answer():
        question = sys.stdin.readline()
        if question:
            print(json.dumps(locate(*json.loads(question))), flush=True)
        else:
            questions.setEnabled(False)

    questions.activated.connect(answer)
    cli.main()


if __name__ == "__main__":
    main()
