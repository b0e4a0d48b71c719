"""Each condition's size against its baseline, while an examination runs."""

import math

from realtime.display.model.axes import panel
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import CENTRE, Box, Sketch
from realtime.display.model.style import FIRST, GOOD, MUTED, RULE, TEXT, WARNING
from realtime.display.pages.base import Page
from tremorscope.analysis.conditions.change import SensorChange
from tremorscope.analysis.conditions.change_text import ratio_text, size_verdict
from tremorscope.exam.watch import AgainstBaseline, Watch

_MOST_SENSORS = 2
_ROW_HEIGHT = 46
_TICKS = (0.01, 0.1, 1, 10)
_NOTE = "bars: what this patient's own variation allows"


class BaselinePage(Page):
    """A panel for each of the limbs with the largest tremors, and in it a row for each of the newest conditions."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch

    @property
    def state(self) -> object:
        return self._watch.against_baseline

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        rows = self._watch.against_baseline
        names = _largest_sensors(rows)
        if not names:
            panel(sketch, box, "Size against the baseline")
            sketch.message("It is shown a few seconds into a condition that has a baseline.", box)
            return
        for name, own_box in zip(names, box.columns(*[1] * len(names)), strict=True):
            panel(sketch, own_box, f"{name}: size against the baseline", _NOTE if len(names) == 1 else "")
            _draw_rows(sketch, own_box.inset(12, 36, 24, 24), name, rows)


def _largest_sensors(rows: tuple[AgainstBaseline, ...]) -> list[str]:
    """In their own order."""
    sizes: dict[str, float] = {}
    for row in rows:
        for name, change in row.changes.items():
            sizes[name] = max(sizes.get(name, 0.0), change.rms_a or 0.0)
    largest = sorted(sizes, key=lambda name: -sizes[name])[:_MOST_SENSORS]
    return [name for name in sizes if name in largest]


def _draw_rows(sketch: Sketch, box: Box, name: str, rows: tuple[AgainstBaseline, ...]) -> None:
    words_box, scale_box = box.columns(1.5, 1)
    for tick in _TICKS:
        x = _x_of(scale_box, tick)
        sketch.polyline([x, x], [box.top, box.bottom], MUTED if tick == 1 else RULE, 1.0)
        sketch.text(f"× {tick:g}", x, box.bottom + 16, 13, MUTED, align=CENTRE)
    for index, row in enumerate(rows[-max(1, int(box.height // _ROW_HEIGHT)) :]):
        top = box.top + index * _ROW_HEIGHT
        change = row.changes.get(name) or SensorChange(withheld="not enough signal yet")
        colour = (GOOD if size_verdict(change) == "smaller" else WARNING) if change.size_changed else FIRST
        title = f"{row.name}, against {row.baseline}"
        sketch.text(title, box.left, top + 18, 18, TEXT, bold=True, room=words_box.width)
        words = f"{ratio_text(change)}: {size_verdict(change)}" if change.size_ratio else change.withheld
        sketch.text(words or "", box.left, top + 38, 16, colour if change.size_ratio else MUTED, room=words_box.width)
        if change.size_ratio and change.size_ratio_ci:
            y = top + _ROW_HEIGHT / 2
            sketch.polyline([_x_of(scale_box, end) for end in change.size_ratio_ci], [y, y], colour, 3.0)
            sketch.dots(_x_of(scale_box, change.size_ratio), y, 7, colour)


def _x_of(box: Box, ratio: float) -> float:
    """On a logarithmic scale. What lies beyond its ends is put at them."""
    lowest, highest = _TICKS[0], _TICKS[-1]
    share = math.log(min(max(ratio, lowest), highest) / lowest) / math.log(highest / lowest)
    return box.left + share * box.width
