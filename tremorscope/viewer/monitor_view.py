"""The state of the monitor's screen, shared by the window and by headless screenshots."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image

from acquire.events import MUSCLE_KINDS
from acquire.recordings.player import Player
from acquire.safe_files import writing
from acquire.source import host_clock
from realtime.conditioning.montage import ENOUGH_FOR_LAPLACIAN
from realtime.display.model.frame import Frame, Selection, make_frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.pages.base import Page
from realtime.display.pages.graph import GraphPage
from realtime.display.pages.scalp import ScalpPage
from realtime.display.panels.strips import BANNER_HEIGHT, Situation, draw_banner
from realtime.display.panels.subject import draw_force, draw_target
from realtime.display.panels.traces import SPAN_S, TraceBuffer
from realtime.display.screen import Screen, scale_for
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.live.listeners import Stage
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session

if TYPE_CHECKING:
    from tremorscope.exam.examination import Examination

_FRAME_EVERY_S = 0.08
_STALE_S = 2.0

Renderer = Callable[[list[Sketch], tuple[int, int], float], np.ndarray]


def _first_page(wanted: str, result: Result, session: Session) -> Page | None:
    if session.drive and wanted in ("suitable", "units"):
        from realtime.display.pages.motor_units import MotorUnitsPage

        return MotorUnitsPage(session.drive)
    whole_scalp = result.eeg is not None and result.eeg.located >= ENOUGH_FOR_LAPLACIAN
    has_muscle = any(sensor.kind in MUSCLE_KINDS for sensor in result.sensors.values())
    if wanted == "suitable":
        wanted = "graph" if result.graph else "map" if whole_scalp and has_muscle else "traces"
    return GraphPage() if wanted == "graph" else ScalpPage() if wanted == "map" else None


class MonitorView:
    """Frames are made on the analysis thread; everything else is for the thread that draws."""

    def __init__(
        self, runner: Runner, *, every_hop: bool, first_page: str | None = None, exam: "Examination | None" = None
    ) -> None:
        session = self.session = runner.session
        self.recording_control, self.exam, self._feedback = runner.recording_control, exam, runner.feedback
        self.for_subject = first_page == "subject"
        self.selection = Selection()
        self.player = session.sources[0] if isinstance(session.sources[0], Player) and session.file else None
        self._buffer = TraceBuffer()
        self._screen = Screen(self._buffer)
        self._newest: Frame | None = None
        self._frozen: Frame | None = None
        self._made_s = -np.inf
        self._every_hop = every_hop
        self._wanted: str | None = first_page or "suitable"
        session.listeners.on_event(Stage.DISPLAY, self._buffer)
        session.listeners.on_window(self._watch)

    def _watch(self, window: AnalysisWindow, result: Result, again: bool) -> None:
        if again or (self._every_hop and host_clock() - self._made_s > _FRAME_EVERY_S):
            if self._wanted:
                self._screen.page, self._wanted = _first_page(self._wanted, result, self.session), None
            if (page := self._screen.page) and not self.frozen:
                page.watch(window, result)
            self._newest, self._made_s = make_frame(window, result, self.selection), host_clock()
        elif self._every_hop:
            self.session.refresh(after_s=_FRAME_EVERY_S)  # in case no further hop comes

    @property
    def frame(self) -> Frame | None:
        return self._frozen or self._newest

    @property
    def frozen(self) -> bool:
        return self._frozen is not None

    def freeze(self, frozen: bool) -> None:
        """Hold the picture. Acquisition and analysis go on."""
        self._frozen = self._newest if frozen else None
        self._screen.buffer = self._buffer.snapshot() if self._frozen else self._buffer

    @property
    def page(self) -> Page | None:
        return self._screen.page

    def show_page(self, page: Page | None) -> None:
        """None brings the traces and spectra back."""
        self.freeze(False)
        self._screen.page, self._wanted = page, None
        self.session.refresh()

    def click(self, x: float, y: float) -> None:
        if self.page:
            self.page.click(x, y)
            self.session.refresh()

    def select(self, selection: Selection) -> None:
        self.selection = selection
        self.session.refresh()

    def situation(self) -> Situation:
        session, frame, recorder = self.session, self.frame, self.recording_control.recorder
        ended = frame is not None and all(stream.state == "ended" for stream in frame.result.streams.values())
        age_s = host_clock() - self._made_s if session.is_live and frame and not self.frozen else 0.0
        overdue_s = max(0.0, age_s - session.settings.hop_s - 0.25)
        waiting = [source.waiting_text for source in session.sources if not session.streams and source.waiting_text]
        return Situation(
            title=" + ".join(source.label for source in session.sources),
            simulated=session.simulated,
            mode="FROZEN"
            if self.frozen
            else "ENDED"
            if ended
            else "PAUSED"
            if self.player and self.player.paused
            else "",
            stale=overdue_s > _STALE_S,
            lag_s=round(max(session.lag_s, overdue_s), 1),
            recording_s=int(recorder.recorded_s) if recorder else None,
            alarm=recorder.alarm if recorder else None,
            banner=self.exam.guide.banner(frame.result if frame else None) if self.exam else None,
            waiting=" ".join(waiting) or Situation.waiting,
        )

    def sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        return self._screen.sketches(self.frame, self.situation(), size_px)

    def subject_sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """The subject's screen: the force and its target, or the tracked amplitude and its threshold."""
        sketch, frame, tracking = Sketch(), self._newest, self._feedback.tracking
        area = Box(0, 0, size_px[0] / scale_for(size_px), size_px[1] / scale_for(size_px)).inset(8, 8, 8, 8)
        if banner := self.situation().banner:
            draw_banner(sketch, area._replace(height=BANNER_HEIGHT), banner, keys=False)
            area = area.inset(0, BANNER_HEIGHT + 8, 0, 0)
        if frame and (target := self.session.settings.target_force):
            draw_force(sketch, area, self._buffer, frame.sensors, target)
        elif tracking and tracking.sensor and (level := self._feedback.thresholds.get(tracking.sensor.name)):
            recent = list(tracking.recent)
            times, amplitude = (np.concatenate([np.empty(0), *(track[field] for track in recent)]) for field in (0, 1))
            times -= times[-1] if len(times) else 0.0
            rms = amplitude[times > -SPAN_S] * (np.nan if tracking.input_stopped else np.sqrt(0.5))
            draw_target(sketch, area, times[times > -SPAN_S], rms, level, tracking.sensor.unit, stay_below=True)
        elif not banner:
            sketch.message(
                "There is no target. Pass --target FORCE, or --track SENSOR with --threshold SENSOR=RMS.", area
            )
        return [sketch]

    def save_picture(self, path: Path, render: Renderer, size_px: tuple[int, int]) -> None:
        pixels = render(
            (self.subject_sketches if self.for_subject else self.sketches)(size_px), size_px, scale_for(size_px)
        )
        with writing(path) as file:
            Image.fromarray(pixels).save(file, "PNG")
