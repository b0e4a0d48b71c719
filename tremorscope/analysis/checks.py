"""Refusals before an analysis: of a recording, a stretch or names from which no result can come."""

import math
from collections.abc import Sequence

from acquire.channels.rules import check_rules
from acquire.errors import TremorscopeError
from acquire.events import Stream
from acquire.recordings.base import Recording
from realtime.settings import Settings
from tremorscope.analysis.layout import layout_of

_HOUR_S = 3600
_LONGEST_STRETCH_S = 48.0 * _HOUR_S
_ROUNDING_S = 1e-6
# A stretch that lasts longer than this allowance plus this multiple of the sampled time is nearly all gap. A wrong
# time stamp is then the likely cause, and walking through the gap would only take long.
_GAP_ALLOWANCE_S = 600
_MOST_TIMES_SAMPLED = 100


def shortest_stretch_s(settings: Settings) -> float:
    """The least signal that is analysed: two segments."""
    return 2 * settings.segment_s


def check_names(streams: Sequence[Stream], settings: Settings) -> None:
    """Refuse channel rules and pairs that name nothing in these streams."""
    check_rules(streams, settings.rules)
    layout = layout_of(streams, settings)
    if not layout.sensors:
        raise TremorscopeError("Every channel is ignored, so there is nothing to analyse. Loosen --channel.")
    if layout.unresolved:
        raise TremorscopeError(layout.unresolved[0])


def check_recording(recording: Recording, settings: Settings) -> None:
    """Refuse a recording that is empty, is too short, or lacks what the settings name."""
    _check_has_samples(recording)
    _check_length(recording.name, recording.duration_s, settings)
    check_names(recording.streams, settings)


def checked_stretch(
    recording: Recording, settings: Settings, start_s: float | None, stop_s: float | None
) -> tuple[float, float]:
    """The start and stop of a stretch that can be analysed, in seconds from the first sample.

    None stands for the recording's own start or end, and a stop beyond the end is brought back to it.
    """
    first_s = start_s or 0.0
    wanted_last_s = math.inf if stop_s is None else stop_s
    last_s = min(wanted_last_s, recording.duration_s)
    if not 0 <= first_s < last_s:  # which refuses NaN too
        raise TremorscopeError(
            f"The start ({first_s:g} s) must lie before the stop, "
            f"within the {recording.duration_s:.4g} s of {recording.name}."
        )
    length_s = last_s - first_s
    _check_length(f"The stretch from {first_s:g} to {last_s:g} s", length_s, settings)
    _check_not_too_long(recording, length_s)
    return first_s, last_s


def _check_has_samples(recording: Recording) -> None:
    if any(stream.channels and count for stream, count in recording.sample_counts.items()):
        return
    sentences = [f"{recording.name} holds no samples."]
    if recording.markers:
        sentences.append(f"It has {len(recording.markers)} markers, which `tremorscope info` lists.")
    raise TremorscopeError(" ".join([*sentences, *recording.warnings]))


def _check_length(what: str, length_s: float, settings: Settings) -> None:
    needed_s = shortest_stretch_s(settings)
    if length_s < needed_s - _ROUNDING_S:
        raise TremorscopeError(
            f"{what} is too short: it lasts {length_s:.3g} s, and the analysis needs {needed_s:g} s (two segments). "
            "Record for longer, or check the rate and the unit of time."
        )


def _check_not_too_long(recording: Recording, length_s: float) -> None:
    if length_s > _LONGEST_STRETCH_S:
        raise TremorscopeError(
            f"{recording.name} spans {length_s / _HOUR_S:.4g} hours, "
            f"and one analysis takes {_LONGEST_STRETCH_S / _HOUR_S:g} at most. "
            "Check its times, or choose a stretch with --start and --stop."
        )
    sampled_s = max(count / (stream.rate_hz or 1.0) for stream, count in recording.sample_counts.items())
    if length_s > _GAP_ALLOWANCE_S + _MOST_TIMES_SAMPLED * sampled_s:
        raise TremorscopeError(
            f"{recording.name} has {sampled_s:.3g} s of samples, spread over {length_s:.0f} s. "
            "Look for a wrong time in it, or choose a stretch with --start and --stop."
        )
