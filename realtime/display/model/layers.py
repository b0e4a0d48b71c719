"""Sketches that are drawn again only when their inputs have changed."""

from collections.abc import Callable

from realtime.display.model.shapes import Sketch


class Layers:
    """While its inputs stay equal, a layer is the same object, by which the painter knows to keep what it has."""

    def __init__(self) -> None:
        self._inputs: dict[str, object] = {}
        self._sketches: dict[str, Sketch] = {}

    def get(self, name: str, inputs: object, draw: Callable[[Sketch], None]) -> Sketch:
        """The layer of this name. `inputs` is all that `draw` depends on."""
        if name not in self._sketches or self._inputs[name] != inputs:
            self._inputs[name] = inputs
            self._sketches[name] = Sketch()
            draw(self._sketches[name])
        return self._sketches[name]
