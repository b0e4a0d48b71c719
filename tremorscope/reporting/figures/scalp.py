"""Scalp maps for paper: the head from above with its nose up, interpolated as on the screen."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from realtime.display.panels.scalp_map import NOSE, SKULL, extent_of, interpolated
from realtime.results import MapResult
from tremorscope.reporting.model import AnalysedCondition
from tremorscope.reporting.page_style import new_strip, short_name

_WHOLE_SCALP_ELECTRODES = 8
"""Fewer located electrodes make a list, and no map."""
_HEIGHT_MM = 48.0
MOST_MAPS = 4


def telling_map(condition: AnalysedCondition) -> MapResult | None:
    """Of the maps that mark an electrode, the one with the highest coherency."""
    significant = [each for each in condition.result.maps if each.significant]
    return max(significant, key=lambda each: each.coherency[each.maximum], default=None)


def covers_scalp(condition: AnalysedCondition) -> bool:
    """Whether enough electrodes are located for a map to show where something is."""
    return len(condition.plotted.electrode_places) >= _WHOLE_SCALP_ELECTRODES


def map_figure(maps: Sequence[tuple[AnalysedCondition, MapResult]]) -> Figure:
    """A row of up to `MOST_MAPS` heads, with one scale."""
    figure = new_strip(_HEIGHT_MM)
    cells = figure.add_gridspec(1, MOST_MAPS, left=0.01, right=0.9, top=0.84, bottom=0.02, wspace=0.05)
    images = [_draw_head(figure.add_subplot(cells[index]), *entry) for index, entry in enumerate(maps)]
    left = 0.02 + 0.9 * len(maps) / MOST_MAPS
    figure.colorbar(images[0], figure.add_axes((left, 0.1, 0.012, 0.7)), label="coherency")
    return figure


def _draw_head(axes: Axes, condition: AnalysedCondition, found: MapResult) -> AxesImage:
    places = condition.plotted.electrode_places
    electrodes = np.array([places[name] for name in found.coherency])  # (electrodes,), as x + iy
    extent = extent_of(electrodes)
    coherency = interpolated(electrodes, list(found.coherency.values()))
    image = axes.imshow(coherency, cmap="YlOrBr", vmin=0, vmax=1, extent=(-extent, extent, -extent, extent))
    for outline in (SKULL, NOSE):
        axes.plot(outline.real, outline.imag, color="black", linewidth=0.6, clip_on=False)
    is_marked = np.array([name in found.significant for name in found.coherency])
    axes.plot(electrodes.real[~is_marked], electrodes.imag[~is_marked], ".", color="grey", markersize=1)
    axes.plot(electrodes.real[is_marked], electrodes.imag[is_marked], "o", color="black", markersize=2)
    maximum = places[found.maximum]
    axes.annotate(found.maximum, (maximum.real, maximum.imag), (2, 2), textcoords="offset points", weight="bold")
    axes.set_title(f"{short_name(condition.step.name)}\n{short_name(found.emg, 18)}, {found.frequency_hz:.1f} Hz")
    axes.set_axis_off()
    return image
