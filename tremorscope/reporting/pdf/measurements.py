"""The table of measurements, which has a row for each limb in each condition."""

from collections.abc import Sequence

from realtime.results import PairResult, SensorResult
from realtime.text.muscle_text import antagonist_pattern, degrees_apart
from realtime.text.sensor_text import sensor_text
from realtime.text.wording import chance_text, unit_text, verdict_text
from tremorscope.reporting.model import Observation
from tremorscope.reporting.page_style import GREY
from tremorscope.reporting.text_flow import TextFlow

_RHYTHM_HEADERS = ("Frequency (95%)", "Peak to peak", "RMS", "Half-width power", "Stability index (Hz)", "H2/H1")
_HEADERS = (*_RHYTHM_HEADERS, "EMG with movement", "Side to side", "Antagonist phase", "Quality")
_KEY = (
    "Coherence is given as coherency, with the test of its coupling in brackets; * marks a significant one. Half-width "
    "power is in the square of the RMS's unit. It, the stability index and the 1 Hz rule for load follow secondary "
    "sources."
)


def add_measurements(flow: TextFlow, label_headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Add the table with its heading and key. A row is a cell for each of `label_headers`, then `measured_cells`."""
    flow.heading("Measurements")
    flow.table((*label_headers, *_HEADERS), rows)
    flow.paragraph(_KEY, size=6.5, colour=GREY)


def measured_cells(observation: Observation) -> list[str]:
    """A cell for each measure. Side to side belongs to the whole condition, and stands in its first row only."""
    condition, limb = observation
    is_first_row = limb is condition.limbs[0]
    return [
        *_rhythm_cells(observation.lead),
        _coherency_cell(limb.muscle_with_lead),
        _coherency_cell(condition.side_to_side) if is_first_row else "",
        _antagonist_cell(limb.antagonists),
        _quality_cell(observation),
    ]


def _rhythm_cells(sensor: SensorResult) -> list[str]:
    if sensor.frequency_hz is None:
        reason = "no rhythm" if sensor.tremor is False else "withheld"
        return [reason] + [""] * (len(_RHYTHM_HEADERS) - 1)
    text = sensor_text(sensor)
    rms = f"{text.rms} {unit_text(sensor.unit)}"
    return [text.frequency, text.size, rms, text.half_width_power, text.stability_index, text.h2_h1]


def _coherency_cell(pair: PairResult | None) -> str:
    if pair is None:
        return ""
    if pair.withheld:
        return verdict_text(pair)
    star = "*" if pair.significant else ""
    return f"{pair.coherency:.2f}{star} ({chance_text(pair.p_value)})"


def _antagonist_cell(pair: PairResult | None) -> str:
    if pair is None:
        return ""
    pattern = antagonist_pattern(pair)
    if pattern is None:
        return "coherent, no tremor" if pair.significant else verdict_text(pair)
    return f"{degrees_apart(pair)}, {pattern}"


def _quality_cell(observation: Observation) -> str:
    """The faults and artefacts of the leading sensor and of the muscle."""
    sensors = [sensor for sensor in (observation.lead, observation.muscle) if sensor]
    troubles = {trouble for sensor in sensors for trouble in (sensor.quality, *sensor.artefacts)}
    return ", ".join(sorted(troubles - {"ok"}))
