"""What can take the place of the traces and spectra, under the cards."""

from abc import ABC, abstractmethod

from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow


class Page(ABC):
    @property
    def state(self) -> object:
        """Changes when the page needs drawing again though the frame is the same."""
        return None

    def watch(self, window: AnalysisWindow, result: Result) -> None:  # noqa: B027 (a page may need only the frame)
        """Copy what the page needs out of a window, on the analysis thread."""

    def click(self, x: float, y: float) -> None:  # noqa: B027
        """In design units."""

    @abstractmethod
    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None: ...
