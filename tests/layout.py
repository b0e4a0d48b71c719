"""Finds what is clipped or overprinted: among the visible widgets, and among the texts of sketches."""

from itertools import combinations

from realtime.display.model.font import text_width
from realtime.display.model.shapes import Box, Text
from realtime.display.screen import whole_box

_INKED_SHARE = 0.72
"""Of the type's size: the height of a capital."""


def sketch_faults(sketches, size_px):
    """The cursors' label is meant to cover what is under it, so there should be none."""
    screen = whole_box(size_px)
    texts = [shape for sketch in sketches for shape in sketch.shapes if isinstance(shape, Text) and shape.text.strip()]
    inked = [(text.text, _inked_box(text)) for text in texts]
    faults = [
        f'"{text}" is clipped'
        for text, box in inked
        if not (screen.holds(box.left, box.top) and screen.holds(box.right, box.bottom))
    ]
    return faults + [
        f'"{a}" overprints "{b}"' for (a, first), (b, second) in combinations(inked, 2) if _overlap(first, second)
    ]


def _inked_box(text):
    height = _INKED_SHARE * text.size
    return Box(text.x, text.y - height, text_width(text.text, text.size, text.bold), height)


def _overlap(first, second):
    return (
        first.left < second.right
        and second.left < first.right
        and first.top < second.bottom
        and second.top < first.bottom
    )


def widget_faults():
    from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

    faults = []
    for widget in QApplication.allWidgets():
        if not widget.isVisible():
            continue
        if widget.isWindow() and not widget.screen().geometry().contains(widget.geometry()):
            faults.append(f"{widget.objectName()} does not fit the screen")
        elif widget.objectName() == "qt_toolbar_ext_button":
            faults.append(f"{widget.parent().objectName()} overflows")
        elif isinstance(widget, QLabel | QAbstractButton) and widget.text() and _is_cut(widget):
            faults.append(f'"{widget.text()}" is clipped')
    return faults


def _is_cut(widget):
    if widget.hasHeightForWidth():
        return widget.heightForWidth(widget.width()) > widget.height()
    return widget.sizeHint().width() > widget.width() or widget.sizeHint().height() > widget.height()
