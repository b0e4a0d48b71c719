"""The sequence of a report's pages, each with its footer and its number."""

from collections.abc import Callable

from matplotlib.figure import Figure

from tremorscope._version import __version__
from tremorscope.reporting.page_style import GREY, MARGIN

_FOOTER_HEIGHT = 0.025
"""Above the bottom edge, as a share of the page."""


class Document:
    """Hands each page to `save_page` as soon as it is added, so that only one is in memory at a time."""

    def __init__(self, save_page: Callable[[Figure], None], *, simulated: bool) -> None:
        self._save_page = save_page
        self._page_count = 0
        self._footer = (
            f"tremorscope {__version__} is research software and no medical device: "
            "it describes findings, not a diagnosis."
        )
        if simulated:
            self._footer = f"SIMULATED DATA. {self._footer}"

    def add(self, page: Figure | None) -> None:
        """Add the next page. None, from a figure that has nothing to show, is passed over."""
        if page is None:
            return
        self._page_count += 1
        page.text(MARGIN, _FOOTER_HEIGHT, self._footer, fontsize=7, color=GREY)
        page.text(1 - MARGIN, _FOOTER_HEIGHT, str(self._page_count), fontsize=7, color=GREY, ha="right")
        self._save_page(page)
