"""The command line, answering questions about its window: `python -m tests.locator ARGUMENT...`.

A question is a line of JSON on standard input: the name of one of `QUESTIONS`, and its arguments. The answer is a line
on standard output. No question changes anything.
"""

import json
import os
import sys

import numpy as np
from PySide6.QtCore import QPoint, QRect, QSocketNotifier
from PySide6.QtWidgets import QApplication, QComboBox, QDialogButtonBox, QToolButton


def visible_widget(name):
    """The widget of this name, or the button of the action of this name. `accept` is the front dialog's button."""
    if name == "accept" and (dialog := QApplication.activeModalWidget()):
        buttons = dialog.findChild(QDialogButtonBox)
        return next(each for each in buttons.buttons() if buttons.buttonRole(each) == buttons.ButtonRole.AcceptRole)
    for widget in QApplication.allWidgets():
        action = widget.defaultAction() if isinstance(widget, QToolButton) else None
        named = action or widget
        if named.objectName() == name and widget.isVisible():
            return widget
    return None


def _on_screen(widget, area):
    ratio = widget.devicePixelRatioF()
    return [round(ratio * value) for value in QRect(widget.mapToGlobal(area.topLeft()), area.size()).getCoords()]


def box(name, row=None):
    """The left, top, right and bottom of what can be clicked, or of the row in it that begins with this text."""
    widget = visible_widget(name)
    if widget is None or not widget.isEnabled():
        return None
    if row is None:
        return _on_screen(widget, widget.rect())
    view = widget.view() if isinstance(widget, QComboBox) else widget
    model = view.model()
    for number in range(model.rowCount(view.rootIndex())):
        index = model.index(number, 0, view.rootIndex())
        if view.isVisible() and index.data().split("\n")[0] == row:
            return _on_screen(view.viewport(), view.visualRect(index) & view.viewport().rect())
    return None


def text(name):
    """What a visible widget says."""
    widget = visible_widget(name)
    if widget is None:
        return None
    return widget.currentText() if isinstance(widget, QComboBox) else widget.text()


def _surface():
    from tremorscope._qt.widgets.surface import Surface

    canvas = visible_widget("canvas")
    return canvas.parent().findChild(Surface) if canvas else None


def words():
    """All text on the canvas."""
    surface = _surface()
    return (
        " ".join(getattr(shape, "text", "") for sketch in surface.shown for shape in sketch.shapes) if surface else ""
    )


def on_timeline(time_s):
    """The place on the screen of a moment, in the lowest of the review's traces."""
    from realtime.display.screen import scale_for

    review = visible_widget("review").review
    if review is None or review.screen.panel.places is None:
        return None
    lanes = review.screen.panel.places.lanes
    scale = scale_for(_surface().size_px)
    left, top, _, _ = _on_screen(visible_widget("canvas"), QRect(QPoint(), QPoint()))
    x = np.interp(time_s, review.navigation.view, (lanes.left, lanes.right))
    return [round(left + scale * x), round(top + scale * (lanes.bottom - 6))]


def is_settled():
    """Whether the review has worked out all that it shows."""
    review = visible_widget("review").review
    return review is not None and not review.is_busy


def layout_faults():
    """What is clipped or overprinted."""
    from tests.layout import sketch_faults, widget_faults

    surface = _surface()
    return widget_faults() + (sketch_faults(surface.shown, surface.size_px) if surface else [])


QUESTIONS = {each.__name__: each for each in (box, text, words, on_timeline, is_settled, layout_faults)}


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does, before NumPy loads
    from tremorscope import cli
    from tremorscope._qt.application import start_qt

    questions = QSocketNotifier(sys.stdin.fileno(), QSocketNotifier.Type.Read, start_qt())

    def answer():
        line = sys.stdin.readline()
        if not line:
            questions.setEnabled(False)
            return
        question, *arguments = json.loads(line)
        reply = None
        try:
            reply = QUESTIONS[question](*arguments)
        finally:
            print(json.dumps(reply), flush=True)

    questions.activated.connect(answer)
    cli.main()


if __name__ == "__main__":
    main()
