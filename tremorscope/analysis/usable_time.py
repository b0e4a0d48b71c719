"""How much of a condition each sensor can be judged on."""

import math
from dataclasses import replace

import numpy as np

from acquire.recordings.base import Condition, Recording
from acquire.recordings.conditions import marked_length_s
from acquire.recordings.spans import Span, merged, shared, total_s
from realtime.readout.verdicts import TOO_FEW_SEGMENTS
from realtime.results import PairResult, Result, SensorResult
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from realtime.spectra.withholding import FILLING
from tremormath.runs import runs_of

LEAST_SHARE = 0.5
"""Nothing is concluded from less of a condition than this."""

UsableTime = dict[str, list[Span]]
"""Each sensor's usable stretches, by its name, in seconds since the first sample."""


def delivered_spans(window: AnalysisWindow, view: SensorView) -> list[Span]:
    """The time of the segments in which none of the sensor's samples is lost, spoilt, excluded or flat."""
    return _spans_of(window, view, view.valid)


def usable_spans(window: AnalysisWindow, view: SensorView) -> list[Span]:
    """The same, less the knocks and movements that were left out of its rhythm's measures."""
    return _spans_of(window, view, view.calm)


def _spans_of(window: AnalysisWindow, view: SensorView, segments: np.ndarray) -> list[Span]:
    """`segments`, (segments,), says which count. None does if the sensor is withheld for more than a lack of time."""
    if view.withheld not in (None, FILLING):
        return []
    welch = window.welch
    length_s = welch.length / welch.rate_hz
    starts_s = window.start_s + np.arange(len(segments)) * welch.hop / welch.rate_hz
    columns = window.layout.own_columns(view.sensor)
    is_flat = window.health[view.sensor.stream].flat_within(starts_s, length_s, columns)
    runs = runs_of((segments > 0) & ~is_flat)
    return merged(Span(float(starts_s[run.start]), float(starts_s[run.stop - 1]) + length_s) for run in runs)


def usable_time(window: AnalysisWindow) -> UsableTime:
    """The `usable_spans` of every sensor."""
    return {name: usable_spans(window, view) for name, view in window.views.items()}


def meant_length_s(recording: Recording, condition: Condition, planned_s: float | None = None) -> float:
    """How long a condition was meant to last, though its streams may have died before: as marked, or as planned."""
    recorded_s = condition.stop_s - condition.start_s
    if condition.stop_s < recording.duration_s:
        return recorded_s
    return max(recorded_s, marked_length_s(recording, condition) or planned_s or 0.0)


def usable_text(usable_s: float, meant_s: float) -> str:
    """As "7 of 30 s usable". What is under half never reads as half."""
    shown_s = round(usable_s)
    if usable_s < LEAST_SHARE * meant_s:
        shown_s = min(shown_s, math.ceil(LEAST_SHARE * round(meant_s)) - 1)
    return f"{min(max(shown_s, 0), round(meant_s))} of {meant_s:.0f} s usable"


def shortfall(spans: list[Span], meant_s: float) -> str | None:
    """Why nothing is concluded from this usable time; None if it is enough."""
    usable_s = total_s(spans)
    return usable_text(usable_s, meant_s) if usable_s < LEAST_SHARE * meant_s else None


def without_shortfalls(result: Result, usable: UsableTime, meant_s: float) -> Result:
    """The result with every sensor, pair and map withheld that rests on under `LEAST_SHARE` of the condition."""

    def is_enough(*names: str) -> bool:
        return shortfall(_usable_together(usable, names), meant_s) is None

    return replace(
        result,
        sensors={
            name: _sensor_unless_short(each, shortfall(usable[name], meant_s)) for name, each in result.sensors.items()
        },
        pairs=tuple(pair_unless_short(pair, usable, meant_s) for pair in result.pairs),
        maps=tuple(
            each for each in result.maps if all(is_enough(each.emg, name) for name in (each.maximum, *each.significant))
        ),
        graph=result.graph if result.graph and is_enough(*result.graph.sensors) else None,
    )


def pair_unless_short(pair: PairResult, usable: UsableTime, meant_s: float) -> PairResult:
    """The pair, withheld if its sensors were usable together for under `LEAST_SHARE` of the condition."""
    together = _usable_together(usable, (pair.a, pair.b, *pair.given))
    reason = shortfall(together, meant_s)
    if reason is None or (pair.withheld not in (None, TOO_FEW_SEGMENTS) and not together):
        return pair
    return PairResult(a=pair.a, b=pair.b, given=pair.given, segments=pair.segments, withheld=reason)


def _usable_together(usable: UsableTime, names: tuple[str, ...]) -> list[Span]:
    together = usable[names[0]]
    for name in names[1:]:
        together = shared(together, usable[name])
    return together


def _sensor_unless_short(sensor: SensorResult, reason: str | None) -> SensorResult:
    if reason is None or sensor.withheld not in (None, FILLING):
        return sensor
    return SensorResult(
        kind=sensor.kind,
        unit=sensor.unit,
        side=sensor.side,
        quality=sensor.quality,
        motor_units=sensor.motor_units,
        withheld=reason,
        artefacts=sensor.artefacts,
    )
