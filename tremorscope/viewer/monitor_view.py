"""The state of the monitor's screen, shared by the main window and by headless screenshots."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from acquire.recordings.player import Player
from acquire.safe_files import writing
from acquire.source import host_clock
from realtime.display.model.frame import Frame, make_frame
from realtime.display.model.selection import Selection
from realtime.display.model.shapes import Sketch
from realtime.display.model.trace_buffer import TraceBuffer
from realtime.display.model.trend import TrendLog
from realtime.display.pages.base import Page
from realtime.display.panels.strips import Banner, Situation
from realtime.display.screen import Screen, scale_for, whole_box
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.live.listeners import Stage
from tremorscope.live.runner import Runner
from tremorscope.viewer.first_page import choose_first_page
from tremorscope.viewer.subject_screen import subject_sketch

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination

_FRAME_EVERY_S = 0.08
"""Hops that come faster than this, as in a fast replay, do not each get a frame."""
_GRACE_S = 0.25
"""A frame is overdue once it is a hop and this much old."""
_STALE_S = 2.0
"""Numbers that are this much overdue are shown as stale."""

Renderer = Callable[[list[Sketch], tuple[int, int], float], np.ndarray]
"""Turns sketches, a size in pixels and a scale into (rows, columns, 3) bytes."""


class MonitorView:
    """What the monitor shows of a session, and what the user has chosen to see.

    Frames are made on the analysis thread. Everything else is for the thread that draws.
    """

    def __init__(
        self, runner: Runner, *, every_hop: bool, first_page: str | None = None, exam: "Examination | None" = None
    ) -> None:
        """Without `every_hop`, a frame is made only when asked for and at the end, which is enough for a screenshot.

        `first_page` is the value of `--view`.
        """
        session = runner.session
        self.session = session
        self.recording_control = runner.recording_control
        self.exam = exam
        self.for_subject = first_page == "subject"
        self.selection = Selection()
        first_source = session.sources[0]
        self.player = first_source if isinstance(first_source, Player) and session.file else None
        """Of a replay, which can be paused and moved in."""
        self._runner = runner
        self._every_hop = every_hop
        self._first_page = first_page
        self._page_is_chosen = False
        self._buffer = TraceBuffer()
        self._trends = TrendLog()
        self._screen = Screen(self._buffer)
        self._newest: Frame | None = None
        self._newest_made_s = -math.inf
        self._frozen: Frame | None = None
        session.listeners.on_event(Stage.DISPLAY, self._buffer)
        session.listeners.on_event(Stage.DISPLAY, self._trends.hear)
        session.listeners.on_window(self._on_window)

    def _on_window(self, window: AnalysisWindow, result: Result, shown_again: bool) -> None:
        self._trends.add(result)
        is_due = self._every_hop and host_clock() - self._newest_made_s > _FRAME_EVERY_S
        if shown_again or is_due:
            self._make_frame(window, result)
        elif self._every_hop:
            self.session.refresh(after_s=_FRAME_EVERY_S)  # in case no further hop comes

    def _make_frame(self, window: AnalysisWindow, result: Result) -> None:
        if not self._page_is_chosen:
            self._screen.page = choose_first_page(self._first_page, result, self.session)
            self._page_is_chosen = True
        page = self._screen.page
        if page and not self.frozen:
            page.watch(window, result)
        self._newest = make_frame(window, result, self.selection, self._trends, self.session.origin_s or 0.0)
        self._newest_made_s = host_clock()

    @property
    def frame(self) -> Frame | None:
        """The frame on the screen. None before the first hop."""
        return self._frozen or self._newest

    @property
    def frozen(self) -> bool:
        return self._frozen is not None

    def freeze(self, frozen: bool) -> None:
        """Hold the picture, or let it go. Acquisition and analysis go on."""
        self._frozen = self._newest if frozen else None
        self._screen.buffer = self._buffer.snapshot() if self._frozen else self._buffer

    @property
    def page(self) -> Page | None:
        return self._screen.page

    def show_page(self, page: Page | None) -> None:
        """Bring a page up, and end any freeze. None brings the traces and spectra back."""
        self.freeze(False)
        self._screen.page = page
        self._page_is_chosen = True
        self.session.refresh()

    def click(self, x: float, y: float) -> None:
        """Pass a click on to the page. The place is in design units."""
        if self.page:
            self.page.click(x, y)
            self.session.refresh()

    def select(self, selection: Selection) -> None:
        """Show these sensors and pairs."""
        self.selection = selection
        self.session.refresh()

    def show_next_spectra(self) -> None:
        """Show the spectra of the next kind of sensor in absolute units; after the last, each against its peak."""
        frame = self.frame
        kinds: list[str | None] = list(dict.fromkeys(shown.sensor.kind for shown in frame.sensors)) if frame else []
        choices = [None, *kinds, None]
        present = self.selection.absolute_kind if self.selection.absolute_kind in kinds else None
        self.select(replace(self.selection, absolute_kind=choices[choices.index(present) + 1]))
        self.show_page(None)

    def situation(self) -> Situation:
        """What the strips say at this moment."""
        session = self.session
        recorder = self.recording_control.recorder
        overdue_s = self._overdue_s()
        title = " + ".join(source.label for source in session.sources)
        trigger_status = self._runner.feedback.status
        return Situation(
            title=f"{title} · {trigger_status}" if trigger_status else title,
            simulated=session.simulated,
            mode=self._mode(),
            stale=overdue_s > _STALE_S,
            lag_s=round(max(session.lag_s, overdue_s), 1),
            recording_s=int(recorder.recorded_s) if recorder else None,
            alarm=(recorder.alarm if recorder else None) or session.alarms.shown,
            banner=self._banner(),
            waiting=self._awaited() or Situation.waiting,
        )

    def _overdue_s(self) -> float:
        if not self.session.is_live or self.frame is None or self.frozen:
            return 0.0
        age_s = host_clock() - self._newest_made_s
        return max(0.0, age_s - self.session.settings.hop_s - _GRACE_S)

    def _mode(self) -> str:
        frame = self.frame
        if self.frozen:
            return "FROZEN"
        if frame and all(stream.state == "ended" for stream in frame.result.streams.values()):
            return "ENDED"
        if self.player and self.player.paused:
            return "PAUSED"
        return ""

    def _banner(self) -> Banner | None:
        if self.exam is None:
            return None
        frame = self.frame
        return self.exam.guide.banner(frame.result if frame else None)

    def _awaited(self) -> str:
        """What the sources say that they wait for, until a first stream opens."""
        if self.session.streams:
            return ""
        return " ".join(source.waiting_text for source in self.session.sources if source.waiting_text)

    def sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """The examiner's screen."""
        return self._screen.sketches(self.frame, self.situation(), size_px)

    def subject_sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """The subject's screen, which never freezes."""
        return [subject_sketch(whole_box(size_px), self._runner, self._banner(), self._newest, self._buffer)]

    def save_picture(self, path: Path, render: Renderer, size_px: tuple[int, int]) -> None:
        """Write the screen to a new PNG file: the subject's, if the monitor began with that."""
        sketches = self.subject_sketches(size_px) if self.for_subject else self.sketches(size_px)
        pixels = render(sketches, size_px, scale_for(size_px))
        with writing(path) as file:
            Image.fromarray(pixels).save(file, "PNG")
