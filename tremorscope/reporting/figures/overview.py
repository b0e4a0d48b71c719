"""One result's curves on one figure, for a user's own script or notebook."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from realtime.curves import Curves
from realtime.results import PairResult, Result
from realtime.text.wording import pair_text, unit_text

_MOST_PAIRS = 6
_SHOWN_DECADES = 7


def draw_overview(figure: Figure, result: Result, curves: Curves, names: Sequence[str], top_hz: float) -> None:
    """A row for each kind of sensor, with its spectra, size and frequency; then one for the pairs among `names`."""
    by_kind: dict[tuple[str, str | None], list[str]] = {}
    for name in names:
        by_kind.setdefault((result.sensors[name].kind, result.sensors[name].unit), []).append(name)
    pairs = [pair for pair in result.pairs if {pair.a, pair.b} <= set(names) and (pair.a, pair.b) in curves.pairs]

    rows = len(by_kind) + (1 if pairs else 0)
    figure.set_size_inches(13, 0.4 + 2.6 * rows)
    cells = figure.add_gridspec(rows, 3)
    for row, ((_, unit), alike) in enumerate(by_kind.items()):
        _draw_spectra(figure.add_subplot(cells[row, 0]), result, curves, alike, unit, top_hz)
        if any(name in curves.time_courses for name in alike):
            _draw_courses(figure.add_subplot(cells[row, 1]), figure.add_subplot(cells[row, 2]), result, curves, alike)
    if pairs:
        coherency_axes = figure.add_subplot(cells[-1, 0])
        _draw_pairs(coherency_axes, figure.add_subplot(cells[-1, 1]), curves, pairs[:_MOST_PAIRS], top_hz)


def _legend(axes: Axes, labels: Sequence[str], handles: Sequence[object]) -> None:
    """Labels are the user's text, and are never read as formulas."""
    legend = axes.legend(handles, labels, fontsize="small")  # type: ignore[arg-type]
    for text in legend.get_texts():
        text.set_parse_math(False)


def _draw_spectra(
    axes: Axes, result: Result, curves: Curves, names: list[str], unit: str | None, top_hz: float
) -> None:
    handles = []
    for name in names:
        spectrum = curves.spectra[name]
        shown = (spectrum.frequency_hz > 0) & (spectrum.frequency_hz <= top_hz)
        (handle,) = axes.semilogy(spectrum.frequency_hz[shown], spectrum.density[shown])
        peaks_hz = [peak.frequency_hz for peak in result.sensors[name].peaks or ()]
        axes.plot(peaks_hz, np.interp(peaks_hz, spectrum.frequency_hz, spectrum.density), "o", color=handle.get_color())
        handles.append(handle)
    bottom, top = axes.get_ylim()
    axes.set(xlabel="Hz", xlim=(0, top_hz), ylim=(max(bottom, top / 10**_SHOWN_DECADES), top))
    axes.set_ylabel(f"({unit_text(unit)})²/Hz" if unit else "density", parse_math=False)
    _legend(axes, names, handles)


def _draw_courses(size_axes: Axes, frequency_axes: Axes, result: Result, curves: Curves, names: list[str]) -> None:
    """The size is 0 where there is no tremor, and missing where that cannot be told. Episodes are shaded."""
    courses = {name: curves.time_courses[name] for name in names if name in curves.time_courses}
    in_mm = any(np.isfinite(course.displacement_mm).any() for course in courses.values())
    for name, course in courses.items():
        colour = f"C{names.index(name)}"
        size = course.displacement_mm if in_mm else course.rms
        size_axes.plot(course.time_s, np.where(course.tremor == 0, 0.0, size), color=colour)
        frequency_axes.plot(course.time_s, course.frequency_hz, ".", markersize=3, color=colour)
        for episode in result.sensors[name].episodes or ():
            size_axes.axvspan(episode.start_s, episode.stop_s, color=colour, alpha=0.1, linewidth=0)
    unit = "mm, peak to peak" if in_mm else f"RMS, {unit_text(result.sensors[names[0]].unit)}"
    size_axes.set(xlabel="s", xlim=(result.start_s, result.stop_s), ylim=(0, None))
    size_axes.set_ylabel(unit, parse_math=False)
    frequency_axes.set(xlabel="s", ylabel="Hz", xlim=(result.start_s, result.stop_s))


def _draw_pairs(
    coherency_axes: Axes, phase_axes: Axes, curves: Curves, pairs: Sequence[PairResult], top_hz: float
) -> None:
    handles = []
    for pair in pairs:
        own = curves.pairs[pair.a, pair.b]
        (handle,) = coherency_axes.plot(own.frequency_hz, own.coherency)
        coherency_axes.plot(own.frequency_hz, own.threshold, "--", linewidth=0.8, color=handle.get_color())
        coherent = own.coherency > own.threshold
        phase_axes.plot(own.frequency_hz[coherent], own.phase_rad[coherent], ".", color=handle.get_color())
        handles.append(handle)
    coherency_axes.set(xlabel="Hz", ylabel="coherency; dashed: chance", xlim=(0, top_hz), ylim=(0, 1))
    phase_axes.set(xlabel="Hz", ylabel="phase where coherent, rad", xlim=(0, top_hz), ylim=(-np.pi, np.pi))
    _legend(coherency_axes, [pair_text(pair) for pair in pairs], handles)
