"""The window's controls for what is shown under the cards."""

from typing import TYPE_CHECKING, TypeVar

from acquire.errors import TremorscopeError
from acquire.events import Adjust
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.scalp import ScalpPage
from realtime.settings import MOST_IN_GRAPH
from tremorscope.viewer.fit_job import FitJob

if TYPE_CHECKING:
    from tremorscope._qt.main_window import MonitorWindow

Item = TypeVar("Item")


def _after(items: list[Item], present: object) -> Item | None:
    """The next item, the first if none is present, and None after the last."""
    position = next((index + 1 for index, item in enumerate(items) if item == present), 0)
    return items[position] if position < len(items) else None


class PageControls:
    def __init__(self, window: "MonitorWindow") -> None:
        self._window, self._view = window, window.view
        for text, key, act in (("Fit", "P", self._fit), ("Map", "E", self._map), ("Graph", "G", self._graph)):
            window.add_action("&View", text, key, act, toolbar=window.toolbar)
        if drive := self._view.session.drive:
            from realtime.display.pages.motor_units import MotorUnitsPage

            window.add_action(
                "&View", "Motor units", "U", lambda: self._view.show_page(MotorUnitsPage(drive)), toolbar=window.toolbar
            )
        window.add_action("&View", "Back to the traces", "Esc", self._back)

    def _back(self) -> None:
        self._view.show_page(None)
        self._window.hide_subject()

    def _fit(self) -> None:
        frame, page = self._view.frame, self._view.page
        names = [(shown.result.a, shown.result.b) for shown in frame.pairs] if frame else []
        if not names:
            raise TremorscopeError("There is no pair to fit. Add one under Sensors and pairs.")
        following = _after(names, page.names if isinstance(page, FitJob) else None)
        self._view.show_page(following and FitJob(*following))
        self._window.tell("P fits the next pair; Esc goes back to the traces." if following else "")

    def _map(self) -> None:
        frame, page = self._view.frame, self._view.page
        muscles = list(dict.fromkeys(found.emg for found in frame.result.maps)) if frame else []
        self._view.show_page(ScalpPage(_after(muscles * 2, page.muscle) if isinstance(page, ScalpPage) else None))
        self._window.tell("E maps the next muscle; Esc goes back to the traces.")

    def _graph(self) -> None:
        """Of the sensors that were ticked; else of those named with --graph; else of those shown."""
        view = self._view
        if view.frame and (view.selection.sensors or not view.session.settings.graph):
            names = [shown.sensor.name for shown in view.frame.sensors][:MOST_IN_GRAPH]
            view.session.send(Adjust({"graph": names if len(names) > 2 else []}))
        view.show_page(GraphPage())
        self._window.tell("Tick other sensors and press G again for their graph; Esc goes back to the traces.")
