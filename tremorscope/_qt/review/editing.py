"""The controls that exclude, name, note and undo."""

from PySide6.QtWidgets import QToolBar

from tremorscope._qt.review.dialogs import ChannelsDialog
from tremorscope._qt.widgets.menus import EDIT
from tremorscope._qt.widgets.pane import Pane
from tremorscope._qt.widgets.questions import ask_for_text, open_dialog
from tremorscope.viewer.review.review import Review

_USUAL_CONDITIONS = ("rest", "posture", "movement", "load 500 g", "load 1000 g", "standing")


class EditControls:
    """Adds the Edit menu, and its buttons to the toolbar."""

    def __init__(self, review: Review, pane: Pane, toolbar: QToolBar) -> None:
        self._review = review
        self._pane = pane
        add = pane.menus.add_action
        editor = review.editor
        add(EDIT, "exclude", "Exclude", "X", self._exclude, toolbar=toolbar)
        add(EDIT, "name_condition", "Name…", "K", self._ask_for_name, toolbar=toolbar)
        add(EDIT, "add_note", "Note…", "N", self._ask_for_note, toolbar=toolbar)
        add(EDIT, "clear_edits", "Clear edits", "Del", lambda: editor.clear(review.selected()), toolbar=toolbar)
        self._undo = add(EDIT, "undo", "Undo", "Ctrl+Z", editor.undo, toolbar=toolbar)
        self._redo = add(EDIT, "redo", "Redo", "Ctrl+Shift+Z", editor.redo, toolbar=toolbar)
        add(EDIT, "channel_roles", "Channels…", "Ctrl+L", self._show_channels, toolbar=toolbar)

    def follow(self) -> None:
        """Offer only what can be done."""
        self._undo.setEnabled(self._review.editor.can_undo)
        self._redo.setEnabled(self._review.editor.can_redo)

    def _exclude(self) -> None:
        """The stretch that was selected before comes back, since its cards are what the user wants to see change."""
        self._review.editor.exclude(self._review.selected())
        self._review.navigation.select_earlier()

    def _ask_for_name(self) -> None:
        review = self._review
        stretch = review.selected()
        present = review.condition_name()

        def take(name: str) -> None:
            self._pane.menus.attempt(lambda: review.editor.name(stretch, name))

        offered = (present, *_USUAL_CONDITIONS) if present else _USUAL_CONDITIONS
        ask_for_text(self._pane, "name_dialog", "Name of this condition:", take, offered=offered)

    def _ask_for_note(self) -> None:
        time_s = self._review.navigation.position_s

        def take(text: str) -> None:
            self._pane.menus.attempt(lambda: self._review.editor.note(time_s, text))

        ask_for_text(self._pane, "note_dialog", f"Note at {time_s:.2f} s:", take)

    def _show_channels(self) -> None:
        open_dialog(ChannelsDialog(self._pane, self._review), "channels_dialog")
