"""The tremor's course over a whole recording, analysed piece by piece so that the memory stays bounded."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from acquire.progress import Progress, part_of
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span, within
from realtime.display.review.scene import CoursePiece
from realtime.readout.course import course_of
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.whole_window import whole_window

_LONGEST_PIECE_S = 240.0


class Courses:
    """Those of the named sensors. One thread fills them, while another may draw what there is so far."""

    def __init__(self, duration_s: float, settings: Settings, names: Sequence[str]) -> None:
        self._settings = replace(settings, decompose=False)
        self._names = names
        edges_s = np.linspace(0, duration_s, math.ceil(duration_s / _LONGEST_PIECE_S) + 1).tolist()
        self._spans = [Span(*ends_s) for ends_s in pairwise(edges_s)]
        self._done: dict[Span, tuple[list[Span], dict[str, CoursePiece]]] = {}
        """For each span that was analysed: what was excluded from it then, and the pieces by sensor."""

    def pieces(self, excluded: Sequence[Span]) -> dict[str, list[CoursePiece]]:
        """By sensor and in order, the pieces that hold with these exclusions."""
        done = [self._done[span][1] for span in self._spans if self._is_done(span, excluded)]
        return {name: [by_sensor[name] for by_sensor in done] for name in self._names}

    def fill(self, recording: Recording, first_near_s: Callable[[], float], progress: Progress) -> None:
        """Analyse what is not yet done, always the piece that is nearest to the moment that the user looks at."""
        count = len(self._spans)
        while missing := [span for span in self._spans if not self._is_done(span, recording.excluded)]:
            span = min(missing, key=lambda span: abs(span.middle_s - first_near_s()))
            own_progress = part_of(progress, count - len(missing), count)
            window = whole_window(recording, self._settings, span.start_s, span.stop_s, own_progress)
            pieces = {name: _piece_of(window, name, span) for name in self._names}
            self._done[span] = within(recording.excluded, span), pieces

    def _is_done(self, span: Span, excluded: Sequence[Span]) -> bool:
        return span in self._done and self._done[span][0] == within(excluded, span)


def _piece_of(window: AnalysisWindow, name: str, span: Span) -> CoursePiece:
    course = course_of(window, window.views[name]) if name in window.views else None
    if course is None or course.presence.is_too_faint:
        return CoursePiece(span, np.array(span), np.full(2, np.nan), None, (), is_judged=False)
    episodes = tuple(Span(episode.start_s, episode.stop_s) for episode in course.episodes())
    return CoursePiece(span, course.moments.times_s, course.rms, course.displacement_mm, episodes)
