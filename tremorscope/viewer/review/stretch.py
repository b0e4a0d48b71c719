"""The analysis of the selected stretch: the very one that `analyze` makes."""

from acquire.errors import TremorscopeError
from acquire.progress import Progress
from acquire.recordings.spans import Span
from realtime.display.model.frame import Frame, make_frame
from realtime.display.model.trend import TrendLog
from realtime.readout.result import read_result
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import clock_text
from tremorscope.analysis.checks import shortest_stretch_s
from tremorscope.analysis.recording import analysed_window
from tremorscope.viewer.review.opened import Opened

_MOST_CHANNEL_SECONDS = 9000
"""Takes about 70 MB. It is 15 minutes of ten channels."""


class StretchAnalysis:
    """For one thread at a time. It keeps its last window, from which other sensors are shown at once.

    `file` is the name that the results carry.
    """

    def __init__(self, file: str) -> None:
        self._file = file
        self._inputs: object = None
        self._analysed: tuple[AnalysisWindow, Result] | None = None

    def frame(self, opened: Opened, stretch: Span | None, progress: Progress) -> Frame:
        """The frame of a stretch, or with None of the whole recording."""
        recording = opened.recording
        start_s, stop_s = _checked(opened, stretch)
        inputs = (start_s, stop_s, opened.settings, recording.excluded, list(recording.warnings))
        if self._analysed is None or inputs != self._inputs:
            self._analysed = None  # so that two windows are never held at once
            window = analysed_window(recording, opened.settings, start_s, stop_s, progress)
            self._analysed = window, read_result(window, file=self._file, simulated=recording.simulated)
            self._inputs = inputs
        return make_frame(*self._analysed, opened.selection, TrendLog(), recording.origin_s)


def _checked(opened: Opened, stretch: Span | None) -> Span:
    recording, settings = opened.recording, opened.settings
    if not opened.layout.sensors:
        raise TremorscopeError("Every channel is ignored. Take some in again under Channels.")
    start_s, stop_s = stretch or (0.0, recording.duration_s)
    longest_s = _MOST_CHANNEL_SECONDS / sum(len(sensor.columns) for sensor in opened.layout.sensors)
    if stop_s - start_s > longest_s:
        raise TremorscopeError(f"Drag over up to {clock_text(longest_s)} of the timeline, or click a condition.")
    if stretch and stretch.length_s < shortest_stretch_s(settings):
        raise TremorscopeError(
            f"The cards need {shortest_stretch_s(settings):g} s or more. A shorter stretch can still be excluded."
        )
    return Span(start_s, stop_s)
