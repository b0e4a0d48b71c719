"""How often tremor and coherence are reported where there is none, and found where there is."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from neo.rawio import Spike2RawIO

from benchmarks.validation import signals
from benchmarks.validation.batch import (
    REST_TREMOR_HZ,
    pairs_in,
    pairs_of,
    read_axes,
    rest_tremor_files,
    sensors_of,
    simulated_patients,
)
from benchmarks.validation.figures import Figures
from drivers.arrays import from_arrays
from realtime.engine import Engine
from realtime.readout.debounce import Debouncer
from realtime.readout.pairs import read_pairs
from realtime.results import Result
from tremorscope import Settings, analyze

_GROUP = 4
_HIGHEST_REST_TREMOR_HZ = 8
_ALIKE_WITHIN_HZ = 0.15
"""Tremors this close in frequency keep their phases for long enough to look coherent."""


@dataclass(frozen=True)
class IndependentPair:
    """A recipe for two signals that are not coherent."""

    make: Callable[..., np.ndarray]
    """Draws either signal, from a generator, a number of records and their seconds."""
    shared_gain: Callable[..., np.ndarray] | None = None
    """Draws, in the same way, a changing gain that both signals get."""
    dropouts: bool = False
    """Whether the first signal has NaNs."""
    noise_rms: float = 0.0
    """Of white noise that each signal has of its own, whatever the gain."""

    def __call__(self, rng, records, seconds, sharing=1):
        """Draw the two signals, each (records, samples). So many records in a row have the same gain."""
        gain = 1.0
        if self.shared_gain:
            gain = np.repeat(self.shared_gain(rng, records // sharing, seconds), sharing, axis=0)
        first = self.make(rng, records, seconds) * gain
        second = self.make(rng, records, seconds) * gain
        if self.noise_rms:
            first += self.noise_rms * rng.standard_normal(first.shape)
            second += self.noise_rms * rng.standard_normal(second.shape)
        if self.dropouts:
            first = signals.with_dropouts(rng, first)
        return first, second

    def in_groups(self, rng, pair_count, seconds):
        """So many pairs, as arrays by name and the pairs' names: each of four first signals with each of four second.

        Whether one such pair passes says next to nothing about another, and they need a quarter of the signals.
        """
        group_count = math.ceil(pair_count / _GROUP**2)
        first, second = self(rng, group_count * _GROUP, seconds, sharing=_GROUP)
        arrays = {f"envelope{index}": each for index, each in enumerate(first)}
        arrays |= {f"acc{index}": each for index, each in enumerate(second)}
        groups = np.arange(len(first)).reshape(group_count, _GROUP)
        pair_names = [(f"envelope{one}", f"acc{other}") for group in groups for one in group for other in group]
        return arrays, pair_names[:pair_count]


_STEADY_RHYTHM = partial(signals.oscillator, relaxation_s=1)
_LONG_TRANSIENT = partial(signals.transient, length_s=4, height=6)
_KNOCK = partial(signals.transient, length_s=0.25, height=30)


def _steady(relaxation_s):
    return partial(signals.steady_oscillator, relaxation_s=relaxation_s)


def _in_own_episodes(rng, records, seconds):
    return _STEADY_RHYTHM(rng, records, seconds) * signals.episodes(rng, records, seconds)


INDEPENDENT = {
    "white noise": IndependentPair(signals.coloured),
    "pink noise": IndependentPair(partial(signals.coloured, slope=1)),
    "brown noise": IndependentPair(partial(signals.coloured, slope=2)),
    "oscillators, τ = 0.1 s": IndependentPair(partial(signals.oscillator, relaxation_s=0.1)),
    "oscillators, τ = 0.5 s": IndependentPair(partial(signals.oscillator, relaxation_s=0.5)),
    "oscillators, τ = 1 s": IndependentPair(_STEADY_RHYTHM),
    "oscillators, τ = 2 s": IndependentPair(partial(signals.oscillator, relaxation_s=2)),
    "oscillators, τ = 5 s": IndependentPair(partial(signals.oscillator, relaxation_s=5)),
    "oscillators, τ = 10 s": IndependentPair(_steady(10)),
    "oscillators, τ = 30 s": IndependentPair(_steady(30)),
    "τ = 30 s, in noise of equal size": IndependentPair(_steady(30), noise_rms=1),
    "τ = 30 s, in noise of 4 times the size": IndependentPair(_steady(30), noise_rms=4),
    "τ = 30 s, of constant size": IndependentPair(partial(signals.wandering_sine, relaxation_s=30)),
    "sines in a little noise": IndependentPair(signals.sine, noise_rms=0.1),
    "sines in noise of 10 times the size": IndependentPair(signals.sine, noise_rms=10),
    "τ = 1 s, episodes of their own": IndependentPair(_in_own_episodes, noise_rms=0.05),
    "τ = 1 s, shared episodes": IndependentPair(_STEADY_RHYTHM, signals.episodes, noise_rms=0.05),
    "τ = 10 s, shared episodes": IndependentPair(_steady(10), signals.episodes, noise_rms=0.05),
    "τ = 10 s, waxing together": IndependentPair(_steady(10), signals.waxing),
    "white, shared 4 s burst ×6": IndependentPair(signals.coloured, shared_gain=_LONG_TRANSIENT),
    "white, shared 0.25 s knock ×30": IndependentPair(signals.coloured, shared_gain=_KNOCK),
    "τ = 1 s, shared 4 s burst ×6": IndependentPair(_STEADY_RHYTHM, shared_gain=_LONG_TRANSIENT),
    "white, 20% of segments dropped": IndependentPair(signals.coloured, dropouts=True),
    "τ = 1 s, 20% of segments dropped": IndependentPair(_STEADY_RHYTHM, dropouts=True),
}


def false_coherence(rng, records, name, seconds, **settings) -> Figures:
    """Whether the pair of that name in `INDEPENDENT` is called coherent."""
    arrays, pair_names = INDEPENDENT[name].in_groups(rng, records, seconds)
    pairs = pairs_in(from_arrays(arrays, signals.RATE_HZ), Settings(pairs=pair_names, **settings))
    return {"significant": [bool(pair.significant) for pair in pairs]}


def false_tremor(rng, records, slope, seconds) -> Figures:
    """Whether noise whose power falls as 1 / f^slope is called a tremor."""
    noise = signals.coloured(rng, records, seconds, slope)
    return {"tremor": [bool(sensor.tremor) for sensor in sensors_of(noise)]}


def shared_floor(rng, records, relaxation_s, floor_share, seconds) -> Figures:
    """Whether independent tremors are called coherent if both lie on one white vibration, with that share of power."""
    floor = np.sqrt(floor_share) * rng.standard_normal((records, seconds * signals.RATE_HZ))
    first, second = (floor + signals.steady_oscillator(rng, records, seconds, relaxation_s) for _ in range(2))
    return {"significant": [bool(pair.significant) for pair in pairs_of(first, second)]}


def shared_neighbour(rng, records, seconds) -> Figures:
    """Whether independent tremors are called coherent if both hold one rhythm 1.5 Hz higher, 0.4 times as large."""
    neighbour = 0.4 * signals.steady_oscillator(rng, records, seconds, 2, frequency_hz=6.7)
    first, second = (neighbour + signals.steady_oscillator(rng, records, seconds, 2) for _ in range(2))
    return {"significant": [bool(pair.significant) for pair in pairs_of(first, second)]}


def steadiness(rng, records, relaxation_s, is_coupled, seconds=30) -> Figures:
    """The three verdicts on two noisy records of one rhythm, or of two. With no relaxation time it is a sine."""
    make = _steady(relaxation_s) if relaxation_s else signals.sine
    first = make(rng, records, seconds)
    second = first if is_coupled else make(rng, records, seconds)
    pairs = pairs_of(signals.observed(rng, first, signal_to_noise=0.25), signals.observed(rng, second, 100))
    return {
        "coherent": [pair.significant is True for pair in pairs],
        "too steady to tell": [pair.significant is None for pair in pairs],
    }


def power(rng, records, coherency, seconds=30, lag_s=0.0) -> Figures:
    """Whether a true coherency between two oscillators is found."""
    first, second = signals.coupled(rng, records, seconds, coherency, relaxation_s=0.5, lag_s=lag_s)
    return {"significant": [bool(pair.significant) for pair in pairs_of(first, second)]}


def sides(rng, records, scenario) -> Figures:
    """Whether a simulated patient's left and right extensors are called coherent."""
    settings = Settings(
        pairs=[("left_extensor", "right_extensor")],
        channels=["*_gyro_*=ignore", "*_acc_*=ignore", "*flexor=ignore", "C?=ignore"],
    )
    significant = []
    for patient in simulated_patients(rng, records, scenario):
        (pair,) = pairs_in(patient, settings)
        significant.append(bool(pair.significant))
    return {"significant": significant}


class _Stretch(NamedTuple):
    """A part of a public recording that shows a rest tremor."""

    path: Path
    samples: np.ndarray  # (samples, axes)
    tremor_hz: float


def _trembling_stretches(folder, seconds) -> list[_Stretch]:
    """Stretches of that length, each overlapping the next by half."""
    length = REST_TREMOR_HZ * seconds
    stretches = []
    for path in rest_tremor_files(folder):
        whole = np.column_stack(read_axes(path))
        for start in range(0, len(whole) - length, length // 2):
            samples = whole[start : start + length]
            tremor_hz = analyze({"acc": samples}, rate_hz=REST_TREMOR_HZ).sensors["acc"].frequency_hz
            if tremor_hz and tremor_hz < _HIGHEST_REST_TREMOR_HZ:
                stretches.append(_Stretch(path, samples, tremor_hz))
    return stretches


def unrelated_patients(rng, records, folder, seconds) -> Figures:
    """Whether stretches of different files, with nearly the same tremor frequency, are called coherent.

    There is a figure for each kind of threshold. There may be fewer such pairs than `records`.
    """
    alike = [
        (one.samples, other.samples)
        for one, other in combinations(_trembling_stretches(folder, seconds), 2)
        if one.path != other.path and abs(one.tremor_hz - other.tremor_hz) < _ALIKE_WITHIN_HZ
    ]
    chosen = [alike[index] for index in rng.permutation(len(alike))[:records]]
    first, second = zip(*chosen, strict=True)

    figures = {}
    for significance in ("calibrated", "classical"):
        pairs = pairs_of(first, second, kinds=("acc", "acc"), rate_hz=REST_TREMOR_HZ, significance=significance)
        figures[significance] = [bool(pair.significant) for pair in pairs]
    return figures


def real_tremor(rng, records, folder, muscle) -> Figures:
    """Whether a real muscle and its hand are called coherent in windows of 10 s, 5 s apart, and with the hand shifted.

    The shifts are random, of 5 s or more, and wrap around.
    """
    reader = Spike2RawIO(str(folder.parent / "cases" / "real" / "tremor_postural.smr"), try_signal_grouping=False)
    reader.parse_header()
    names = reader.header["signal_channels"]["name"].tolist()
    emg, hand = (reader.get_analogsignal_chunk(stream_index=names.index(name))[:, 0] for name in (muscle, "Accel"))
    rates_hz = {"emg": 5000, "acc": 500}
    length_s = len(hand) // rates_hz["acc"]

    def is_coherent(start_s, shift_s):
        arrays = {}
        for name, samples in {"emg": emg, "acc": np.roll(hand, round(shift_s * rates_hz["acc"]))}.items():
            arrays[name] = samples[start_s * rates_hz[name] : (start_s + 10) * rates_hz[name]].astype(float)
        (pair,) = analyze(arrays, rate_hz=rates_hz).pairs
        return bool(pair.significant)

    starts_s = range(0, length_s - 10, 5)
    shifts_s = rng.uniform(5, length_s - 5, records)
    return {
        "found": [is_coherent(start_s, 0) for start_s in starts_s],
        "shifted apart": [is_coherent(rng.choice(starts_s), shift_s) for shift_s in shifts_s],
    }


def watching(rng, records, name, seconds=600) -> Figures:
    """For how much of the time an independent pair shows a first sign, and whether it is ever confirmed."""
    _, significant, confirmed = _live_verdicts(*INDEPENDENT[name].in_groups(rng, records, seconds))
    return {
        "time significant": significant.mean(axis=0),
        "ever significant": significant.any(axis=0),
        "ever confirmed": confirmed.any(axis=0),
    }


def confirming(rng, records, coherency, relaxation_s) -> Figures:
    """Whether a true coupling is confirmed within 15 s, and within 45 s, of the start."""
    first, second = signals.coupled(rng, records, 45, coherency, relaxation_s)
    pair_names = [(f"envelope{index}", f"acc{index}") for index in range(records)]
    arrays = {}
    for (first_name, second_name), one, other in zip(pair_names, first, second, strict=True):
        arrays |= {first_name: one, second_name: other}
    times_s, _, confirmed = _live_verdicts(arrays, pair_names)
    return {"within 15 s": confirmed[times_s <= 15].any(axis=0), "within 45 s": confirmed.any(axis=0)}


def _live_verdicts(arrays, pair_names):
    """The time of each hop of a replay, and the pairs' `significant` and `confirmed` as (hops, pairs).

    Only the pairs are read, as a session reads them.
    """
    engine = Engine(Settings(pairs=pair_names))
    debounce = Debouncer()
    results = []
    for event in from_arrays(arrays, signals.RATE_HZ).events():
        for _ in engine.feed(event):
            window = engine.window()
            pairs = tuple(read_pairs(window, window.layout.pairs))
            result = Result(start_s=window.start_s, stop_s=window.stop_s, sensors={}, pairs=pairs, streams={})
            pairs = debounce(result, window.settings.alpha).pairs
            results.append((window.stop_s, [pair.significant for pair in pairs], [pair.confirmed for pair in pairs]))
    times_s, significant, confirmed = zip(*results, strict=True)
    return np.array(times_s), np.array(significant, bool), np.array(confirmed, bool)
