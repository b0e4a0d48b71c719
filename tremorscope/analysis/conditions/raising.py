"""What a tremor does when the arm is raised from rest: whether it pauses, and for how long."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from acquire.recordings.spans import Span, total_s, within
from realtime.readout.sensors import read_sensor
from realtime.results import EpisodeResult
from realtime.settings import ANALYSIS_HZ
from realtime.spectra.analysis_window import AnalysisWindow
from realtime.spectra.sensor_view import SensorView
from tremormath.bedside.bands import analytic_band, bridged
from tremormath.bedside.latency import PAUSE_DEPTH, arrival_s, find_pause, lowering_s
from tremormath.numerics import squared_modulus
from tremormath.rhythm.presence import HALF_WIDTH_HZ
from tremorscope.analysis.conditions.tapping import samples_within
from tremorscope.analysis.usable_time import delivered_spans, shortfall

_EARLY_S = 1.0
_LATE_S = 6.0
"""The arm is taken to move no sooner before the cue than the one, and no later after it than the other."""
_LONGEST_HOLE_S = 0.3
"""The arrival or the onset could hide in more."""
_BEYOND_ONSET_S = 2.0
_AT_ONCE_S = 2.0
"""An episode that begins this soon after the arrival may have been hidden by the raising until then."""
_RAISING_S = 2.0
"""Raising or lowering an arm takes no longer."""
_SHORTEST_REST_S = 2.0
_SHORTEST_POSTURE_S = 4.0
_SAME_RHYTHM_HZ = 1.5
"""A tremor in posture this near to that at rest is taken to be the same."""


class Outcome(Enum):
    """What follows the raising."""

    PAUSE = auto()
    """The hand is still, and then it trembles."""
    NO_PAUSE = auto()
    """It trembles from the start."""
    STOPS = auto()
    """The rest tremor goes, and does not come back."""
    NO_TREMOR = auto()
    """There is none at rest, and none in posture."""
    UNKNOWN = auto()


@dataclass(frozen=True)
class Raising:
    """One sensor, from rest into posture."""

    outcome: Outcome
    withheld: str | None = None
    """Why the outcome is unknown."""
    latency_s: float = 0.0
    """Of a pause, from `arrived_s`."""
    arrived_s: float = 0.0
    """When the posture was reached, in seconds since the first sample."""
    saw_arrival: bool = False
    """If not, `arrived_s` is the time of the cue."""
    held_s: float = 0.0
    """How long the posture was watched."""
    frequency_hz: float = 0.0
    trembled_at_rest: bool = False


def measure_raising(window: AnalysisWindow, view: SensorView, cue_s: float | None, meant_s: float) -> Raising:
    """Of a sensor of movement. Without the time of a cue, the raising is sought in the whole window."""
    spans = delivered_spans(window, view)
    if reason := view.withheld or shortfall(spans, meant_s):
        return Raising(Outcome.UNKNOWN, reason)
    with_holes = samples_within(window, view.sensor, spans)
    samples = bridged(with_holes)
    first_s, stop_s = spans[0].start_s, spans[-1].stop_s

    moved_s = _arrival_s(samples, window.start_s, Span(first_s, stop_s), cue_s)
    arrived_s = cue_s if moved_s is None else moved_s
    if arrived_s is None:
        return Raising(Outcome.UNKNOWN, "no raising of the arm is seen, and no cue is marked")
    left_rest_s = min(arrived_s - _RAISING_S, cue_s or arrived_s) if moved_s else arrived_s - _EARLY_S
    if total_s(within(spans, Span(first_s, left_rest_s))) < _SHORTEST_REST_S:
        return Raising(Outcome.UNKNOWN, "too little of the rest before it is usable")
    if moved_s and stop_s - arrived_s >= _SHORTEST_POSTURE_S:
        lowered_s = lowering_s(samples, ANALYSIS_HZ, left_rest_s - window.start_s, arrived_s - window.start_s)
        stop_s = stop_s if lowered_s is None else min(stop_s, window.start_s + lowered_s - _RAISING_S)
    if stop_s - arrived_s < _SHORTEST_POSTURE_S:
        return Raising(Outcome.UNKNOWN, "the posture, or its samples, end too soon")

    episodes = read_sensor(window, view).episodes
    if episodes is None:
        return Raising(Outcome.UNKNOWN, "the rhythm is too faint to be followed in time")
    posture = _Posture(
        samples[window.rows_within(Span(window.start_s, stop_s))], window.start_s, left_rest_s, arrived_s
    )
    outcome = _outcome(posture, [each for each in episodes if each.start_s < stop_s])
    raising = replace(outcome, saw_arrival=moved_s is not None, held_s=stop_s - arrived_s)

    has_onset = raising.outcome in (Outcome.PAUSE, Outcome.NO_PAUSE)
    needed_to_s = min(stop_s, arrived_s + raising.latency_s + _BEYOND_ONSET_S) if has_onset else stop_s
    needed = Span(left_rest_s, needed_to_s)
    if needed.length_s - total_s(within(spans, needed)) > _LONGEST_HOLE_S:
        return Raising(Outcome.UNKNOWN, "samples are missing where the arm is raised, or the tremor could begin")
    return raising


def _arrival_s(samples: np.ndarray, start_s: float, delivered: Span, cue_s: float | None) -> float | None:
    """The end of the largest movement near the cue, or else of the first. The samples begin at `start_s`."""

    def largest_within(earliest_s: float, latest_s: float) -> float | None:
        found_s = arrival_s(samples, ANALYSIS_HZ, earliest_s - start_s, latest_s - start_s)
        return None if found_s is None else start_s + found_s

    if cue_s is not None:
        return largest_within(cue_s - _EARLY_S, cue_s + _LATE_S)
    first_s = None
    latest_s = delivered.stop_s - _SHORTEST_POSTURE_S
    while found_s := largest_within(delivered.start_s + _SHORTEST_REST_S, latest_s):
        first_s = found_s
        latest_s = min(latest_s, found_s) - 2 * _RAISING_S
    return first_s


class _Posture(NamedTuple):
    """A sensor's samples around the raising. Times are in seconds since the first sample of the recording."""

    samples: np.ndarray
    """(samples, axes) from `start_s` on, without holes."""
    start_s: float
    left_rest_s: float
    arrived_s: float

    def has_shrunk(self, frequency_hz: float) -> bool:
        """Whether the rhythm is as much smaller in the posture than at rest as it is within a pause."""
        power = squared_modulus(analytic_band(self.samples, ANALYSIS_HZ, frequency_hz, HALF_WIDTH_HZ)).sum(axis=1)
        times_s = self.start_s + np.arange(len(power)) / ANALYSIS_HZ
        held_power = power[times_s > self.arrived_s + _EARLY_S].mean()
        return bool(PAUSE_DEPTH**2 * held_power < power[times_s < self.left_rest_s].mean())


def _outcome(posture: _Posture, episodes: Sequence[EpisodeResult]) -> Raising:
    """What becomes of the rhythm of the largest episode."""
    at_rest = [each for each in episodes if each.start_s < posture.left_rest_s - _EARLY_S]
    held = [each for each in episodes if each.stop_s > posture.arrived_s + _BEYOND_ONSET_S]
    if not (at_rest or held):
        return Raising(Outcome.NO_TREMOR)
    largest = max([*at_rest, *held], key=lambda each: each.rms)
    at_rest, held = (
        [each for each in own if abs(each.frequency_hz - largest.frequency_hz) < _SAME_RHYTHM_HZ]
        for own in (at_rest, held)
    )
    found = partial(
        Raising, arrived_s=posture.arrived_s, frequency_hz=largest.frequency_hz, trembled_at_rest=bool(at_rest)
    )
    if not held:
        has_stopped = posture.has_shrunk(largest.frequency_hz)
        return found(Outcome.STOPS) if has_stopped else Raising(Outcome.UNKNOWN, "movement could hide the tremor")

    onset_s = find_pause(posture.samples, ANALYSIS_HZ, largest.frequency_hz, posture.arrived_s - posture.start_s)
    if onset_s is not None:
        return found(Outcome.PAUSE, latency_s=posture.start_s + onset_s - posture.arrived_s)
    if held[0].start_s < posture.arrived_s + _AT_ONCE_S:
        return found(Outcome.NO_PAUSE)
    return Raising(Outcome.UNKNOWN, "the tremor grows too gradually to have an onset")
