"""Lays the lanes of the timeline out, and draws what lies across them all."""

from collections.abc import Sequence

import numpy as np

from acquire.recordings.spans import Span, within
from realtime.display.model.axes import Plot, ticks
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import CENTRE, Box, Sketch
from realtime.display.model.style import ALARM, BACKGROUND, MUTED, PANEL, RULE, TEXT, faded
from realtime.display.model.trace_buffer import less_mean
from realtime.display.panels.traces import Row, TraceRows
from realtime.display.review import lanes
from realtime.display.review.navigation import Navigation, Places
from realtime.display.review.scene import Timeline, Traced
from realtime.text.muscle_text import muscle_note
from realtime.text.sensor_text import troubles_text
from realtime.text.wording import time_text

_HEIGHTS = {"whole": 10, "conditions": 22, "marks": 15, "sizes": 52, "spectrogram": 52}
_AXIS_HEIGHT = 22
_GAP = 4
_OUTLINE_COLUMN = 1.5
"""In design units."""
_ROOM_PER_TICK = 100
_CLOCK_STEPS_S = (10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600)
_LEAST_ROOM_FOR_WORD = 64


class TimelinePanel:
    """Remembers where it drew what, for the mouse."""

    def __init__(self) -> None:
        self.rows = TraceRows()
        self.places: Places | None = None
        self.spectrogram_turns = 0
        """How often the user has asked for the next sensor's spectrogram."""
        self._spectrogram_label: Box | None = None

    def press(self, x: float, y: float) -> bool:
        """Answer a press on a gain or on the spectrogram's name. Returns whether it was on either."""
        if self._spectrogram_label and self._spectrogram_label.holds(x, y):
            self.spectrogram_turns += 1
            return True
        return self.rows.press(x, y)

    def draw(self, sketch: Sketch, box: Box, timeline: Timeline, view: Span, frame: Frame | None) -> None:
        """All that depends on the view. The `frame` gives the words beside the traces."""
        sketch.ground(box, PANEL)
        area = box.inset(lanes.GUTTER + 6, 8, lanes.GUTTER + 6, _AXIS_HEIGHT)
        boxes = _stacked(area, with_tremor=bool(timeline.followed))
        below_whole = area.inset(0, _HEIGHTS["whole"] + _GAP, 0, 0)
        self.places = Places(boxes["whole"].inset(0, -4, 0, -2), boxes["conditions"], below_whole)

        _draw_whole(sketch, boxes["whole"], timeline, view)
        _draw_time_axis(Plot(sketch, below_whole, view, (0, 1)))
        lanes.draw_conditions(sketch, boxes["conditions"], view, timeline)
        if timeline.followed:
            lanes.draw_sizes(sketch, boxes["sizes"], view, timeline)
            self._draw_spectrogram(sketch, boxes["spectrogram"], view, timeline)
        self._draw_traces(sketch, boxes["traces"], view, timeline, frame)
        lanes.draw_marks(sketch, boxes["marks"], area.bottom, view, timeline)
        below_marks = area.inset(0, boxes["marks"].bottom + _GAP - area.top, 0, 0)
        _draw_named_spans(Plot(sketch, below_marks, view, (0, 1)), timeline.excluded, "excluded", is_gap=False)

    def _draw_spectrogram(self, sketch: Sketch, lane: Box, view: Span, timeline: Timeline) -> None:
        followed = timeline.followed
        index = (followed.index(lanes.liveliest(timeline)) + self.spectrogram_turns) % len(followed)
        lanes.draw_spectrogram(sketch, lane, view, timeline, followed[index])
        self._spectrogram_label = lane._replace(left=lane.left - lanes.GUTTER, width=lanes.GUTTER - 1)

    def _draw_traces(self, sketch: Sketch, area: Box, view: Span, timeline: Timeline, frame: Frame | None) -> None:
        rows = [_row(each, timeline, view, int(area.width / _OUTLINE_COLUMN), frame) for each in timeline.traced]
        boxes = self.rows.draw(sketch, area, view, rows, gutter=lanes.GUTTER)
        for each, box in zip(timeline.traced, boxes, strict=True):
            gaps = timeline.overview.outlines[each.axis.stream].gaps
            _draw_named_spans(Plot(sketch, box, view, (0, 1)), gaps, "no samples", is_gap=True)

    def draw_selection(self, sketch: Sketch, navigation: Navigation) -> None:
        """The selected stretch and the position, over what `draw` has drawn."""
        assert self.places
        area = self.places.lanes
        plot = Plot(sketch, area, navigation.view, (0, 1))
        stretch = navigation.dragged or navigation.selection
        if stretch:
            lanes.draw_spans(plot, [stretch], area.top, area.bottom, faded(TEXT, 0.12))
            edges = [Span(edge_s, edge_s + 1e-9) for edge_s in stretch]
            lanes.draw_spans(plot, edges, area.top, area.bottom, faded(TEXT, 0.8))
        if navigation.view.start_s <= navigation.position_s <= navigation.view.stop_s:
            x = float(plot.x(navigation.position_s))
            sketch.polyline(x, [area.top, area.bottom], TEXT, 1)
            sketch.dots(x, area.top, 4, TEXT)


def _stacked(area: Box, *, with_tremor: bool) -> dict[str, Box]:
    """The box of each lane. The traces get what is left."""
    boxes = {}
    top = area.top
    for name, height in _HEIGHTS.items():
        if with_tremor or name not in ("sizes", "spectrogram"):
            boxes[name] = Box(area.left, top, area.width, height)
            top += height + _GAP
    return boxes | {"traces": area.inset(0, top - area.top, 0, 0)}


def _draw_whole(sketch: Sketch, bar: Box, timeline: Timeline, view: Span) -> None:
    sketch.box(bar, BACKGROUND)
    plot = Plot(sketch, bar, (0, timeline.duration_s), (0, 1))
    left, right = plot.x(view)
    sketch.rectangles(left, bar.top, max(right, left + 3), bar.bottom, faded(MUTED, 0.45))


def time_ticks(view: Span, most: int) -> dict[float, str]:
    """Round moments within the view, with their labels. Long steps are round on a clock."""
    wanted_step_s = view.length_s / most
    if wanted_step_s <= _CLOCK_STEPS_S[0]:
        moments_s = list(ticks(view, most))
    else:
        step_s = next((step_s for step_s in _CLOCK_STEPS_S if step_s >= wanted_step_s), wanted_step_s)
        moments_s = np.arange(np.ceil(view.start_s / step_s) * step_s, view.stop_s, step_s).tolist()
    resolution_s = moments_s[1] - moments_s[0] if len(moments_s) > 1 else wanted_step_s
    return {moment_s: time_text(moment_s, resolution_s) for moment_s in moments_s}


def _draw_time_axis(plot: Plot) -> None:
    area = plot.area
    labels = time_ticks(Span(*plot.x_range), max(2, int(area.width / _ROOM_PER_TICK)))
    xs = plot.x(list(labels))
    plot.sketch.rectangles(xs - 0.5, area.top, xs + 0.5, area.bottom, RULE)
    for x, label in zip(xs, labels.values(), strict=True):
        plot.sketch.text(label, x, area.bottom + 16, 12, MUTED, align=CENTRE)


def _draw_named_spans(plot: Plot, spans: Sequence[Span], word: str, *, is_gap: bool) -> None:
    area = plot.area
    ink = ALARM if is_gap else TEXT
    lanes.draw_spans(plot, spans, area.top, area.bottom, faded(ALARM, 0.2) if is_gap else faded(BACKGROUND, 0.72))
    if not is_gap:
        lanes.draw_spans(plot, spans, area.top, area.top + 2, ALARM)
    for span in within(spans, Span(*plot.x_range)):
        if span.length_s / np.ptp(plot.x_range) * area.width > _LEAST_ROOM_FOR_WORD:
            baseline = area.centre_y + 4 if is_gap else area.top + 16
            plot.sketch.text(word, float(plot.x(span.middle_s)), baseline, 12, ink, align=CENTRE)


def _row(each: Traced, timeline: Timeline, view: Span, width: int, frame: Frame | None) -> Row:
    """The samples themselves if they are at hand, and else their outline."""
    excerpt = timeline.excerpt
    has_samples = bool(excerpt and excerpt.span.covers(view) and each.axis in excerpt.samples)
    if excerpt and has_samples:
        times_s, values = excerpt.samples[each.axis]
        first, stop = np.searchsorted(times_s, view)
        times_s, values = times_s[first:stop], values[first:stop]
        if each.sensor.kind != "emg":
            values = less_mean(values)
    else:
        times_s, values = _outline(each, timeline, view, width)
    name = each.axis.name if len(each.sensor.columns) > 1 else each.sensor.name
    troubles = note = ""
    if frame and each.sensor.name in frame.result.sensors:
        troubles = troubles_text(frame.result.sensors[each.sensor.name])
        if frame.shows_emg:
            note = muscle_note(each.sensor, [other.sensor for other in timeline.traced], frame.result)
    return Row(each.sensor, each.colour, times_s, values, troubles, note, is_outline=not has_samples, name=name)


def _outline(each: Traced, timeline: Timeline, view: Span, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and values that are by turns the lowest and the highest. Raw EMG is centred, to take out its drift."""
    times_s, low, high = timeline.overview.outlines[each.axis.stream].of(each.axis.column, view, width)
    extremes = each.axis.factor * np.column_stack([low, high])  # (points, 2)
    if each.sensor.kind == "emg":
        extremes -= extremes.mean(axis=1, keepdims=True)
    return np.repeat(times_s, 2), less_mean(extremes.ravel())
