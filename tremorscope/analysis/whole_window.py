"""A whole recording, or a stretch of it, as one analysis window, made by the same engine as a live one."""

from acquire.errors import listing
from acquire.events import Chunk, Notice, Status, with_chunks_joined
from acquire.progress import Progress, ignore_progress
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span, within
from realtime.engine import Engine
from realtime.settings import Settings
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.checks import check_recording, checked_stretch
from tremorscope.analysis.layout import feed_without_reading, open_all

_CONTEXT_S = 4.0
"""Signal on either side of a stretch that lets the clock and the filters settle."""
_CHUNK_S = 8.0
"""How much is fed at a time. Long chunks are quicker, and the numbers do not depend on their length."""
_JOINED_S = 2.0
"""A live recording's chunks are far shorter. They are joined up to this, which stays within the context."""
_MOST_NAMED_STRETCHES = 10


def whole_window(
    recording: Recording,
    settings: Settings,
    start_s: float | None = None,
    stop_s: float | None = None,
    progress: Progress = ignore_progress,
) -> AnalysisWindow:
    """One window from `start_s` to `stop_s`, in seconds from the first sample; by default over the whole recording."""
    check_recording(recording, settings)
    first_s, last_s = checked_stretch(recording, settings, start_s, stop_s)
    engine = Engine(
        settings, origin_s=recording.origin_s, start_s=first_s, span_s=last_s - first_s, excluded=recording.excluded
    )
    open_all(engine, recording.streams)
    events = recording.events(max(0.0, first_s - _CONTEXT_S), piece_s=_CHUNK_S)
    for event in with_chunks_joined(events, _JOINED_S):
        if isinstance(event, Chunk):
            reached_s = event.start_s - recording.origin_s
            if reached_s > last_s + _CONTEXT_S:
                break
            progress(min(1.0, max(0.0, (reached_s - first_s) / (last_s - first_s))))
        feed_without_reading(engine, event)
    for stream in recording.streams:
        feed_without_reading(engine, Status(stream, "ended"))
    if excluded := within(recording.excluded, Span(first_s, last_s)):
        stretches = listing((f"{span.start_s:g} to {span.stop_s:g} s" for span in excluded), _MOST_NAMED_STRETCHES)
        feed_without_reading(engine, Notice(f"Excluded from the analysis, as asked: {stretches}."))
    return engine.window()
