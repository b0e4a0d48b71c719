"""The pane of the sources and their channels."""

import time
from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from tremorscope._qt.connect.finder import Finder
from tremorscope._qt.connect.live_channels import LiveChannels
from tremorscope._qt.widgets.pane import Pane, Shell
from tremorscope._qt.widgets.saving import add_save_setup
from tremorscope._qt.widgets.style import label
from tremorscope.config.setup_file import read_setup
from tremorscope.viewer.connections import Connections, SourceRow

_FOLLOW_EVERY_S = 0.1
_MOST_WARNINGS = 2


class ConnectPane(Pane):
    """For a replay or a simulated patient it has only the channels. With `offers_last`, it offers the last setup."""

    def __init__(self, shell: Shell, connections: Connections, *, network: bool, offers_last: bool) -> None:
        super().__init__("connect", shell)
        self._connections = connections
        self._offers_last = offers_last and shell.memory.last_setup.is_file()
        self._followed_s = 0.0
        self._shown_sources: list[SourceRow] | None = None
        self._finder = Finder(self, connections, network=network) if connections.takes_sources else None
        self._sources = QGridLayout()
        self._sources.setColumnStretch(1, 1)
        self._channels = LiveChannels(connections, shell)
        self._warnings = label(role="muted", name="channel_warnings")
        self._watch = self.button("watch", "Watch", partial(shell.show_pane, "monitor"))
        self._examine = self.button("examine_now", "Examine…", shell.examine, is_main=True)
        self._examine.setVisible(connections.view.player is None)
        add_save_setup(self, connections)
        self._lay_out()

    def _lay_out(self) -> None:
        last_row = QHBoxLayout()
        last_row.addWidget(self._warnings, stretch=1)
        last_row.addWidget(self._watch)
        last_row.addWidget(self._examine)
        card = QFrame()
        card.setProperty("role", "card")
        column = QVBoxLayout(card)
        column.addWidget(label("Connected", "heading"))
        column.addLayout(self._sources)
        column.addWidget(self._channels, stretch=1)
        column.addLayout(last_row)

        ground = QWidget()
        ground.setProperty("role", "ground")
        layout = QHBoxLayout(ground)
        if self._finder:
            layout.addWidget(self._finder)
        layout.addWidget(card, stretch=1)
        self.setCentralWidget(ground)

    def follow(self) -> None:
        if time.monotonic() - self._followed_s < _FOLLOW_EVERY_S:
            return
        self._followed_s = time.monotonic()
        if self._finder:
            self._finder.follow()
        self._show_sources(self._connections.sources())
        self._channels.follow()
        for button in (self._watch, self._examine):
            button.setEnabled(bool(self._channels.rows))
        frame = self._connections.view.frame
        self._warnings.setText(" ".join(frame.result.warnings[:_MOST_WARNINGS]) if frame else "")

    def showEvent(self, event: QShowEvent) -> None:
        """Have the channels judged."""
        self._connections.watch(True)

    def hideEvent(self, event: QHideEvent) -> None:
        """Nothing is searched for or judged while nobody looks."""
        self._connections.watch(False)
        if self._finder:
            self._finder.rest()

    def _show_sources(self, rows: list[SourceRow]) -> None:
        if rows == self._shown_sources:
            return
        self._shown_sources = rows
        while item := self._sources.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for index, (source, status, has_failed) in enumerate(rows):
            name = label(source.label)
            name.setWordWrap(False)
            self._sources.addWidget(name, index, 0)
            self._sources.addWidget(label(status, "alarm" if has_failed else "muted", name=f"status {index}"), index, 1)
            if self._finder:
                remove = self.button(f"remove {index}", "Remove", partial(self._connections.remove, source))
                self._sources.addWidget(remove, index, 2)
        if not rows:
            self._sources.addWidget(label("Nothing yet. Choose a stream or a port on the left.", "muted"), 0, 0, 1, 2)
            if self._offers_last:
                self._sources.addWidget(self.button("as_last_time", "Connect as last time", self._restore), 0, 2)

    def _restore(self) -> None:
        self.shell.run_setup(read_setup(self.shell.memory.last_setup))
