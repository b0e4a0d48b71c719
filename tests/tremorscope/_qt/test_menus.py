import pytest
from PySide6.QtWidgets import QMainWindow

from acquire.errors import TremorscopeError
from tremorscope._qt.menus import Menus


@pytest.fixture
def main_window(qt):
    widget = QMainWindow()
    widget.show()
    return widget


def test_a_button_shows_its_key(main_window):
    toolbar = main_window.addToolBar("Tools")
    Menus(main_window).add_action("&File", "note", "Note…", "N", print, toolbar=toolbar)
    assert [action.iconText() for action in toolbar.actions()] == ["Note (N)"]


def test_a_switch_tells_of_the_users_changes_only(main_window):
    states = []
    menus = Menus(main_window)
    switch = menus.add_switch("&View", "freeze", "Freeze", "F", states.append)
    switch.trigger()
    switch.trigger()
    switch.setChecked(True)
    assert states == [True, False]


def test_a_refusal_shows_in_the_status_bar_which_is_otherwise_hidden(main_window):
    def refuse():
        raise TremorscopeError("The disk is full.")

    menus = Menus(main_window)
    status_bar = main_window.statusBar()
    assert not status_bar.isVisible()
    menus.add_action("&File", "save", "Save", "S", refuse).trigger()
    assert (status_bar.currentMessage(), status_bar.isVisible()) == ("The disk is full.", True)
    menus.tell("")
    assert not status_bar.isVisible()
