"""The report on several visits: the change from the first to each later one, and each visit's own findings."""

from collections.abc import Sequence
from typing import NamedTuple

from reportlab.platypus import Flowable, PageBreak

from acquire.errors import counted, listing
from realtime.display.model.frame import top_hz_for
from tremorscope.analysis.conditions.change import YARDSTICK, SensorChange
from tremorscope.analysis.conditions.change_text import frequency_verdict, ratio_text, shift_text, size_verdict
from tremorscope.analysis.conditions.comparison import NO_CONDITION_IN_COMMON, matched
from tremorscope.reporting.figures.change import change_figure
from tremorscope.reporting.figures.course import courses_figure
from tremorscope.reporting.figures.overlay import Panel, overlay_figure
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.findings.changes import change_finding
from tremorscope.reporting.findings.finding import Finding
from tremorscope.reporting.model import Observation, Visit
from tremorscope.reporting.page_style import short_name
from tremorscope.reporting.pdf.document import (
    BODY,
    HEADING,
    HEIGHT,
    NOTE,
    SMALL,
    TITLE,
    WARNING,
    Document,
    as_many_as_fit,
    height_of,
    picture,
    within_one_page,
)
from tremorscope.reporting.pdf.heading import conclusion, file_text, particulars_of, pseudonym_of
from tremorscope.reporting.pdf.measurements import SIZE_CAVEATS, SIZE_HEADERS, size_cells
from tremorscope.reporting.pdf.quality import shortcomings, warning_sentences
from tremorscope.reporting.study import as_one_condition

_MOST_DRAWN_CHANGES = 12
_MOST_ROWS_PER_VISIT = 12
_MOST_PANELS = 4
_SPECTRA_MM = 48.0
_MOST_OWN_FINDINGS = 6
_MOST_WARNINGS = 4


class _Change(NamedTuple):
    """One limb in one condition, from the first visit to a later one, whose number counts from 1."""

    first: Observation
    later: Observation
    number: int
    change: SensorChange

    @property
    def label(self) -> str:
        return f"{self.first.limb.title}, {self.first.step.name}"

    @property
    def finding(self) -> Finding:
        found = change_finding(self.change, "visit 1", f"visit {self.number}")
        return found._replace(claim=f"{self.label}: {found.claim}.")


def comparison(document: Document, visits: Sequence[Visit]) -> list[Flowable]:
    """A page that stands alone, and then the numbers and each visit's findings. Two visits take three pages at most."""
    has_no_match = not any(matched(visits[0].conditions, visit.conditions) for visit in visits[1:])
    compared = [as_one_condition(visit) for visit in visits] if has_no_match else visits
    changes = _changes(compared)
    numbers = _numbers(document, changes[: _MOST_ROWS_PER_VISIT * (len(visits) - 1)], len(changes))
    own = [block for number, visit in enumerate(visits, 1) for block in _own_findings(document, visit, number)]
    own.append(document.text("A report on one visit alone has all its findings, plots and faults.", NOTE))
    rest = [within_one_page(numbers), within_one_page(own)] if len(visits) == 2 else [*numbers, *own]
    return [within_one_page(_first_page(document, compared, changes, has_no_match)), PageBreak(), *rest]


def _changes(visits: Sequence[Visit]) -> list[_Change]:
    """The most telling first. Conditions are matched by their names, and limbs by their labels."""
    changes = []
    for number, visit in enumerate(visits[1:], 2):
        for first, later in matched(visits[0].conditions, visit.conditions):
            for limb in first.limbs:
                alike = [each for each in later.limbs if limb.label == each.label or limb.lead.name == each.lead.name]
                pair = (Observation(first, limb), Observation(later, alike[0])) if alike else None
                if pair and not any(each.is_tapping for each in pair):
                    changes.append(_Change(*pair, number, pair[0].change_to(pair[1], ("visit 1", f"visit {number}"))))
    changes.sort(key=lambda each: max(each.first.prominence, each.later.prominence), reverse=True)
    return sorted(changes, key=lambda each: each.finding.rank)


def _first_page(document: Document, visits: Sequence[Visit], changes: list[_Change], are_whole: bool) -> list[Flowable]:
    top: list[Flowable] = [document.text("Comparison of visits", TITLE)]
    top += [document.text(_visit_text(visit), lead_in=f"Visit {number}:") for number, visit in enumerate(visits, 1)]
    top += [document.text(sentence, WARNING) for sentence in _cautions(visits, changes)]
    if are_whole:
        top.append(document.text(NO_CONDITION_IN_COMMON, WARNING))
    top.append(document.text("Change", HEADING))

    drawn = [each for each in changes if not each.change.withheld][:_MOST_DRAWN_CHANGES]
    rows = [(each.label + (f", visit {each.number}" if len(visits) > 2 else ""), each.change) for each in drawn]
    end: list[Flowable] = [picture(change_figure(rows))] if rows else []
    end.append(document.text(f"Brackets and bars are intervals. {YARDSTICK}", NOTE))
    end += _spectra(document, visits, drawn)
    end += conclusion(document, visits[-1].recording)

    paragraphs = [document.text(each.finding.evidence, BODY, lead_in=each.finding.claim) for each in changes]
    further = document.text("Less telling changes are in the table that follows.", NOTE)
    shown = as_many_as_fit(paragraphs, HEIGHT - height_of([*top, further, *end])) or [*paragraphs[:1]]
    return [*top, *shown, *([further] if len(shown) < len(paragraphs) else []), *end]


def _visit_text(visit: Visit) -> str:
    stated = [f"{name} {text}" for name, text in particulars_of(visit.recording).items() if text]
    return " · ".join([file_text(visit.recording), *stated])


def _cautions(visits: Sequence[Visit], changes: list[_Change]) -> list[str]:
    cautions = []
    if len({pseudonym_of(visit.recording) for visit in visits} - {None}) > 1:
        cautions.append("The pseudonyms differ. These may be different people.")
    compared = [observation for each in changes for observation in (each.first, each.later)]
    for number, visit in enumerate(visits, 1):
        alone = [each for each in visit.observations if each not in compared and not each.is_tapping]
        sentences = shortcomings(visit)
        if alone:
            names = listing(dict.fromkeys(f"{each.limb.label} in {each.step.name}" for each in alone), 6)
            sentences.append(f"Not compared, since the other visit has nothing of the same name: {names}.")
        if sentences:
            cautions.append(f"Visit {number}: {' '.join(sentences)}")
    return cautions


def _spectra(document: Document, visits: Sequence[Visit], changes: list[_Change]) -> list[Flowable]:
    """Those of the most telling changes, with a curve for each visit."""
    panels = []
    for first in list(dict.fromkeys(each.first for each in changes))[:_MOST_PANELS]:
        later = {each.number: each.later.condition for each in changes if each.first == first}
        conditions = [first.condition, *(later.get(number) for number in range(2, len(visits) + 1))]
        panels.append(Panel(short_name(f"{first.limb.lead.name}, {first.step.name}"), first.limb.lead, conditions))
    if not panels:
        return []
    labels = [f"visit {number}" for number in range(1, len(visits) + 1)]
    figure = overlay_figure(panels, labels, top_hz_for(visits[0].settings), _SPECTRA_MM)
    return [document.text("Spectra", HEADING), picture(figure)]


def _numbers(document: Document, changes: list[_Change], count: int) -> list[Flowable]:
    """The changes, and the sizes behind them."""
    if not changes:
        return [document.text("No limb could be compared. Give the sensors the same names in `tremorscope review`.")]
    change_rows = [_change_cells(each) for each in changes]
    sizes = dict.fromkeys(entry for each in changes for entry in ((each.first, 1), (each.later, each.number)))
    size_rows = [[each.step.name, each.limb.label, str(number), *size_cells(each.lead)] for each, number in sizes]
    blocks = [
        document.text("Changes from visit 1", HEADING),
        document.table(("Limb and condition", "Visit", "Size", "", "Frequency", ""), change_rows),
        document.text("Size", HEADING),
        document.table(("Condition", "Limb", "Visit", *SIZE_HEADERS), size_rows),
        document.text(SIZE_CAVEATS, NOTE),
        *_courses(document, changes[0]),
    ]
    if count > len(changes):
        left_out = counted(count - len(changes), "less telling change")
        blocks.append(
            document.text(f"Left out: {left_out}. `tremorscope compare` prints all, for every sensor.", SMALL)
        )
    return blocks


def _courses(document: Document, entry: _Change) -> list[Flowable]:
    if entry.change.withheld:
        return []
    titled = [("visit 1", entry.first), (f"visit {entry.number}", entry.later)]
    return [document.text(f"Time course: {entry.label}", HEADING), picture(courses_figure(titled, _SPECTRA_MM))]


def _change_cells(entry: _Change) -> list[str]:
    change = entry.change
    verdicts = [ratio_text(change), size_verdict(change), shift_text(change), frequency_verdict(change)]
    return [entry.label, str(entry.number), *verdicts]


def _own_findings(document: Document, visit: Visit, number: int) -> list[Flowable]:
    blocks: list[Flowable] = [document.text(f"Visit {number}: its most telling findings", HEADING)]
    blocks += [
        document.text(each.evidence, SMALL, lead_in=each.claim) for each in findings_of(visit)[:_MOST_OWN_FINDINGS]
    ]
    if typed := visit.recording.typed.get("conclusion"):
        blocks.append(document.text(typed, SMALL, lead_in="The examiner's conclusion:"))
    leads = {each.limb.lead.name for each in visit.observations}
    if others := [name for name in visit.conditions[0].result.sensors if name not in leads]:
        blocks.append(document.text(f"Sensors whose change is left out: {listing(others, 12)}.", NOTE))
    if warnings := warning_sentences(visit):
        blocks.append(document.text(" ".join(warnings[:_MOST_WARNINGS]), NOTE))
    return blocks
