"""The result object: the same live, in replay and offline. What is unknown is None, never NaN."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

SCHEMA = 1

Interval = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class SensorResult:
    """One sensor. `tremor` is None, with the reason in `withheld`, when the sensor cannot be judged."""

    kind: str
    unit: str | None
    side: str | None = None
    quality: str = "ok"
    tremor: bool | None = None
    frequency_hz: float | None = None
    frequency_ci_hz: Interval | None = None
    rms: float | None = None
    displacement_mm: float | None = None
    rotation_deg: float | None = None
    h2_h1: float | None = None
    withheld: str | None = None


@dataclass(frozen=True, kw_only=True)
class PairResult:
    """Two sensors at one frequency. `phase_rad` is positive when `b` lags `a`."""

    a: str
    b: str
    given: tuple[str, ...] = ()
    frequency_hz: float | None = None
    coherency: float | None = None
    coherence: float | None = None
    threshold: float | None = None
    significant: bool | None = None
    dof: float | None = None
    segments: int = 0
    phase_rad: float | None = None
    phase_ci_rad: Interval | None = None
    at_tremor: bool | None = None
    """Read at a tremor frequency, and not where the coherency is highest."""
    withheld: str | None = None


@dataclass(frozen=True, kw_only=True)
class StreamResult:
    """A stream's health up to the end of the window. `faults` names the channels that have any in it."""

    state: str
    samples: int
    lost: int
    rate_hz: float | None = None
    """As measured."""
    faults: dict[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result:
    """What was found from `start_s` to `stop_s`, in seconds since the first sample."""

    schema: int = SCHEMA
    file: str | None = None
    condition: str | None = None
    start_s: float
    stop_s: float
    sensors: dict[str, SensorResult]
    pairs: tuple[PairResult, ...]
    streams: dict[str, StreamResult]
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    def pair(self, a: str, b: str) -> PairResult:
        """The pair of these two sensors, in the order in which it was analysed."""
        for pair in self.pairs:
            if (pair.a, pair.b) == (a, b):
                return pair
        raise KeyError(f"No pair {a},{b}. The pairs are: {'; '.join(f'{p.a},{p.b}' for p in self.pairs)}")

    def to_dict(self) -> dict[str, Any]:
        plain: dict[str, Any] = to_plain(self)
        return plain

    def to_json(self) -> str:
        """One line of JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)


def to_plain(value: Any) -> Any:
    """Dataclasses as dicts and tuples as lists, with floats cut to the digits that carry meaning."""
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple | list):
        return [to_plain(item) for item in value]
    return {key: to_plain(item) for key, item in (value if isinstance(value, dict) else vars(value)).items()}
