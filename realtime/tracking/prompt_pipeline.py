"""One sensor's samples, conditioned at once by what the window's pipeline has learnt from those before them.

That pipeline takes up to a second to decide. It runs behind, on the same samples, and ten times a second hands over its
clock's forecast, the sensor's role, its filter for EMG, and the artefacts that it has found.
"""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from acquire.events import Chunk, Stream
from acquire.timing.prompt_times import Forecast, PromptTimes, prompt_times
from realtime.artefacts.names import Artefact
from realtime.conditioning.pipeline import StreamPipeline
from realtime.settings import Settings
from realtime.tracking.decimate import Decimator, Points, group_size
from tremormath.numerics import is_plausible

_REVIEW_EVERY_S = 0.1
_KEPT_REVIEWS = 22
"""The raw samples of so many reviews are kept, which is enough for a search for the beat."""
_UNDECLARED_HZ = 100.0
_RATE_CHANGE = 0.05
_ARTEFACT_MEMORY_S = 1.0
_MISLEADING = Artefact.WRAPPED | Artefact.REPEATED | Artefact.OVERWHELMED | Artefact.NOT_DEMODULATED
"""Under these a rhythm may show, but with a false phase. Filled values are no rhythm, and the tracker sees that."""
_MISLEADING_IN_EMG = Artefact.STIMULATOR
"""The pulses cannot be taken out at once, and rectifying folds them into the band."""


class _Form(NamedTuple):
    """What the decimator was made for."""

    rate_hz: float
    emg_taps: np.ndarray | None

    def suits(self, other: "_Form") -> bool:
        is_same_rate = abs(self.rate_hz / other.rate_hz - 1) < _RATE_CHANGE
        return is_same_rate and self.emg_taps is other.emg_taps  # the taps are cached


class PromptPipeline:
    """Takes up to `room` samples, and must then be reviewed. `stream` has the sensor's channels alone."""

    def __init__(self, stream: Stream, settings: Settings, origin_s: float) -> None:
        self._stream = stream
        self._origin_s = origin_s
        self._behind = StreamPipeline(stream, stream.name, replace(settings, channels=(), axes=()), from_s=-np.inf)
        self._unreviewed: list[Chunk] = []
        self._later_stamps = np.empty(0)
        self._reviewed: deque[Chunk] = deque(maxlen=_KEPT_REVIEWS)
        self._forecast: Forecast | None = None
        self._newest_s = origin_s
        self._form = _Form(stream.rate_hz or _UNDECLARED_HZ, None)
        self._decimator: Decimator | None = None
        """None while the rate is being learnt."""
        self.is_misleading = False
        """Whether an artefact makes the points' phase false."""
        self.room = self._samples_per_review()

    @property
    def rate_hz(self) -> float:
        """Of the points."""
        return self._form.rate_hz / group_size(self._form.rate_hz)

    def push(self, chunk: Chunk, later_stamps: np.ndarray) -> Points:
        """The points that this chunk completes. `later_stamps` have come with it, and may end its last batch."""
        count = len(chunk.stamps)
        count_before = self._samples_per_review() - self.room
        self.room -= count
        self._unreviewed.append(chunk)
        self._later_stamps = later_stamps
        if self._forecast is None or self._decimator is None:
            return self._untimed(chunk, count_before)
        return self._conditioned(chunk, self._forecast.after(count_before), self._decimator)

    def review(self) -> Points | None:
        """Catch up with the pipeline behind. If that changes the conditioning, returns the recent points anew."""
        chunk = _joined(self._unreviewed)
        self._unreviewed = []
        self._reviewed.append(chunk)
        self._behind.push(chunk, self._origin_s)
        self.is_misleading = self._has_misleading_artefact()
        anew = self._follow_forecast()
        self.room = self._samples_per_review()
        return anew

    def _follow_forecast(self) -> Points | None:
        forecast = self._behind.forecast()
        if forecast is None:
            self._forecast = self._decimator = None
            return None
        self._forecast = forecast._replace(next_s=forecast.next_s + self._origin_s)
        form = _Form(1 / forecast.period_s, self._behind.emg_filter() if self._is_raw_emg else None)
        if self._decimator and self._form.suits(form):
            return None

        self._form = form
        self._decimator = Decimator(form.rate_hz, len(self._stream.channels), form.emg_taps)
        recent = _joined(list(self._reviewed))
        recent = recent.part(len(recent.stamps) % group_size(form.rate_hz), None)
        self._newest_s = recent.start_s - forecast.period_s
        return self._conditioned(recent, self._forecast.after(-len(recent.stamps)), self._decimator)

    @property
    def _is_raw_emg(self) -> bool:
        return self._behind.channels[0].kind == "emg"

    def _samples_per_review(self) -> int:
        return group_size(self._form.rate_hz) * max(1, round(_REVIEW_EVERY_S * self.rate_hz))

    def _conditioned(self, chunk: Chunk, forecast: Forecast, decimator: Decimator) -> Points:
        timed = prompt_times(np.concatenate([chunk.stamps, self._later_stamps]), self._newest_s, forecast)
        timed = PromptTimes(*(values[: len(chunk.stamps)] for values in timed))
        self._newest_s = timed.own_stamps[-1]
        rows = np.where(is_plausible(chunk.data), chunk.data, np.nan) * self._behind.factors
        if self._stream.channels[0].kind == "acc":  # under gravity, zero on every axis is a failed read
            rows[~rows.any(axis=1)] = np.nan
        return decimator.push(timed, rows)

    def _untimed(self, chunk: Chunk, count_before: int) -> Points:
        """Points without values, so that the track goes on and says that it is not valid."""
        size = group_size(self._form.rate_hz)
        stamps = chunk.stamps[(-count_before - 1) % size :: size]
        return Points(stamps, stamps, np.zeros(len(stamps)), np.full((len(stamps), chunk.data.shape[1]), np.nan))

    def _has_misleading_artefact(self) -> bool:
        behind = self._behind
        if behind.unusable or behind.too_slow:
            return True
        since_s = behind.end_s - _ARTEFACT_MEMORY_S
        behind.health.forget(since_s)
        artefacts = np.bitwise_or.reduce(behind.health.over(since_s, behind.end_s).artefacts)
        return bool(int(artefacts) & (_MISLEADING | _MISLEADING_IN_EMG if self._is_raw_emg else _MISLEADING))


def _joined(chunks: list[Chunk]) -> Chunk:
    stamps = np.concatenate([chunk.stamps for chunk in chunks])
    return Chunk(chunks[0].stream, stamps, np.concatenate([chunk.data for chunk in chunks]))
