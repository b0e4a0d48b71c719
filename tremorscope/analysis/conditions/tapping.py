"""How well a hand tapped in one condition."""

from typing import NamedTuple

import numpy as np

from acquire.channels.sensors import Sensor
from acquire.events import MOTION_KINDS, MUSCLE_KINDS
from acquire.recordings.spans import Span
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.withholding import FILLING
from tremormath.bedside.taps import Taps, count_taps
from tremorscope.analysis.usable_time import delivered_spans, shortfall

_LEAST_AXIS_SHARE = 0.05
"""An axis with less of its sensor's variance holds too little of the taps to count them."""


class Tapping(NamedTuple):
    """What the sensors on the tapping side show."""

    taps: Taps | None
    """None if there are no taps, or if that cannot be told."""
    withheld: str | None = None
    is_echoed: bool = False
    """Whether the other side moves to the beat too. That is asked only of taps below the band."""

    @property
    def kept_beat(self) -> bool:
        return self.taps is not None and self.taps.kept_beat


def measure_tapping(window: AnalysisWindow, side: str, beat_hz: float, meant_s: float) -> Tapping:
    """From every sensor of movement or muscle on that side that delivered for half of the condition.

    If they show no beat, a sensor that failed may have been the one on the tapping finger.
    """
    signals: list[np.ndarray] = []
    reasons = []
    for name, view in window.views.items():
        if view.sensor.side != side or view.sensor.kind not in (*MOTION_KINDS, *MUSCLE_KINDS):
            continue
        spans = delivered_spans(window, view)
        if reason := shortfall(spans, meant_s):
            reasons.append(f"{name}: {view.withheld if view.withheld not in (None, FILLING) else reason}")
            continue
        samples = samples_within(window, view.sensor, spans)
        variances = np.nanvar(samples, axis=0)
        signals += list(samples.T[variances >= _LEAST_AXIS_SHARE * variances.sum()])
    tapping = Tapping(count_taps(signals, ANALYSIS_HZ, beat_hz))
    if tapping.kept_beat or (signals and not reasons):
        return tapping
    return Tapping(None, reasons[0] if reasons else f"no sensor is known to be on the {side}")


def samples_within(window: AnalysisWindow, sensor: Sensor, spans: list[Span]) -> np.ndarray:
    """(samples, axes): the sensor's conditioned samples, and NaN outside the spans."""
    samples = window.samples(sensor)
    kept = np.full(samples.shape, np.nan)
    for span in spans:
        inside = window.rows_within(span)
        kept[inside] = samples[inside]
    return kept
