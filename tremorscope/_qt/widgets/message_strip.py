"""The strip at the top of the window in which errors appear."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from tremorscope._qt.widgets.style import label

_SHOWN_MS = 20_000


class MessageStrip(QFrame):
    """Takes room only while it has something to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("message_strip")
        self._text = label(name="message")
        dismiss = QPushButton("Dismiss")
        dismiss.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        dismiss.setObjectName("dismiss")
        dismiss.clicked.connect(self.hide)
        layout = QHBoxLayout(self)
        layout.addWidget(self._text, stretch=1)
        layout.addWidget(dismiss)
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self.hide)
        self._is_lasting = False
        self.hide()

    def say(self, text: str, *, is_lasting: bool = False) -> None:
        """Show it for a while. One that `is_lasting` stays until it is dismissed, and later ones stand under it."""
        if self._is_lasting and not self.isHidden():
            first, *_ = self._text.text().split("\n")
            self._text.setText(first if text == first else f"{first}\n{text}")
            return
        self._is_lasting = is_lasting
        self._text.setText(text)
        self.show()
        if is_lasting:
            self._timer.stop()
        else:
            self._timer.start()
