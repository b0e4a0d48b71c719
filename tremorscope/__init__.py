"""Tremor frequency, coherence and its significance, live or from a recording. For research, not diagnosis."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from acquire.errors import TremorscopeError
    from realtime.results import (
        EegResult,
        FitResult,
        GraphResult,
        MapResult,
        PairResult,
        Result,
        SensorResult,
        StreamResult,
    )
    from realtime.settings import Settings
    from tremormath.harmonics import predicted_h2_h1
    from tremormath.second_oscillator import second_oscillator_gain
    from tremorscope.api import analyze, info, monitor, replay

__all__ = [
    "EegResult",
    "FitResult",
    "GraphResult",
    "MapResult",
    "PairResult",
    "Result",
    "SensorResult",
    "Settings",
    "StreamResult",
    "TremorscopeError",
    "analyze",
    "info",
    "monitor",
    "predicted_h2_h1",
    "replay",
    "second_oscillator_gain",
]

_HOMES = (
    "acquire.errors",
    "realtime.results",
    "realtime.settings",
    "tremormath.harmonics",
    "tremorscope.api",
    "tremormath.second_oscillator",
)


def __getattr__(name: str) -> Any:
    """Names load when they are first used, so that `--help` need not wait for NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'tremorscope' has no attribute {name!r}")
    return next(getattr(home, name) for home in map(import_module, _HOMES) if hasattr(home, name))


def __dir__() -> list[str]:
    return __all__
