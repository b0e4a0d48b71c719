"""The first pane: connect, open a recording, try a simulated patient, or take up something recent."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QHBoxLayout, QListWidget, QVBoxLayout, QWidget

from acquire.errors import TremorscopeError
from drivers.simulate.catalogue import ABOUT
from tremorscope._qt.widgets.pane import Pane, Shell
from tremorscope._qt.widgets.questions import ask_for_files
from tremorscope._qt.widgets.style import label, named
from tremorscope.config.options import Setup
from tremorscope.config.setup_file import read_setup

_WIDTH = 1040
_FIRST_SCENARIO = "parkinson"


class _RecentList(QListWidget):
    """One click takes an entry up."""

    def __init__(self, name: str, attempt: Callable[[Callable[[], object]], None]) -> None:
        super().__init__()
        self.setObjectName(name)
        self.setSpacing(2)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._acts: list[Callable[[], object]] = []
        self.itemClicked.connect(lambda item: attempt(self._acts[self.row(item)]))

    def fill(self, entries: Sequence[tuple[str, Callable[[], object]]]) -> None:
        self.clear()
        self._acts = [act for _, act in entries]
        self.addItems([text for text, _ in entries] or ["None yet"])
        self.setEnabled(bool(entries))


class StartPane(Pane):
    """Its lists are read anew whenever it is shown. `connect` brings up the pane of that name."""

    def __init__(self, shell: Shell, connect: Callable[[], None]) -> None:
        super().__init__("start", shell)
        self._about_scenario = label(role="muted")
        self._scenario = named("scenario", QComboBox(maxVisibleItems=len(ABOUT)))
        self._scenario.currentTextChanged.connect(self._describe_scenario)
        self._scenario.addItems(list(ABOUT))
        self._scenario.setCurrentText(_FIRST_SCENARIO)
        self._setups = _RecentList("recent_setups", self.menus.attempt)
        self._recordings = _RecentList("recent_recordings", self.menus.attempt)

        offers = (
            _card(
                "At the bedside",
                label("Choose the devices, name their channels, and watch or examine.", "muted"),
                self.button("connect_device", "Connect", connect, is_main=True),
            ),
            _card(
                "A recording",
                label(
                    "See all of it on a timeline, select a stretch, and write a report.",
                    "muted",
                ),
                self.button("open_recording", "Open a recording…", shell.choose_files, is_main=True),
            ),
            _card(
                "Without a device",
                self._scenario,
                self._about_scenario,
                self.button("try_simulation", "Try a simulated patient", self._simulate, is_main=True),
            ),
        )
        recent = (
            _card("Recent setups", self._setups, self.button("open_setup", "Another setup…", self._choose_setup)),
            _card("Recent recordings", self._recordings, self.button("forget_recent", "Forget these", self._forget)),
        )
        self.setCentralWidget(_arranged(offers, recent))

    def showEvent(self, event: QShowEvent) -> None:
        """List what is recent."""
        self._list_recent()

    def _list_recent(self) -> None:
        memory = self.shell.memory
        self._setups.fill([(self._setup_text(path), partial(self._run_setup, path)) for path in memory.setups])
        self._recordings.fill(
            [
                (f"{' + '.join(file.name for file in files)}\n{files[0].parent}", partial(self.shell.review, files))
                for files in memory.recordings
            ]
        )

    def _setup_text(self, path: Path) -> str:
        name = "As last time" if path == self.shell.memory.last_setup else path.name
        try:
            return f"{name}\n{'  '.join(read_setup(path).sources)}"
        except TremorscopeError:
            return f"{name}\ncannot be read"

    def _describe_scenario(self, name: str) -> None:
        about, *_options = ABOUT[name].split(";")
        self._about_scenario.setText(f"{about[0].upper()}{about[1:]}.")

    def _simulate(self) -> None:
        self.shell.run_setup(Setup(sources=(f"sim:{self._scenario.currentText()}",)))

    def _choose_setup(self) -> None:
        def take(paths: list[Path]) -> None:
            self.menus.attempt(partial(self._run_setup, paths[0]))

        ask_for_files(self, "Choose a setup", self.shell.folder, take, kinds="Setups (*.toml)")

    def _run_setup(self, path: Path) -> None:
        self.shell.run_setup(read_setup(path))
        self.shell.memory.add_setup(path)

    def _forget(self) -> None:
        self.shell.memory.forget_recent()
        self._list_recent()


def _card(heading: str, *widgets: QWidget) -> QFrame:
    """The last widget stands at the bottom."""
    card = QFrame()
    card.setProperty("role", "card")
    layout = QVBoxLayout(card)
    layout.setContentsMargins(16, 14, 16, 16)
    layout.addWidget(label(heading, "heading"))
    for widget in widgets[:-1]:
        layout.addWidget(widget, stretch=isinstance(widget, QListWidget))
    layout.addStretch()
    layout.addWidget(widgets[-1])
    return card


def _arranged(offers: Sequence[QFrame], recent: Sequence[QFrame]) -> QWidget:
    """Two rows of cards under the title, in the middle of the pane."""
    column = QWidget(maximumWidth=_WIDTH)
    grid = QGridLayout(column)
    grid.setSpacing(12)
    grid.addWidget(label("tremorscope", "title"), 0, 0, 1, 6)
    grid.addWidget(label("Research software: it describes findings, and never diagnoses.", "muted"), 1, 0, 1, 6)
    for row, cards in ((2, offers), (3, recent)):
        span = 6 // len(cards)
        for index, card in enumerate(cards):
            grid.addWidget(card, row, index * span, 1, span)
    for index in range(6):
        grid.setColumnStretch(index, 1)
    grid.setRowMinimumHeight(2, 190)
    grid.setRowStretch(3, 1)
    ground = QWidget()
    ground.setProperty("role", "ground")
    layout = QHBoxLayout(ground)
    layout.setContentsMargins(24, 24, 24, 24)
    layout.addWidget(column)
    return ground
