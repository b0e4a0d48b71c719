"""The result object: the same live, in replay and offline.

What is unknown is None, never NaN, and None is the default of every field that can be None. Intervals are 95%.
"""

import json
import math
from dataclasses import dataclass, field, replace
from typing import Any

from realtime.curves import Curves

SCHEMA = 1
"""The version of the results' layout in JSON."""

Interval = tuple[float, float]
"""The lower and the upper end."""

_LARGEST_EXPONENT = 700.0
"""The exponential of a little more overflows."""
_PLAIN_TYPES = frozenset({str, int, bool, type(None)})


@dataclass(frozen=True, kw_only=True)
class NowResult:
    """What a sensor's tremor does at this moment: over the last 2.75 s. Every field defaults to None."""

    tremor: bool | None = None
    """Whether there is a rhythm. None for EEG, and if lost samples, a knock, a movement or noise could hide one."""
    frequency_hz: float | None = None
    """Its fundamental frequency, in Hz. This and the sizes are there only if `tremor` is True."""
    rms: float | None = None
    """The root mean square within 1 Hz of that frequency, over all axes, in the sensor's unit."""
    displacement_mm: float | None = None
    """From peak to peak, in mm, for the sensors that have a `SensorResult.displacement_mm`."""


@dataclass(frozen=True, kw_only=True)
class EpisodeResult:
    """A stretch of at least 1.25 s with tremor, cut to the window. No field has a default."""

    start_s: float
    """Where the tremor's power rises through half, in seconds since the first sample."""
    stop_s: float
    """Where it falls through half, in seconds since the first sample."""
    frequency_hz: float
    """Its median frequency, in Hz."""
    rms: float
    """The root mean square within 1 Hz of the tremor, over all axes, in the sensor's unit."""


@dataclass(frozen=True, kw_only=True)
class PeakResult:
    """A rhythm that is no harmonic of another. No field has a default."""

    frequency_hz: float
    """Its fundamental frequency, in Hz."""
    frequency_ci_hz: Interval
    """The 95% interval of that frequency, in Hz."""
    rms: float
    """The root mean square within 1 Hz of it, but only half way to another rhythm, in the sensor's unit."""


@dataclass(frozen=True, kw_only=True)
class SensorResult:
    """One sensor: a single channel, or the axes of one device taken together.

    The measures, from `frequency_hz` to `h2_h1_cut_off`, are of the strongest rhythm over the whole window, pauses
    included, and are there only if `tremor` is True. Those from `time_share` to `largest_displacement_mm` are of its
    course in time. EEG has none of those, and nor has a rhythm that is too faint to be followed. Fields default to None
    unless stated; `kind` and `unit` have no default.
    """

    kind: str
    """`acc`, `gyro`, `emg`, `envelope`, `eeg`, `force`, `spikes` or `other`."""
    unit: str | None
    """Of its signal: `m/s^2`, `deg/s`, `uV` or `N` if it can be converted, else as labelled. None if unknown."""
    side: str | None = None
    """`left` or `right`; None if unknown."""
    quality: str = "ok"
    """`ok` (the default), `stalled`, or the gravest of `flat`, `clipping`, `nan`, `dropouts`, `mains hum`, `rate`."""
    tremor: bool | None = None
    """Whether a rhythm stands out of the spectrum within the band. None if it cannot be judged: see `withheld`."""
    frequency_hz: float | None = None
    """The rhythm's fundamental frequency, in Hz."""
    frequency_ci_hz: Interval | None = None
    """The 95% interval of the frequency, in Hz."""
    rms: float | None = None
    """The root mean square within 1 Hz of that frequency, over all axes, in `unit`."""
    displacement_mm: float | None = None
    """From peak to peak, in mm, for a sine of that RMS. For an accelerometer, or a force with a known stiffness.

    With a gyroscope in the same housing, the turning of gravity is taken out of this and all other displacements.
    """
    displacement_rms_mm: float | None = None
    """The same displacement as a root mean square, in mm."""
    rotation_deg: float | None = None
    """From peak to peak, in degrees, for a sine of that RMS. For a gyroscope."""
    half_width_power: float | None = None
    """The power between the frequencies at which the peak has fallen to half, in `unit` squared."""
    stability_index: float | None = None
    """The interquartile range of the change in frequency from cycle to cycle, in Hz. For movement or force."""
    h2_h1: float | None = None
    """The power at twice the frequency, less its baseline, over that at the frequency. None if out of reach."""
    h2_h1_ci: Interval | None = None
    """The 95% interval of that ratio."""
    h2_h1_cut_off: float | None = None
    """One study's cut-off for that ratio, stated only for a neural drive of three or more good `motor_units`."""
    motor_units: int | None = None
    """For a neural drive: how many motor units with a pulse-to-noise ratio of 26 dB or more it sums."""
    flat_spectrum: bool | None = None
    """For a muscle, when fits are asked for: whether its spectrum is flat, so that it shows no synchronisation."""
    flat_spectrum_p: float | None = None
    """The p-value of that test. A small one speaks against a flat spectrum."""
    withheld: str | None = None
    """Why the sensor cannot be judged; None if it can."""
    now: NowResult | None = None
    """What the tremor does at this moment. None from `analyze`."""
    band_rms: float | None = None
    """The root mean square within the band, in `unit`, whether or not a rhythm stands out. Movement counts too."""
    time_share: float | None = None
    """The share of the window's usable time that lies within `episodes`, from 0 to 1."""
    episodes: tuple[EpisodeResult, ...] | None = None
    """The stretches with tremor, in order."""
    active_rms: float | None = None
    """The root mean square of the tremor within its episodes, in `unit`."""
    active_displacement_mm: float | None = None
    """The displacement from peak to peak within the episodes, in mm."""
    largest_displacement_mm: float | None = None
    """The displacement from peak to peak over the 3 s of the episodes in which it is largest, in mm."""
    above_normal: bool | None = None
    """Whether the rhythm, while it is there, is over 0.24 m/s² RMS, which is more than a healthy hand's.

    Only for an accelerometer of known unit. False without a rhythm.
    """
    peaks: tuple[PeakResult, ...] | None = None
    """Each rhythm that is no harmonic of another, strongest first."""
    artefacts: tuple[str, ...] = ()
    """What was found in its samples; by default nothing. The warnings say what was done, and what to do.

    The names are `filled`, `spike`, `wrapped`, `repeated`, `stimulator`, `heartbeat`, `mains alias`, `unit`, `role` and
    `stamps`.
    """
    burst_ms: float | None = None
    """For raw EMG with ten bursts or more: their median duration from onset to offset, in ms."""


@dataclass(frozen=True, kw_only=True)
class FitResult:
    """The models of one pair, with `a` as the input and `b` as the output (Timmer and others, 1998 and 2000).

    Every field defaults to None, which stands for a fit or a test that was not made.
    """

    model: str | None = None
    """What describes the phase: `delay`, `derivative` or `oscillator`. Each includes a delay."""
    resonance_hz: float | None = None
    """The oscillator's resonance, in Hz."""
    resonance_ci_hz: Interval | None = None
    """The 95% interval of the resonance, in Hz."""
    relaxation_s: float | None = None
    """The time in which the oscillator's free swing falls to 1/e, in seconds."""
    relaxation_ci_s: Interval | None = None
    """The 95% interval of the relaxation time, in seconds."""
    delay_s: float | None = None
    """In seconds, positive if `b` is the later."""
    delay_ci_s: Interval | None = None
    """The 95% interval of the delay, in seconds."""
    chi2: float | None = None
    """The χ² of the phase's fit."""
    chi2_dof: int | None = None
    """The degrees of freedom of that χ²."""
    chi2_p: float | None = None
    """The chance of so large a χ² if the model is right."""
    frequencies: int | None = None
    """At how many coherent frequencies the phase was fitted."""
    declined: str | None = None
    """Why the phase was not fitted, if there is no `model`."""
    reflex: bool | None = None
    """Whether the spectra resonate elsewhere than the phase does, which is the sign of a reflex."""
    reflex_p: float | None = None
    """The p-value of that test."""
    apparent_resonance_hz: float | None = None
    """The resonance that the spectra show, in Hz."""
    drive_density: float | None = None
    """The spectral density of the muscle's activity in the hand model, in the unit of `a` squared per Hz."""
    gain: float | None = None
    """The hand model's gain at its resonance, in the unit of `b` per unit of `a`."""
    noise_density_a: float | None = None
    """The spectral density of the observational noise of `a`, in its unit squared per Hz."""
    noise_density_b: float | None = None
    """The same for `b`."""
    coherency_limit: float | None = None
    """The highest coherency, from 0 to 1, that the observational noise allows at the pair's frequency."""
    correlation_peak: float | None = None
    """The cross-correlation, from −1 to 1, that is farthest from 0 within a lag of 1 s."""
    correlation_bound: float | None = None
    """The cross-correlation of independent signals stays within ± this at any one lag, at the level alpha."""
    cross_talk: float | None = None
    """For two muscles: the jump of their cross-correlation at lag zero, as a share of the autocorrelations' jump."""
    cross_talk_significant: bool | None = None
    """Whether that jump is more than chance or a shared rhythm would give."""


@dataclass(frozen=True, kw_only=True)
class PairResult:
    """The coupling of two sensors at one frequency.

    A pair that cannot be judged has only its names, `segments` and `withheld`. One that is too steady to tell has all
    but `significant` and `confirmed`. Fields default to None unless stated; `a` and `b` have no default.
    """

    a: str
    """The name of the first sensor."""
    b: str
    """The name of the second sensor."""
    given: tuple[str, ...] = ()
    """The sensors whose linear effect was taken out of both (partial coherence). By default none."""
    frequency_hz: float | None = None
    """Where the pair was read, in Hz."""
    coherency: float | None = None
    """The modulus of the normalised cross-spectrum, from 0 to 1."""
    coherency_ci: Interval | None = None
    """The 95% interval of the coherency."""
    coherence: float | None = None
    """The square of the coherency."""
    threshold: float | None = None
    """The coherency that independent sensors exceed with the chance alpha, any search of the band included.

    It is the papers' threshold, unless `p_value` says otherwise: then it is raised or lowered to agree.
    """
    significant: bool | None = None
    """Whether `p_value` is below alpha, and so the coherency above the threshold. None if it is `withheld`.

    Live, one that is barely so must first stay so for 5 s.
    """
    dof: float | None = None
    """At which the papers' formula gives the threshold, before two are taken off for each given sensor."""
    segments: int = 0
    """How many segments were usable in all of the sensors. By default 0."""
    phase_rad: float | None = None
    """In radians from −π to π, positive when `b` lags `a`."""
    phase_ci_rad: Interval | None = None
    """The 95% interval of the phase, in radians. It is not wrapped, and may pass ±π."""
    at_tremor: bool | None = None
    """True if it was read at a tremor frequency, False if where the coherency is highest within the band."""
    withheld: str | None = None
    """Why the pair cannot be judged; None if it can."""
    fit: FitResult | None = None
    """The pair's models, when fits are asked for."""
    p_value: float | None = None
    """Of the test behind `significant`, any search of the band included."""
    confirmed: bool | None = None
    """Live: significant at a level that holds for ten minutes of watching. From `analyze`: as `significant`."""

    @property
    def chance_ratio(self) -> float:
        """The chance of so high a coherency at `dof` degrees of freedom, over that of the threshold.

        It is below 1 above the threshold, and infinite for a pair that cannot be judged.
        """
        if self.coherence is None or self.threshold is None or self.dof is None or self.threshold >= 1:
            return math.inf
        # Independent sensors exceed the coherence C with the chance (1 − C) ** ((ν − 2) / 2).
        exponent = max(self.dof - 2 * len(self.given) - 2, 1e-3) / 2
        unexplained_ratio = max(1 - self.coherence, 1e-300) / (1 - self.threshold**2)
        return math.exp(min(_LARGEST_EXPONENT, exponent * math.log(unexplained_ratio)))


@dataclass(frozen=True, kw_only=True)
class EegResult:
    """How the EEG was treated. `reference` and `located` have no default."""

    reference: str
    """The one that was used: `laplacian`, `average` or `original`."""
    located: int
    """How many electrodes have a known place on the scalp."""
    left_out: tuple[str, ...] = ()
    """The bad electrodes, which serve in no other's reference. By default none."""
    no_map: str | None = None
    """What is missing for a map; None (the default) if there is one."""


@dataclass(frozen=True, kw_only=True)
class MapResult:
    """The coherency of one muscle with every located electrode, at one frequency. Only the last four have defaults."""

    emg: str
    """The name of the muscle's sensor."""
    harmonic: int
    """2 for twice the tremor frequency, and otherwise 1."""
    frequency_hz: float
    """Where the map was read, in Hz."""
    coherency: dict[str, float]
    """From 0 to 1, by the name of each electrode that could be judged."""
    threshold: dict[str, float]
    """By electrode. They are simultaneous: by chance, any of them at all is exceeded at the level alpha."""
    significant: tuple[str, ...]
    """The electrodes whose coherency is above their threshold."""
    maximum: str
    """The electrode with the highest coherency, significant or not."""
    maximum_side: str
    """Where that electrode is: `left`, `right` or `midline`."""
    p_value: dict[str, float] = field(default_factory=dict)
    """By electrode, corrected for their number and for any search of the band. By default empty."""
    too_steady: tuple[str, ...] = ()
    """The electrodes that keep their phase to a rhythm too steady to tell whether they are coupled. By default none."""
    at_tremor: bool = True
    """True (the default) if it was read at the tremor or twice that, False if it was searched in a band."""
    confirmed: tuple[str, ...] = ()
    """Those of `significant` that are confirmed, as a pair is. By default none."""


@dataclass(frozen=True, kw_only=True)
class GraphResult:
    """Which of a set of sensors are coupled directly, and not only through the others. No field has a default."""

    sensors: tuple[str, ...]
    """The names of the sensors."""
    ordinary: tuple[PairResult, ...]
    """Every pair of them on its own."""
    partial: tuple[PairResult, ...]
    """The same pairs in the same order, each given the rest."""
    edges: tuple[tuple[str, str], ...]
    """The names of the pairs that are significant given the rest. Live, `partial` says which are confirmed."""


@dataclass(frozen=True, kw_only=True)
class StreamResult:
    """A stream's health up to the end of the window. `state`, `samples` and `lost` have no default."""

    state: str
    """`live`, `stalled` or `ended`."""
    samples: int
    """How many samples have come since the analysis began."""
    lost: int
    """How many samples the time stamps show to be missing in that time, or the device made up for any channel."""
    rate_hz: float | None = None
    """The sampling rate as measured, in Hz; None (the default) before the first sample."""
    faults: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each channel that has any in the window, its faults, named as in `SensorResult.quality`. By default none."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """All that was found in one window. The two times, `sensors`, `pairs` and `streams` have no default."""

    schema: int = SCHEMA
    """The version of this layout, by default the present one, which is 1."""
    file: str | None = None
    """The file that was analysed; None (the default) for live sources and arrays."""
    condition: str | None = None
    """The name of the condition, for an analysis by markers; None by default."""
    start_s: float
    """Where the window begins, in seconds since the first sample."""
    stop_s: float
    """Where the window ends, in seconds since the first sample."""
    sensors: dict[str, SensorResult]
    """Every sensor, by its name."""
    pairs: tuple[PairResult, ...]
    """The pairs of the settings, or else the default ones."""
    streams: dict[str, StreamResult]
    """Every stream that has an analysed channel, by its name."""
    warnings: tuple[str, ...] = ()
    """Sentences on what was guessed, left out or found faulty. By default none."""
    simulated: bool = False
    """Whether any of the data come from the simulator. False by default."""
    eeg: EegResult | None = None
    """How the EEG was treated; None (the default) if there is no EEG."""
    maps: tuple[MapResult, ...] = ()
    """The scalp maps of up to four trembling muscles, at the tremor frequency and at twice it. By default none."""
    graph: GraphResult | None = None
    """The direct couplings among the sensors of `Settings.graph`; None (the default) if there are no such sensors."""
    curves: Curves | None = field(default=None, repr=False, compare=False)
    """Spectra, coherency, phase and time courses as arrays, if `curves=True` was passed; else None. Not in the JSON."""

    def pair(self, a: str, b: str) -> PairResult:
        """One of `pairs`, by the names of its sensors. Raises `KeyError` if there is no such pair.

        Parameters
        ----------
        a : str
            The name of the first sensor. The order is that in which the pair was analysed, since it sets the sign
            of the phase.
        b : str
            The name of the second sensor.
        """
        for pair in self.pairs:
            if (pair.a, pair.b) == (a, b):
                return pair
        known = "; ".join(f"{pair.a},{pair.b}" for pair in self.pairs)
        raise KeyError(f"No pair {a},{b}. The pairs are: {known}")

    def to_dict(self) -> dict[str, Any]:
        """The result as dicts and lists, with floats to nine digits. A pair has the key `fit` only if it has one."""
        plain: dict[str, Any] = to_plain(replace(self, curves=None))
        del plain["curves"]
        for pair in plain["pairs"]:
            if pair["fit"] is None:
                del pair["fit"]
        return plain

    def to_json(self) -> str:
        """What `to_dict` gives, as one line of JSON."""
        return json.dumps(self.to_dict(), allow_nan=False)


def to_plain(value: Any) -> Any:
    """The value as JSON holds it: dataclasses as dicts, tuples as lists, and floats rounded, or None if not finite."""
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    if isinstance(value, (tuple, list)):
        return [to_plain(item) for item in value]
    if value is None or isinstance(value, (str, int)):
        return value
    fields = value if isinstance(value, dict) else vars(value)
    # Most fields are plain already. Sparing them the call matters with hundreds of pairs in each hop.
    return {name: item if type(item) in _PLAIN_TYPES else to_plain(item) for name, item in fields.items()}
