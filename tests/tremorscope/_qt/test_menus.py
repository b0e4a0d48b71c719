import pytest
from PySide6.QtWidgets import QMainWindow

from acquire.errors import TremorscopeError
from tremorscope._qt.widgets.menus import Menus


@pytest.fixture
def main_window(qt):
    widget = QMainWindow()
    widget.show()
    return widget


def test_a_button_shows_its_key(main_window):
    toolbar = main_window.addToolBar("Tools")
    Menus(main_window, print).add_action("&File", "note", "Note…", "N", print, toolbar=toolbar)
    assert [(action.iconText(), action.toolTip()) for action in toolbar.actions()] == [("Note…", "Note (N)")]


def test_a_switch_tells_of_the_users_changes_only(main_window):
    states = []
    menus = Menus(main_window, print)
    switch = menus.add_switch("&View", "freeze", "Freeze", "F", states.append)
    switch.trigger()
    switch.trigger()
    switch.setChecked(True)
    assert states == [True, False]


def test_a_refusal_is_warned_of(main_window):
    def refuse():
        raise TremorscopeError("The disk is full.")

    warnings = []
    Menus(main_window, warnings.append).add_action("&File", "save", "Save", "S", refuse).trigger()
    assert warnings == ["The disk is full."]


def test_the_status_bar_is_hidden_unless_it_has_something_to_tell(main_window):
    menus = Menus(main_window, print)
    menus.tell("Saved")
    assert main_window.statusBar().isVisible()
    menus.tell("")
    assert not main_window.statusBar().isVisible()
