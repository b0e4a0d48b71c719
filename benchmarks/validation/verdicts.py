"""How often tremor and coherence are reported where there is none, and found where there is."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from acquire.recordings.player import Player
from benchmarks.validation import signals
from benchmarks.validation.batch import (
    REST_TREMOR_HZ,
    pairs_of,
    read_axes,
    rest_tremor_files,
    sensors_of,
    simulated_patients,
)
from benchmarks.validation.figures import Figures
from drivers.arrays import from_arrays
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording
from tremorscope.live.session import Session

_HIGHEST_REST_TREMOR_HZ = 8
_ALIKE_WITHIN_HZ = 0.15
"""Tremors this close in frequency keep their phases for long enough to look coherent."""
_FULL_WINDOW_S = 30


@dataclass(frozen=True)
class IndependentPair:
    """A recipe for two signals that are not coherent."""

    make: Callable[..., np.ndarray]
    """Draws either signal, from a generator, a number of records and their seconds."""
    shared_gain: Callable[..., np.ndarray] | None = None
    """Draws, in the same way, a changing gain that both signals get."""
    dropouts: bool = False
    """Whether the first signal has NaNs."""

    def __call__(self, rng, records, seconds):
        """Draw the two signals, each (records, samples)."""
        gain = self.shared_gain(rng, records, seconds) if self.shared_gain else 1.0
        first = self.make(rng, records, seconds) * gain
        second = self.make(rng, records, seconds) * gain
        if self.dropouts:
            first = signals.with_dropouts(rng, first)
        return first, second


_STEADY_RHYTHM = partial(signals.oscillator, relaxation_s=1)
_LONG_TRANSIENT = partial(signals.transient, length_s=4, height=6)
_KNOCK = partial(signals.transient, length_s=0.25, height=30)

INDEPENDENT = {
    "white noise": IndependentPair(signals.coloured),
    "pink noise": IndependentPair(partial(signals.coloured, slope=1)),
    "brown noise": IndependentPair(partial(signals.coloured, slope=2)),
    "oscillators, τ = 0.1 s": IndependentPair(partial(signals.oscillator, relaxation_s=0.1)),
    "oscillators, τ = 0.5 s": IndependentPair(partial(signals.oscillator, relaxation_s=0.5)),
    "oscillators, τ = 1 s": IndependentPair(_STEADY_RHYTHM),
    "oscillators, τ = 2 s": IndependentPair(partial(signals.oscillator, relaxation_s=2)),
    "oscillators, τ = 5 s": IndependentPair(partial(signals.oscillator, relaxation_s=5)),
    "white, shared 4 s burst ×6": IndependentPair(signals.coloured, shared_gain=_LONG_TRANSIENT),
    "white, shared 0.25 s knock ×30": IndependentPair(signals.coloured, shared_gain=_KNOCK),
    "τ = 1 s, shared 4 s burst ×6": IndependentPair(_STEADY_RHYTHM, shared_gain=_LONG_TRANSIENT),
    "white, 20% of segments dropped": IndependentPair(signals.coloured, dropouts=True),
    "τ = 1 s, 20% of segments dropped": IndependentPair(_STEADY_RHYTHM, dropouts=True),
}


def false_coherence(rng, records, name, seconds, **settings) -> Figures:
    """Whether the pair of that name in `INDEPENDENT` is called coherent."""
    first, second = INDEPENDENT[name](rng, records, seconds)
    return {"significant": [bool(pair.significant) for pair in pairs_of(first, second, **settings)]}


def false_tremor(rng, records, slope, seconds) -> Figures:
    """Whether noise whose power falls as 1 / f^slope is called a tremor."""
    noise = signals.coloured(rng, records, seconds, slope)
    return {"tremor": [bool(sensor.tremor) for sensor in sensors_of(noise)]}


def power(rng, records, coherency, seconds=30) -> Figures:
    """Whether a true coherency between two oscillators is found."""
    first, second = signals.coupled(rng, records, seconds, coherency, relaxation_s=0.5)
    return {"significant": [pair.significant for pair in pairs_of(first, second)]}


def sides(rng, records, scenario) -> Figures:
    """Whether a simulated patient's left and right extensors are called coherent."""
    settings = Settings(
        pairs=[("left_extensor", "right_extensor")],
        channels=["*_gyro_*=ignore", "*_acc_*=ignore", "*flexor=ignore", "C?=ignore"],
    )
    significant = []
    for patient in simulated_patients(rng, records, scenario):
        (pair,) = analyze_recording(patient, settings, file=None).pairs
        significant.append(pair.significant)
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


def watching(rng, records, name, seconds=600, coherency=0.0) -> Figures:
    """Whether a pair lights up at some time and how often its verdict changes, with and without steadying."""
    first, unrelated = INDEPENDENT[name](rng, records, seconds)
    second = signals.mixed(first, unrelated, coherency)

    steadied = []
    plain = []
    for result in _session_of_pairs(first, second).results():
        if result.stop_s >= _FULL_WINDOW_S:
            steadied.append([pair.significant for pair in result.pairs])
            plain.append([pair.coherency > pair.threshold for pair in result.pairs])

    figures = {}
    for label, verdicts in {"steadied": steadied, "plain": plain}.items():
        lit = np.array(verdicts, int).T  # (records, hops)
        figures[f"{label}: time lit"] = lit.mean(axis=1)
        figures[f"{label}: ever lit"] = lit.any(axis=1)
        figures[f"{label}: changes #"] = np.abs(np.diff(lit)).sum(axis=1)
    return figures


def _session_of_pairs(first, second) -> Session:
    """A live session that replays all records at once and at full speed, with a pair for each."""
    arrays = {}
    pair_names = []
    for index in range(len(first)):
        arrays[f"envelope{index}"] = first[index]
        arrays[f"acc{index}"] = second[index]
        pair_names.append((f"envelope{index}", f"acc{index}"))
    player = Player(from_arrays(arrays, signals.RATE_HZ), speed=np.inf)
    return Session([player], Settings(pairs=pair_names))
