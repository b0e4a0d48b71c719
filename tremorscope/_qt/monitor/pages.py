"""The controls for the page that is shown under the cards."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QToolBar

from acquire.errors import TremorscopeError
from acquire.events import Adjust
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.scalp import ScalpPage
from realtime.settings import FEWEST_IN_GRAPH, MOST_IN_GRAPH
from tremorscope._qt.widgets.menus import VIEW, Menus
from tremorscope.viewer.fit_job import FitJob
from tremorscope.viewer.monitor_view import MonitorView

Item = TypeVar("Item")


class PageControls:
    """Adds an action for each page to the View menu. `on_back` is called when the user goes back to the traces."""

    def __init__(self, view: MonitorView, menus: Menus, toolbar: QToolBar, *, on_back: Callable[[], None]) -> None:
        self._view = view
        self._menus = menus
        self._on_back = on_back
        menus.add_action(VIEW, "traces", "Traces", "Esc", self._show_traces, toolbar=toolbar)
        self._emg_switch = menus.add_switch(VIEW, "emg", "EMG", "B", view.show_emg, toolbar=toolbar)
        menus.add_action(
            VIEW, "absolute", "Absolute spectra", "A", view.show_next_spectra, toolbar=toolbar
        ).setIconText("Absolute")
        menus.add_action(VIEW, "fit", "Fit", "P", self._show_next_fit, toolbar=toolbar)
        menus.add_action(VIEW, "map", "Map", "E", self._show_next_map, toolbar=toolbar)
        menus.add_action(VIEW, "graph", "Graph", "G", self._show_graph, toolbar=toolbar)
        drive = view.session.drive
        if drive:
            from realtime.display.pages.motor_units import MotorUnitsPage

            menus.add_action(
                VIEW, "motor_units", "Motor units", "U", lambda: view.show_page(MotorUnitsPage(drive)), toolbar=toolbar
            )

    def follow(self) -> None:
        """Show whether the EMG has the room of the plots."""
        self._emg_switch.setChecked(self._view.selection.shows_emg)

    def _show_traces(self) -> None:
        self._view.show_emg(False)
        self._on_back()

    def _show_next_fit(self) -> None:
        """Each shown pair in turn, and then the traces again."""
        frame = self._view.frame
        pairs = [(shown.result.a, shown.result.b) for shown in frame.pairs] if frame else []
        if not pairs:
            raise TremorscopeError("There is no pair to fit. Add one under Sensors and pairs.")
        page = self._view.page
        fitted_pair = page.names if isinstance(page, FitJob) else None
        next_pair = _item_after(pairs, fitted_pair)
        if next_pair:
            self._view.show_page(FitJob(*next_pair, self._view.session.alarms))
            self._menus.tell("P fits the next pair; Esc goes back to the traces.")
        else:
            self._view.show_page(None)
            self._menus.tell("")

    def _show_next_map(self) -> None:
        """First the muscle that the page chooses itself; then each in turn, round and round."""
        frame = self._view.frame
        page = self._view.page
        next_muscle = None
        if frame and frame.result.maps and isinstance(page, ScalpPage):
            muscles = list(dict.fromkeys(scalp_map.emg for scalp_map in frame.result.maps))
            next_muscle = _item_after(muscles, page.muscle) or muscles[0]
        self._view.show_page(ScalpPage(next_muscle))
        self._menus.tell("E maps the next muscle; Esc goes back to the traces.")

    def _show_graph(self) -> None:
        """Of the sensors that were ticked; else of those named with --graph; else of those shown."""
        view = self._view
        frame = view.frame
        keeps_named_graph = view.session.settings.graph and not view.selection.sensors
        if frame and not keeps_named_graph:
            names = [shown.sensor.name for shown in frame.sensors]
            graph = names[:MOST_IN_GRAPH] if len(names) >= FEWEST_IN_GRAPH else []
            view.session.send(Adjust({"graph": graph}))
        view.show_page(GraphPage())
        self._menus.tell("Tick other sensors and press G again for their graph; Esc goes back to the traces.")


def _item_after(items: list[Item], present: Item | None) -> Item | None:
    """The next item; the first if `present` is not among them; and None after the last."""
    position = 0
    if present is not None and present in items:
        position = items.index(present) + 1
    return items[position] if position < len(items) else None
