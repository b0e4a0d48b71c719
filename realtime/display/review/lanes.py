"""The lanes of the timeline that sum a recording up: conditions and markers, the tremor's size, and the spectrogram."""

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from acquire.recordings.spans import Span, merged, within
from realtime.display.model.axes import Plot, round_up
from realtime.display.model.shapes import RIGHT, Box, Sketch
from realtime.display.model.style import MUTED, RULE, TEXT, WARNING, Colour, faded
from realtime.display.panels.spectral import draw_power
from realtime.display.review.rough_spectra import RoughSpectra
from realtime.display.review.scene import CoursePiece, Timeline, Traced
from realtime.text.wording import unit_text

GUTTER = 130
"""The room for labels on either side of the lanes."""
_LABEL_SIZE = 12
_LEAST_LABEL_ROOM = 26
_EPISODE_HEIGHT = 4
_MOST_PICTURE_COLUMNS = 700
_MOST_STEPS_PER_COLUMN = 4
"""Of more, only some are looked at."""
_MOST_CONDITION_ROWS = 2


def draw_spans(plot: Plot, spans: Sequence[Span], top: float, bottom: float, colour: Colour) -> None:
    """Those in view as bands from `top` to `bottom`. However short, each is one design unit wide."""
    shown = np.reshape(within(spans, Span(*plot.x_range)), (-1, 2))
    if len(shown):
        left = plot.x(shown[:, 0])
        plot.sketch.rectangles(left, top, np.maximum(plot.x(shown[:, 1]), left + 1), bottom, colour)


def draw_label(sketch: Sketch, lane: Box, text: str, colour: Colour = MUTED, row: int = 0) -> None:
    """In the gutter to the left of a lane."""
    sketch.text(text, lane.left - GUTTER + 4, lane.top + 13 + 15 * row, _LABEL_SIZE, colour, room=GUTTER - 10)


def draw_conditions(sketch: Sketch, lane: Box, view: Span, timeline: Timeline) -> None:
    """A bar for each condition. One that begins within another lies under it."""
    draw_label(sketch, lane, "Conditions")
    plot = Plot(sketch, lane, view, (0, 1))
    rows: list[list[tuple[str, Span]]] = [[] for _ in range(_MOST_CONDITION_ROWS)]
    for name, start_s, stop_s in timeline.conditions:
        if Span(start_s, stop_s).overlaps(view):
            free = next((row for row in rows if not row or row[-1][1].stop_s <= start_s + 1e-6), rows[-1])
            free.append((name, Span(start_s, stop_s)))
    used = [row for row in rows if row]
    for row, box in zip(used, lane.rows(*[1] * len(used), gap=1), strict=True) if used else ():
        edges = plot.x([span for _, span in row])  # (conditions, 2)
        sketch.rectangles(edges[:, 0], box.top, np.maximum(edges[:, 1] - 1, edges[:, 0] + 0.5), box.bottom, RULE)
        ends = np.minimum(edges[:, 1], np.append(edges[1:, 0], np.inf))
        for (name, _), left, right in zip(row, edges[:, 0], ends, strict=True):
            if right - left > _LEAST_LABEL_ROOM:
                size = min(13, box.height)
                sketch.text(name, left + 4, box.centre_y + 0.35 * size, size, TEXT, room=right - left - 8)


def draw_marks(sketch: Sketch, lane: Box, bottom: float, view: Span, timeline: Timeline) -> None:
    """A line for each marker and note down to `bottom`, with its text as far as the next leaves room."""
    draw_label(sketch, lane, "Markers and notes")
    marks = timeline.marks[bisect_left(timeline.marks, (view.start_s,)) : bisect_left(timeline.marks, (view.stop_s,))]
    if not marks:
        return
    xs = Plot(sketch, lane, view, (0, 1)).x([mark.time_s for mark in marks])
    distinct = np.unique(np.round(xs))
    sketch.rectangles(distinct, lane.top, distinct + 1, lane.bottom, WARNING)
    if len(distinct) < lane.width / _LEAST_LABEL_ROOM:
        sketch.rectangles(distinct, lane.bottom, distinct + 1, bottom, faded(WARNING, 0.3))
    rooms = np.diff(xs, append=lane.right) - 8
    for index in np.flatnonzero(rooms > _LEAST_LABEL_ROOM).tolist():
        sketch.text(marks[index].text, xs[index] + 4, lane.bottom - 3, _LABEL_SIZE, WARNING, room=rooms[index])


def draw_sizes(sketch: Sketch, lane: Box, view: Span, timeline: Timeline) -> None:
    """The tremor's RMS as a line, over all that the band holds as a faint area, with a bar under each episode."""
    sensors = [each for each in timeline.followed if each.sensor.unit == timeline.followed[0].sensor.unit]
    unit = unit_text(sensors[0].sensor.unit) if sensors[0].sensor.unit else ""
    points = int(lane.width / 2)
    in_band = [_band_rms(each, timeline, view, points) for each in sensors]
    courses = [[piece for piece in timeline.courses[each.sensor.name] if piece.span.overlaps(view)] for each in sensors]
    tremors = [_largest_in_view(pieces, view, points) for pieces in courses]
    top = _top_of([rms for _, rms, _ in tremors], [rms for _, rms in in_band])

    area = lane.inset(0, 0, 0, _EPISODE_HEIGHT * len(sensors) + 1)
    plot = Plot(sketch, area, view, (0, top), units=("s", unit))
    draw_label(sketch, lane, "Tremor, episodes")
    sketch.text(
        f"RMS to {top:g} {unit}", lane.right + GUTTER - 4, lane.top + 13, 12, MUTED, align=RIGHT, room=GUTTER - 8
    )
    sketch.text("faint: all in the band", lane.right + GUTTER - 4, lane.top + 28, 12, MUTED, align=RIGHT)
    for row, each in enumerate(sensors):
        times_s, rms = in_band[row]
        plot.band(times_s, np.zeros(len(rms)), rms, faded(each.colour, 0.22))
        times_s, rms, displacement_mm = tremors[row]
        plot.curve(times_s, rms, each.colour, 1.5, name="RMS")
        plot.let_read(times_s, displacement_mm, each.colour, "peak to peak", "mm")
        bar_top = area.bottom + 1 + _EPISODE_HEIGHT * row
        episodes = [episode for piece in courses[row] for episode in piece.episodes]
        draw_spans(plot, episodes, bar_top, bar_top + _EPISODE_HEIGHT - 1, each.colour)
        if 15 * (row + 2) <= lane.height:
            draw_label(sketch, lane, each.sensor.name, each.colour, row + 1)
    _draw_unknown(plot, courses, view)


def _draw_unknown(plot: Plot, courses: Sequence[Sequence[CoursePiece]], view: Span) -> None:
    """So that no line there is not taken for no tremor. All sensors have the same pieces."""
    starts_s = [view.start_s, *(piece.span.stop_s for piece in courses[0])]
    stops_s = [*(piece.span.start_s for piece in courses[0]), view.stop_s]
    unjudged = merged(piece.span for pieces in courses for piece in pieces if not piece.is_judged)
    unknown = {
        "not yet analysed": list(map(Span, starts_s, stops_s)),
        "a sensor cannot be followed here": unjudged,
    }
    top = plot.area.top
    for words, spans in unknown.items():
        for left, right in plot.x(spans).reshape(-1, 2):
            if right - left > 1:
                plot.sketch.rectangles(left, top, right, top + 1, MUTED)
            if right - left > 2 * _LEAST_LABEL_ROOM:
                plot.sketch.text(words, left + 4, top + 14, _LABEL_SIZE, MUTED, room=right - left - 8)


def _top_of(tremors: list[np.ndarray], in_band: list[np.ndarray]) -> float:
    """The largest tremor in view sets the scale, since a movement may be a hundred times as large."""
    for sizes in (tremors, in_band):
        largest = float(np.fmax.reduce(np.concatenate(sizes), initial=0.0))
        if largest > 0:
            return round_up(largest)
    return 1.0


def _largest_in_view(
    pieces: Sequence[CoursePiece], view: Span, points: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The times, RMS and displacement, each (points,) at most. Of several moments, a point has the largest."""
    if not pieces:
        return np.empty(0), np.empty(0), np.empty(0)
    times_s = np.concatenate([piece.times_s for piece in pieces])
    rms = np.concatenate([piece.rms for piece in pieces])
    sizes_mm = [piece.rms * np.nan if piece.displacement_mm is None else piece.displacement_mm for piece in pieces]
    first, stop = np.clip(np.searchsorted(times_s, view) + np.array([-1, 1]), 0, len(times_s))
    starts = np.arange(0, stop - first, max(1, math.ceil((stop - first) / points)))
    if not len(starts):
        return np.empty(0), np.empty(0), np.empty(0)
    largest_mm = np.fmax.reduceat(np.concatenate(sizes_mm)[first:stop], starts)
    return times_s[first:stop][starts], np.fmax.reduceat(rms[first:stop], starts), largest_mm


def _steps_in_view(spectra: RoughSpectra, view: Span, columns: int) -> np.ndarray:
    """(columns + 1,) at most: the first step of each of some equally wide columns, and the step after the last."""
    steps = len(spectra.power)
    first = int(np.clip((view.start_s - spectra.first_s) / spectra.step_s, 0, steps - 1))
    stop = int(np.clip((view.stop_s - spectra.first_s) / spectra.step_s + 2, first + 1, steps))
    width = math.ceil((stop - first) / columns)
    return np.append(np.arange(first - first % width, stop, width), stop)


def _power_in_view(spectra: RoughSpectra, view: Span) -> tuple[np.ndarray, np.ndarray]:
    """The edges of some columns in time, (columns + 1,), and the highest power in each, (columns, bins)."""
    edges = _steps_in_view(spectra, view, _MOST_PICTURE_COLUMNS)
    width = int(edges[1] - edges[0])
    offsets = np.arange(0, width, math.ceil(width / _MOST_STEPS_PER_COLUMN))
    looked_at = np.minimum(offsets[:, None] + edges[:-1], edges[-1] - 1)  # (offsets, columns)
    return spectra.first_s + (edges - 0.5) * spectra.step_s, np.fmax.reduce(spectra.power[looked_at]).astype(float)


def _band_rms(each: Traced, timeline: Timeline, view: Span, points: int) -> tuple[np.ndarray, np.ndarray]:
    """Times and values, each (points,) at most. The rough spectra of raw EMG are not in its unit, and give none."""
    if each.sensor.kind == "emg":
        return np.empty(0), np.empty(0)
    spectra = timeline.overview.spectra[each.sensor.name]
    edges = _steps_in_view(spectra, view, points)
    largest = np.fmax.reduceat(spectra.band_rms[edges[0] : edges[-1]], edges[:-1] - edges[0])
    return spectra.first_s + (edges[1:] + edges[:-1] - 1) / 2 * spectra.step_s, largest


def liveliest(timeline: Timeline) -> Traced:
    """Of the followed sensors that are like the first, the one whose traces swing most."""
    first = timeline.followed[0].sensor
    alike = [each for each in timeline.followed if (each.sensor.kind, each.sensor.unit) == (first.kind, first.unit)]
    outlines = timeline.overview.outlines
    return max(alike, key=lambda each: outlines[each.axis.stream].swing(each.axis.column) * abs(each.axis.factor))


def draw_spectrogram(sketch: Sketch, lane: Box, view: Span, timeline: Timeline, each: Traced) -> None:
    """One sensor's power over 30 dB, of which the top is the usual peak within the view."""
    spectra = timeline.overview.spectra[each.sensor.name]
    top_hz = float(spectra.frequencies_hz[-1])
    draw_label(sketch, lane, "Spectrogram")
    draw_label(sketch, lane, each.sensor.name + (" ›" if len(timeline.followed) > 1 else ""), each.colour, row=1)
    sketch.text(f"{top_hz:g} Hz", lane.right + 6, lane.top + 11, _LABEL_SIZE, MUTED)
    sketch.text("0", lane.right + 6, lane.bottom - 1, _LABEL_SIZE, MUTED)
    plot = Plot(sketch, lane, view, (0, top_hz), units=("s", "Hz"))
    edges_s, power = _power_in_view(spectra, view)
    peaks = np.fmax.reduce(power[:, spectra.is_in_band], axis=1, initial=0.0)
    if (peaks > 0).any():
        left, right = plot.x(edges_s[[0, -1]])
        draw_power(plot, lane._replace(left=left, width=max(1.0, right - left)), power.T, peaks)
