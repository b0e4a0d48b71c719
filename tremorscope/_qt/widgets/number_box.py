"""A drop-down list of numbers, which keys can step through."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox


class NumberBox(QComboBox):
    """Offers the `usual` numbers and the `present` one, from small to large. `on_change` gets each new choice."""

    def __init__(
        self,
        name: str,
        *,
        usual: Iterable[float],
        present: float,
        label: Callable[[float], str],
        on_change: Callable[[float], None],
    ) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # or it would swallow the main window's keys
        numbers = sorted({present, *usual})
        for number in numbers:
            self.addItem(label(number), number)
        self.setCurrentIndex(numbers.index(present))
        self.currentIndexChanged.connect(lambda: on_change(self.currentData()))

    def choose_smaller(self) -> None:
        """Go to the next smaller number, if there is one."""
        self.setCurrentIndex(max(self.currentIndex() - 1, 0))

    def choose_larger(self) -> None:
        """Go to the next larger number, if there is one."""
        self.setCurrentIndex(min(self.currentIndex() + 1, self.count() - 1))
