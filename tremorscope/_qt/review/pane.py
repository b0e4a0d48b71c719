"""The pane of a recording under review."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from acquire.errors import TremorscopeError
from acquire.recordings.base import Recording
from acquire.safe_files import free_name
from realtime.display.model.pointer import Pointer
from realtime.display.model.selection import TRACED_MUSCLE_KINDS
from realtime.display.model.shapes import Sketch
from realtime.display.panels.strips import Situation
from realtime.display.review.scene import Scene
from realtime.display.review.screen import ReviewScreen
from tremorscope._qt.review.dialogs import READING_FLAGS, ReadingDialog
from tremorscope._qt.review.editing import EditControls
from tremorscope._qt.review.moving import MovingControls
from tremorscope._qt.review.writing import WritingControls
from tremorscope._qt.widgets.chooser import Chooser
from tremorscope._qt.widgets.gain_controls import add_gain_switches
from tremorscope._qt.widgets.menus import FILE, VIEW
from tremorscope._qt.widgets.pane import Pane, Shell
from tremorscope._qt.widgets.questions import open_dialog
from tremorscope._qt.widgets.saving import add_save_picture
from tremorscope._qt.widgets.surface import Surface
from tremorscope.analysis.edited import edits_path
from tremorscope.config.options import Reading, Setup
from tremorscope.viewer.monitor_view import save_picture
from tremorscope.viewer.review.editor import Editor
from tremorscope.viewer.review.job import Job
from tremorscope.viewer.review.review import Review, open_for_review


class ReviewPane(Pane):
    """Opens the files in the background. Its controls appear once that is done; if it fails, the canvas says why."""

    def __init__(self, shell: Shell, files: Sequence[Path], setup: Setup) -> None:
        super().__init__("review", shell)
        self.review: Review | None = None
        self._files = files
        self._setup = setup
        self._has_failed = False
        self._controls: list[Chooser | EditControls | MovingControls] = []
        self._writing: WritingControls | None = None
        self._screen_while_opening = ReviewScreen()
        self._surface = Surface(self, self._sketches, on_pointer=self._point)
        self._opening: Job[tuple[Recording, Editor]] = Job("Opening the file")
        self._opening.ask(files, lambda progress: open_for_review(files, setup))
        self._reading_action = self.menus.add_action(
            FILE, "reading", "How to read the table…", "", self._ask_how_to_read
        )

    @property
    def title(self) -> str:
        return " + ".join(file.name for file in self._files)

    @property
    def loss(self) -> str | None:
        """What closing it now would lose, as a sentence."""
        has_unsaved_edits = self.review and self.review.editor.unsaved
        return f"The edits of {self.title} could not be saved, and will be lost." if has_unsaved_edits else None

    @property
    def is_writing(self) -> bool:
        return self.review is not None and self.review.writing.is_busy

    def follow(self) -> None:
        if self.review:
            self.menus.attempt(self.review.follow)
            for control in self._controls:
                control.follow()
        elif not (self._opening.is_busy or self._has_failed):
            self._take_opened()
        self._surface.refresh()

    def keep_going(self) -> None:
        """What must go on while another pane is shown: telling of a file that has been written."""
        if self._writing:
            self._writing.follow()

    def end(self) -> None:
        """Stop its work, before it is closed."""
        self._opening.cancel()
        if self.review:
            self.review.close()

    def _take_opened(self) -> None:
        self._has_failed = True  # until all is there, so that a fault is met only once
        if self._opening.outcome:
            self.review = Review(self._files, self._setup, *self._opening.outcome)
            self._add_controls(self.review)
            self.shell.memory.add_recording(self._files)
            self._has_failed = False
        else:
            self._offer_remedies(self._opening.error or "")

    def _offer_remedies(self, error: str) -> None:
        toolbar = self.new_toolbar("remedies")
        if any(flag in error for flag in READING_FLAGS):
            toolbar.addAction(self._reading_action)
            self._ask_how_to_read()
        if edits_path(self._files).name in error:
            self.menus.add_action(
                FILE, "edits_aside", "Put its edits aside", "", self._put_edits_aside, toolbar=toolbar
            )
        toolbar.addAction(self.open_action)

    def _put_edits_aside(self) -> None:
        path = edits_path(self._files)
        try:
            path.rename(free_name(path))
        except OSError as error:
            raise TremorscopeError(f"Cannot rename {path}: {error.strerror}.") from None
        self.shell.review(self._files, self._setup)

    def _add_controls(self, review: Review) -> None:
        toolbar = self.new_toolbar("toolbar")
        self._controls.append(EditControls(review, self, toolbar))
        toolbar.addSeparator()
        self._controls.append(Chooser(review, self, toolbar))
        self._emg_switch = self.menus.add_switch(VIEW, "emg", "EMG", "B", self._show_emg, toolbar=toolbar)
        add_gain_switches(review.screen.panel.rows.gains, self.menus, toolbar)
        toolbar.addSeparator()
        self._writing = WritingControls(review, self, toolbar)
        self._controls.append(MovingControls(review, self))
        self.add_all_warnings(lambda: review.frame)
        self.add_full_screen_switch()
        add_save_picture(self, self._save_picture)

    def _show_emg(self, is_shown: bool) -> None:
        assert self.review
        if is_shown and not any(sensor.kind in TRACED_MUSCLE_KINDS for sensor in self.review.opened.layout.sensors):
            self._emg_switch.setChecked(False)
            raise TremorscopeError("No channel is EMG. If one is, say so under Channels.")
        self.review.select(replace(self.review.selection, shows_emg=is_shown))

    def _ask_how_to_read(self) -> None:
        def open_again(reading: Reading) -> None:
            self.shell.review(self._files, replace(self._setup, reading=reading))

        reason = self._opening.error or "These matter only for a table that does not say them itself."
        open_dialog(ReadingDialog(self.window(), self._setup.reading, reason, open_again), "reading_dialog")

    def _sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        if self.review:
            return self.review.sketches(size_px)
        scene = Scene(Situation(self.title), None, message=self._opening.error or "Opening…")
        return self._screen_while_opening.sketches(scene, None, size_px)

    def _point(self, pointer: Pointer) -> None:
        if self.review:
            self.review.point(pointer)

    def _save_picture(self, path: Path) -> None:
        size_px = self._surface.size_px
        save_picture(path, self._sketches(size_px), self._surface.render, size_px)
