"""The pages that compare several visits: a table, and plots of frequency and amplitude from visit to visit."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from realtime.text.wording import unit_text
from tremorscope.reporting.model import Observation, Visit
from tremorscope.reporting.page_style import COLOURS, new_page
from tremorscope.reporting.pdf.document import Document
from tremorscope.reporting.pdf.measurements import add_measurements, measured_cells
from tremorscope.reporting.pdf.visit import recording_text
from tremorscope.reporting.text_flow import TextFlow

_MOST_DRAWN_SERIES = 12
"""Each of the six colours serves two series."""
_LONGEST_LABEL = 40
"""In characters."""


class _Point(NamedTuple):
    """An observation, and the visit that it was made in, counted from 1."""

    visit_number: int
    observation: Observation


class _Series(NamedTuple):
    """One limb in one condition, over the visits that have both."""

    label: str
    points: list[_Point]


def add_comparison(document: Document, visits: Sequence[Visit]) -> None:
    """Add the table and the plots. Conditions are matched by their names, and limbs by their labels."""
    all_series = _series_of(visits)
    flow = TextFlow("Comparison of visits", document.add)
    _list_visits(flow, visits)
    rows = [
        [series.label, str(point.visit_number), *measured_cells(point.observation)]
        for series in all_series
        for point in series.points
    ]
    add_measurements(flow, ("Condition and side", "Visit"), rows)
    flow.close()
    document.add(_trend_figure(all_series, len(visits)))


def _series_of(visits: Sequence[Visit]) -> list[_Series]:
    points_by_condition_and_limb: dict[tuple[str, str], list[_Point]] = defaultdict(list)
    for number, visit in enumerate(visits, 1):
        for observation in visit.observations:
            points_by_condition_and_limb[observation.step.name, observation.limb.label].append(
                _Point(number, observation)
            )
    return [
        _Series(f"{condition_name}, {limb_label}", points)
        for (condition_name, limb_label), points in points_by_condition_and_limb.items()
    ]


def _list_visits(flow: TextFlow, visits: Sequence[Visit]) -> None:
    for number, visit in enumerate(visits, 1):
        flow.paragraph(recording_text(visit.recording), lead_in=f"Visit {number}:")
    pseudonyms = {visit.recording.about.get("pseudonym") for visit in visits} - {None}
    if len(pseudonyms) > 1:
        flow.paragraph("These may be different people.", lead_in="The pseudonyms differ.")


def _trend_figure(all_series: list[_Series], visit_count: int) -> Figure:
    """Frequency and RMS against the visit, with a gap where there was no rhythm.

    Two consecutive series, as a rule the left and the right in one condition, share a colour.
    """
    page = new_page("From visit to visit")
    frequency_axes, rms_axes = page.subplots(1, 2)
    for index, series in enumerate(all_series[:_MOST_DRAWN_SERIES]):
        is_second_of_colour = index % 2 == 1
        look = {
            "color": COLOURS[index // 2],
            "linestyle": "--" if is_second_of_colour else "-",
            "marker": "s" if is_second_of_colour else "o",
        }
        visit_numbers = [point.visit_number for point in series.points]
        sensors = [point.observation.lead for point in series.points]
        frequencies_hz = [sensor.frequency_hz or math.nan for sensor in sensors]
        rms = [sensor.rms or math.nan for sensor in sensors]
        frequency_axes.plot(visit_numbers, frequencies_hz, label=series.label[:_LONGEST_LABEL], **look)
        rms_axes.plot(visit_numbers, rms, **look)

    units = {unit_text(point.observation.lead.unit) for series in all_series for point in series.points}
    frequency_axes.set(title="Frequency", ylabel="Hz")
    rms_axes.set(title="Amplitude", ylabel=f"RMS ({' or '.join(sorted(units))})", ylim=(0, None))
    for axes in (frequency_axes, rms_axes):
        axes.set(xlabel="visit", xticks=range(1, visit_count + 1))
    frequency_axes.legend()
    return page
