"""What can take the place of the traces and spectra, under the cards."""

from abc import ABC, abstractmethod

from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow


class Page(ABC):
    """A view that fills the body of the screen. `MonitorView.show_page` brings one up.

    `watch` runs on the analysis thread and `draw` on the drawing thread. So `watch` should gather what it copies in
    one immutable object, and store that with a single assignment.
    """

    @property
    def state(self) -> object:
        """Changes when the page needs drawing again though the frame is the same."""
        return None

    def watch(self, window: AnalysisWindow, result: Result) -> None:  # noqa: B027 (a page may need only the frame)
        """Copy what the page needs out of a window, which is valid only during the call."""

    def click(self, x: float, y: float) -> None:  # noqa: B027 (a page may ignore the mouse)
        """Answer a click at this place, in design units."""

    @abstractmethod
    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        """Fill the box."""
