"""The tables of measurements: the sizes in clinical terms, and every sensor and pair of a condition."""

from collections.abc import Sequence

from reportlab.platypus import Flowable

from acquire.recordings.spans import total_s
from realtime.readout.sizes import NORMAL_RMS_M_S2
from realtime.results import PairResult, SensorResult
from realtime.text.muscle_text import antagonist_pattern, degrees_apart
from realtime.text.sensor_text import active_size_text, burst_text, course_text, sensor_text, troubles_text
from realtime.text.wording import chance_text, pair_text, unit_text, verdict_text
from tremorscope.analysis.conditions.change import rhythm_hz
from tremorscope.analysis.usable_time import usable_text
from tremorscope.reporting.model import AnalysedCondition, Observation
from tremorscope.reporting.pdf.document import Document

SIZE_CAVEATS = (
    "Sizes are peak to peak at the sensor, and so may be smaller than those of the part that moves most: they are no "
    "rating scale's score. Without a gyroscope beside it, an accelerometer takes turning for displacement. Normal is "
    f"up to {NORMAL_RMS_M_S2:g} m/s² RMS, the largest postural hand tremor of 97 healthy people (Arch Neurol "
    "1982;39:358, from its abstract); other postures and limbs have no such norm, and most healthy hands have a small "
    "rhythm. A size in mm, and the norm, need a calibrated accelerometer."
)
TABLE_KEY = (
    "Frequencies have their 95% interval. RMS is within 1 Hz of the rhythm, pauses included. Half-width power is in "
    "its unit squared, and follows a secondary source. The stability index is in Hz (di Biase and others, 2017). "
    "Spectra and traces share their colours. In the plots of a pair, black is the fitted model, and dashes are chance."
)
SIZE_HEADERS = ("Frequency", "Against normal", "While there", "Largest, 3 s", "Share of time")
_SENSOR_HEADERS = (
    "Sensor",
    "Usable",
    "Frequency",
    "Peak to peak",
    "RMS",
    "Share of time",
    "Half-width power",
    "Stability index",
    "H2/H1",
    "Bursts",
    "Faults",
)


def size_table(document: Document, observations: Sequence[Observation]) -> Flowable:
    """A row for each limb in each condition."""
    return document.table(
        ("Condition", "Limb", *SIZE_HEADERS),
        [[each.step.name, each.limb.label, *size_cells(each.lead)] for each in observations],
    )


def size_cells(sensor: SensorResult) -> list[str]:
    """Frequency, normal or above, the size while it is there, the largest size, and the share of time."""
    if rhythm_hz(sensor) is None:
        return [_frequency_cell(sensor), "", "", "", ""]
    course = course_text(sensor)
    return [
        _frequency_cell(sensor),
        {True: "above", False: "normal", None: "no norm"}[sensor.above_normal],
        active_size_text(sensor),
        course.largest_size,
        course.time_share or "too faint to tell",
    ]


def sensor_table(document: Document, condition: AnalysedCondition, names: Sequence[str]) -> Flowable:
    """A row for each of these sensors."""
    return document.table(_SENSOR_HEADERS, [_sensor_cells(condition, name) for name in names])


def _sensor_cells(condition: AnalysedCondition, name: str) -> list[str]:
    sensor = condition.result.sensors[name]
    text = sensor_text(sensor)
    usable = usable_text(total_s(condition.usable[name]), condition.meant_s)
    return [
        f"{name} (may tap)" if condition.step.may_tap(sensor.side) else name,
        usable.removesuffix(" usable"),
        _frequency_cell(sensor),
        text.size,
        f"{text.rms} {unit_text(sensor.unit)}" if text.rms else "",
        course_text(sensor).time_share if rhythm_hz(sensor) else "",
        text.half_width_power,
        text.stability_index,
        text.h2_h1,
        burst_text(sensor),
        troubles_text(sensor),
    ]


def _frequency_cell(sensor: SensorResult) -> str:
    if sensor.withheld:
        return f"cannot tell: {sensor.withheld}"
    frequency_hz = rhythm_hz(sensor)
    if frequency_hz is None:
        return "no rhythm"
    others = course_text(sensor).other_rhythms
    frequency = sensor_text(sensor).frequency or f"{frequency_hz:.1f} Hz, in episodes"
    return f"{frequency}; also {others}" if others else frequency


def pair_table(document: Document, condition: AnalysedCondition) -> list[Flowable]:
    """Each limb's muscle with its movement and with its antagonist, and left with right. Nothing if there are none."""
    rows = {}
    for limb in condition.limbs:
        for pair, role in ((limb.muscle_with_lead, "muscle with movement"), (limb.antagonists, "antagonists")):
            if pair:
                rows[pair.a, pair.b] = _pair_cells(condition, pair, role)
    if sides := condition.side_to_side:
        role = "side to side, while one taps" if condition.step.has_tapping else "side to side"
        rows[sides.a, sides.b] = _pair_cells(condition, sides, role)
    return [document.table(("Pair", "", "Coherency", "Verdict", "Bursts"), list(rows.values()))] if rows else []


def _pair_cells(condition: AnalysedCondition, pair: PairResult, role: str) -> list[str]:
    coherency = "" if pair.coherency is None else f"{pair.coherency:.2f} at {pair.frequency_hz:.1f} Hz"
    if pair.withheld:
        return [pair_text(pair), role, coherency, f"cannot tell: {pair.withheld}", ""]
    both_burst = all(condition.result.sensors[name].tremor for name in (pair.a, pair.b))
    pattern = antagonist_pattern(pair) if role == "antagonists" and both_burst else None
    bursts = f"{pattern}, {degrees_apart(pair)} apart" if pattern else ""
    return [pair_text(pair), role, coherency, f"{verdict_text(pair)} ({chance_text(pair.p_value)})", bursts]
