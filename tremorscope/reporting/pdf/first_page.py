"""A visit's first page, which stands alone."""

from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.platypus import Flowable

from acquire.errors import counted, listing
from realtime.display.model.frame import top_hz_for
from tremorscope.reporting.figures.course import courses_figure
from tremorscope.reporting.figures.overlay import Panel, overlay_figure
from tremorscope.reporting.findings.finding import Finding
from tremorscope.reporting.model import AnalysedCondition, Visit, most_prominent
from tremorscope.reporting.page_style import short_name
from tremorscope.reporting.pdf.document import (
    HEADING,
    HEIGHT,
    NOTE,
    TITLE,
    WARNING,
    Document,
    as_many_as_fit,
    height_of,
    picture,
    within_one_page,
)
from tremorscope.reporting.pdf.heading import conclusion, particulars
from tremorscope.reporting.pdf.measurements import SIZE_CAVEATS, size_table
from tremorscope.reporting.pdf.quality import shortcomings

_FEWEST_FINDINGS = 3
"""So many stand on the page even if it must shrink for them."""
_MOST_SIZE_ROWS = 12
_MOST_OVERLAID = 12
_MOST_OVERLAID_LIMBS = 2
_SPECTRA_MM = (42.0, 70.0)
"""The least and the greatest height of the spectra, which take the room that is left."""
_COURSE_MM = 55.0


def first_page(document: Document, visit: Visit, findings: Sequence[Finding]) -> tuple[Flowable, Sequence[Finding]]:
    """The page, and the findings for which it has no room."""
    top = [document.text("Tremor report", TITLE), *particulars(document, visit.recording)]
    if sentences := shortcomings(visit):
        top.append(document.text(" ".join(sentences), WARNING, lead_in="Not all could be used."))
    top.append(document.text("Findings", HEADING))
    sizes = _sizes(document, visit)
    title, conditions = _overlaid(visit)
    panels = _panels(conditions)
    spectra: list[Flowable] = [document.text(title, HEADING)] if panels else []
    end = conclusion(document, visit.recording)

    least_mm, most_mm = _SPECTRA_MM
    room = HEIGHT - height_of([*top, *sizes, *spectra, *end, _further_note(document, len(findings))])
    paragraphs = [document.text(finding.evidence, lead_in=finding.claim) for finding in findings]
    shown: list[Flowable] = [
        *paragraphs[: max(_FEWEST_FINDINGS, len(as_many_as_fit(paragraphs, room - least_mm * mm)))]
    ]
    further = findings[len(shown) :]
    if panels:
        left_mm = (room - height_of(shown)) / mm
        if left_mm > most_mm + _COURSE_MM:
            sizes += _largest_course(document, visit)
            left_mm = (HEIGHT - height_of([*top, *shown, *sizes, *spectra, *end])) / mm - 1
        height_mm = min(most_mm, max(least_mm, left_mm))
        labels = [condition.step.name for condition in conditions]
        spectra.append(picture(overlay_figure(panels, labels, top_hz_for(visit.settings), height_mm)))
    if further:
        shown.append(_further_note(document, len(further)))
    return within_one_page([*top, *shown, *sizes, *spectra, *end]), further


def _further_note(document: Document, count: int) -> Flowable:
    return document.text(f"The appendix has {counted(count, 'further finding')}.", NOTE)


def _largest_course(document: Document, visit: Visit) -> list[Flowable]:
    """For a page that has room to spare. Nothing without a tremor."""
    largest = max(visit.observations, key=lambda each: each.prominence)
    if not largest.rhythm_hz or largest.is_tapping:
        return []
    title = f"{short_name(largest.limb.lead.name)} in {short_name(largest.step.name)}"
    return [document.text("Time course", HEADING), picture(courses_figure([(title, largest)], _COURSE_MM))]


def _sizes(document: Document, visit: Visit) -> list[Flowable]:
    """Of too many rows, those of the largest tremors are kept, in their order."""
    observations = [each for each in visit.observations if not each.is_tapping]
    if not observations:
        return []
    largest = most_prominent(observations, _MOST_SIZE_ROWS)
    heading = (
        "Size" if len(largest) == len(observations) else f"Size (the {len(largest)} largest of {len(observations)})"
    )
    table = size_table(document, largest)
    return [document.text(heading, HEADING), table, document.text(SIZE_CAVEATS, NOTE)]


def _overlaid(visit: Visit) -> tuple[str, list[AnalysedCondition]]:
    """A title, and the postures by their load if any has one; else all conditions."""
    postures = [each for each in visit.conditions if each.step.posture == "posture" and each.step.is_plain]
    if any(each.step.load_g for each in postures):
        title, conditions = "Spectra under load", sorted(postures, key=lambda each: each.step.load_g)
    else:
        title, conditions = "Spectra", visit.conditions
    if len(conditions) > _MOST_OVERLAID:
        title += f" (the first {_MOST_OVERLAID} conditions)"
    shown = conditions[:_MOST_OVERLAID]
    if lacking := [each.step.name for each in shown if not each.plotted.spectra]:
        title += f", without {listing(lacking, 3)}"
    return title, [each for each in shown if each.plotted.spectra]


def _panels(conditions: list[AnalysedCondition]) -> list[Panel]:
    """The leads of the limbs with the largest tremors, and then their muscles."""
    observations = [each for condition in conditions for each in condition.observations]
    by_size = sorted(observations, key=lambda each: each.prominence, reverse=True)
    largest = {each.limb.label: each.limb for each in reversed(by_size)}
    labels = list(dict.fromkeys(each.limb.label for each in by_size))[:_MOST_OVERLAID_LIMBS]
    limbs = [largest[label] for label in dict.fromkeys(each.limb.label for each in observations) if label in labels]
    sensors = dict.fromkeys([*(limb.lead for limb in limbs), *(limb.muscle for limb in limbs if limb.muscle)])
    drawn = [sensor for sensor in sensors if any(sensor.name in each.plotted.spectra for each in conditions)]
    return [Panel(short_name(sensor.name), sensor, conditions) for sensor in drawn]
