"""Writes the report as a PDF: the comparison of the visits if there are several, and then each visit's pages."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from acquire.errors import TremorscopeError
from acquire.safe_files import writing
from tremorscope.reporting.model import Visit
from tremorscope.reporting.page_style import style
from tremorscope.reporting.pdf.comparison import add_comparison
from tremorscope.reporting.pdf.document import Document
from tremorscope.reporting.pdf.visit import add_visit

_METADATA = {"Title": "Tremor report", "Creator": "tremorscope"}


def write_report(visits: Sequence[Visit], path: Path) -> None:
    """Write the report on one or more visits to a new file."""
    if path.suffix.casefold() != ".pdf":
        raise TremorscopeError(f"A report is a PDF, so its name must end in .pdf; got {path}.")
    simulated = any(visit.recording.simulated for visit in visits)
    with style(), writing(path) as file, PdfPages(file, metadata=_METADATA) as pdf:
        add_report(Document(pdf.savefig, simulated=simulated), visits)


def add_report(document: Document, visits: Sequence[Visit]) -> None:
    """Add all the pages of the report, in their order."""
    is_comparison = len(visits) > 1
    if is_comparison:
        add_comparison(document, visits)
    for number, visit in enumerate(visits, 1):
        title = f"Visit {number}" if is_comparison else "Tremor report"
        add_visit(document, visit, title)
