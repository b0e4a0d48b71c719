"""The public API, which `tremorscope` hands on. Everything else in the project may change."""

from acquire.errors import TremorscopeError
from realtime.curves import Curves, PairCurves, SpectrumCurve, TimeCourse
from realtime.results import (
    EegResult,
    EpisodeResult,
    FitResult,
    GraphResult,
    MapResult,
    NowResult,
    PairResult,
    PeakResult,
    Result,
    SensorResult,
    StreamResult,
)
from realtime.settings import Settings
from realtime.tracking.pulse_planner import Pulse
from realtime.tracking.threshold_events import TremorEvent
from realtime.tracking.track import Track
from tremormath.models.second_oscillator import second_oscillator_gain
from tremormath.rhythm.harmonics import predicted_h2_h1
from tremorscope.analysis.conditions.change import SensorChange
from tremorscope.analysis.conditions.comparison import Comparison
from tremorscope.api import analyze, analyze_by_marker, info, monitor, replay, to_dataframe, to_raw
from tremorscope.live.feedback.request import Feedback
from tremorscope.live.triggers.request import Trigger
from tremorscope.plotting import plot
from tremorscope.visits import compare, report

__all__ = [
    "Comparison",
    "Curves",
    "EegResult",
    "EpisodeResult",
    "Feedback",
    "FitResult",
    "GraphResult",
    "MapResult",
    "NowResult",
    "PairCurves",
    "PairResult",
    "PeakResult",
    "Pulse",
    "Result",
    "SensorChange",
    "SensorResult",
    "Settings",
    "SpectrumCurve",
    "StreamResult",
    "TimeCourse",
    "Track",
    "TremorEvent",
    "TremorscopeError",
    "Trigger",
    "analyze",
    "analyze_by_marker",
    "compare",
    "info",
    "monitor",
    "plot",
    "predicted_h2_h1",
    "replay",
    "report",
    "second_oscillator_gain",
    "to_dataframe",
    "to_raw",
]
