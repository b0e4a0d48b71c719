"""Everything that a user can set about the analysis."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from acquire.channels.rules import ChannelRule
from acquire.errors import TremorscopeError
from realtime.presets import preset_values
from tremormath.spectra.welch import Welch

ANALYSIS_HZ = 120.0
"""All streams are brought to this rate. Hops of 1/20, 1/10, 1/8 and 1/4 s are whole numbers of its samples."""
TOP_HZ = 45.0
LONGEST_WINDOW_S = 3600.0
MOST_IN_GRAPH = 8


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How samples become results.

    `channels` holds rules of the form `GLOB=KIND[:UNIT[:SIDE]]`. `pairs` replaces the default pairs.
    """

    window_s: float = 30.0
    segment_s: float = 2.0
    hop_s: float = 0.25
    band_hz: tuple[float, float] = (2.0, 20.0)
    alpha: float = 0.05
    channels: Sequence[str] = ()
    pairs: Sequence[tuple[str, str]] = ()
    given: Sequence[str] = ()
    """Sensors whose linear effect is taken out of every pair: partial coherence."""
    graph: Sequence[str] = ()
    """Sensors among which the direct couplings are sought."""
    reference: str = "auto"
    """Of the EEG: `laplacian`, `average` or `original`. `auto` is the first if enough electrodes are located."""
    positions: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """Places of electrodes by label, as x to the right, y to the nose and z up."""
    wrists: Sequence[tuple[str, str]] = ()
    """A hand's and a forearm's gyroscope, whose difference becomes a sensor. Those so named pair by themselves."""
    decompose: bool = False
    """Add the neural drive of an EMG grid as the sensor `drive`."""
    least_pnr_db: float = 26.0
    """The pulse-to-noise ratio that a motor unit needs to enter the drive."""
    stiffness_n_mm: float | None = None
    """Of the spring behind a force sensor, which turns force into displacement."""
    target_force: float | None = None
    """Draws a line for the subject to hold the force on."""
    estimator: str = "welch"
    """Or `periodogram`: the papers' smoothed periodogram."""
    significance: str = "calibrated"
    """Or `classical`: the papers' line, which is too low for narrow rhythms, for bursts and after a search."""
    emg_band_hz: tuple[float, float] | None = None
    """Edges of the filter before rectifying, the upper one 0 for none. By default they suit the rate."""

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Settings":
        """The conditioning of one of the papers, such as `timmer2000`."""
        return cls(**preset_values(name) | changes)

    def __post_init__(self) -> None:
        if any(isinstance(pair, str) or len(pair) != 2 or pair[0] == pair[1] for pair in (*self.pairs, *self.wrists)):
            raise TremorscopeError(f"A pair is two different sensors, as in --pair emg,acc; got {self.pairs}.")
        object.__setattr__(self, "band_hz", tuple(self.band_hz))
        object.__setattr__(self, "pairs", tuple(tuple(pair) for pair in self.pairs))
        object.__setattr__(self, "wrists", tuple(tuple(pair) for pair in self.wrists))
        _require(0 <= self.least_pnr_db <= 100, "The pulse-to-noise ratio must be from 0 to 100 dB", self.least_pnr_db)
        for what, size in (("stiffness", self.stiffness_n_mm), ("target", self.target_force)):
            _require(size is None or 0 < size < math.inf, f"The {what} must be above 0", size)
        for name in ("channels", "given", "graph"):
            object.__setattr__(self, name, as_tuple(getattr(self, name)))
        _require(
            len(set(self.graph)) in (0, *range(3, MOST_IN_GRAPH + 1)),
            f"A graph takes 3 to {MOST_IN_GRAPH} sensors",
            self.graph,
        )
        references = ("auto", "laplacian", "average", "original")
        _require(self.reference in references, f"The reference is one of {', '.join(references)}", self.reference)
        for label, place in self.positions.items():
            _require(
                len(place) == 3 and 0 < math.hypot(*place) < 1e12, f"The position of {label} is three numbers", place
            )
        _require(0.5 <= self.segment_s <= 60, "The segment must be from 0.5 to 60 s", self.segment_s)
        _require(0.02 <= self.hop_s <= self.segment_s, "The hop must be from 0.02 s to a segment", self.hop_s)
        _require(
            self.segment_s <= self.window_s <= LONGEST_WINDOW_S,
            f"The window must be from a segment ({self.segment_s:g} s) to {LONGEST_WINDOW_S:g} s",
            self.window_s,
        )
        _require(0 < self.alpha <= 0.5, "Alpha must be above 0 and at most 0.5", self.alpha)
        _require(
            len(self.band_hz) == 2 and 0 <= self.band_hz[0] <= self.band_hz[1] - 2 / self.segment_s,
            f"The band must run from low to high and span two bins ({2 / self.segment_s:g} Hz) or more",
            self.band_hz,
        )
        _require(self.band_hz[1] <= TOP_HZ, f"The band must end at {TOP_HZ:g} Hz or below", self.band_hz)
        _require(self.estimator in ("welch", "periodogram"), "The estimator is welch or periodogram", self.estimator)
        _require(
            self.significance in ("calibrated", "classical"),
            "Significance is calibrated or classical",
            self.significance,
        )
        if self.emg_band_hz is not None:
            object.__setattr__(self, "emg_band_hz", tuple(self.emg_band_hz))
            low_hz, high_hz = self.emg_band_hz
            fits = low_hz >= 10 and (high_hz == 0 or high_hz >= low_hz + 40)
            _require(fits, "The EMG band must begin at 10 Hz or more, and be 40 Hz wide or end in 0", self.emg_band_hz)
        _ = self.rules

    @cached_property
    def rules(self) -> tuple[ChannelRule, ...]:
        return tuple(ChannelRule.parse(text) for text in self.channels)

    @cached_property
    def welch(self) -> Welch:
        return Welch(ANALYSIS_HZ, round(self.segment_s * ANALYSIS_HZ), round(self.hop_s * ANALYSIS_HZ), TOP_HZ)

    @property
    def band_bins(self) -> slice:
        bin_hz = self.welch.bin_hz
        return slice(max(1, math.ceil(self.band_hz[0] / bin_hz - 1e-9)), int(self.band_hz[1] / bin_hz + 1e-9) + 1)

    def segments_in(self, span_s: float) -> int:
        return max(1, (round(span_s * ANALYSIS_HZ) - self.welch.length) // self.welch.hop + 1)


def as_tuple(texts: Sequence[str]) -> tuple[str, ...]:
    """A lone string counts as one item, not as its letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _require(holds: bool, rule: str, value: object) -> None:
    if not holds:
        raise TremorscopeError(f"{rule}; got {value}.")
