"""The pages of one visit: its measurements and findings, its figures, and an appendix on quality and settings."""

import json
from collections import defaultdict
from dataclasses import asdict

from acquire.recordings.base import Recording
from acquire.recordings.conditions import EXAM, TRIGGERS
from realtime.text.wording import clock_text, reference_text
from tremorscope._version import __version__
from tremorscope.reporting.figures.condition import condition_figure
from tremorscope.reporting.figures.force import force_figure
from tremorscope.reporting.figures.motor_units import motor_units_figure
from tremorscope.reporting.figures.scalp import map_figure
from tremorscope.reporting.findings import findings_of
from tremorscope.reporting.limbs import Limb
from tremorscope.reporting.model import Visit
from tremorscope.reporting.page_style import GREY
from tremorscope.reporting.pdf.document import Document
from tremorscope.reporting.pdf.measurements import add_measurements, measured_cells
from tremorscope.reporting.text_flow import TextFlow

_MOST_DRAWN_CONDITIONS = 12
_MOST_NOTES = 100
_LONGEST_NOTE = 1000
"""In characters."""
_UNLISTED_SETTINGS = ("window_s", "positions")
"""The first does not apply, since each condition is one window. The second would fill pages."""


def add_visit(document: Document, visit: Visit, title: str) -> None:
    """Add all the pages of a visit. `title` heads the first."""
    _add_summary(document, visit, title)
    _add_figures(document, visit)
    _add_appendix(document, visit)


def recording_text(recording: Recording) -> str:
    """Whose recording it is, when it was made, its file and its length, as far as these are known."""
    items = []
    pseudonym = recording.about.get("pseudonym")
    if pseudonym:
        items.append(f"Pseudonym {pseudonym}")
    if side := recording.about.get("affected_side"):
        items.append(f"more affected side {side}")
    started = recording.about.get("started")
    if started:
        to_the_minute = started[: len("YYYY-MM-DDThh:mm")]
        items.append(f"recorded {to_the_minute.replace('T', ' ')}")
    items.append(f"file {recording.name}")
    items.append(f"{clock_text(recording.duration_s)} long")
    if recording.simulated:
        items.append("simulated")
    text = " · ".join(items)
    return text[0].upper() + text[1:]


def _add_summary(document: Document, visit: Visit, title: str) -> None:
    flow = TextFlow(title, document.add)
    sensors = "; ".join(_sensors_text(limb) for limb in visit.conditions[0].limbs)
    flow.paragraph(f"{recording_text(visit.recording)} · sensors: {sensors}")

    if visit.recording.excluded:
        excluded_s = sum(span.length_s for span in visit.recording.excluded)
        flow.paragraph(f"{excluded_s:.1f} s were excluded from the analysis, as asked. The page on quality says which.")

    rows = [[each.step.name, each.limb.label, *measured_cells(each)] for each in visit.observations]
    add_measurements(flow, ("Condition", "Side"), rows)

    flow.heading("Findings")
    for finding in findings_of(visit):
        flow.paragraph(finding.evidence, lead_in=finding.claim)
    if visit.left_out or any(condition.result.warnings for condition in visit.conditions):
        flow.paragraph("Some data were left out, or have faults: see the page on quality.", colour=GREY)
    flow.close()


def _sensors_text(limb: Limb) -> str:
    if limb.muscle_with_lead and limb.muscle:
        return f"{limb.lead.name} with {limb.muscle.name}"
    return limb.lead.name


def _add_figures(document: Document, visit: Visit) -> None:
    for condition in visit.conditions[:_MOST_DRAWN_CONDITIONS]:
        name = condition.step.name
        title = f"{name} ({condition.result.start_s:.0f} to {condition.result.stop_s:.0f} s)"
        document.add(condition_figure(condition, visit.settings, title))
        document.add(map_figure(condition, name))
    if visit.drive:
        document.add(motor_units_figure(visit.drive, "Motor units"))
    if visit.force:
        document.add(force_figure(visit.force, "Force tremor against target force"))


def _add_appendix(document: Document, visit: Visit) -> None:
    flow = TextFlow("Quality, notes and settings", document.add)
    _list_left_out(flow, visit)
    _list_data_used(flow, visit)
    _list_notes(flow, visit.recording)
    _list_settings(flow, visit)
    flow.close()


def _list_left_out(flow: TextFlow, visit: Visit) -> None:
    """What could not be analysed or drawn, and each warning once, with the conditions that it concerns."""
    sentences = list(visit.left_out)
    if len(visit.conditions) > _MOST_DRAWN_CONDITIONS:
        sentences.append(f"Only the first {_MOST_DRAWN_CONDITIONS} conditions have figures.")
    names_by_warning: dict[str, list[str]] = defaultdict(list)
    for condition in visit.conditions:
        for warning in condition.result.warnings:
            names_by_warning[warning].append(condition.step.name)
    for warning, names in names_by_warning.items():
        sentences.append(f"{warning} ({', '.join(names)})")

    flow.heading("What was left out")
    for sentence in sentences or ["Nothing."]:
        flow.paragraph(sentence)


def _list_data_used(flow: TextFlow, visit: Visit) -> None:
    rows = []
    for condition in visit.conditions[:_MOST_DRAWN_CONDITIONS]:
        for stream_name, stream in condition.result.streams.items():
            rate = f"{stream.rate_hz:.5g}" if stream.rate_hz else ""
            rows.append([condition.step.name, stream_name, str(stream.samples), str(stream.lost), rate])
    flow.heading("Data used")
    flow.table(("Condition", "Stream", "Samples", "Lost", "Measured rate (Hz)"), rows)


def _list_notes(flow: TextFlow, recording: Recording) -> None:
    """The markers in the order of time, other than those with which an examination marks its conditions, and pulses."""
    notes = [marker for marker in recording.markers if marker.stream.name not in (EXAM.name, TRIGGERS.name)]
    if not notes:
        return
    notes.sort(key=lambda marker: marker.start_s)
    heading = "Markers and notes"
    if len(notes) > _MOST_NOTES:
        heading += f" (the first {_MOST_NOTES})"
    flow.heading(heading)
    for note in notes[:_MOST_NOTES]:
        flow.paragraph(note.text[:_LONGEST_NOTE], lead_in=clock_text(note.start_s - recording.origin_s))


def _list_settings(flow: TextFlow, visit: Visit) -> None:
    """Every setting that has a value, the EEG's reference, and the version of tremorscope."""
    settings = [
        f"{name} {json.dumps(value, ensure_ascii=False)}"
        for name, value in asdict(visit.settings).items()
        if value not in ((), {}, None) and name not in _UNLISTED_SETTINGS
    ]
    sentences = ["Each condition is one window."]
    eeg = visit.conditions[0].result.eeg
    if eeg:
        sentences.append(f"EEG: {reference_text(eeg)}.")
    sentences.append(f"Made by tremorscope {__version__}.")

    flow.heading("Settings")
    flow.paragraph("; ".join(settings) + ".")
    flow.paragraph(" ".join(sentences))
