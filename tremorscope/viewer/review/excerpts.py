"""Reads the raw samples that the timeline shows once it is zoomed in far enough."""

from collections.abc import Sequence

from acquire.progress import Progress
from acquire.recordings.base import Recording
from acquire.recordings.spans import Span
from realtime.display.model.trace_buffer import for_drawing
from realtime.display.panels.traces import without_drift
from realtime.display.review.scene import Excerpt, Samples, Traced
from tremorscope.analysis.raw_samples import read_columns

_MOST_SAMPLES_IN_VIEW = 200_000
"""Of all traces together. More would slow the drawing, and their outline looks the same."""
_LONGEST_VIEW_S = 300.0
_LEAST_MARGIN_S = 2.0


def wanted_span(view: Span, traced: Sequence[Traced], at_hand: Excerpt | None) -> Span | None:
    """What to read for this view, with a margin to pan into. None if it is too long to be drawn from its samples."""
    samples_per_s = sum(each.axis.stream.rate_hz for each in traced)
    if view.length_s > _LONGEST_VIEW_S or view.length_s * samples_per_s > _MOST_SAMPLES_IN_VIEW:
        return None
    margin_s = max(_LEAST_MARGIN_S, view.length_s)
    needed = Span(view.start_s - margin_s / 3, view.stop_s + margin_s / 3)
    if at_hand and at_hand.span.covers(needed):
        return at_hand.span
    return Span(view.start_s - margin_s, view.stop_s + margin_s)


def read_excerpt(recording: Recording, span: Span, traced: Sequence[Traced], progress: Progress) -> Excerpt:
    """The samples of the traced axes within a span, which may reach beyond the recording."""
    samples = {}
    for stream in {each.axis.stream for each in traced}:
        own = [each for each in traced if each.axis.stream is stream]
        times_s, data = read_columns(recording, stream, [each.axis.column for each in own], span, progress)
        for each, raw in zip(own, data.T, strict=True):
            even_times_s, values = for_drawing(stream, times_s, raw.astype(float))
            values = without_drift(each.sensor, even_times_s, each.axis.factor * values)
            samples[each.axis] = Samples(even_times_s, values)
    return Excerpt(span, samples)
