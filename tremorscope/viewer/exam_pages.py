"""Which page an examination brings up."""

from realtime.display.pages.base import Page
from realtime.display.pages.sensors import SensorsPage
from tremorscope.exam.guide import Guide
from tremorscope.exam.phase import Phase
from tremorscope.viewer.baseline_page import BaselinePage


class ExamPages:
    """All sensors in the signal check, and the sizes during a condition with a baseline. The user may choose others."""

    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._wanted: type[Page] | None = None
        self._interrupted: Page | None = None

    def page_after(self, shown: Page | None) -> Page | None:
        """`shown` itself, unless the examination has just come to a step that wants another."""
        guide = self._guide
        wanted: type[Page] | None = None
        if guide.phase is Phase.CHECK:
            wanted = SensorsPage
        elif guide.step.baseline:
            wanted = BaselinePage
        if wanted is self._wanted:
            return shown
        self._wanted = wanted
        if not isinstance(shown, SensorsPage | BaselinePage):
            self._interrupted = shown
        if wanted is None:
            return self._interrupted
        return SensorsPage() if wanted is SensorsPage else BaselinePage(guide.watch)
