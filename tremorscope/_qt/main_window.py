"""The application's one window. It owns the running session and the review, and leads from pane to pane."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QVBoxLayout, QWidget

from acquire.errors import TremorscopeError
from acquire.failures import alarm_for
from realtime.settings import Settings
from tremorscope._qt.monitor.pane import MonitorPane
from tremorscope._qt.pane_stack import PaneStack
from tremorscope._qt.widgets.message_strip import MessageStrip
from tremorscope._qt.widgets.questions import ask_for_files, confirm
from tremorscope._qt.widgets.style import named
from tremorscope.config.options import Setup
from tremorscope.viewer.connections import Connections
from tremorscope.viewer.run import Run, run_of_setup

if TYPE_CHECKING:
    from tremorscope._qt.review.pane import ReviewPane
    from tremorscope.config.memory import Memory

_TICK_MS = 30
"""How often the controls and the canvas catch up with what they show."""
_FIRST_SIZE = QSize(1440, 900)


class MainWindow(QMainWindow):
    """The `Shell` of its panes. Those that a command does not need at once are imported when they are first shown.

    With a `command_run`, the window is that command's: it has no start pane, and Qt's loop ends when the run does.
    `network` lets LSL search beyond this computer.
    """

    def __init__(self, command_run: Run | None = None, *, network: bool = False) -> None:
        super().__init__()
        self.setObjectName("main_window")
        self.resize(self.screen().availableSize().boundedTo(_FIRST_SIZE))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setAcceptDrops(True)
        self.run: Run | None = None
        self.monitor: MonitorPane | None = None
        self.review_pane: ReviewPane | None = None
        self._connections: Connections | None = None
        self._is_commands = command_run is not None
        self._network = network
        self._is_quitting = False
        self._failed_jobs: set[str] = set()

        self._strip = MessageStrip()
        self._panes = PaneStack(self.show_pane)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, self._panes.rail)
        central = QWidget()
        self.setCentralWidget(central)
        layout = QVBoxLayout(central)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._strip)
        layout.addWidget(self._panes, stretch=1)
        if command_run:
            self._take_run(command_run)
        self.show_pane("monitor" if command_run else "start")

        self._timer = named("tick", QTimer(self, interval=_TICK_MS))
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    # What the panes may ask

    @cached_property
    def memory(self) -> "Memory":
        from tremorscope.config.memory import Memory

        return Memory()

    @property
    def folder(self) -> Path:
        """A command's working folder. The application has none that the user chose, so it takes the examinations'."""
        return Path() if self._is_commands else self.memory.folder

    def warn(self, text: str) -> None:
        """Show an error with its remedy."""
        self._strip.say(text)

    def show_pane(self, name: str) -> None:
        """Bring a pane up. The start pane and that of the sources are made when they are first wanted."""
        if name == "start" and not self._panes.has(name):
            from tremorscope._qt.start_pane import StartPane

            self._panes.add(StartPane(self, self._connect))
        elif name == "connect" and not self._panes.has(name) and self._connections:
            from tremorscope._qt.connect.pane import ConnectPane

            self._panes.add(
                ConnectPane(self, self._connections, network=self._network, offers_last=not self._is_commands)
            )
        self._panes.show_pane(name)
        self._show_title()

    def choose_files(self) -> None:
        """Ask for a recording, and review it."""
        recent = self.memory.recordings
        folder = recent[0][0].parent if recent and not self._is_commands else Path()
        ask_for_files(self, "Open a recording", folder, self.review, mode=QFileDialog.FileMode.ExistingFiles)

    def review(self, files: Sequence[Path], setup: Setup | None = None) -> None:
        """Review the recording that these files make, in place of any other. A running session goes on."""
        from tremorscope._qt.review.pane import ReviewPane

        def open_pane() -> None:
            self._end_review()
            self.review_pane = ReviewPane(self, files, setup or Setup())
            self._panes.add(self.review_pane)
            self.show_pane("review")

        recorder = self.run.view.recording_control.recorder if self.run else None
        if recorder and recorder.path.resolve() in [file.resolve() for file in files]:
            self.warn(f"{recorder.path.name} is still being recorded. Review it once that has ended.")
        elif self.review_pane and self.review_pane.is_writing:
            self.warn("The review is still writing a file. Open another recording once that is done.")
        else:
            self._after_asking([self._review_loss], "Open", open_pane)

    def run_setup(self, setup: Setup) -> None:
        """Begin a session with these sources, in place of any other."""
        run = run_of_setup(setup, network=self._network)

        def begin() -> None:
            self._end_run()
            self._take_run(run)
            run.start()
            self.show_pane("connect" if run.view.session.is_live else "monitor")

        self._after_asking([self._recording_loss], "End it", begin)

    def examine(self) -> None:
        """Bring up the monitor with the form that begins an examination."""
        if self.monitor and self.monitor.examination:
            self.show_pane("monitor")
            self.monitor.examination.offer()

    def ask_to_quit(self) -> None:
        """End the program, after asking if that would end a recording or lose edits."""
        losses = [self._recording_loss, self._review_loss]
        self._after_asking(losses, "Quit", self.quit, key="Ctrl+Q")

    # What the program may ask

    def quit(self) -> None:
        """Have Qt's loop end as soon as any session has. Safe in a signal's handler."""
        self._is_quitting = True

    def report_failure(self, job: str, error: BaseException) -> None:
        """Log a fault of the program, and say so. Any thread may call it."""
        if job not in self._failed_jobs:
            self._failed_jobs.add(job)
            QTimer.singleShot(0, self, partial(self._strip.say, alarm_for(job, error).text, is_lasting=True))

    def end_all(self) -> None:
        """After Qt's loop: finish the review's work, and the application's own run. That of a command is its own."""
        self._end_review()
        self._panes.remove("connect")
        if self.run and not self._is_commands:
            self.run.close()

    # The run and the review

    def _connect(self) -> None:
        if self.run and self.run.view.session.is_live:
            self.show_pane("connect")
        else:
            self.run_setup(Setup())

    def _take_run(self, run: Run) -> None:
        self.run = run
        self._connections = Connections(run, network=self._network, remember=self._remember)
        self.monitor = MonitorPane(self, run, self._connections)
        self._panes.add(self.monitor)
        self._panes.offer("connect", "Connect" if self._connections.takes_sources else "Channels")

    def _remember(self, setup: Setup, settings: Settings) -> None:
        self.memory.keep_setup(setup, settings)

    def _end_run(self) -> None:
        run, self.run = self.run, None
        if self.monitor:
            self.monitor.subject_screen.set_shown(False)
        self.monitor = self._connections = None
        self._panes.remove("monitor")
        self._panes.remove("connect")
        if run is None:
            return
        exam = run.view.exam
        is_under_way = exam is not None and not exam.is_over
        try:
            with QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor):  # type: ignore[attr-defined]
                run.close()
        except TremorscopeError as error:
            self._strip.say(str(error), is_lasting=True)
        if exam and is_under_way:
            self._strip.say(exam.guide.outcome, is_lasting=True)

    def _end_review(self) -> None:
        if self.review_pane:
            self.review_pane.end()
            self.review_pane = None

    @property
    def _recording_loss(self) -> str | None:
        view = self.run.view if self.run else None
        if view is None or view.recording_control.recorder is None:
            return None
        if view.exam and not view.exam.is_over:
            return "An examination is being recorded. If you end it, what is done so far is saved and reported."
        return "A recording is running. If you end it, all that it holds is saved."

    @property
    def _review_loss(self) -> str | None:
        if self.review_pane and self.review_pane.is_writing:
            return "The review is still writing a file. The program ends when that is done."
        return self.review_pane.loss if self.review_pane else None

    def _after_asking(self, losses: Sequence[str | None], yes: str, act: Callable[[], None], key: str = "") -> None:
        if question := " ".join(loss for loss in losses if loss):
            confirm(self, question, yes, act, key=key)
        else:
            act()

    def _tick(self) -> None:
        run = self.run
        if run and self._is_quitting:
            run.view.session.stop()
        is_running = run is not None and run.is_running
        if not is_running and (self._is_quitting or self._is_commands):
            self._timer.stop()
            QApplication.exit()
            return
        if run and not is_running:
            self._take_end_of(run)
        self._keep_hidden_panes_going()
        if self._panes.shown:
            self._panes.shown.follow()
        self._show_title()

    def _take_end_of(self, run: Run) -> None:
        """A run of the application's own ends only if it fails."""
        self._end_run()
        self.show_pane("start")
        if isinstance(run.failure, TremorscopeError):
            self._strip.say(str(run.failure), is_lasting=True)
        elif run.failure:
            self.report_failure("The session", run.failure)

    def _keep_hidden_panes_going(self) -> None:
        for pane in (self.monitor, self.review_pane):
            if pane:
                pane.keep_going()
        if self._connections:
            self._connections.follow()
        recorder = self.run.view.recording_control.recorder if self.run else None
        self._panes.show_recording(recorder.recorded_s if recorder else None)
        alarm = self.run.view.alarm if self.run else None
        if recorder and self._connections and not alarm:
            alarm = self._connections.stall_text(self._connections.view.session.streams)
        if alarm and self._panes.shown is not self.monitor:
            self.warn(alarm)

    def _show_title(self) -> None:
        title = self._panes.shown.title if self._panes.shown else ""
        self.setWindowTitle(f"tremorscope – {title}" if title else "tremorscope")

    # Qt's events

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Let files be dropped, but not links or text."""
        if _dragged_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Review the dropped files."""
        self.review(_dragged_files(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        """A request ends the session first. The window goes when that has ended in good order."""
        if self._timer.isActive():
            self.ask_to_quit()
            event.ignore()


def _dragged_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
