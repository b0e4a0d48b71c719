"""How often tremor and coherence are reported where there is none, and found where there is."""

from functools import partial
from itertools import combinations

import edfio
import numpy as np

from acquire.recordings.player import Player
from benchmarks.validation import signals
from benchmarks.validation.batch import pairs_of, sensors_of
from drivers.arrays import from_arrays
from drivers.simulate.patient import SimulatedPatient
from tremorscope import Settings, analyze
from tremorscope.analysis.recording import analyze_recording
from tremorscope.live.session import Session


def _independent(make, envelope=None, dropouts=False):
    def both(rng, records, seconds):
        shared = signals.bursts(rng, records, seconds, *envelope) if envelope else 1.0
        first, second = make(rng, records, seconds) * shared, make(rng, records, seconds) * shared
        return signals.with_dropouts(rng, first) if dropouts else first, second

    return both


INDEPENDENT = {
    "white noise": _independent(signals.coloured),
    "pink noise": _independent(partial(signals.coloured, slope=1)),
    "brown noise": _independent(partial(signals.coloured, slope=2)),
    **{
        f"oscillators, τ = {tau} s": _independent(partial(signals.oscillator, relaxation_s=tau))
        for tau in (0.1, 0.5, 1, 2, 5)
    },
    "white, shared 4 s burst ×6": _independent(signals.coloured, (4, 6)),
    "white, shared 0.25 s knock ×30": _independent(signals.coloured, (0.25, 30)),
    "τ = 1 s, shared 4 s burst ×6": _independent(partial(signals.oscillator, relaxation_s=1), (4, 6)),
    "white, 20% of segments dropped": _independent(signals.coloured, dropouts=True),
    "τ = 1 s, 20% of segments dropped": _independent(partial(signals.oscillator, relaxation_s=1), dropouts=True),
}


def false_coherence(rng, records, name, seconds, **settings):
    return {
        "significant": [bool(p.significant) for p in pairs_of(*INDEPENDENT[name](rng, records, seconds), **settings)]
    }


def false_tremor(rng, records, slope, seconds):
    return {"tremor": [bool(s.tremor) for s in sensors_of(signals.coloured(rng, records, seconds, slope))]}


def coupled(rng, records, seconds, coherency, make, lag_s=0.0):
    first, own = make(rng, records, seconds), make(rng, records, seconds)
    return first, coherency * signals.delayed(first, lag_s) + np.sqrt(1 - coherency**2) * own


def power(rng, records, coherency, seconds=30):
    pairs = pairs_of(*coupled(rng, records, seconds, coherency, partial(signals.oscillator, relaxation_s=0.5)))
    return {"significant": [pair.significant for pair in pairs]}


def sides(rng, records, scenario):
    patients = (SimulatedPatient(scenario, seed=int(seed), duration_s=30) for seed in rng.integers(2**32, size=records))
    settings = Settings(
        pairs=[("left_extensor", "right_extensor")],
        channels=["*_gyro_*=ignore", "*_acc_*=ignore", "*flexor=ignore", "C?=ignore"],
    )
    return {
        "significant": [analyze_recording(patient, settings, file=None).pairs[0].significant for patient in patients]
    }


def unrelated_patients(rng, records, folder, seconds):
    """Stretches from different files whose tremors are within 0.15 Hz of one another."""
    stretches = []
    for path in sorted(folder.glob("rest-tremor/*.edf")):
        xyz = np.column_stack([signal.data for signal in edfio.read_edf(path).signals])
        for start in range(0, len(xyz) - 500 * seconds, 250 * seconds):
            part = xyz[start : start + 500 * seconds]
            frequency_hz = analyze({"acc": part}, rate_hz=500).sensors["acc"].frequency_hz
            stretches += [(path, part, frequency_hz)] if frequency_hz and frequency_hz < 8 else []
    alike = [(a[1], b[1]) for a, b in combinations(stretches, 2) if a[0] != b[0] and abs(a[2] - b[2]) < 0.15]
    first, second = zip(*(alike[index] for index in rng.permutation(len(alike))[:records]), strict=True)
    return {
        line: [bool(p.significant) for p in pairs_of(first, second, ("acc", "acc"), 500, significance=line)]
        for line in ("calibrated", "classical")
    }


def watching(rng, records, name, seconds=600, coherency=0.0):
    """Whether a pair lights up at some time and how often its verdict changes, with and without steadying."""
    first, own = INDEPENDENT[name](rng, records, seconds)
    second = coherency * first + np.sqrt(1 - coherency**2) * own
    names = [(f"envelope{index}", f"acc{index}") for index in range(records)]
    arrays = {
        name: row
        for pair, *rows in zip(names, first, second, strict=True)
        for name, row in zip(pair, rows, strict=True)
    }
    session = Session([Player(from_arrays(arrays, signals.RATE_HZ), speed=np.inf)], Settings(pairs=names))
    hops = [[(p.significant, p.coherency > p.threshold) for p in r.pairs] for r in session.results() if r.stop_s >= 30]
    figures = {}
    for name, verdicts in zip(("steadied", "plain"), np.array(hops, int).T, strict=True):
        figures[f"{name}: time lit"] = verdicts.mean(axis=1)
        figures[f"{name}: ever lit"] = verdicts.any(axis=1)
        figures[f"{name}: changes #"] = np.abs(np.diff(verdicts)).sum(axis=1)
    return figures
