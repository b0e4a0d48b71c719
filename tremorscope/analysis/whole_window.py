"""A whole recording, or a stretch of it, as one analysis window, made by the same engine as a live one."""

from acquire.events import Chunk, Status
from acquire.recordings.base import Recording
from realtime.engine import Engine
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import check_recording, checked_stretch
from tremorscope.analysis.layout import feed_without_reading, open_all

_CONTEXT_S = 4.0
"""Signal on either side of a stretch that lets the clock and the filters settle."""
_CHUNK_S = 8.0
"""How much is fed at a time. Long chunks are quicker, and the numbers do not depend on their length."""


def whole_window(
    recording: Recording, settings: Settings, start_s: float | None = None, stop_s: float | None = None
) -> AnalysisWindow:
    """One window from `start_s` to `stop_s`, in seconds from the first sample; by default over the whole recording."""
    check_recording(recording, settings)
    first_s, last_s = checked_stretch(recording, settings, start_s, stop_s)
    engine = Engine(settings, origin_s=recording.origin_s, start_s=first_s, span_s=last_s - first_s)
    open_all(engine, recording.streams)
    for event in recording.events(max(0.0, first_s - _CONTEXT_S), piece_s=_CHUNK_S):
        if isinstance(event, Chunk) and event.start_s - recording.origin_s > last_s + _CONTEXT_S:
            break
        feed_without_reading(engine, event)
    for stream in recording.streams:
        feed_without_reading(engine, Status(stream, "ended"))
    return engine.window()
