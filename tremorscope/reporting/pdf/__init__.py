"""Writes the report as a PDF: that of one visit, or the comparison of several."""

from collections.abc import Sequence
from pathlib import Path

from reportlab.platypus import Flowable, PageBreak

from acquire.errors import TremorscopeError
from acquire.safe_files import check_free, writing
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.model import Visit
from tremorscope.reporting.page_style import style
from tremorscope.reporting.pdf.appendix import appendix
from tremorscope.reporting.pdf.comparison import comparison
from tremorscope.reporting.pdf.conditions import condition_pages, study_figures
from tremorscope.reporting.pdf.document import WARNING, Document
from tremorscope.reporting.pdf.first_page import first_page
from tremorscope.reporting.pdf.heading import whose


def check_report_path(path: Path) -> None:
    """Refuse, before any long work, a name that a report cannot be written to."""
    if path.suffix.casefold() != ".pdf":
        raise TremorscopeError(f"A report is a PDF, so its name must end in .pdf; got {path}.")
    check_free(path)


def write_report(visits: Sequence[Visit], path: Path) -> list[str]:
    """Write the report on one or more visits to a new file. Returns any warnings on how it is lettered."""
    check_report_path(path)
    document = Document()
    with style(for_report=True):
        blocks = comparison(document, visits) if len(visits) > 1 else _visit_blocks(document, visits[0])
    blocks += [document.text(warning, WARNING) for warning in document.warnings]
    with writing(path) as file:
        simulated = any(visit.recording.simulated for visit in visits)
        document.write(blocks, file, whose=whose(visits), simulated=simulated)
    return document.warnings


def _visit_blocks(document: Document, visit: Visit) -> list[Flowable]:
    page, further_findings = first_page(document, visit, findings_of(visit))
    return [
        page,
        PageBreak(),
        *condition_pages(document, visit),
        *study_figures(document, visit),
        *appendix(document, visit, further_findings),
    ]
