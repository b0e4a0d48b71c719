"""The monitor: the canvas, with the controls that suit the session around it."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QLabel

from acquire.events import Adjust
from realtime.display.model.trace_buffer import SWEEPS_S
from tremorscope._qt.monitor.examination import ExaminationControls
from tremorscope._qt.monitor.pages import PageControls
from tremorscope._qt.monitor.recording import RecordingControls
from tremorscope._qt.monitor.subject import SubjectScreen
from tremorscope._qt.monitor.transport import Transport
from tremorscope._qt.widgets.chooser import Chooser
from tremorscope._qt.widgets.gain_controls import add_gain_switches
from tremorscope._qt.widgets.menus import FILE, REPLAY, VIEW
from tremorscope._qt.widgets.number_box import NumberBox
from tremorscope._qt.widgets.pane import Pane, Shell
from tremorscope._qt.widgets.saving import add_save_picture, add_save_setup
from tremorscope._qt.widgets.surface import Surface
from tremorscope.viewer.connections import Connections
from tremorscope.viewer.run import Run

_USUAL_WINDOWS_S = (5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0)


class MonitorPane(Pane):
    """Shows a run. The analysis thread never calls into Qt; instead each control looks at the view when told to."""

    def __init__(self, shell: Shell, run: Run, connections: Connections) -> None:
        super().__init__("monitor", shell)
        view = self._view = run.view
        menus = self.menus
        self._surface = Surface(self, view.sketches, on_pointer=view.point)
        self._toolbar = self.new_toolbar("toolbar")
        self.subject_screen = SubjectScreen(view, self, menus)

        # In the order that the menus and the toolbar show them.
        self._freeze_switch = menus.add_switch(VIEW, "freeze", "Freeze", "F", view.freeze, toolbar=self._toolbar)
        menus.add_action(VIEW, "reset", "Reset", "R", self._empty_window, toolbar=self._toolbar)
        self._chooser = Chooser(view, self, self._toolbar)
        self._toolbar.addSeparator()
        self._pages = PageControls(view, menus, self._toolbar, on_back=partial(self.subject_screen.set_shown, False))
        self._add_window_lengths()
        self._add_sweeps()
        add_gain_switches(view.traces.rows.gains, menus, self._toolbar)
        self._subject_switch = menus.add_switch(
            VIEW, "subject_screen", "The subject's screen", "V", self.subject_screen.set_shown
        )
        self.add_all_warnings(lambda: view.frame)
        self.add_full_screen_switch()
        menus.add_action(FILE, "channel_roles", "Channel roles…", "Ctrl+L", partial(shell.show_pane, "connect"))
        add_save_picture(self, self.save_picture)
        add_save_setup(self, connections)

        self._transport: Transport | None = None
        self._recording: RecordingControls | None = None
        self.examination: ExaminationControls | None = None
        if view.player:
            self._transport = Transport(view, self)
            review = partial(shell.review, run.files, run.setup)
            menus.add_action(REPLAY, "review_file", "Review", "Ctrl+T", review, toolbar=self._transport.toolbar)
        else:
            self._recording = RecordingControls(view, self, self._toolbar)
            self.examination = ExaminationControls(view, self, self._toolbar)

    @property
    def title(self) -> str:
        return " + ".join(source.label for source in self._view.session.sources)

    def _add_window_lengths(self) -> None:
        settings = self._view.session.settings
        lengths = NumberBox(
            "window_length",
            usual=[length_s for length_s in _USUAL_WINDOWS_S if length_s >= 2 * settings.segment_s],
            present=settings.window_s,
            label=lambda length_s: f"{length_s:g} s",
            on_change=lambda length_s: self._view.session.send(Adjust({"window_s": length_s})),
        )
        self._toolbar.addSeparator()
        self._toolbar.addWidget(QLabel(" Window "))
        self._toolbar.addWidget(lengths)
        self.menus.add_action(VIEW, "shorter_window", "Shorter window", "[", lengths.choose_smaller)
        self.menus.add_action(VIEW, "longer_window", "Longer window", "]", lengths.choose_larger)

    def _add_sweeps(self) -> None:
        traces = self._view.traces

        def set_sweep(sweep_s: float) -> None:
            traces.sweep_s = sweep_s

        sweeps = NumberBox(
            "sweep", usual=SWEEPS_S, present=traces.sweep_s, label=lambda sweep_s: f"{sweep_s:g} s", on_change=set_sweep
        )
        self._toolbar.addWidget(QLabel(" Sweep "))
        self._toolbar.addWidget(sweeps)
        self.menus.add_action(VIEW, "shorter_sweep", "Shorter sweep", ",", sweeps.choose_smaller)
        self.menus.add_action(VIEW, "longer_sweep", "Longer sweep", ".", sweeps.choose_larger)

    def _empty_window(self) -> None:
        self._view.session.send(Adjust({}, reset=True))

    def save_picture(self, path: Path) -> None:
        """Save what the canvas shows, at its present size, as a PNG file."""
        self._view.save_picture(path, self._surface.render, self._surface.size_px)

    def follow(self) -> None:
        self._freeze_switch.setChecked(self._view.frozen)
        self._chooser.setEnabled(not self._view.frozen)
        self._chooser.follow()
        self._pages.follow()
        if self._transport:
            self._transport.follow()
        if self._recording:
            self._recording.follow()
        self._surface.refresh()
        self._subject_switch.setChecked(self.subject_screen.is_shown)

    def keep_going(self) -> None:
        """What must go on while another pane is shown: the examination, and the subject's screen."""
        if self.examination:
            self.examination.follow()
        self.subject_screen.refresh()
