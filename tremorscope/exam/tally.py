"""Counts each sensor's usable seconds while an examination runs."""

import math
from dataclasses import dataclass, field, replace

from acquire.errors import listing
from acquire.recordings.spans import Span, merged, total_s, within, without
from realtime.spectra.analysis_window import AnalysisWindow
from tremorscope.analysis.usable_time import delivered_spans, usable_spans, usable_text
from tremorscope.config.protocol import Step

REPEAT_BELOW_SHARE = 0.8
"""With less of a condition usable, the examiner is asked whether to repeat it."""
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Count:
    """One sensor's time, in seconds since the session's origin."""

    kind: str
    present: Span
    """While it was among the session's sensors."""
    delivered: list[Span] = field(default_factory=list)
    usable: list[Span] = field(default_factory=list)


class Tally:
    """Sees each window on the analysis thread, and may be asked from any other. Times are the results' own."""

    def __init__(self) -> None:
        self.counted_to_s = -math.inf
        self._counts: dict[str, _Count] = {}

    def count(self, window: AnalysisWindow) -> None:
        """What the window says of its own time replaces what earlier ones said."""
        anew = Span(window.start_s + window.settings.segment_s, math.inf)
        counts = dict(self._counts)
        for name, view in window.views.items():
            old = counts.get(name) or _Count(view.sensor.kind, Span(window.stop_s, window.stop_s))
            counts[name] = replace(
                old,
                present=Span(old.present.start_s, window.stop_s),
                delivered=merged([*without(old.delivered, anew), *delivered_spans(window, view)]),
                usable=merged([*without(old.usable, anew), *usable_spans(window, view)]),
            )
        self._counts = counts
        self.counted_to_s = window.stop_s

    def usable_s(self, step: Step, stretch: Span) -> dict[str, float]:
        """By sensor, with the best electrode for all of the EEG. A task's own movement is not held against it."""
        moves = step.posture == "movement" or step.tapping_hz is not None or step.raise_at_s is not None
        seconds: dict[str, float] = {}
        for name, count in self._counts.items():
            if count.present.start_s < stretch.stop_s and count.present.stop_s >= stretch.start_s:
                own_s = total_s(within(count.delivered if moves else count.usable, stretch))
                key = "EEG" if count.kind == "eeg" else name
                seconds[key] = max(own_s, seconds.get(key, 0.0))
        return seconds

    def shortfall(self, step: Step, stretch: Span) -> str | None:
        """As "7 of 30 s usable", with the sensors' names unless all fell short. None if none did."""
        seconds = self.usable_s(step, stretch)
        short = {name: own_s for name, own_s in seconds.items() if own_s < REPEAT_BELOW_SHARE * stretch.length_s}
        if len(short) == len(seconds):
            return usable_text(max(short.values(), default=0.0), stretch.length_s)
        if not short:
            return None
        worst_first = sorted(short, key=lambda name: short[name])
        return f"{listing(worst_first, _MOST_NAMED)} with {usable_text(short[worst_first[0]], stretch.length_s)}"
