"""Watches an examination's signals: whether they stall, how much of each condition is usable, and its size."""

from dataclasses import dataclass

from acquire.errors import listing
from acquire.recordings.spans import Span
from realtime.results import Result
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.conditions.change import MeasuredTremor, SensorChange, change_between, measure_tremor
from tremorscope.analysis.usable_time import LEAST_SHARE, usable_text
from tremorscope.exam.schedule import Entry, Schedule
from tremorscope.exam.tally import Tally
from tremorscope.live.session import Session
from tremorscope.reporting.limbs import limbs_of

_GRACE_S = 3.0
"""Live, a condition is judged this long after its end at the latest. The analysis never gets there if all die."""
_MEASURE_EVERY_S = 1.0
_MOST_NAMED = 3


@dataclass(frozen=True)
class AgainstBaseline:
    """One condition's change from its baseline, for the leading sensor of each limb by its name."""

    name: str
    baseline: str
    changes: dict[str, SensorChange]


class Watch:
    """Hears windows on the analysis thread, and may be asked from any other."""

    def __init__(self, schedule: Schedule, session: Session) -> None:
        self._schedule = schedule
        self._session = session
        self._tally = Tally()
        self._flat: list[str] = []
        self._tremors: dict[Span, dict[str, MeasuredTremor]] = {}
        """Of each attempt's newest window. It was emptied when the attempt began."""
        self._measured_at_s = -_MEASURE_EVERY_S
        self.against_baseline: tuple[AgainstBaseline, ...] = ()
        session.listeners.on_window(self._on_window)

    def close(self) -> None:
        """See no more windows."""
        self._session.listeners.remove_window_listener(self._on_window)

    def stall(self) -> str | None:
        """A sentence on the streams that have stopped, or else on the sensors that have gone flat."""
        session = self._session
        stopped = [each.name for each in session.streams if each.channels and session.state_of(each) != "live"]
        if stopped:
            return f"No samples come from {listing(stopped, _MOST_NAMED)}."
        return f"The signal of {listing(self._flat, _MOST_NAMED)} is flat." if self._flat else None

    def usable_so_far_s(self, entry: Entry) -> float:
        """Of the sensor that has least."""
        if entry.attempt is None:
            return 0.0
        return min(self._tally.usable_s(entry.step, self._as_results_count(entry.attempt)).values(), default=0.0)

    def is_judged(self, entry: Entry) -> bool:
        """Whether its attempt is over, and all of it that will come has been counted."""
        if entry.attempt is None or self._session.now_s < entry.attempt.stop_s:
            return False
        is_overdue = (
            self._session.is_live and self._session.now_s > entry.attempt.stop_s + _GRACE_S + self._session.lag_s
        )
        return is_overdue or self._tally.counted_to_s >= self._as_results_count(entry.attempt).stop_s

    def offer_to_repeat(self, entry: Entry) -> str | None:
        """As "rest: 7 of 30 s usable: repeat?", if its attempt has fallen short."""
        shortfall = self._tally.shortfall(entry.step, self._as_results_count(entry.attempt)) if entry.attempt else None
        return f"{entry.step.name}: {shortfall}: repeat?" if shortfall else None

    def _as_results_count(self, attempt: Span) -> Span:
        origin_s = self._session.origin_s or 0.0
        return Span(attempt.start_s - origin_s, attempt.stop_s - origin_s)

    def _on_window(self, window: AnalysisWindow, result: Result, shown_again: bool) -> None:
        if shown_again:
            return
        self._tally.count(window)
        self._flat = [name for name, each in result.sensors.items() if each.quality == "flat" and each.kind != "eeg"]
        for entry in self._schedule.entries:
            attempt = entry.attempt
            if attempt and self._is_due(window, self._as_results_count(attempt)):
                self._measure(window, result, attempt)

    def _is_due(self, window: AnalysisWindow, stretch: Span) -> bool:
        """Now and then within a condition, and at its last hop."""
        if not stretch.start_s + window.settings.segment_s <= window.stop_s <= stretch.stop_s:
            return False
        is_last = window.stop_s + window.settings.hop_s > stretch.stop_s
        return is_last or window.stop_s >= self._measured_at_s + _MEASURE_EVERY_S

    def _measure(self, window: AnalysisWindow, result: Result, attempt: Span) -> None:
        self._measured_at_s = window.stop_s
        leads = [limb.lead.name for limb in limbs_of(window.layout, result)]
        self._tremors[attempt] = {name: measure_tremor(window, name, result.sensors[name]) for name in leads}
        self.against_baseline = tuple(
            self._against_baseline(each) for each in self._schedule.attempted if each.step.baseline
        )

    def _against_baseline(self, entry: Entry) -> AgainstBaseline:
        step = entry.step
        baselines = [each for each in self._schedule.attempted if each.step.name == step.baseline]
        of_baseline = self._usable_tremors(baselines[-1]) if baselines else {}
        not_recorded = MeasuredTremor(None, "it was not recorded")
        changes = {
            name: change_between(of_baseline.get(name, not_recorded), tremor, (step.baseline or "", step.name))
            for name, tremor in self._usable_tremors(entry).items()
        }
        return AgainstBaseline(step.name, step.baseline or "", changes)

    def _usable_tremors(self, entry: Entry) -> dict[str, MeasuredTremor]:
        """Those of a sensor that was usable for under half of the attempt so far are withheld."""
        if entry.attempt is None:
            return {}
        stretch = self._as_results_count(entry.attempt)
        so_far_s = min(stretch.stop_s, self._tally.counted_to_s) - stretch.start_s
        usable_s = self._tally.usable_s(entry.step, stretch)
        return {
            name: tremor
            if usable_s.get(name, 0.0) >= LEAST_SHARE * so_far_s
            else MeasuredTremor(tremor.unit, usable_text(usable_s.get(name, 0.0), so_far_s))
            for name, tremor in self._tremors.get(entry.attempt, {}).items()
        }
