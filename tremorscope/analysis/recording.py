"""A whole recording, or a stretch of it, through the same engine as live data."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from acquire.channels.rules import IGNORED, apply_rules, check_rules
from acquire.errors import TremorscopeError, listing
from acquire.events import DERIVED, Chunk, Opened, Status, Stream
from acquire.recordings.base import Recording
from acquire.recordings.conditions import Condition, conditions_of
from realtime.conditioning.sensor_layout import SensorLayout
from realtime.engine import Engine
from realtime.readout.result import read_result
from realtime.results import Result
from realtime.settings import Settings
from realtime.spectra.analysis_window import FILLING, AnalysisWindow

LONGEST_SPAN_S = 48 * 3600.0
_CONTEXT_S = 4.0
"""Signal on either side of a stretch that lets the clock and the filters settle."""


def layout_of(streams: Sequence[Stream], settings: Settings) -> SensorLayout:
    engine = Engine(settings, span_s=settings.segment_s)
    if settings.decompose and not any(stream.type == DERIVED for stream in streams):
        from realtime.motor_units.detector import find_grid

        streams = [*streams, find_grid(streams, settings).drive_stream(0)]
    for stream in streams:
        deque(engine.feed(Opened(stream)), 0)
    return engine.layout


def check_names(streams: Sequence[Stream], settings: Settings) -> None:
    """Refuse channel rules and pairs that name nothing in these streams."""
    check_rules(streams, settings.rules)
    layout = layout_of(streams, settings)
    if not layout.sensors:
        raise TremorscopeError("Every channel is ignored, so there is nothing to analyse. Loosen --channel.")
    if layout.unresolved:
        raise TremorscopeError(layout.unresolved[0])


def recorded_settings(recording: Recording, chosen: dict[str, Any]) -> Settings:
    """The settings of the recording, less what named streams that never came, under those that were chosen."""
    try:
        stored = Settings(**recording.settings)
    except (TremorscopeError, TypeError, AttributeError):
        recording.warnings.append(f"The settings stored in {recording.name} cannot be used, and were ignored.")
        return Settings(**chosen)
    if not recording.settings:
        return Settings(**chosen)
    present = [(stream, channel) for stream in recording.streams for channel in stream.channels]
    rules = [
        text for text, rule in zip(stored.channels, stored.rules, strict=True) if any(rule.matches(*p) for p in present)
    ]
    settings = replace(replace(stored, **chosen), channels=(*rules, *chosen.get("channels", ())))
    layout = layout_of(recording.streams, settings)
    found: dict[str, Any] = {
        "pairs": [(a.name, b.name) for a, b in layout.pairs] if stored.pairs else (),
        "given": [sensor.name for sensor in layout.given],
        "graph": [sensor.name for sensor in layout.graph],
    }
    settings = replace(settings, **{name: value for name, value in found.items() if name not in chosen})
    return settings


def check_recording(recording: Recording, settings: Settings) -> None:
    """Refuse a recording from which no result can come."""
    if not any(stream.channels and count for stream, count in recording.sample_counts.items()):
        markers = (
            f" It has {len(recording.markers)} markers, which `tremorscope info` lists." if recording.markers else ""
        )
        raise TremorscopeError(" ".join([f"{recording.name} holds no samples.{markers}", *recording.warnings]))
    _check_length(recording.name, recording.duration_s, settings)
    check_names(recording.streams, settings)


def _check_length(what: str, length_s: float, settings: Settings) -> None:
    needed_s = 2 * settings.segment_s
    if length_s < needed_s - 1e-6:
        raise TremorscopeError(
            f"{what} is too short: it lasts {length_s:.3g} s, and the analysis needs {needed_s:g} s (two segments). "
            "Record for longer, or check the rate and the unit of time."
        )


def whole_window(
    recording: Recording, settings: Settings, start_s: float | None = None, stop_s: float | None = None
) -> AnalysisWindow:
    """One window over the stretch from `start_s` to `stop_s`."""
    check_recording(recording, settings)
    first_s, last_s = start_s or 0.0, min(math.inf if stop_s is None else stop_s, recording.duration_s)
    if not 0 <= first_s < last_s or math.isnan(stop_s or 0.0):
        raise TremorscopeError(
            f"The start ({first_s:g} s) must lie before the stop, "
            f"within the {recording.duration_s:.4g} s of {recording.name}."
        )
    _check_length(f"The stretch from {first_s:g} to {last_s:g} s", last_s - first_s, settings)
    if last_s - first_s > LONGEST_SPAN_S:
        raise TremorscopeError(
            f"{recording.name} spans {last_s / 3600:.4g} hours, "
            f"and one analysis takes {LONGEST_SPAN_S / 3600:g} at most. "
            "Check its times, or choose a stretch with --start and --stop."
        )
    sampled_s = max(count / (stream.rate_hz or 1.0) for stream, count in recording.sample_counts.items())
    if last_s - first_s > 600 + 100 * sampled_s:
        raise TremorscopeError(
            f"{recording.name} has {sampled_s:.3g} s of samples, spread over {last_s - first_s:.0f} s. "
            "Look for a wrong time in it, or choose a stretch with --start and --stop."
        )
    engine = Engine(settings, origin_s=recording.origin_s, start_s=first_s, span_s=last_s - first_s)
    for event in chain(map(Opened, recording.streams), recording.events(max(0.0, first_s - _CONTEXT_S), piece_s=8.0)):
        if isinstance(event, Chunk) and event.start_s - recording.origin_s > last_s + _CONTEXT_S:
            break
        deque(engine.feed(event), 0)
    for stream in recording.streams:
        deque(engine.feed(Status(stream, "ended")), 0)
    return engine.window()


def analysed_window(
    recording: Recording, settings: Settings, start_s: float | None, stop_s: float | None
) -> AnalysisWindow:
    """The `whole_window`, with the neural drive in it if the settings ask for that."""
    if settings.decompose and not any(stream.type == DERIVED for stream in recording.streams):
        from tremorscope.analysis.motor_units.decompose import decompose_recording, with_drive

        check_recording(recording, settings)
        recording = with_drive(
            recording, settings, decompose_recording(recording, settings, start_s or 0.0, stop_s or math.inf)
        )
    return whole_window(recording, settings, start_s, stop_s)


def analyze_recording(
    recording: Recording,
    settings: Settings,
    *,
    file: str | None,
    start_s: float | None = None,
    stop_s: float | None = None,
    fit: bool = False,
) -> Result:
    window = analysed_window(recording, settings, start_s, stop_s)
    result = read_result(window, file=file, simulated=recording.simulated)
    pipelines = window.layout.pipelines.values()
    if all(pipeline.too_slow or len(pipeline.unusable) == len(pipeline.channels) for pipeline in pipelines):
        reasons = [view.withheld for view in window.views.values() if view.withheld not in (None, FILLING)]
        raise TremorscopeError(f"Nothing in {recording.name} can be analysed: {reasons[0]}".rstrip(".") + ".")
    if fit:
        from realtime.readout.fits import with_fits

        return with_fits(window, result)
    return result


def usable_conditions(recording: Recording, settings: Settings) -> tuple[list[Condition], list[str]]:
    """The conditions that are long enough to analyse, and a word on any others."""
    conditions, needed_s = conditions_of(recording), 2 * settings.segment_s
    short = [condition.name for condition in conditions if condition.stop_s - condition.start_s < needed_s]
    notes = [f"Left out as shorter than {needed_s:g} s: {listing(dict.fromkeys(short), 10)}."] if short else []
    return [condition for condition in conditions if condition.stop_s - condition.start_s >= needed_s], notes


def analyze_conditions(
    recording: Recording, settings: Settings, *, file: str | None, fit: bool = False
) -> list[Result]:
    check_recording(recording, settings)
    conditions, notes = usable_conditions(recording, settings)
    if not conditions:
        reason = notes[0] if notes else "It has no markers that begin one."
        raise TremorscopeError(
            f"{recording.name} has no condition to analyse. {reason} Leave --by-marker out for the whole."
        )
    results = [
        analyze_recording(recording, settings, file=file, start_s=c.start_s, stop_s=c.stop_s, fit=fit)
        for c in conditions
    ]
    return [
        replace(r, condition=c.name, warnings=(*r.warnings, *notes)) for c, r in zip(conditions, results, strict=True)
    ]


def describe_recording(recording: Recording, settings: Settings) -> dict[str, Any]:
    check_rules(recording.streams, settings.rules)
    return {
        "streams": [
            {
                "name": stream.name,
                "rate_hz": stream.rate_hz or None,
                "samples": recording.sample_counts.get(stream, 0),
                "channels": [
                    {"name": c.name, "kind": c.kind, "unit": c.unit, "side": c.side}
                    for c in apply_rules(stream, settings.rules)
                    if c.kind != IGNORED
                ],
            }
            for stream in recording.streams
        ],
        "markers": [
            {"time_s": round(m.start_s - recording.origin_s, 6), "text": m.text, "duration_s": m.duration_s}
            for m in sorted(recording.markers, key=lambda marker: marker.start_s)
        ],
        "duration_s": round(recording.duration_s, 6),
        "simulated": recording.simulated,
        "warnings": list(recording.warnings),
    }
