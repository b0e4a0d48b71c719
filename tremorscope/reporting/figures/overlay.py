"""Spectra in absolute units, overlaid: those of all loads, of all conditions, or of all visits."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from acquire.channels.sensors import Sensor
from realtime.text.wording import unit_text
from tremorscope.reporting.model import AnalysedCondition
from tremorscope.reporting.page_style import COLOURS, new_strip, short_name

_SHOWN_DECADES = 5
_LOWEST_HZ = 1.0
_LINE_STYLES = ("-", "--", ":")
_MOST_IN_LEGEND_ROW = 6
_EDGE_MM = {"top": 4.5, "bottom": 8.0, "legend row": 3.5}


class Panel(NamedTuple):
    """One plot: a sensor in several conditions."""

    title: str
    sensor: Sensor
    conditions: Sequence[AnalysedCondition | None]
    """One for each of the figure's labels."""


def overlay_figure(panels: Sequence[Panel], labels: Sequence[str], top_hz: float, height_mm: float) -> Figure:
    """A row of plots under one legend. Those of one kind and unit share their scale."""
    figure = new_strip(height_mm)
    legend_rows = -(-len(labels) // _MOST_IN_LEGEND_ROW)
    top_mm = _EDGE_MM["top"] + legend_rows * _EDGE_MM["legend row"]
    cells = figure.add_gridspec(
        1, len(panels), left=0.07, right=0.985, top=1 - top_mm / height_mm, bottom=_EDGE_MM["bottom"] / height_mm
    )
    cells.update(wspace=0.1 * len(panels))
    styles = [{"color": colour, "linestyle": style} for style in _LINE_STYLES for colour in COLOURS]
    looks: list[dict[str, Any]] = [look for look, _ in zip(cycle(styles), labels, strict=False)]

    alike: dict[tuple[str, str | None], list[tuple[Axes, float]]] = {}
    for index, panel in enumerate(panels):
        axes = figure.add_subplot(cells[index])
        alike.setdefault((panel.sensor.kind, panel.sensor.unit), []).append((axes, _draw(axes, panel, looks, top_hz)))
    for drawn in alike.values():
        top = 2 * max(highest for _, highest in drawn) or 1.0
        lowest = min(axes.get_ylim()[0] for axes, _ in drawn)
        for axes, _ in drawn:
            axes.set_ylim(min(top / 10, max(lowest, top / 10**_SHOWN_DECADES)), top)

    handles = [Line2D([], [], **look) for look in looks]
    names = [short_name(label, 20) for label in labels]
    figure.legend(
        handles, names, loc="upper left", ncols=_MOST_IN_LEGEND_ROW, borderaxespad=0, bbox_to_anchor=(0.06, 1)
    )
    return figure


def _draw(axes: Axes, panel: Panel, looks: Sequence[dict[str, Any]], top_hz: float) -> float:
    """Returns the highest density that is shown."""
    highest = 0.0
    for condition, look in zip(panel.conditions, looks, strict=True):
        spectrum = condition.plotted.spectra.get(panel.sensor.name) if condition else None
        if (
            condition is None
            or spectrum is None
            or condition.result.sensors[panel.sensor.name].unit != panel.sensor.unit
        ):
            continue
        shown = (spectrum.frequency_hz >= _LOWEST_HZ) & (spectrum.frequency_hz <= top_hz) & (spectrum.density > 0)
        axes.plot(spectrum.frequency_hz[shown], spectrum.density[shown], **look)
        highest = max(highest, float(np.max(spectrum.density[shown], initial=0)))
    unit = f"({unit_text(panel.sensor.unit)})²/Hz" if panel.sensor.unit else "power density (no unit)"
    axes.set(title=panel.title, xlabel="Hz", ylabel=unit, xlim=(0, top_hz), yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    return highest
