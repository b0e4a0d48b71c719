"""The review of one recording: what the user has chosen and edited, and the work that follows from it."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from acquire.errors import TremorscopeError
from acquire.progress import Progress
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span, within
from realtime.display.model.frame import Frame
from realtime.display.model.pointer import Gesture, Pointer
from realtime.display.model.selection import Selection
from realtime.display.model.shapes import Sketch
from realtime.display.panels.strips import Situation
from realtime.display.review.navigation import Navigation
from realtime.display.review.overview import Overview
from realtime.display.review.scene import Excerpt, Scene, Timeline
from realtime.display.review.screen import ReviewScreen
from realtime.text.wording import clock_text
from tremorscope.analysis.checks import check_recording
from tremorscope.analysis.edited import edits_path, with_edits
from tremorscope.analysis.opening import joined_name, open_unedited
from tremorscope.analysis.stored_settings import recorded_settings
from tremorscope.config.options import Setup
from tremorscope.viewer.choices import Choices, Pair
from tremorscope.viewer.review.courses import Courses
from tremorscope.viewer.review.editor import Editor
from tremorscope.viewer.review.excerpts import read_excerpt, wanted_span
from tremorscope.viewer.review.job import Job
from tremorscope.viewer.review.opened import Opened
from tremorscope.viewer.review.playback import Playback
from tremorscope.viewer.review.stretch import StretchAnalysis

_FEWEST_SAMPLES_IN_VIEW = 10
_LULL_S = 0.25
"""Long work waits until the view has been still for this long, so that zooming and panning stay smooth."""
_PROGRESS_EVERY_S = 0.4
_PLAYHEAD_SHARE = 0.8
"""While playing, the position goes no further into the view than this."""
_CLOSING_S = 5.0
_WRITING_S = 600.0


def open_for_review(files: Sequence[Path], setup: Setup) -> tuple[Recording, Editor]:
    """The recording without its edits, and those. Raises `TremorscopeError` if either cannot be used."""
    recording = open_unedited(files, setup.reading)
    check_recording(recording, recorded_settings(recording, setup.settings.with_preset()))
    editor = Editor(edits_path(files), recording.duration_s, recording.about.get("started"))
    recorded_settings(with_edits(recording, editor.edits, editor.path), setup.settings.with_preset())
    return recording, editor


class Review:
    """For the thread that draws. `follow` starts whatever work the present state needs, and never waits for it."""

    def __init__(self, files: Sequence[Path], setup: Setup, recording: Recording, editor: Editor) -> None:
        self.files = files
        self.editor = editor
        highest_rate_hz = max(stream.rate_hz for stream in recording.streams) or 1.0
        self.navigation = Navigation(recording.duration_s, _FEWEST_SAMPLES_IN_VIEW / highest_rate_hz)
        self.screen = ReviewScreen()
        self.playback: Playback | None = None
        self.writing: Job[str] = Job("Writing a file")
        """Its outcome is what to tell the user."""
        self._unedited = recording
        self._chosen = setup.settings.with_preset()
        self._choice = Selection()
        self._moved_s = -math.inf
        self._seen_view = self.navigation.view
        self._shown_progress: tuple[object, float, float] = None, 0.0, 0.0
        """A job, its share, and when that was read."""
        self._needs_samples = False
        self._opened_from: object = None
        self._surveyed_from: object = None

        self._analysis = StretchAnalysis(joined_name(files))
        self._excerpt: Job[Excerpt] = Job("Reading the samples")
        self._survey: Job[None] = Job("The overview", self._is_moving)
        self._stretch: Job[Frame] = Job("The analysis", lambda: self._is_moving() or self._survey.is_busy)
        self._course: Job[None] = Job("Following the tremor", self._has_urgent_work)
        self.follow()

    def _is_moving(self) -> bool:
        return time.monotonic() - self._moved_s < _LULL_S

    def _has_urgent_work(self) -> bool:
        jobs = (self._survey, self._stretch, self.writing)
        return self._is_moving() or any(job.is_busy for job in jobs)

    @property
    def is_busy(self) -> bool:
        """Whether anything that is shown is still being worked out."""
        return any(job.is_busy for job in (self._excerpt, self._survey, self._stretch, self._course))

    @property
    def frame(self) -> Frame | None:
        """That of the selected stretch, once it has been analysed."""
        return None if self._stretch.is_busy else self._stretch.outcome

    # What the user chooses

    @property
    def selection(self) -> Selection:
        return self._choice

    def select(self, selection: Selection) -> None:
        """Show these sensors and pairs."""
        self._choice = selection
        self.follow()

    def choices(self) -> Choices:
        """The sensors and pairs that there are, and those that are shown."""
        layout = self.opened.layout
        frame = self._stretch.outcome
        shown_pairs = tuple((each.result.a, each.result.b) for each in frame.pairs) if frame else ()
        return Choices(
            sensors=tuple(sensor.name for sensor in layout.sensors),
            pairs=tuple((a.name, b.name) for a, b in layout.pairs),
            shown_sensors=tuple(sensor.name for sensor in self.opened.shown),
            shown_pairs=shown_pairs if self._choice.pairs is None else self._choice.pairs,
        )

    def analyse_pairs(self, pairs: Sequence[Pair]) -> None:
        """Compare these sensors from now on."""
        self._chosen = self._chosen | {"pairs": tuple(pairs)}
        self.follow()

    def correct_roles(self, rules: Sequence[str]) -> None:
        """Add channel rules to the edits. The sensors may change, so the choice among them is forgotten."""
        self._chosen = {name: value for name, value in self._chosen.items() if name != "pairs"}
        self._choice = Selection(shows_emg=self._choice.shows_emg)
        self.editor.correct_roles(rules)
        self.follow()

    def selected(self) -> Span:
        """The selected stretch, for an edit. Raises `TremorscopeError` if there is none."""
        if self.navigation.selection is None:
            raise TremorscopeError("First drag over a stretch of the timeline.")
        return self.navigation.selection

    def point(self, pointer: Pointer) -> None:
        """Follow the mouse. While playing, a click or a new selection goes on from there."""
        position_s = self.navigation.position_s
        self.screen.point(pointer, self.navigation, self._timeline())
        if self.playback and pointer.gesture is Gesture.RELEASE and self.navigation.position_s != position_s:
            self.playback.seek(self.navigation.position_s)

    def play(self, speed: float) -> None:
        """Play from the position, or from the start if that is at the end. If it plays already, change the speed."""
        if self.playback:
            self.playback.player.speed = speed
            return
        if self.navigation.duration_s - self.navigation.position_s < 1:
            self.navigation.position_s = 0.0
        self.playback = Playback(self.opened, self.navigation.position_s, speed)

    def stop_playing(self) -> None:
        """The position stays where playing has got to."""
        playback, self.playback = self.playback, None
        if playback:
            playback.run.close()

    def write(self, work: Callable[[Progress], str]) -> None:
        """Write a file in the background."""
        if self.writing.is_busy:
            raise TremorscopeError("A file is still being written. Try again when that is done.")
        self.writing.ask(object(), work)

    def close(self) -> None:
        """End all work, but let a file that is being written be finished."""
        self.stop_playing()
        jobs = (self._excerpt, self._survey, self._stretch, self._course)
        for job in jobs:
            job.cancel()
        for job in jobs:
            job.wait(_CLOSING_S)
        self.writing.wait(_WRITING_S)

    # What follows from it

    def follow(self) -> None:
        """Bring the work in the background into line with the edits, the choice, the selection and the view."""
        self._follow_edits()
        self._follow_playback()
        opened = self.opened
        navigation = self.navigation
        if navigation.view != self._seen_view and not self.playback:
            self._moved_s = time.monotonic()
        self._seen_view = navigation.view

        self._follow_sensors()
        stretch = navigation.selection
        self._stretch.ask((opened, stretch), partial(self._analysis.frame, opened, stretch))
        if opened.followed:
            fill = partial(self._courses.fill, opened.recording, lambda: navigation.view.middle_s)
            self._course.ask((self._courses, opened.recording.excluded), fill)
        traced = opened.on_timeline(opened.traced, self._overview)
        span = wanted_span(navigation.view, traced, self._excerpt.outcome)
        self._needs_samples = span is not None
        if span and not self._excerpt.is_busy:
            self._excerpt.ask((span, traced), partial(read_excerpt, opened.recording, span, traced))

    def _follow_edits(self) -> None:
        inputs = (self.editor.edits, self._chosen, self._choice)
        if inputs != self._opened_from:
            self._opened_from = inputs
            recording = with_edits(self._unedited, self.editor.edits, self.editor.path)
            self.opened = Opened(recording, recorded_settings(recording, self._chosen), self._choice)
            if self.playback and not self.playback.suits(self.opened):
                speed = self.playback.player.speed
                self.stop_playing()
                self.play(speed)

    def _follow_sensors(self) -> None:
        opened = self.opened
        inputs = (opened.followed, replace(opened.settings, pairs=()))
        if inputs != self._surveyed_from:
            self._surveyed_from = inputs
            self._overview = Overview(self._unedited, opened.layout, opened.followed, opened.settings)
            names = [sensor.name for sensor in opened.followed]
            self._courses = Courses(self._unedited.duration_s, opened.settings, names)
            self._course.cancel()
            self._survey.ask(self._overview, self._overview.fill)

    def _follow_playback(self) -> None:
        if not self.playback:
            return
        navigation = self.navigation
        position_s = navigation.position_s = self.playback.player.position_s
        view = navigation.view
        if not view.start_s <= position_s <= view.start_s + _PLAYHEAD_SHARE * view.length_s:
            navigation.show(position_s - _PLAYHEAD_SHARE * view.length_s, view.length_s)
        if not self.playback.run.is_running:
            failure = self.playback.run.failure
            self.stop_playing()
            if failure:
                raise failure

    # The picture

    def sketches(self, size_px: tuple[int, int]) -> list[Sketch]:
        """What to paint, in order."""
        return self.screen.sketches(self.scene(), self.navigation, size_px)

    def scene(self) -> Scene:
        """All that the picture is drawn from."""
        recording = self.opened.recording
        situation = Situation(
            title=f"{recording.name} · {clock_text(recording.duration_s)}",
            simulated=recording.simulated,
            mode="PLAYING" if self.playback else "",
            alarm=self.editor.unsaved or self._survey.error or self._excerpt.error or self._course.error,
        )
        work, share = self._work()
        scene = Scene(situation, self._timeline(), work=work, work_share=share, shows_emg=self._choice.shows_emg)
        if self.playback:
            frame = self.playback.frame
            caption = f"At {clock_text(self.navigation.position_s)}, as the monitor shows it, with nothing excluded"
            return replace(scene, frame=frame, caption=caption, message="" if frame else "Filling the window…")
        message = "Analysing…" if self._stretch.is_busy else self._stretch.error or ""
        return replace(scene, frame=self._stretch.outcome, caption=self._caption(), message=message)

    def _timeline(self) -> Timeline:
        opened = self.opened
        return Timeline(
            duration_s=opened.recording.duration_s,
            overview=self._overview,
            overview_share=self._shown_share(self._survey) if self._survey.is_busy else math.inf,
            followed=opened.on_timeline(opened.followed, self._overview),
            traced=opened.on_timeline(opened.traced, self._overview),
            excerpt=self._excerpt.outcome if self._needs_samples else None,
            courses=self._courses.pieces(opened.recording.excluded),
            conditions=opened.conditions,
            marks=opened.marks,
            excluded=opened.recording.excluded,
        )

    def _work(self) -> tuple[str, float]:
        jobs: dict[str, Job[Any]] = {
            "Writing": self.writing,
            "Reading the recording": self._survey,
            "Analysing the stretch": self._stretch,
            "Following the tremor": self._course,
        }
        return next(((words, self._shown_share(job)) for words, job in jobs.items() if job.is_busy), ("", 0.0))

    def _shown_share(self, job: Job[Any]) -> float:
        """It moves on only now and then, since drawing takes its time from the work."""
        shown_job, share, shown_s = self._shown_progress
        if job is not shown_job or time.monotonic() - shown_s > _PROGRESS_EVERY_S:
            share = job.share
            self._shown_progress = job, share, time.monotonic()
        return share

    def _caption(self) -> str:
        stretch = self.navigation.selection
        limits = stretch or Span(0.0, self.navigation.duration_s)
        caption = "The whole recording"
        if stretch:
            caption = f"{stretch.start_s:.2f} to {stretch.stop_s:.2f} s"
        if name := self.condition_name():
            caption = f"{name}: {caption}"
        excluded_s = sum(span.length_s for span in within(self.opened.recording.excluded, limits))
        return f"{caption}, less {excluded_s:.3g} s excluded" if excluded_s else caption

    def condition_name(self) -> str | None:
        """That of the selected stretch, if it is a condition."""
        conditions = self.opened.conditions
        return next((name for name, *ends_s in conditions if tuple(ends_s) == self.navigation.selection), None)
