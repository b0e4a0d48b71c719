"""The state of the monitor's screen, shared by the main window and by headless screenshots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from acquire.errors import TremorscopeError
from acquire.events import Adjust
from acquire.recordings.player import Player
from acquire.safe_files import writing
from acquire.source import host_clock
from realtime.display.model.frame import Frame, make_frame
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.selection import Selection, has_muscle_traces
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
from tremorscope.viewer.choices import Choices, Pair
from tremorscope.viewer.first_page import choose_first_page
from tremorscope.viewer.subject_screen import subject_sketch

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination
    from tremorscope.viewer.exam_pages import ExamPages

_FRAME_EVERY_S = 0.08
"""Hops that come faster than this, as in a fast replay, do not each get a frame."""
_GRACE_S = 0.25
"""A frame is overdue once it is a hop and this much old."""
_STALE_S = 2.0
"""Numbers that are this much overdue are shown as stale."""
_SETTLING_S = 2
"""Signal before a window that lets the clock and the filters settle."""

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
        self._exam_pages = _pages_of(exam) if exam and first_page is None else None
        self.for_subject = first_page == "subject"
        self.selection = Selection()
        first_source = next(iter(session.sources), None)
        self.player = first_source if isinstance(first_source, Player) and session.file else None
        """Of a replay, which can be paused and moved in."""
        self.runner = runner
        self._every_hop = every_hop
        self._first_page = first_page
        self._page_is_chosen = False
        self.buffer = TraceBuffer()
        """The newest raw samples, frozen or not."""
        self._trends = TrendLog()
        self._screen = Screen(self.buffer)
        self.traces = self._screen.traces
        self._newest: Frame | None = None
        self._newest_made_s = -math.inf
        self._frozen: Frame | None = None
        session.listeners.on_event(Stage.DISPLAY, self.buffer)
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
        if self._exam_pages:
            self._screen.page = self._exam_pages.page_after(self._screen.page)
        page = self._screen.page
        if page and not self.frozen:
            page.watch(window, result)
        self._newest = make_frame(window, result, self.selection, self._trends, self.session.origin_s or 0.0)
        self._newest_made_s = host_clock()

    @property
    def frame(self) -> Frame | None:
        """The frame on the screen. None before the first hop, and once all sources have been removed."""
        return self._frozen or (self._newest if self.session.sources else None)

    @property
    def frozen(self) -> bool:
        return self._frozen is not None

    def freeze(self, frozen: bool) -> None:
        """Hold the picture, or let it go. Acquisition and analysis go on."""
        self._frozen = self._newest if frozen else None
        self._screen.buffer = self.buffer.snapshot() if self._frozen else self.buffer

    @property
    def page(self) -> Page | None:
        return self._screen.page

    def show_page(self, page: Page | None) -> None:
        """Bring a page up, and end any freeze. None brings the traces and spectra back."""
        self.freeze(False)
        if page:
            self.selection = replace(self.selection, shows_emg=False)
        self._screen.page = page
        self._page_is_chosen = True
        self.session.refresh()

    def point(self, pointer: Pointer) -> None:
        """Follow the mouse: cursors, gains, and clicks on a page."""
        self._screen.point(pointer)
        if self.page and pointer.gesture is Gesture.PRESS:
            self.page.click(pointer.x, pointer.y)
            self.session.refresh()

    def seek(self, time_s: float) -> None:
        """Go there in a replay. The window before it is rushed through, so that the readouts are there at once."""
        assert self.player
        self.player.seek(time_s, lead_in_s=self.session.settings.window_s + _SETTLING_S)

    def choices(self) -> Choices:
        """What the frame has. The user's choice counts as shown, though the frame may not have caught up with it."""
        frame = self.frame
        if frame is None:
            return Choices((), (), (), ())
        sensors, pairs = self.selection.sensors, self.selection.pairs
        return Choices(
            sensors=tuple(frame.result.sensors),
            pairs=tuple((pair.a, pair.b) for pair in frame.result.pairs),
            shown_sensors=tuple(shown.sensor.name for shown in frame.sensors) if sensors is None else sensors,
            shown_pairs=tuple((shown.result.a, shown.result.b) for shown in frame.pairs) if pairs is None else pairs,
        )

    def analyse_pairs(self, pairs: Sequence[Pair]) -> None:
        """Compare these sensors from now on."""
        self.session.send(Adjust({"pairs": list(pairs)}))

    def show_emg(self, is_shown: bool) -> None:
        """Give the room of the plots to the muscles' traces, or back to the plots."""
        frame = self.frame
        if is_shown and not (frame and has_muscle_traces(frame.result)):
            raise TremorscopeError("No channel is EMG. If one is, say so among the channels.")
        self.selection = replace(self.selection, shows_emg=is_shown)
        self.show_page(None)

    def begin_examination(self, exam: "Examination") -> None:
        """Lead through it, after ending any earlier one and any recording. The last patient's numbers go."""
        self.end_examination()
        self.recording_control.stop()
        self.session.send(Adjust({}, reset=True))
        self._trends.clear()
        exam.begin(self.runner, in_window=True)
        self.exam = exam
        self.show_page(None)
        self._exam_pages = _pages_of(exam)
        self.session.refresh()

    def end_examination(self) -> None:
        """Return once the report of any examination is written, and take its banner away."""
        exam, self.exam = self.exam, None
        self._exam_pages = None
        if exam:
            self.show_page(None)
            exam.close()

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
        self.select(replace(self.selection, absolute_kind=choices[choices.index(present) + 1], shows_emg=False))
        self.show_page(None)

    def situation(self) -> Situation:
        """What the strips say at this moment."""
        session = self.session
        recorder = self.recording_control.recorder
        overdue_s = self._overdue_s()
        title = " + ".join(source.label for source in session.sources)
        trigger_status = self.runner.feedback.status
        return Situation(
            title=f"{title} · {trigger_status}" if trigger_status else title,
            simulated=session.simulated,
            mode=self._mode(),
            stale=overdue_s > _STALE_S,
            lag_s=round(max(session.lag_s, overdue_s), 1),
            recording_s=int(recorder.recorded_s) if recorder else None,
            alarm=self.alarm,
            banner=self._banner(),
            waiting=self._awaited() or Situation.waiting,
        )

    @property
    def alarm(self) -> str | None:
        """What threatens the recording, or else what has lately failed."""
        recorder = self.recording_control.recorder
        return (recorder.alarm if recorder else None) or self.session.alarms.shown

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
        if not self.session.sources:
            return "Nothing is connected. Choose a device under Connect."
        if self.session.streams:
            return ""
        return " ".join(
            self.session.failure_of(source) or source.waiting_text for source in self.session.sources
        ).strip()

    def sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """The examiner's screen."""
        return self._screen.sketches(self.frame, self.situation(), size_px)

    def subject_sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """The subject's screen, which never freezes."""
        return [subject_sketch(whole_box(size_px), self.runner, self._banner(), self._newest, self.buffer)]

    def save_picture(self, path: Path, render: Renderer, size_px: tuple[int, int]) -> None:
        """Write the screen to a new PNG file: the subject's, if the monitor began with that."""
        sketches = self.subject_sketches(size_px) if self.for_subject else self.sketches(size_px)
        save_picture(path, sketches, render, size_px)


def _pages_of(exam: "Examination") -> "ExamPages":
    from tremorscope.viewer.exam_pages import ExamPages  # it needs pydantic, which is slow to import

    return ExamPages(exam.guide)


def save_picture(path: Path, sketches: list[Sketch], render: Renderer, size_px: tuple[int, int]) -> None:
    """Write the sketches to a new PNG file."""
    pixels = render(sketches, size_px, scale_for(size_px))
    with writing(path) as file:
        Image.fromarray(pixels).save(file, "PNG")
