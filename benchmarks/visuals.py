"""Our painter beside vispy's own text and line visuals, on the monitor's frames: `python -m benchmarks.visuals`.

Each paints the same texts and curves, which are new in every frame as they are after each hop. vispy gets its quickest
form: one text visual for each size, weight and colour, and one line visual for all curves. Linux, with EGL.
"""

import os
from collections import defaultdict

import numpy as np

from acquire.recordings.player import Player
from benchmarks.harness import timed
from drivers.simulate.catalogue import open_simulation
from realtime.display._vispy.canvas import Offscreen
from realtime.display.model.shapes import Polyline, Sketch, Text
from realtime.display.screen import PICTURE_PX, scale_for
from tremorscope import Feedback, Settings
from tremorscope.live.runner import Runner
from tremorscope.live.session import Session
from tremorscope.viewer.monitor_view import MonitorView

_FRAMES = 20
_POINTS_PER_PX = 0.75
_DOTS_PER_INCH = 96


def monitor_shapes() -> list:
    """All shapes of the monitor's screen after 35 s of the `parkinson` scenario."""
    session = Session([Player(open_simulation("parkinson,seed=1", 35.0), speed=np.inf)], Settings())
    view = MonitorView(Runner(session, Feedback(), network=False), every_hop=False)
    for _ in view.runner.results():
        pass
    return [shape for sketch in view.sketches(PICTURE_PX) for shape in sketch.shapes]


def ours(shapes: list):
    """A function that paints them."""
    offscreen = Offscreen()

    def paint() -> np.ndarray:
        sketch = Sketch()  # a new one, so that nothing is reused
        sketch.shapes.extend(shapes)
        return offscreen.render([sketch], PICTURE_PX, scale_for(PICTURE_PX))

    return paint


def by_text_visuals(texts: list[Text]):
    """A function that sets them anew and paints them."""
    from vispy import scene

    canvas = _canvas()
    scale = scale_for(PICTURE_PX)
    alike = defaultdict(list)
    for text in texts:
        alike[text.size, text.bold, text.colour].append(text)
    visuals = [
        scene.Text(
            font_size=_POINTS_PER_PX * scale * size, bold=bold, color=colour, anchor_x="left", parent=canvas.scene
        )
        for size, bold, colour in alike
    ]

    def paint() -> np.ndarray:
        for visual, own in zip(visuals, alike.values(), strict=True):
            visual.text = [text.text for text in own]
            visual.pos = [(scale * text.x, scale * text.y) for text in own]
        return canvas.render()

    return paint


def by_line_visual(curves: list[Polyline], method: str):
    """The same for curves. `gl` gives hard lines of one width, and `agg` smooth ones, but needs a visual for each."""
    from vispy import scene

    canvas = _canvas()
    scale = scale_for(PICTURE_PX)
    groups = [curves] if method == "gl" else [[curve] for curve in curves]
    visuals = [scene.Line(method=method, width=group[0].width, parent=canvas.scene) for group in groups]

    def paint() -> np.ndarray:
        for visual, group in zip(visuals, groups, strict=True):
            points = scale * np.vstack([np.vstack([curve.points, [np.nan, np.nan]]) for curve in group])
            is_known = np.isfinite(points).all(axis=1)
            if method == "gl":
                visual.set_data(np.nan_to_num(points), group[0].colour, connect=is_known & np.roll(is_known, -1))
            else:
                visual.set_data(points[is_known], group[0].colour)
        return canvas.render()

    return paint


def _canvas():
    from vispy import scene

    return scene.SceneCanvas(size=PICTURE_PX, app="egl", dpi=_DOTS_PER_INCH, show=False)


def _milliseconds(paint) -> float:
    is_drawn = np.ptp(paint()[..., :3].reshape(-1, 3), axis=0).any()  # which also compiles the shaders
    assert is_drawn, "nothing was painted"
    return 1e3 * timed(paint, repeats=_FRAMES)[0]


def main() -> None:
    """Print the time of a frame, reading it back included."""
    os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    shapes = monitor_shapes()
    texts = [shape for shape in shapes if isinstance(shape, Text) and shape.text.strip()]
    curves = [
        shape for shape in shapes if isinstance(shape, Polyline) and np.isfinite(shape.points).all(axis=1).sum() > 1
    ]
    rows = {
        f"{len(texts)} texts": (texts, {"TextVisual": by_text_visuals(texts)}),
        f"{len(curves)} curves": (
            curves,
            {f"LineVisual, {each}": by_line_visual(curves, each) for each in ("gl", "agg")},
        ),
    }
    for name, (own, peers) in rows.items():
        our_ms = _milliseconds(ours(own))
        print(f"{name}: ours {our_ms:.1f} ms")
        for peer, paint in peers.items():
            peer_ms = _milliseconds(paint)
            print(f"  {peer}: {peer_ms:.1f} ms, {peer_ms / our_ms:.1f} times ours")


if __name__ == "__main__":
    main()
