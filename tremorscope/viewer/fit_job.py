"""Fits the present window in the background, so that the monitor never waits for it."""

from threading import Thread

from realtime.display.model.axes import panel
from realtime.display.model.frame import Frame
from realtime.display.model.shapes import Box, Sketch
from realtime.display.pages.base import Page
from realtime.display.pages.fit import draw_fit
from realtime.readout.fits import FittedPair, PairData, fit_pair, pair_data, why_no_fit
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.text.wording import clock_text
from tremorscope.live.alarms import Alarms


class FitJob(Page):
    """One request, for one pair. It is a page of the screen, which shows its progress and then its outcome."""

    def __init__(self, a: str, b: str, alarms: Alarms) -> None:
        self._alarms = alarms
        self.names = (a, b)
        self._taken_s: float | None = None
        self._outcome: FittedPair | str = "Fitting…"
        """The fit, or what to say in its place."""

    @property
    def state(self) -> object:
        return self._outcome

    def watch(self, window: AnalysisWindow, result: Result) -> None:
        """Takes its data from the first window that it sees."""
        if self._taken_s is not None:
            return
        pair = result.pair(*self.names)
        self._taken_s = result.stop_s
        reason = why_no_fit(pair)
        if reason:
            self._outcome = f"No fit: {reason}."
        else:
            Thread(target=self._fit, args=(pair_data(window, pair),), name="fit", daemon=True).start()

    def _fit(self, data: PairData) -> None:
        try:
            self._outcome = fit_pair(data)
        except Exception as error:
            self._outcome = "No fit: it failed, through a fault in the program."
            self._alarms.report("The fit", error)

    def draw(self, sketch: Sketch, box: Box, frame: Frame) -> None:
        outcome = self._outcome
        if isinstance(outcome, str):
            panel(sketch, box, "Fit", " – ".join(self.names))
            sketch.message(outcome, box)
        else:
            draw_fit(sketch, box, outcome, f"of the window at {clock_text(self._taken_s or 0.0)}; not live")
