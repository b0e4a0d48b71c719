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
    displacement_rms_mm: float | None = None
    rotation_deg: float | None = None
    half_width_power: float | None = None
    stability_index: float | None = None
    """In Hz, for a sensor of movement or force."""
    h2_h1: float | None = None
    h2_h1_ci: Interval | None = None
    h2_h1_cut_off: float | None = None
    """One study's finding, given only for a neural drive of three or more good `motor_units`."""
    motor_units: int | None = None
    flat_spectrum: bool | None = None
    """For a muscle, when fits are asked for: its activity shows no synchronisation."""
    flat_spectrum_p: float | None = None
    withheld: str | None = None


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """The models of one pair. Without a `model`, `declined` says why the phase was not fitted."""

    model: str | None = None
    """`delay`, `derivative` or `oscillator`; each includes a delay, positive if `b` is the later."""
    resonance_hz: float | None = None
    resonance_ci_hz: Interval | None = None
    relaxation_s: float | None = None
    relaxation_ci_s: Interval | None = None
    delay_s: float | None = None
    delay_ci_s: Interval | None = None
    chi2: float | None = None
    chi2_dof: int | None = None
    chi2_p: float | None = None
    frequencies: int | None = None
    declined: str | None = None
    reflex: bool | None = None
    reflex_p: float | None = None
    apparent_resonance_hz: float | None = None
    drive_density: float | None = None
    gain: float | None = None
    noise_density_a: float | None = None
    noise_density_b: float | None = None
    coherency_limit: float | None = None
    """What the observational noise allows at the pair's frequency."""
    correlation_peak: float | None = None
    correlation_bound: float | None = None
    cross_talk: float | None = None
    cross_talk_significant: bool | None = None


@dataclass(frozen=True, kw_only=True)
class PairResult:
    """Two sensors at one frequency. `phase_rad` is positive when `b` lags `a`."""

    a: str
    b: str
    given: tuple[str, ...] = ()
    frequency_hz: float | None = None
    coherency: float | None = None
    coherency_ci: Interval | None = None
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
    fit: FitResult | None = None

    @property
    def chance_ratio(self) -> float:
        """The chance of so high a coherency between independent sensors, over that of the threshold."""
        if self.coherence is None or self.threshold is None or self.dof is None or self.threshold >= 1:
            return math.inf
        power = max(self.dof - 2 * len(self.given) - 2, 1e-3) / 2
        return math.exp(min(700.0, power * math.log(max(1 - self.coherence, 1e-300) / (1 - self.threshold**2))))


@dataclass(frozen=True, kw_only=True)
class EegResult:
    """How the EEG was treated. `left_out` are bad electrodes, which serve in no other's reference."""

    reference: str
    located: int
    left_out: tuple[str, ...] = ()
    no_map: str | None = None
    """What is missing for a map."""


@dataclass(frozen=True, kw_only=True)
class MapResult:
    """One muscle against every located electrode. The thresholds are simultaneous over the electrodes."""

    emg: str
    harmonic: int
    frequency_hz: float
    coherency: dict[str, float]
    threshold: dict[str, float]
    significant: tuple[str, ...]
    maximum: str
    maximum_side: str


@dataclass(frozen=True, kw_only=True)
class GraphResult:
    """Every pair of the sensors, on its own and given the rest. `edges` are those that stay coherent."""

    sensors: tuple[str, ...]
    ordinary: tuple[PairResult, ...]
    partial: tuple[PairResult, ...]
    edges: tuple[tuple[str, str], ...]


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
    eeg: EegResult | None = None
    maps: tuple[MapResult, ...] = ()
    graph: GraphResult | None = None

    def pair(self, a: str, b: str) -> PairResult:
        """The pair of these two sensors, in the order in which it was analysed."""
        for pair in self.pairs:
            if (pair.a, pair.b) == (a, b):
                return pair
        raise KeyError(f"No pair {a},{b}. The pairs are: {'; '.join(f'{p.a},{p.b}' for p in self.pairs)}")

    def to_dict(self) -> dict[str, Any]:
        plain: dict[str, Any] = to_plain(self)
        for pair in plain["pairs"]:
            if pair["fit"] is None:
                del pair["fit"]
        return plain

    def to_json(self) -> str:
        """One line of JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)


_PLAIN = frozenset({str, int, bool, type(None)})


def to_plain(value: Any) -> Any:
    """Dataclasses as dicts and tuples as lists, with floats cut to the digits that carry meaning."""
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    if isinstance(value, (tuple, list)):
        return [to_plain(item) for item in value]
    if type(value) in _PLAIN or isinstance(value, (str, int)):
        return value
    items = (value if isinstance(value, dict) else vars(value)).items()
    return {key: item if type(item) in _PLAIN else to_plain(item) for key, item in items}
