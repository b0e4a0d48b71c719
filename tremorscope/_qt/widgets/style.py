"""The look of the widgets, in the colours of the plots."""

from typing import TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel

from realtime.display.model import style
from realtime.display.model.style import Colour

Named = TypeVar("Named", bound=QObject)


def qt_colour(colour: Colour) -> QColor:
    """The same colour for Qt."""
    return QColor.fromRgbF(*colour)


_BACKGROUND, _PANEL, _RULE, _TEXT, _MUTED, _ACCENT, _ALARM = (
    qt_colour(colour).name()
    for colour in (style.BACKGROUND, style.PANEL, style.RULE, style.TEXT, style.MUTED, style.FIRST, style.ALARM)
)
_SHEET = f"""
QLabel[role="title"] {{ font-size: 30px; font-weight: bold; }}
QLabel[role="heading"] {{ font-size: 16px; font-weight: bold; }}
QLabel[role="muted"] {{ color: {_MUTED}; }}
QLabel[role="alarm"] {{ color: {_ALARM}; }}
QFrame[role="card"] {{ background: {_PANEL}; }}
QWidget[role="ground"] {{ background: {_BACKGROUND}; }}
QPushButton[role="main"] {{ background: {_ACCENT}; color: {_BACKGROUND}; font-weight: bold; border: none;
    border-radius: 3px; padding: 8px 18px; }}
QPushButton[role="main"]:disabled {{ background: {_RULE}; color: {_MUTED}; }}
QToolBar#rail {{ background: {_BACKGROUND}; border: none; spacing: 2px; }}
QToolBar#rail QToolButton {{ color: {_MUTED}; border: none; border-left: 3px solid transparent; padding: 14px 4px; }}
QToolBar#rail QToolButton:hover {{ color: {_TEXT}; }}
QToolBar#rail QToolButton:checked {{ color: {_TEXT}; background: {_PANEL}; border-left-color: {_ACCENT}; }}
QToolBar#examination_bar {{ spacing: 8px; padding: 4px; }}
QToolBar#examination_bar QToolButton {{ background: {_RULE}; font-size: 15px; border-radius: 3px; padding: 5px 18px; }}
QDialog {{ border: 1px solid {_MUTED}; }}
QCheckBox::indicator:unchecked {{ border: 1px solid {_MUTED}; width: 12px; height: 12px; }}
QFrame#message_strip {{ background: {_RULE}; border-left: 5px solid {_ALARM}; }}
"""


def apply_style(application: QApplication) -> None:
    """The same dark look on every system."""
    application.setStyle("Fusion")
    palette = QPalette(QColor("#252c37"), QColor(_PANEL))
    roles = QPalette.ColorRole
    for role, colour in {
        roles.Base: _BACKGROUND,
        roles.Highlight: _ACCENT,
        roles.HighlightedText: _BACKGROUND,
        roles.PlaceholderText: _MUTED,
    }.items():
        palette.setColor(role, QColor(colour))
    for role in (roles.Text, roles.ButtonText, roles.WindowText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, qt_colour(style.STALE))
    application.setPalette(palette)
    application.setStyleSheet(_SHEET)


def named(name: str, made: Named) -> Named:
    """The object, with this object name."""
    made.setObjectName(name)
    return made


def label(text: str = "", role: str = "", *, name: str = "") -> QLabel:
    """Text that wraps, and is never taken for markup. `role` is `title`, `heading`, `muted` or `alarm`."""
    made = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return named(name, made)
