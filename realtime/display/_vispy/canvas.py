"""Paints sketches on a vispy canvas, in a window or without a screen. vispy is imported only when it is needed."""

import logging
import os
import sys
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from acquire.errors import TremorscopeError
from realtime.display._vispy.atlas import ATLAS_PX, Atlas
from realtime.display._vispy.mesh import tessellate
from realtime.display.model.shapes import Picture, Quads, Shape, Sketch
from realtime.display.model.style import BACKGROUND

NO_OPENGL = (
    "OpenGL could not be started. Install a graphics driver or Mesa (on Debian and Ubuntu: apt install libegl1 "
    "libgl1 libgl1-mesa-dri), or run with --headless and without --screenshot."
)
_VERTEX_SHADER = f"""
uniform vec2 size;
attribute vec2 position;
attribute vec2 texel;
attribute vec4 colour;
varying vec2 place;
varying vec4 tint;
void main() {{
    gl_Position = vec4((position / size - 0.5) * vec2(2.0, -2.0), 0.0, 1.0);
    place = texel / {ATLAS_PX}.0;
    tint = colour;
}}
"""
_FRAGMENT_INPUTS = """
uniform sampler2D image;
varying vec2 place;
varying vec4 tint;
"""
_SHAPE_SHADER = _FRAGMENT_INPUTS + "void main() { gl_FragColor = vec4(tint.rgb, tint.a * texture2D(image, place).r); }"
_PICTURE_SHADER = _FRAGMENT_INPUTS + "void main() { gl_FragColor = tint * texture2D(image, place); }"
_PROBE_PX = (16, 16)


class _Batch(NamedTuple):
    """What one OpenGL call draws: one picture, or a run of other shapes."""

    vertices: Any
    picture: Any
    """The picture's texture, or None for shapes that use the atlas."""


def _runs(shapes: list[Shape]) -> list[list[Shape]]:
    """The shapes in order, cut so that each picture stands alone."""
    runs = groupby(shapes, key=lambda shape: id(shape) if isinstance(shape, Picture) else None)
    return [list(run) for _, run in runs]


class _Layer:
    """One sketch on the graphics card. Its buffers and textures are reused, so memory stays level."""

    def __init__(self, gloo: Any) -> None:
        self.grounds: list[Quads] = []
        self.batches: list[_Batch] = []
        self._gloo = gloo
        self._buffers: list[Any] = []
        self._textures: list[Any] = []
        self._sketch: Sketch | None = None
        self._scale_and_generation = (0.0, 0)

    def load(self, sketch: Sketch, scale: float, atlas: Atlas) -> None:
        """Send the sketch to the graphics card, unless it is there already."""
        if sketch is self._sketch and self._scale_and_generation == (scale, atlas.generation):
            return
        self._sketch = sketch
        self._scale_and_generation = (scale, atlas.generation)
        self.batches = []
        pictures = 0
        self.grounds = [shape for shape in sketch.shapes if isinstance(shape, Quads) and shape.is_ground]
        others = [shape for shape in sketch.shapes if not (isinstance(shape, Quads) and shape.is_ground)]
        for shapes in _runs(others):
            vertices = tessellate(shapes, scale, atlas)
            if not len(vertices):
                continue
            texture = None
            if isinstance(shapes[0], Picture):
                texture = self._fill_texture(pictures, shapes[0].pixels)
                pictures += 1
            self.batches.append(_Batch(self._fill_buffer(len(self.batches), vertices), texture))

    def _fill_buffer(self, index: int, vertices: np.ndarray) -> Any:
        if index == len(self._buffers):
            self._buffers.append(self._gloo.VertexBuffer(vertices))
        self._buffers[index].set_data(vertices)
        return self._buffers[index]

    def _fill_texture(self, index: int, pixels: np.ndarray) -> Any:
        if index == len(self._textures):
            self._textures.append(self._gloo.Texture2D(pixels, interpolation="linear"))
        self._textures[index].set_data(np.ascontiguousarray(pixels))
        return self._textures[index]


class Painter:
    """Paints a stack of sketches in the current OpenGL context, sending only those that are new."""

    def __init__(self) -> None:
        from vispy import gloo

        self._gloo = gloo
        self._atlas = Atlas()
        self._atlas_texture = gloo.Texture2D((ATLAS_PX, ATLAS_PX, 1), interpolation="linear")
        self._shape_program = gloo.Program(_VERTEX_SHADER, _SHAPE_SHADER)
        self._shape_program["image"] = self._atlas_texture
        self._picture_program = gloo.Program(_VERTEX_SHADER, _PICTURE_SHADER)
        self._layers: list[_Layer] = []

    def paint(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> None:
        """Paint over the whole of the current target. `scale` is pixels per design unit."""
        gloo = self._gloo
        layers = self._load(sketches, scale)
        gloo.set_viewport(0, 0, *size_px)
        gloo.set_state(blend=True, depth_test=False, blend_func=("src_alpha", "one_minus_src_alpha", "one", "one"))
        gloo.clear(color=BACKGROUND)
        for layer in layers:
            self._fill(layer.grounds, size_px, scale)
            for batch in layer.batches:
                self._draw(batch, size_px)

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        """The picture as (rows, columns, 3) bytes."""
        width_px, height_px = size_px
        target = self._gloo.FrameBuffer(color=self._gloo.RenderBuffer((height_px, width_px, 4)))
        with target:
            self.paint(sketches, size_px, scale)
            return np.array(target.read(alpha=False))

    def _load(self, sketches: list[Sketch], scale: float) -> list[_Layer]:
        atlas = self._atlas
        while len(self._layers) < len(sketches):
            self._layers.append(_Layer(self._gloo))
        layers = self._layers[: len(sketches)]
        for _ in range(2):  # the second round does nothing, unless the atlas started again during the first
            for layer, sketch in zip(layers, sketches, strict=True):
                layer.load(sketch, scale, atlas)
        if atlas.changed_rows:
            self._atlas_texture.set_data(atlas.coverage[: atlas.changed_rows, :, None].copy(), offset=(0, 0))
            atlas.changed_rows = 0
        return layers

    def _fill(self, grounds: list[Quads], size_px: tuple[int, int], scale: float) -> None:
        """By clearing, which without a graphics card takes a tenth of the time of drawing."""
        if not grounds:
            return
        _, height_px = size_px
        self._gloo.set_state(scissor_test=True)
        for ground in grounds:
            (left, top), _, (right, bottom), _ = np.rint(scale * ground.corners[0]).astype(int).tolist()
            self._gloo.set_scissor(left, height_px - bottom, max(0, right - left), max(0, bottom - top))
            self._gloo.clear(color=ground.colour, depth=False, stencil=False)
        self._gloo.set_state(scissor_test=False)

    def _draw(self, batch: _Batch, size_px: tuple[int, int]) -> None:
        program = self._shape_program
        if batch.picture is not None:
            program = self._picture_program
            program["image"] = batch.picture
        program["size"] = size_px
        program.bind(batch.vertices)
        program.draw("triangles")


class Offscreen:
    """A canvas that needs no screen: EGL on Linux, and a hidden Qt window elsewhere."""

    def __init__(self) -> None:
        on_linux = sys.platform.startswith("linux")
        if on_linux:
            os.environ.setdefault("EGL_PLATFORM", "surfaceless")
        try:
            from vispy import app, gloo

            logging.getLogger("vispy").setLevel(logging.CRITICAL)
            backend = app.Application("egl" if on_linux else "pyside6")
            self._canvas = app.Canvas(app=backend, size=_PROBE_PX, show=False)
            self._canvas.set_current()
            self._painter = Painter()
            self.render([], _PROBE_PX, 1.0)
            self.renderer = str(gloo.gl.glGetParameter(gloo.gl.GL_RENDERER))
            """The graphics driver's name."""
        except Exception:  # vispy's backends fail in many ways, and the remedy is the same
            raise TremorscopeError(NO_OPENGL) from None

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        """The picture as (rows, columns, 3) bytes."""
        self._canvas.set_current()
        return self._painter.render(sketches, size_px, scale)
