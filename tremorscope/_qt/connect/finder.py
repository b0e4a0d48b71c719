"""The list of what can be connected, with the form for the chosen entry."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFrame, QListWidget, QVBoxLayout

from drivers.discovery import Discovery, FoundPort, stream_text
from tremorscope._qt.connect.device_form import DeviceForm
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.style import label, named
from tremorscope.viewer.connections import Connections

_WIDTH = 330


class _Entry(NamedTuple):
    """Either an LSL stream or a port."""

    text: str
    spec: str = ""
    port: FoundPort | None = None


_OTHER = _Entry("Another device or port…", port=FoundPort("", ""))


def _about(port: FoundPort) -> str:
    return "a serial port" if port.description == "n/a" else port.description


class Finder(QFrame):
    """Searches only while it is shown. What is connected already is not offered."""

    def __init__(self, pane: Pane, connections: Connections, *, network: bool) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setFixedWidth(_WIDTH)
        self._connections = connections
        self._network = network
        self._discovery: Discovery | None = None
        self._entries: list[_Entry] = []
        self._list = named("found", QListWidget())
        self._list.setWordWrap(True)
        self._list.setSpacing(2)
        self._list.currentRowChanged.connect(self._show_form)
        self._note = label(role="muted", name="search_note")
        self._form = DeviceForm()
        self._form.hide()
        self._add_button = pane.button("add_source", "Connect", self._add, is_main=True)
        self._list.itemDoubleClicked.connect(self._add_button.click)

        layout = QVBoxLayout(self)
        layout.addWidget(label("Found", "heading"))
        layout.addWidget(self._list, stretch=1)
        for widget in (self._note, self._form, self._add_button):
            layout.addWidget(widget)

    def follow(self) -> None:
        """List what there is now, and keep the choice if that is still there."""
        self._discovery = self._discovery or Discovery(network=self._network)
        entries = self._present_entries(self._discovery)
        if entries != self._entries:
            chosen = self._chosen
            self._entries = entries
            with QSignalBlocker(self._list):
                self._list.clear()
                self._list.addItems([entry.text for entry in entries])
                self._list.setCurrentRow(entries.index(chosen) if chosen and chosen in entries else -1)
            if chosen != self._chosen:
                self._show_form()
        self._note.setText(f"Plug a device in, or start its LSL program. {self._discovery.lsl_note}")
        self._note.setVisible(self._chosen is None)
        self._add_button.setEnabled(self._chosen is not None and (self._chosen.port is None or self._form.has_device))

    def rest(self) -> None:
        """Stop searching until `follow` is called again."""
        if self._discovery:
            self._discovery.close()
            self._discovery = None

    def _present_entries(self, discovery: Discovery) -> list[_Entry]:
        is_connected = self._connections.is_connected
        streams = [
            _Entry(f"{each['name']}\nLSL: {stream_text(each)}", f"lsl:{each['name']}") for each in discovery.streams
        ]
        ports = [_Entry(f"{port.name}\n{_about(port)}", f"text:{port.name}", port) for port in discovery.ports]
        return [*(entry for entry in streams + ports if not is_connected(entry.spec)), _OTHER]

    @property
    def _chosen(self) -> _Entry | None:
        row = self._list.currentRow()
        return self._entries[row] if row >= 0 else None

    def _show_form(self) -> None:
        port = self._chosen.port if self._chosen else None
        if port:
            self._form.offer(port.name, port.device)
        self._form.setVisible(port is not None)

    def _add(self) -> None:
        if entry := self._chosen:
            self._connections.add(self._form.spec() if entry.port else entry.spec)
