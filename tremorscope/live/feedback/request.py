"""What an experiment asks of a session."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from realtime.results import Result
from realtime.tracking.threshold_events import TremorEvent
from realtime.tracking.track import Track
from tremorscope.live.triggers.request import LSL, Trigger


@dataclass(frozen=True, kw_only=True)
class Feedback:
    """What `monitor` or `replay` offers to an experiment: LSL streams, a phase tracker, events and callbacks.

    Each callback runs on a thread of its own, and its return value is ignored. One that raises is reported in the
    results' warnings. One that is slow loses its oldest calls beyond a thousand. Neither holds up acquisition.

    Parameters
    ----------
    publish : bool, default False
        Offer the readouts, the events and any track as LSL streams.
    track : str or None, default None
        The name of the sensor whose amplitude and phase are followed sample by sample.
    thresholds : mapping of str to float, default empty
        An RMS for each named sensor, in that sensor's unit (m/s², °/s, µV or N) and above 0. Rising above it is an
        event, and so is falling below 80% of it again.
    on_result : callable or None, default None
        Gets the `Result` of each hop.
    on_event : callable or None, default None
        Gets each `TremorEvent`: onset, offset, or the crossing of a threshold.
    on_track : callable or None, default None
        Gets a `Track` for each chunk of the tracked sensor's samples. It needs `track`.
    track_axis : sequence of float or None, default None
        The direction along which the phase is read, with a number for each of the sensor's axes. Without it the axis
        follows the tremor.
    threshold_hold_s : float, default 0.25
        An RMS must stay across its threshold for this long before that is an event.
    trigger : Trigger or None, default None
        Pulses at a phase of the tracked tremor. It needs `track`.
    """

    publish: bool = False
    track: str | None = None
    thresholds: Mapping[str, float] = field(default_factory=dict)
    on_result: Callable[[Result], object] | None = None
    on_event: Callable[[TremorEvent], object] | None = None
    on_track: Callable[[Track], object] | None = None
    track_axis: Sequence[float] | None = None
    threshold_hold_s: float = 0.25
    trigger: Trigger | None = None

    @property
    def needs_lsl(self) -> bool:
        """Whether anything is to be offered as an LSL stream."""
        return self.publish or (self.trigger is not None and self.trigger.port == LSL)
