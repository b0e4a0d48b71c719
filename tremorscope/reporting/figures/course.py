"""A limb's tremor over the time of a condition."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from acquire.recordings.spans import Span, without
from realtime.text.wording import unit_text
from tremorscope.analysis.conditions.raising import Outcome
from tremorscope.reporting.model import Observation
from tremorscope.reporting.page_style import BLUE, GREY, new_strip, short_name

_LEAST_FREQUENCY_RANGE_HZ = 3.0
_YELLOW = "#f0e442"
_EDGE_MM = {"top": 4.5, "bottom": 8.0}


def courses_figure(titled: Sequence[tuple[str, Observation]], height_mm: float) -> Figure:
    """Time courses side by side, each under its title. Their sizes share one scale."""
    figure = new_strip(height_mm)
    edges = {"top": 1 - _EDGE_MM["top"] / height_mm, "bottom": _EDGE_MM["bottom"] / height_mm}
    cells = figure.add_gridspec(1, len(titled), left=0.07, right=0.985, wspace=0.2, **edges)
    size_axes = [draw_course(figure, cells[index], observation) for index, (_, observation) in enumerate(titled)]
    top = max((axes.get_ylim()[1] for axes in size_axes if axes.lines), default=1.0)
    for axes, (title, _) in zip(size_axes, titled, strict=True):
        axes.set(title=title, ylim=(0, top))
    return figure


def draw_course(figure: Figure, cell: SubplotSpec, observation: Observation, excerpt: Span | None = None) -> Axes:
    """The lead's size, which is 0 without a tremor and missing where that cannot be told, over its frequency.

    Returns the axes of the size.
    """
    condition, limb = observation
    rows = cell.subgridspec(2, 1, height_ratios=(2, 1), hspace=0.15)
    size_axes, frequency_axes = figure.add_subplot(rows[0]), figure.add_subplot(rows[1])
    whole = Span(condition.result.start_s, condition.result.start_s + condition.meant_s)
    unusable = [whole]
    for span in condition.usable[limb.lead.name]:
        unusable = without(unusable, span)
    for axes in (size_axes, frequency_axes):
        axes.set_xlim(*whole)
        for span in unusable:
            axes.axvspan(*span, color=GREY, alpha=0.2, linewidth=0)
    size_axes.set(title=f"{short_name(limb.lead.name)}: time course", xticklabels=[])
    marked = "; yellow: the stretch on the right" if excerpt else ""
    frequency_axes.set(xlabel=f"s (grey: not usable{marked})", ylabel="Hz")
    if excerpt:
        size_axes.axvspan(*excerpt, color=_YELLOW, alpha=0.45, linewidth=0)

    course = condition.plotted.courses.get(limb.lead.name)
    if course is None or not np.isfinite(course.rms).any():
        words = "no tremor is seen" if course is not None and (course.tremor == 0).any() else "cannot be followed"
        size_axes.text(0.5, 0.5, words, transform=size_axes.transAxes, ha="center", color=GREY)
        size_axes.set_yticks([])
        frequency_axes.set_yticks([])
        return size_axes
    in_mm = np.isfinite(course.displacement_mm).any()
    size = course.displacement_mm if in_mm else course.rms
    size_axes.plot(course.time_s, np.where(course.tremor == 0, 0.0, size), color=BLUE, linewidth=0.8)
    size_axes.set(ylabel="mm, p–p" if in_mm else f"RMS, {unit_text(limb.lead.unit)}", ylim=(0, 1.15 * np.nanmax(size)))
    frequency_axes.plot(course.time_s, course.frequency_hz, ".", color=BLUE, markersize=1.5)
    low_hz, high_hz = np.nanmin(course.frequency_hz), np.nanmax(course.frequency_hz)
    spare_hz = max(0.3, (_LEAST_FREQUENCY_RANGE_HZ - (high_hz - low_hz)) / 2)
    frequency_axes.set_ylim(low_hz - spare_hz, high_hz + spare_hz)
    _mark_raising(size_axes, observation)
    return size_axes


def _mark_raising(axes: Axes, observation: Observation) -> None:
    raising = observation.condition.raisings.get(observation.limb.label)
    if raising and raising.outcome is Outcome.PAUSE:
        pause_s = (raising.arrived_s, raising.arrived_s + raising.latency_s)
        along_top = axes.get_xaxis_transform()
        axes.plot(pause_s, (0.8, 0.8), "|-", color="black", linewidth=0.6, transform=along_top)
        axes.text(float(np.mean(pause_s)), 0.85, "latency", ha="center", transform=along_top, clip_on=True)
