"""One condition's scalp maps on a page, drawn by the same code as on the screen."""

from matplotlib.figure import Figure

from realtime.display import _matplotlib as matplotlib_backend
from realtime.display.model.shapes import Box, Sketch
from realtime.display.panels.scalp_map import draw_map
from realtime.text.wording import reference_text
from tremorscope.reporting.model import AnalysedCondition
from tremorscope.reporting.page_style import new_page

_WHOLE_SCALP_ELECTRODES = 8
"""From this many located electrodes on, a map is worth a page even if it marks nothing."""
_SKETCH_SIZE = (1200.0, 760.0)
"""Width and height in the design units that the screen's drawing code counts in."""
_SKETCH_AREA = (0.04, 0.09, 0.92, 0.824)
"""Left, bottom, width and height, as shares of the page. It has the proportions of `_SKETCH_SIZE`."""


def map_figure(condition: AnalysedCondition, title: str) -> Figure | None:
    """The maps of the muscle that has the highest coherency with any electrode: at the tremor and at its harmonic.

    None if there are no maps, or if they are of few electrodes and mark none of them.
    """
    result = condition.result
    if not (result.eeg and result.maps):
        return None
    marks_an_electrode = any(scalp_map.significant for scalp_map in result.maps)
    if result.eeg.located < _WHOLE_SCALP_ELECTRODES and not marks_an_electrode:
        return None

    clearest_map = max(result.maps, key=lambda scalp_map: scalp_map.coherency[scalp_map.maximum])
    muscle = clearest_map.emg
    maps_of_muscle = [scalp_map for scalp_map in result.maps if scalp_map.emg == muscle]
    sketch = Sketch()
    halves = Box(0, 0, *_SKETCH_SIZE).columns(1, 1)
    for half, scalp_map in zip(halves, maps_of_muscle, strict=False):
        draw_map(sketch, half, scalp_map, condition.electrode_places, result.sensors[muscle].side)

    page = new_page(f"{title}: EEG coherency with {muscle} ({reference_text(result.eeg)})")
    page.set_layout_engine("none")
    matplotlib_backend.paint(page.add_axes(_SKETCH_AREA), [sketch], _SKETCH_SIZE)
    return page
