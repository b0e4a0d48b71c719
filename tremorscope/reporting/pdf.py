"""Puts the pages of a report together."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict
from itertools import count
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from acquire.errors import TremorscopeError
from acquire.recordings.conditions import EXAM
from acquire.safe_files import writing
from realtime.readout.sensor_text import sensor_text
from realtime.readout.wording import clock_text, reference_text, unit_text
from realtime.results import PairResult
from tremorscope._version import __version__
from tremorscope.reporting.figures.condition import condition_figure, map_figure
from tremorscope.reporting.figures.force import force_figure
from tremorscope.reporting.figures.motor_units import motor_units_figure
from tremorscope.reporting.figures.page import COLOURS, GREY, new_page, style
from tremorscope.reporting.findings import antagonist_pattern, findings_of
from tremorscope.reporting.model import Limb, Part, Visit
from tremorscope.reporting.text_flow import Flow

Emit = Callable[[Figure | None], None]

_HEADERS = (
    "Condition",
    "Side",
    "Frequency (95%)",
    "Peak to peak",
    "RMS",
    "Half-width power",
    "Stability index (Hz)",
    "H2/H1",
    "EMG with movement",
    "Side to side",
    "Antagonist phase",
    "Quality",
)
_KEY = (
    "Coherence is given as coherency, with the value that chance reaches in brackets; * marks one above it. Half-width "
    "power is in the square of the RMS's unit. It, the stability index and the 1 Hz rule for load follow secondary "
    "sources."
)
_MOST_DRAWN = 12
_MOST_NOTES = 100


def write_report(visits: Sequence[Visit], path: Path) -> None:
    if path.suffix.casefold() != ".pdf":
        raise TremorscopeError(f"A report is a PDF, so its name must end in .pdf; got {path}.")
    simulated, numbers = any(visit.recording.simulated for visit in visits), count(1)
    footer = (
        f"{'SIMULATED DATA. ' * simulated}tremorscope {__version__} is research software and no medical device: "
        "it describes findings, not a diagnosis."
    )
    with (
        style(),
        writing(path) as file,
        PdfPages(file, metadata={"Title": "Tremor report", "Creator": "tremorscope"}) as pdf,
    ):

        def emit(page: Figure | None) -> None:
            if page is not None:
                page.text(0.04, 0.025, footer, fontsize=7, color=GREY)
                page.text(0.96, 0.025, str(next(numbers)), fontsize=7, color=GREY, ha="right")
                pdf.savefig(page)

        if len(visits) > 1:
            _comparison(visits, emit)
        for position, visit in enumerate(visits, 1):
            _visit(visit, f"Visit {position}" if len(visits) > 1 else "Tremor report", emit)


def _coherence(pair: PairResult | None) -> str:
    if pair is None or pair.withheld:
        return "withheld" if pair else ""
    return f"{pair.coherency:.2f}{'*' * bool(pair.significant)} ({pair.threshold:.2f})"


def _cells(part: Part, limb: Limb) -> list[str]:
    sensor, pattern = part.result.sensors[limb.lead.name], antagonist_pattern(limb.antagonists)
    measures = ["no rhythm" if sensor.tremor is False else "withheld", "", "", "", "", ""]
    if sensor.frequency_hz is not None:
        text = sensor_text(sensor)
        rms = f"{text.rms} {unit_text(sensor.unit)}"
        measures = [text.frequency, text.size, rms, text.half_width_power, text.stability_index, text.h2_h1]
    phase = (
        f"{abs(math.degrees(limb.antagonists.phase_rad or 0.0)):.0f}°, {pattern}"
        if pattern and limb.antagonists
        else ""
    )
    faults = {part.result.sensors[s.name].quality for s in (limb.lead, limb.muscle) if s} - {"ok"}
    sides = _coherence(part.sides) if limb is part.limbs[0] else ""
    return [
        *measures,
        _coherence(limb.drive),
        sides,
        phase or "not coherent" * bool(limb.antagonists),
        ", ".join(sorted(faults)),
    ]


def _about(visit: Visit) -> str:
    recording, about = visit.recording, visit.recording.about
    items = [
        about.get("pseudonym") and f"Pseudonym {about['pseudonym']}",
        about.get("started") and f"recorded {about['started'][:16].replace('T', ' ')}",
        f"file {recording.name}",
        f"{clock_text(recording.duration_s)} long",
        "simulated" * recording.simulated,
    ]
    text = " · ".join(filter(None, items))
    return text[0].upper() + text[1:]


def _visit(visit: Visit, title: str, emit: Emit) -> None:
    flow = Flow(title, emit)
    sensors = (
        f"{limb.lead.name}{f' with {limb.muscle.name}' if limb.drive and limb.muscle else ''}"
        for limb in visit.parts[0].limbs
    )
    flow.paragraph(f"{_about(visit)} · sensors: {'; '.join(sensors)}")
    flow.heading("Measurements")
    flow.table(
        _HEADERS, [[part.step.name, limb.label, *_cells(part, limb)] for part in visit.parts for limb in part.limbs]
    )
    flow.paragraph(_KEY, size=6.5, colour=GREY)
    flow.heading("Findings")
    for finding in findings_of(visit):
        flow.paragraph(finding.evidence, finding.claim)
    if visit.left_out or any(part.result.warnings for part in visit.parts):
        flow.paragraph("Some data were left out, or have faults: see the page on quality.", colour=GREY)
    flow.close()
    for part in visit.parts[:_MOST_DRAWN]:
        heading = f"{part.step.name} ({part.result.start_s:.0f} to {part.result.stop_s:.0f} s)"
        emit(condition_figure(part, visit.settings, heading))
        emit(map_figure(part, part.step.name))
    emit(motor_units_figure(visit.drive, "Motor units") if visit.drive else None)
    emit(force_figure(visit.force, "Force tremor against target force") if visit.force else None)
    _appendix(visit, emit)


def _appendix(visit: Visit, emit: Emit) -> None:
    flow, recording = Flow("Quality, notes and settings", emit), visit.recording
    flow.heading("What was left out")
    warnings: dict[str, list[str]] = {}
    for part in visit.parts:
        for warning in part.result.warnings:
            warnings.setdefault(warning, []).append(part.step.name)
    undrawn = [f"Only the first {_MOST_DRAWN} conditions have figures."] * (len(visit.parts) > _MOST_DRAWN)
    for text in [*visit.left_out, *undrawn, *(f"{text} ({', '.join(names)})" for text, names in warnings.items())] or [
        "Nothing."
    ]:
        flow.paragraph(text)
    flow.heading("Data used")
    rows = [
        [part.step.name, name, str(stream.samples), str(stream.lost), f"{stream.rate_hz:.5g}" if stream.rate_hz else ""]
        for part in visit.parts[:_MOST_DRAWN]
        for name, stream in part.result.streams.items()
    ]
    flow.table(("Condition", "Stream", "Samples", "Lost", "Measured rate (Hz)"), rows)
    if notes := [marker for marker in recording.markers if marker.stream.name != EXAM.name]:
        flow.heading("Markers and notes" + f" (the first {_MOST_NOTES})" * (len(notes) > _MOST_NOTES))
        for marker in sorted(notes, key=lambda marker: marker.start_s)[:_MOST_NOTES]:
            flow.paragraph(marker.text[:1000], clock_text(marker.start_s - recording.origin_s))
    flow.heading("Settings")
    settings = {
        key: value
        for key, value in asdict(visit.settings).items()
        if value not in ((), {}, None) and key not in ("window_s", "positions")
    }
    flow.paragraph("; ".join(f"{key} {json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()) + ".")
    eeg = visit.parts[0].result.eeg
    flow.paragraph(
        f"Each condition is one window. {f'EEG: {reference_text(eeg)}. ' if eeg else ''}Made by tremorscope "
        f"{__version__}."
    )
    flow.close()


def _comparison(visits: Sequence[Visit], emit: Emit) -> None:
    flow = Flow("Comparison of visits", emit)
    for position, visit in enumerate(visits, 1):
        flow.paragraph(_about(visit), f"Visit {position}:")
    if len({visit.recording.about["pseudonym"] for visit in visits if "pseudonym" in visit.recording.about}) > 1:
        flow.paragraph("These may be different people.", "The pseudonyms differ.")
    series: dict[tuple[str, str], list[tuple[int, Part, Limb]]] = {}
    for position, visit in enumerate(visits, 1):
        for part in visit.parts:
            for limb in part.limbs:
                series.setdefault((part.step.name, limb.label), []).append((position, part, limb))
    flow.heading("Measurements")
    rows = [
        [", ".join(key), str(position), *_cells(part, limb)]
        for key, entries in series.items()
        for position, part, limb in entries
    ]
    flow.table(("Condition and side", "Visit", *_HEADERS[2:]), rows)
    flow.paragraph(_KEY, size=6.5, colour=GREY)
    flow.close()
    page = new_page("From visit to visit")
    frequency, size = page.subplots(1, 2)
    for index, (key, entries) in enumerate(list(series.items())[:_MOST_DRAWN]):
        points = [(position, part.result.sensors[limb.lead.name]) for position, part, limb in entries]
        look = {
            "color": COLOURS[index // 2 % len(COLOURS)],
            "linestyle": "--" if index % 2 else "-",
            "marker": "s" if index % 2 else "o",
        }
        positions = [position for position, _ in points]
        frequency.plot(
            positions, [sensor.frequency_hz or math.nan for _, sensor in points], label=", ".join(key)[:40], **look
        )
        size.plot(positions, [sensor.rms or math.nan for _, sensor in points], **look)
    units = sorted(
        {
            unit_text(part.result.sensors[limb.lead.name].unit)
            for entries in series.values()
            for _, part, limb in entries
        }
    )
    frequency.set(title="Frequency", ylabel="Hz")
    size.set(title="Amplitude", ylabel=f"RMS ({' or '.join(units)})", ylim=(0, None))
    for axes in (frequency, size):
        axes.set(xlabel="visit", xticks=range(1, len(visits) + 1))
    frequency.legend()
    emit(page)
