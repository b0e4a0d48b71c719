"""The switches for the traces' gains."""

from PySide6.QtWidgets import QToolBar

from realtime.display.model.gains import Gains
from tremorscope._qt.widgets.menus import VIEW, Menus


def add_gain_switches(gains: Gains, menus: Menus, toolbar: QToolBar) -> None:
    """Single gains are set on the traces themselves."""

    def link(is_linked: bool) -> None:
        gains.is_linked = is_linked

    menus.add_switch(VIEW, "hold_gains", "Hold gains", "H", gains.hold, toolbar=toolbar)
    menus.add_switch(VIEW, "link_gains", "Link sides", "L", link, toolbar=toolbar)
