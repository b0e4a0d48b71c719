"""Everything that a user can set about the analysis.

To add a setting, append a field with its `option` to `Settings`: the command line and the setup file follow.
`--help` imports this module, so whatever needs NumPy is imported only where it is used.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from acquire.errors import TremorscopeError
from realtime.presets import preset_values
from realtime.setting_option import Form, Topic, option

if TYPE_CHECKING:
    from acquire.channels.rules import ChannelRule
    from tremormath.spectra.welch import Welch

ANALYSIS_HZ = 120.0
"""The rate of the time base. Hops of 1/20, 1/10, 1/8 and 1/4 s are whole numbers of its samples."""
TOP_HZ = 45.0
"""Where the spectra end: below the mains, and well below half the rate of the time base."""
LONGEST_WINDOW_S = 3600.0
FEWEST_IN_GRAPH = 3
MOST_IN_GRAPH = 8

_EEG_REFERENCES = ("laplacian", "average", "original")
_ESTIMATORS = ("welch", "periodogram")
_SIGNIFICANCES = ("calibrated", "classical")
_FARTHEST_POSITION = 1e12
"""Positions have any unit, so this only keeps out numbers that cannot be meant."""
_ROUNDING_BINS = 1e-9
"""Keeps a bin that lies on an edge of the band inside it, however the division is rounded."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How samples become results. A value that is not allowed raises `TremorscopeError`.

    Attributes
    ----------
    window_s : float, default 30
        Seconds of signal that a live result covers, from one segment to 3600. `analyze` takes the whole stretch.
    segment_s : float, default 2
        Seconds in each of Welch's segments, from 0.5 to 60. The spectra's bins are 1 / `segment_s` Hz apart.
    hop_s : float, default 0.25
        Seconds from one segment, and one live result, to the next: from 0.02 to a segment.
    band_hz : (float, float), default (2, 20)
        Where tremor is sought, in Hz. It spans two bins or more, and ends at 45 Hz or below.
    alpha : float, default 0.05
        The accepted rate of false verdicts, for one pair in one window: above 0 and at most 0.5.
    channels : sequence of str, default none
        Rules of the form `GLOB=KIND[:UNIT[:SIDE[:NAME]]]`, which correct what the labels say of the channels.
    pairs : sequence of (str, str), default none
        The sensors to compare, in place of the default pairs.
    given : sequence of str, default none
        Sensors whose linear effect is taken out of every pair: partial coherence.
    graph : sequence of str, default none
        3 to 8 sensors among which the direct couplings are sought.
    reference : str, default "auto"
        Of the EEG: "laplacian", "average" or "original". "auto" is the first from 16 located electrodes on.
    positions : mapping of str to three floats, default none
        Places of electrodes by label, in any unit, as x to the right, y to the nose and z up.
    wrists : sequence of (str, str), default none
        A hand's and a forearm's gyroscope, whose difference becomes a sensor. Those so named pair by themselves.
    decompose : bool, default False
        Add the neural drive of an EMG grid as the sensor `drive`.
    least_pnr_db : float, default 26
        The pulse-to-noise ratio that a motor unit needs to enter the drive, from 0 to 100 dB.
    stiffness_n_mm : float or None, default None
        Of the spring behind a force sensor, in N/mm. It turns force into displacement.
    target_force : float or None, default None
        The force that the subject is shown to hold, in the force sensor's unit.
    estimator : str, default "welch"
        Or "periodogram": the papers' smoothed periodogram.
    significance : str, default "calibrated"
        The test of the innovations. Or "classical": the papers' threshold, which is too low for narrow rhythms, for
        bursts and after a search.
    emg_band_hz : (float, float) or None, default None
        Edges of the filter before rectifying, in Hz: from 10 or more, and 40 wide or ending in 0 for no low-pass.
        None chooses edges that suit the sampling rate.
    coherence_band_hz : (float, float) or None, default None
        Pairs and maps are read where they are most coherent within this band, in Hz, whatever the tremor. It spans two
        bins or more, and ends at 45 Hz or below. None reads them at the tremor, or searches `band_hz` if there is none.
    axes : sequence of str, default none
        Each of the form `SENSOR=X,Y,Z`: these two or three channels, of one rate, are the axes of that sensor.
    """

    # fmt: off
    window_s: float = field(default=30.0, metadata=option(
        "--window", Form.POSITIVE_NUMBER, Topic.SPECTRA, "Length of the live window.", metavar="S",
    ))
    segment_s: float = field(default=2.0, metadata=option(
        "--segment", Form.POSITIVE_NUMBER, Topic.SPECTRA, "Length of a segment.", metavar="S",
    ))
    hop_s: float = field(default=0.25, metadata=option(
        "--hop", Form.POSITIVE_NUMBER, Topic.SPECTRA, "Step between segments.", metavar="S",
    ))
    band_hz: tuple[float, float] = field(default=(2.0, 20.0), metadata=option(
        "--band", Form.BAND, Topic.SPECTRA, "Where tremor is sought, in Hz.", metavar="LO HI",
    ))
    alpha: float = field(default=0.05, metadata=option(
        "--alpha", Form.NUMBER, Topic.SPECTRA, "Accepted rate of false verdicts.", metavar="P",
    ))
    channels: Sequence[str] = field(default=(), metadata=option(
        "--channel", Form.TEXTS, Topic.SENSORS,
        "Say what channels are: acc, gyro, emg, envelope, eeg, force, spikes, other or ignore. Repeatable.",
        metavar="GLOB=KIND[:UNIT[:SIDE[:NAME]]]",
    ))
    pairs: Sequence[tuple[str, str]] = field(default=(), metadata=option(
        "--pair", Form.PAIRS, Topic.SENSORS,
        "Compare these two sensors, instead of the default pairs. Repeatable.", metavar="A,B",
    ))
    given: Sequence[str] = field(default=(), metadata=option(
        "--given", Form.TEXTS, Topic.SENSORS,
        "Take this sensor out of every pair: partial coherence. Repeatable.", metavar="C",
    ))
    graph: Sequence[str] = field(default=(), metadata=option(
        "--graph", Form.NAMES, Topic.SENSORS, "Find the direct couplings among these sensors.", metavar="A,B,C",
    ))
    reference: str = field(default="auto", metadata=option(
        "--reference", Form.CHOICE, Topic.SENSORS,
        "Of the EEG.  [default: laplacian from 16 located electrodes on]", choices=_EEG_REFERENCES,
    ))
    positions: Mapping[str, Sequence[float]] = field(default_factory=dict, metadata=option(
        "--positions", Form.POSITIONS, Topic.SENSORS, "Places of electrodes without 10-10 labels.", metavar="FILE",
    ))
    wrists: Sequence[tuple[str, str]] = field(default=(), metadata=option(
        "--wrist", Form.PAIRS, Topic.SENSORS,
        "Add the difference of two gyroscopes as a sensor.", metavar="HAND,FOREARM",
    ))
    decompose: bool = field(default=False, metadata=option(
        "--decompose/--no-decompose", Form.SWITCH, Topic.SENSORS,
        "Add the neural drive of an EMG grid as the sensor drive.",
    ))
    least_pnr_db: float = field(default=26.0, metadata=option(
        "--pnr", Form.NUMBER, Topic.SENSORS,
        "What a motor unit needs to enter the drive.", metavar="DB", limits=(0, 100),
    ))
    stiffness_n_mm: float | None = field(default=None, metadata=option(
        "--stiffness", Form.POSITIVE_NUMBER, Topic.SENSORS,
        "Of the spring, to turn force into displacement.", metavar="N/MM",
    ))
    target_force: float | None = field(default=None, metadata=option(
        "--target", Form.POSITIVE_NUMBER, Topic.DISPLAY, "Draw a line to hold the force on.", metavar="FORCE",
    ))
    estimator: str = field(default="welch", metadata=option(
        "--estimator", Form.CHOICE, Topic.METHOD, "Welch's, or the papers' smoothed periodogram.", choices=_ESTIMATORS,
    ))
    significance: str = field(default="calibrated", metadata=option(
        "--significance", Form.CHOICE, Topic.METHOD,
        "The classical line is the papers'; it is too low for tremor.", choices=_SIGNIFICANCES,
    ))
    emg_band_hz: tuple[float, float] | None = field(default=None, metadata=option(
        "--emg-band", Form.BAND, Topic.METHOD, "Filter before rectifying; HI 0 for no low-pass.", metavar="LO HI",
    ))
    coherence_band_hz: tuple[float, float] | None = field(default=None, metadata=option(
        "--coherence-band", Form.BAND, Topic.SPECTRA,
        "Search pairs and maps here, whatever the tremor: 13 35 for cortex and muscle.", metavar="LO HI",
    ))
    axes: Sequence[str] = field(default=(), metadata=option(
        "--axes", Form.TEXTS, Topic.SENSORS,
        "These channels are the axes of one sensor. Repeatable.", metavar="SENSOR=X,Y,Z",
    ))
    # fmt: on

    @classmethod
    def preset(cls, name: str, **changes: Any) -> "Settings":
        """The conditioning of one of the papers.

        Parameters
        ----------
        name : str
            "timmer1998", "timmer2000", "matthews1980" or "dideriksen2015". Any other raises `TremorscopeError`.
        **changes
            Fields of `Settings`, which win over the paper's values.
        """
        values = preset_values(name) | changes
        return cls(**values)

    def __post_init__(self) -> None:
        _check_pairs(self)
        _turn_sequences_into_tuples(self)
        _check_sensors(self)
        _check_spectra(self)
        _check_method(self)
        _ = self.rules  # a rule that cannot be parsed is refused now, not when it is first used

    @cached_property
    def rules(self) -> "tuple[ChannelRule, ...]":
        """`channels` and then `axes`, parsed."""
        from acquire.channels.rules import ChannelRule

        axis_rules = [rule for text in self.axes for rule in ChannelRule.parse_axes(text)]
        return (*map(ChannelRule.parse, self.channels), *axis_rules)

    @cached_property
    def welch(self) -> "Welch":
        """Welch's estimator, with the segment and the hop rounded to samples of the time base."""
        from tremormath.spectra.welch import Welch

        segment_samples = round(self.segment_s * ANALYSIS_HZ)
        hop_samples = round(self.hop_s * ANALYSIS_HZ)
        return Welch(ANALYSIS_HZ, segment_samples, hop_samples, TOP_HZ)

    @property
    def band_bins(self) -> slice:
        """The bins of a spectrum that lie in `band_hz`, with both edges but never the bin at 0 Hz."""
        return self._bins_in(self.band_hz)

    @property
    def coherence_bins(self) -> slice:
        """The same for the band in which pairs are searched."""
        return self._bins_in(self.coherence_band_hz or self.band_hz)

    def _bins_in(self, band_hz: tuple[float, float]) -> slice:
        low_hz, high_hz = band_hz
        bin_hz = self.welch.bin_hz
        first_bin = max(1, math.ceil(low_hz / bin_hz - _ROUNDING_BINS))
        last_bin = int(high_hz / bin_hz + _ROUNDING_BINS)
        return slice(first_bin, last_bin + 1)

    def segments_in(self, span_s: float) -> int:
        """How many segments, a hop apart, fit into `span_s` seconds; at least one."""
        samples_after_first_segment = round(span_s * ANALYSIS_HZ) - self.welch.length
        return max(1, samples_after_first_segment // self.welch.hop + 1)


def _turn_sequences_into_tuples(settings: Settings) -> None:
    """Lists are accepted too, but what is frozen must not change with the caller's list."""
    tuples = {
        "band_hz": tuple(settings.band_hz),
        "pairs": tuple(tuple(pair) for pair in settings.pairs),
        "wrists": tuple(tuple(pair) for pair in settings.wrists),
        "channels": _as_tuple(settings.channels),
        "axes": _as_tuple(settings.axes),
        "given": _as_tuple(settings.given),
        "graph": _as_tuple(settings.graph),
        "emg_band_hz": None if settings.emg_band_hz is None else tuple(settings.emg_band_hz),
        "coherence_band_hz": None if settings.coherence_band_hz is None else tuple(settings.coherence_band_hz),
    }
    for name, value in tuples.items():
        object.__setattr__(settings, name, value)


def _as_tuple(texts: Sequence[str]) -> tuple[str, ...]:
    """A lone string counts as one item, not as its letters."""
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _check_pairs(settings: Settings) -> None:
    for pair in (*settings.pairs, *settings.wrists):
        is_valid = not isinstance(pair, str) and len(pair) == 2 and pair[0] != pair[1]
        _require(is_valid, "A pair is two different sensors, as in --pair emg,acc", settings.pairs)


def _check_sensors(settings: Settings) -> None:
    pnr_db = settings.least_pnr_db
    _require(0 <= pnr_db <= 100, "The pulse-to-noise ratio must be from 0 to 100 dB", pnr_db)

    for what, size in (("stiffness", settings.stiffness_n_mm), ("target", settings.target_force)):
        _require(size is None or 0 < size < math.inf, f"The {what} must be above 0", size)

    if settings.graph:
        fits = FEWEST_IN_GRAPH <= len(set(settings.graph)) <= MOST_IN_GRAPH
        _require(fits, f"A graph takes {FEWEST_IN_GRAPH} to {MOST_IN_GRAPH} sensors", settings.graph)

    references = ("auto", *_EEG_REFERENCES)
    _require(settings.reference in references, f"The reference is one of {', '.join(references)}", settings.reference)

    for label, place in settings.positions.items():
        is_a_place = len(place) == 3 and 0 < math.hypot(*place) < _FARTHEST_POSITION
        _require(is_a_place, f"The position of {label} is three numbers", place)


def _check_spectra(settings: Settings) -> None:
    segment_s = settings.segment_s
    _require(0.5 <= segment_s <= 60, "The segment must be from 0.5 to 60 s", segment_s)
    _require(0.02 <= settings.hop_s <= segment_s, "The hop must be from 0.02 s to a segment", settings.hop_s)
    _require(
        segment_s <= settings.window_s <= LONGEST_WINDOW_S,
        f"The window must be from a segment ({segment_s:g} s) to {LONGEST_WINDOW_S:g} s",
        settings.window_s,
    )
    _require(0 < settings.alpha <= 0.5, "Alpha must be above 0 and at most 0.5", settings.alpha)

    _check_band("band", settings.band_hz, segment_s)
    if settings.coherence_band_hz is not None:
        _check_band("coherence band", settings.coherence_band_hz, segment_s)


def _check_band(name: str, band_hz: tuple[float, float], segment_s: float) -> None:
    two_bins_hz = 2 / segment_s
    rule = f"The {name} must run from low to high and span two bins ({two_bins_hz:g} Hz) or more"
    _require(len(band_hz) == 2, rule, band_hz)
    low_hz, high_hz = band_hz
    _require(0 <= low_hz <= high_hz - two_bins_hz, rule, band_hz)
    _require(high_hz <= TOP_HZ, f"The {name} must end at {TOP_HZ:g} Hz or below", band_hz)


def _check_method(settings: Settings) -> None:
    _require(settings.estimator in _ESTIMATORS, "The estimator is welch or periodogram", settings.estimator)
    _require(settings.significance in _SIGNIFICANCES, "Significance is calibrated or classical", settings.significance)
    if settings.emg_band_hz is not None:
        _require(len(settings.emg_band_hz) == 2, "The EMG band is two numbers", settings.emg_band_hz)
        low_hz, high_hz = settings.emg_band_hz
        fits = low_hz >= 10 and (high_hz == 0 or high_hz >= low_hz + 40)
        _require(fits, "The EMG band must begin at 10 Hz or more, and be 40 Hz wide or end in 0", settings.emg_band_hz)


def _require(holds: bool, rule: str, value: object) -> None:
    if not holds:
        raise TremorscopeError(f"{rule}; got {value}.")
