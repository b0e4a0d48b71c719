"""The analysis of the selected stretch: the very one that `analyze` makes."""

from acquire.errors import TremorscopeError
from acquire.recordings.spans import Span
from realtime.display.model.frame import Frame, make_frame
from realtime.display.model.trend import TrendLog
from realtime.readout.result import read_result
from realtime.text.wording import clock_text
from tremorscope.analysis.checks import shortest_stretch_s
from tremorscope.analysis.recording import analysed_window
from tremorscope.analysis.whole_window import Progress
from tremorscope.viewer.review.opened import Opened

_MOST_CHANNEL_SECONDS = 9000
"""Takes about 70 MB. It is 15 minutes of ten channels."""


def frame_of_stretch(opened: Opened, stretch: Span | None, file: str, progress: Progress) -> Frame:
    """The frame of a stretch, or with None of the whole recording. `file` is the name that its result carries."""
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
    window = analysed_window(recording, settings, start_s, stop_s, progress)
    result = read_result(window, file=file, simulated=recording.simulated)
    return make_frame(window, result, opened.selection, TrendLog(), recording.origin_s)
