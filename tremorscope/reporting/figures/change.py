"""Changes in size and frequency as points with their intervals, a row for each."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from realtime.results import Interval
from tremorscope.analysis.conditions.change import SensorChange
from tremorscope.reporting.page_style import GREY, VERMILION, new_strip, short_name

_ROW_MM = 4.5
_EDGE_MM = {"top": 5.0, "bottom": 9.0}
_WIDEST_RATIO = 1000.0


def change_figure(rows: Sequence[tuple[str, SensorChange]]) -> Figure:
    """Each row is a label and a change. One that exceeds the patient's own variation is filled and coloured."""
    height_mm = _ROW_MM * (len(rows) + 1) + sum(_EDGE_MM.values())
    figure = new_strip(height_mm)
    edges = {"top": 1 - _EDGE_MM["top"] / height_mm, "bottom": _EDGE_MM["bottom"] / height_mm}
    size_axes, frequency_axes = figure.subplots(1, 2, sharey=True, gridspec_kw={"left": 0.27, "right": 0.97, **edges})
    widest_ratio = 4.0
    widest_hz = 1.0
    for row, (_, change) in enumerate(rows):
        if change.size_ratio and change.size_ratio_ci:
            _draw_point(size_axes, row, change.size_ratio, change.size_ratio_ci, bool(change.size_changed))
            widest_ratio = max(widest_ratio, 1 / max(change.size_ratio_ci[0], 1e-9), change.size_ratio_ci[1])
        if change.frequency_change_hz is not None and change.frequency_change_ci_hz:
            interval_hz = change.frequency_change_ci_hz
            _draw_point(frequency_axes, row, change.frequency_change_hz, interval_hz, bool(change.frequency_changed))
            widest_hz = max(widest_hz, *map(abs, interval_hz))

    widest_ratio = min(_WIDEST_RATIO, 1.2 * widest_ratio)
    size_axes.set(title="Size", xlabel="later over earlier", xscale="log", xlim=(1 / widest_ratio, widest_ratio))
    size_axes.xaxis.set_major_formatter("× {x:g}")
    size_axes.xaxis.set_minor_formatter("")
    size_axes.set_yticks(range(len(rows)), [short_name(label, 36) for label, _ in rows])
    size_axes.set_ylim(len(rows), -1)
    size_axes.axvline(1, color=GREY, linewidth=0.6)
    frequency_axes.set(title="Frequency", xlabel="later less earlier, Hz", xlim=(-1.1 * widest_hz, 1.1 * widest_hz))
    frequency_axes.axvline(0, color=GREY, linewidth=0.6)
    return figure


def _draw_point(axes: Axes, row: int, value: float, interval: Interval, is_changed: bool) -> None:
    colour = VERMILION if is_changed else GREY
    axes.plot(interval, (row, row), color=colour)
    axes.plot(value, row, "o", color=colour, markerfacecolor=colour if is_changed else "white", markersize=4)
