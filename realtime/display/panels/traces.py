"""The scrolling traces. They come straight from the raw chunks, so the analysis never delays them."""

from collections import deque
from copy import deepcopy
from threading import Lock

import numpy as np

from acquire.events import Chunk, Event, Jump, Marker, Stream
from acquire.ring_buffer import RingBuffer
from acquire.timing.sample_clock import LOOKAHEAD_S
from realtime.display.model.axes import Plot, panel, round_up
from realtime.display.model.frame import ShownSensor
from realtime.display.model.shapes import Box, Sketch
from realtime.display.model.style import MUTED, WARNING, faded
from realtime.readout.wording import unit_text

SPAN_S = 5.0
_UNDECLARED_HZ = 2000.0


class TraceBuffer:
    """The last few seconds of every stream. Call it with each event, from any one thread."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._rings: dict[Stream, tuple[RingBuffer, RingBuffer]] = {}
        self._markers: deque[Marker] = deque(maxlen=20)
        self.newest_s = -np.inf

    def __call__(self, event: Event) -> None:
        with self._lock:
            if isinstance(event, Jump):
                self._rings, self.newest_s = {}, -np.inf
                self._markers.clear()
            elif isinstance(event, Marker):
                self._markers.append(event)
            elif isinstance(event, Chunk) and len(event.stamps):
                if event.stream not in self._rings:
                    size = int((event.stream.rate_hz or _UNDECLARED_HZ) * SPAN_S * 1.1) + 2
                    self._rings[event.stream] = RingBuffer(size, 1), RingBuffer(size, event.data.shape[1])
                times, samples = self._rings[event.stream]
                times.append(event.stamps[:, None] + event.offset_s)
                samples.append(event.data)
                self.newest_s = max(self.newest_s, event.stop_s)

    def snapshot(self) -> "TraceBuffer":
        copy = TraceBuffer()
        with self._lock:
            copy._rings = {stream: deepcopy(rings) for stream, rings in self._rings.items()}
            copy._markers, copy.newest_s = self._markers.copy(), self.newest_s
        return copy

    def markers(self) -> list[tuple[float, str]]:
        with self._lock:
            ages = [(marker.start_s - self.newest_s, marker.text) for marker in self._markers]
        return [(age_s, text) for age_s, text in ages if -SPAN_S < age_s <= 0]

    def trace(self, shown: ShownSensor, *, centred: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """Times before the newest sample, and the values, less their mean if `centred`; NaN at a gap."""
        with self._lock:
            if shown.stream not in self._rings:
                return np.empty(0), np.empty(0)
            stamps, samples = self._rings[shown.stream]
            start = max(0, stamps.stop - stamps.capacity)
            times = stamps.read(start, stamps.stop)[:, 0] - self.newest_s
            values = samples.read(start, samples.stop, list(shown.weights)) @ list(shown.weights.values())
        gaps = np.flatnonzero(np.abs(np.diff(times)) > LOOKAHEAD_S) + 1
        if not shown.stream.uneven:  # stamps may be bunched, so spread each stretch evenly
            times = np.concatenate([np.linspace(part[0], part[-1], len(part)) for part in np.split(times, gaps)])
        values[gaps] = np.nan
        values = np.where(np.abs(values) < 1e15, values, np.nan)[times > -SPAN_S]
        return times[times > -SPAN_S], values - (np.nanmean(values) if centred and np.isfinite(values).any() else 0.0)


class Traces:
    """Remembers each trace's scale, which moves in steps and only when it must."""

    def __init__(self) -> None:
        self._scales: dict[str, float] = {}

    @staticmethod
    def _plot(sketch: Sketch, box: Box) -> Plot:
        return Plot(sketch, box.inset(14, 30, 22, 24), (-SPAN_S, 0), (0, 1))

    def draw_frame(self, sketch: Sketch, box: Box) -> None:
        panel(sketch, box, "Traces", "raw, less the mean; axes as the principal one")
        self._plot(sketch, box).grid("s", {})

    def draw(self, sketch: Sketch, box: Box, sensors: list[ShownSensor], buffer: TraceBuffer) -> None:
        whole = self._plot(sketch, box)
        for shown, row in zip(sensors, whole.area.rows(*[1] * len(sensors), gap=2) if sensors else [], strict=True):
            times, values = buffer.trace(shown)
            name, peak = shown.sensor.name, float(np.fmax.reduce(np.abs(values), initial=0.0))
            if not 0.3 * self._scales.get(name, np.inf) <= peak <= self._scales.get(name, 0.0):
                self._scales[name] = round_up(1.1 * peak) if peak > 1e-9 else 1.0
            scale = self._scales[name]
            _draw_trace(
                Plot(sketch, row.inset(0, min(16, row.height / 3), 0, 0), (-SPAN_S, 0), (-scale, scale)),
                times,
                values,
                shown,
            )
            sketch.text(name, row.left + 4, row.top + 13, 13, shown.colour, room=row.width / 2)
            sketch.text(f"±{scale:g} {unit_text(shown.sensor.unit)}", row.right - 4, row.top + 13, 12, MUTED, align=1)
        for age_s, text in buffer.markers():
            x = float(whole.x(age_s))
            sketch.line(x, [whole.area.top, whole.area.bottom], faded(WARNING, 0.7), 1)
            sketch.text(text, x - 4, whole.area.bottom - 4, 13, WARNING, align=1, room=max(20, x - box.left - 8))


def _draw_trace(plot: Plot, times: np.ndarray, values: np.ndarray, shown: ShownSensor) -> None:
    columns = int(plot.area.width)
    if len(times) <= 3 * columns:
        plot.line(times, values, shown.colour, 1.5)
        return
    # More samples than the screen can show: draw each column from its lowest to its highest value.
    column = np.floor(plot.x(times))
    starts = np.flatnonzero(np.diff(column, prepend=-1))
    joined = np.append(values[1:], values[-1])
    high, low = (
        np.fmax.reduceat(np.fmax(values, joined), starts),
        np.fmin.reduceat(np.fmin(values, joined), starts),
    )
    plot.sketch.rectangles(column[starts], plot.y(high) - 0.5, column[starts] + 1, plot.y(low) + 0.5, shown.colour)
