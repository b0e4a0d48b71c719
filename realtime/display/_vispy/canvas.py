"""Paints sketches on a vispy canvas, in a window or without a screen."""

import logging
import os
import sys
from itertools import groupby
from typing import Any

import numpy as np

from acquire.errors import TremorscopeError
from realtime.display._vispy.mesh import ATLAS_PX, Atlas, tessellate
from realtime.display.model.shapes import Picture, Sketch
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
_FRAGMENT_SHADER = """
uniform sampler2D image;
varying vec2 place;
varying vec4 tint;
void main() {{ gl_FragColor = {}; }}
"""


class Layer:
    """One sketch on the graphics card. Its buffers and textures are reused, so memory stays level."""

    def __init__(self, gloo: Any) -> None:
        self._gloo = gloo
        self._buffers: list[Any] = []
        self._textures: list[Any] = []
        self.batches: list[tuple[Any, Any]] = []
        """Vertex buffers in painting order, each with its picture's texture or None."""
        self.made_for: tuple[object, ...] = ()

    def load(self, sketch: Sketch, scale: float, atlas: Atlas) -> None:
        self.batches, pictures = [], 0
        for _, group in groupby(sketch.shapes, key=lambda shape: id(shape) if isinstance(shape, Picture) else 0):
            shapes, texture = list(group), None
            vertices = tessellate(shapes, scale, atlas)
            if not len(vertices):
                continue
            if len(self._buffers) == len(self.batches):
                self._buffers.append(self._gloo.VertexBuffer(vertices))
            self._buffers[len(self.batches)].set_data(vertices)
            if isinstance(shapes[0], Picture):
                if len(self._textures) == pictures:
                    self._textures.append(self._gloo.Texture2D(shapes[0].pixels, interpolation="linear"))
                texture, pictures = self._textures[pictures], pictures + 1
                texture.set_data(np.ascontiguousarray(shapes[0].pixels))
            self.batches.append((self._buffers[len(self.batches)], texture))


class Painter:
    """Paints a stack of sketches in the current context, sending only those that are new."""

    def __init__(self) -> None:
        from vispy import gloo

        self._gloo, self._atlas = gloo, Atlas()
        self._coverage = gloo.Texture2D((ATLAS_PX, ATLAS_PX, 1), interpolation="linear")
        self._shapes = gloo.Program(
            _VERTEX_SHADER, _FRAGMENT_SHADER.format("vec4(tint.rgb, tint.a * texture2D(image, place).r)")
        )
        self._shapes["image"] = self._coverage
        self._pictures = gloo.Program(_VERTEX_SHADER, _FRAGMENT_SHADER.format("tint * texture2D(image, place)"))
        self._layers: list[Layer] = []
        self._sketches: list[Sketch] = []

    def paint(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> None:
        gloo, atlas = self._gloo, self._atlas
        self._layers += [Layer(gloo) for _ in sketches[len(self._layers) :]]
        for _ in range(2):  # again if the atlas filled up on the way
            for layer, sketch in zip(self._layers, sketches, strict=False):
                if layer.made_for != (id(sketch), scale, atlas.generation):
                    layer.made_for = (id(sketch), scale, atlas.generation)
                    layer.load(sketch, scale, atlas)
        self._sketches = sketches  # held, so that their ids stay theirs
        if atlas.changed_rows:
            self._coverage.set_data(atlas.coverage[: atlas.changed_rows, :, None].copy(), offset=(0, 0))
            atlas.changed_rows = 0
        gloo.set_viewport(0, 0, *size_px)
        gloo.set_state(blend=True, depth_test=False, blend_func=("src_alpha", "one_minus_src_alpha", "one", "one"))
        gloo.clear(color=BACKGROUND)
        for layer in self._layers[: len(sketches)]:
            for buffer, texture in layer.batches:
                program = self._shapes if texture is None else self._pictures
                if texture is not None:
                    program["image"] = texture
                program["size"] = size_px
                program.bind(buffer)
                program.draw("triangles")

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        """The picture as RGB bytes."""
        target = self._gloo.FrameBuffer(color=self._gloo.RenderBuffer((size_px[1], size_px[0], 4)))
        with target:
            self.paint(sketches, size_px, scale)
            return np.array(target.read(alpha=False))


class Offscreen:
    """A canvas that needs no screen: EGL on Linux, and a hidden Qt window elsewhere."""

    def __init__(self) -> None:
        on_linux = sys.platform.startswith("linux")
        if on_linux:
            os.environ.setdefault("EGL_PLATFORM", "surfaceless")
        try:
            from vispy import app, gloo

            logging.getLogger("vispy").setLevel(logging.CRITICAL)
            self._canvas = app.Canvas(app=app.Application("egl" if on_linux else "pyside6"), size=(16, 16), show=False)
            self._canvas.set_current()
            self._painter = Painter()
            self.render([], (16, 16), 1.0)
            self.renderer = str(gloo.gl.glGetParameter(gloo.gl.GL_RENDERER))
        except Exception:  # vispy's backends fail in many ways, and the remedy is the same
            raise TremorscopeError(NO_OPENGL) from None

    def render(self, sketches: list[Sketch], size_px: tuple[int, int], scale: float) -> np.ndarray:
        self._canvas.set_current()
        return self._painter.render(sketches, size_px, scale)
