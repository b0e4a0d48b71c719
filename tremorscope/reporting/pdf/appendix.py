"""The end of a visit's report: further findings, what was lost and left out, the notes, and the settings."""

import json
from collections.abc import Sequence
from dataclasses import asdict

from reportlab.platypus import Flowable

from acquire.errors import listing
from acquire.recordings.base import Recording
from acquire.recordings.conditions import is_remark
from acquire.recordings.spans import Span, total_s, within
from realtime.display.review.raw_axes import raw_axes
from realtime.text.wording import clock_text
from tremorscope.analysis.conditions.change import YARDSTICK
from tremorscope.analysis.layout import layout_of
from tremorscope.analysis.usable_time import LEAST_SHARE, usable_text
from tremorscope.reporting.findings.finding import Finding
from tremorscope.reporting.model import AnalysedCondition, Visit
from tremorscope.reporting.pdf.conditions import MOST_CONDITION_PAGES
from tremorscope.reporting.pdf.document import HEADING, NOTE, SMALL, Document
from tremorscope.reporting.pdf.measurements import TABLE_KEY, size_table
from tremorscope.reporting.pdf.quality import warning_sentences

_FAULT_WORDS = {"nan": "empty values"}
_MOST_NOTES = 100
_LONGEST_NOTE = 1000
"""In characters."""
_MOST_NAMED_SENSORS = 400
_UNLISTED_SETTINGS = ("window_s", "positions")
"""The first does not apply, since each condition is one window. The second would fill pages."""


def appendix(document: Document, visit: Visit, further_findings: Sequence[Finding]) -> list[Flowable]:
    """It follows the conditions, and takes the pages that it needs."""
    blocks: list[Flowable] = []
    if further_findings:
        blocks.append(document.text("Appendix: further findings", HEADING))
        blocks += [document.text(finding.evidence, SMALL, lead_in=finding.claim) for finding in further_findings]
    if without_page := [
        each for each in visit.observations if each.condition not in visit.conditions[:MOST_CONDITION_PAGES]
    ]:
        blocks.append(document.text("Conditions without a page of their own", HEADING))
        blocks.append(size_table(document, [each for each in without_page if not each.is_tapping]))
    return [
        *blocks,
        *_usable_time(document, visit),
        *_left_out(document, visit),
        *_notes(document, visit.recording),
        *_methods(document, visit),
    ]


def _usable_time(document: Document, visit: Visit) -> list[Flowable]:
    headers = ("Condition", "Best sensor", "Worst sensor", "Samples lost", "Excluded", "Faults and artefacts")
    rows = [_usable_cells(each, visit.recording) for each in visit.conditions]
    rule = (
        "Time is usable unless samples are lost, saturated, flat or excluded, or a knock or a movement was left out. "
        f"Nothing is concluded from under {LEAST_SHARE:.0%} of a condition."
    )
    return [document.text("Usable time and losses", HEADING), document.table(headers, rows), document.text(rule, NOTE)]


def _usable_cells(condition: AnalysedCondition, recording: Recording) -> list[str]:
    result = condition.result
    usable_s = {name: total_s(spans) for name, spans in condition.usable.items()}
    worst = min(usable_s, key=lambda name: usable_s[name])
    best_text, worst_text = (usable_text(each, condition.meant_s) for each in (max(usable_s.values()), usable_s[worst]))
    excluded_s = total_s(within(recording.excluded, Span(result.start_s, result.stop_s)))
    faults = [name for stream in result.streams.values() for names in stream.faults.values() for name in names]
    faults += [name for sensor in result.sensors.values() for name in sensor.artefacts]
    if condition.has_knocks:
        faults.append("knocks or movement")
    return [
        condition.step.name,
        best_text,
        "the same" if worst_text == best_text else f"{worst_text} ({worst})",
        _losses_text(condition),
        f"{excluded_s:.1f} s" if excluded_s else "none",
        listing(_FAULT_WORDS.get(name, name) for name in dict.fromkeys(faults)),
    ]


def _losses_text(condition: AnalysedCondition) -> str:
    """The samples that each stream's stamps show to be missing, and the time for which it then sent none at all."""
    losses = []
    for name, stream in condition.result.streams.items():
        silent_s = (
            condition.meant_s - (stream.samples + stream.lost) / stream.rate_hz if stream.rate_hz else condition.meant_s
        )
        parts = [str(stream.lost)] if stream.lost else []
        if silent_s >= 1 + 0.01 * condition.meant_s:
            parts.append(f"all of {silent_s:.0f} s")
        if parts:
            losses.append(f"{name}: {' and '.join(parts)}")
    return "; ".join(losses) or "none"


def _left_out(document: Document, visit: Visit) -> list[Flowable]:
    sentences = [*visit.left_out, *warning_sentences(visit)]
    names = listing(visit.conditions[0].result.sensors, _MOST_NAMED_SENSORS)
    return [
        document.text("Sensors, faults, and what was left out", HEADING),
        document.text(f"{names}.", SMALL, lead_in="Analysed:"),
        *(document.text(sentence, SMALL) for sentence in sentences),
        *_ignored_channels(document, visit),
    ]


def _ignored_channels(document: Document, visit: Visit) -> list[Flowable]:
    layout = layout_of(visit.recording.streams, visit.settings)
    axes = [axis for sensor in layout.sensors for axis in raw_axes(layout, sensor)]
    analysed = {(axis.stream, axis.column) for axis in axes}
    ignored = [
        channel.name
        for stream in visit.recording.streams
        for column, channel in enumerate(stream.channels)
        if (stream, column) not in analysed
    ]
    return (
        [document.text(f"{listing(ignored, _MOST_NAMED_SENSORS)}.", SMALL, lead_in="Channels left out:")]
        if ignored
        else []
    )


def _notes(document: Document, recording: Recording) -> list[Flowable]:
    notes = sorted(filter(is_remark, recording.markers), key=lambda marker: marker.start_s)
    if not notes:
        return []
    heading = "Markers and notes" + (f" (the first {_MOST_NOTES})" if len(notes) > _MOST_NOTES else "")
    texts = [
        f"{clock_text(each.start_s - recording.origin_s)} {each.text[:_LONGEST_NOTE]}" for each in notes[:_MOST_NOTES]
    ]
    return [document.text(heading, HEADING), document.text(" · ".join(texts), SMALL)]


def _methods(document: Document, visit: Visit) -> list[Flowable]:
    """The keys to the tables and the changes, and every setting that has a value."""
    settings = [
        f"{name} {json.dumps(value, ensure_ascii=False)}"
        for name, value in asdict(visit.settings).items()
        if value not in ((), {}, None) and name not in _UNLISTED_SETTINGS
    ]
    blocks = [document.text("Methods and settings", HEADING), document.text(TABLE_KEY, NOTE)]
    if len(visit.conditions) > 1:
        blocks.append(document.text(f"A change has its interval in brackets. {YARDSTICK}", NOTE))
    return [*blocks, document.text(f"Each condition is one window. Settings: {'; '.join(settings)}.", NOTE)]
