"""The cost of a hop beside its peers, in one run: `python -m benchmarks.speed [LOAD...]`.

All get the same samples, 2 s Hann segments 0.25 s apart, a 30 s window, the band 2-20 Hz and two threads.
The peers start from a window of raw samples; we start from the newest raw chunk, and condition it.
It needs mne-connectivity and threadpoolctl.
"""

import itertools
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from mne_connectivity import spectral_connectivity_epochs
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal
from threadpoolctl import threadpool_limits

import tremorscope
from acquire.channels.labels import describe
from acquire.events import Chunk, Opened, Stream
from benchmarks.harness import timed
from benchmarks.loads import LOADS, MUSCLES, Load, cortical_patient, labels, samples
from drivers.export import write_recording
from realtime.engine import Engine

THREADS = 2
WINDOW_S = 30.0
SEGMENT_S = 2
HOPS_PER_S = 4
BAND_HZ = (2, 20)
BINS = slice(4, 41)
"""The band, in bins of 0.5 Hz."""

_RECORD_S = 70
_LONG_WINDOW_S = 300.0
_LONG_RECORD_S = 620
_MARGIN_S = 2
"""Hops are timed from so long after the window has filled."""
_SCIPY_PAIRS = 15
"""SciPy takes one pair at a time, so it is timed on a few and scaled up."""
_TOLERANCE = 0.005
"""Coherencies that differ by more show that not everyone did the same work."""


def normalised(cross: np.ndarray) -> np.ndarray:
    """Complex coherency from cross-spectra, both (bins, channels, channels)."""
    powers = np.einsum("fcc->fc", cross).real
    scale = 1 / np.sqrt(powers)
    return cross * (scale[:, :, None] * scale[:, None, :])


def segments(window: np.ndarray, rate_hz: int) -> np.ndarray:
    """From (samples, channels) to a view of (segments, channels, samples)."""
    return sliding_window_view(window, SEGMENT_S * rate_hz, axis=0)[:: rate_hz // HOPS_PER_S]


def by_numpy(window: np.ndarray, rate_hz: int) -> np.ndarray:
    """Complex coherency (bins, channels, channels), by one FFT and one matrix product."""
    cut = segments(np.asfortranarray(window), rate_hz)
    tapered = (cut - cut.mean(axis=-1, keepdims=True)) * signal.get_window("hann", SEGMENT_S * rate_hz)
    in_band = fft.rfft(tapered, workers=THREADS)[..., BINS]
    spectra = np.ascontiguousarray(in_band.transpose(2, 1, 0))  # (bins, channels, segments)
    return normalised(spectra @ spectra.conj().transpose(0, 2, 1))


def by_mne(window: np.ndarray, rate_hz: int) -> np.ndarray:
    """Complex coherency (bins, channels, channels), of which only the lower triangle is filled."""
    low_hz, high_hz = BAND_HZ
    epochs = segments(window, rate_hz)
    connectivity = spectral_connectivity_epochs(
        epochs, method="cohy", mode="fourier", sfreq=rate_hz, fmin=low_hz, fmax=high_hz, verbose="error"
    )
    return connectivity.get_data("dense").transpose(2, 0, 1)


def by_scipy(window: np.ndarray, rate_hz: int, pairs: list[tuple[int, int]]) -> np.ndarray:
    """The modulus of the coherency, (bins, pairs)."""
    length = SEGMENT_S * rate_hz
    overlap = length - rate_hz // HOPS_PER_S
    squared = []
    for first, second in pairs:
        _, coherence = signal.coherence(window[:, first], window[:, second], rate_hz, nperseg=length, noverlap=overlap)
        squared.append(coherence[BINS])
    return np.sqrt(squared).T


class EngineRun(NamedTuple):
    """What our engine made of a record."""

    hop_s: float
    """The mean wall time of a hop, once the window is full."""
    coherency: np.ndarray
    """Of the last window: complex, (bins, channels, channels)."""
    stop_s: float
    """Where that window ends."""


def ours(data: np.ndarray, rate_hz: int, window_s: float = WINDOW_S) -> EngineRun:
    """Feed the engine `data` (samples, channels), a hop's worth at a time."""
    stream = Stream("load", rate_hz, tuple(map(describe, labels(data.shape[1]))))
    engine = Engine(tremorscope.Settings(window_s=window_s, reference="original"), origin_s=0.0)
    list(engine.feed(Opened(stream)))

    chunk_length = rate_hz // HOPS_PER_S
    taken_s = []
    for start in range(0, len(data), chunk_length):
        stop = start + chunk_length
        chunk = Chunk(stream, np.arange(start, stop) / rate_hz, data[start:stop])
        # The window is read for a while before it is timed, so that the first reading's extra cost does not count.
        is_read = start > (window_s - _MARGIN_S) * rate_hz
        is_timed = start > (window_s + _MARGIN_S) * rate_hz

        began_s = time.perf_counter()
        for _ in engine.feed(chunk):
            if is_read:
                coherency = normalised(engine.window().spectra.sums()[BINS])
        if is_timed:
            taken_s.append(time.perf_counter() - began_s)
    return EngineRun(float(np.mean(taken_s)), coherency, engine.time_s)


def whole_hop() -> tuple[float, int]:
    """The seconds of a hop of `replay --speed max --jsonl` on the simulated cortical patient, and its pairs' number."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out.jsonl").open("w") as out:
        path = Path(folder, "cortical.xdf")
        write_recording(cortical_patient(_RECORD_S), path)
        moments_s = []
        for result in tremorscope.replay(path):
            print(result.to_json(), file=out, flush=True)
            if result.stop_s > WINDOW_S + _MARGIN_S:
                moments_s.append(time.perf_counter())
    return float(np.mean(np.diff(moments_s))), len(result.pairs)


def _largest_difference(pairs, our_coherency, from_numpy, from_mne, from_scipy) -> float:
    """Between our coherency and any peer's, over those pairs of channels."""
    first, second = np.array(pairs).T
    our_pairs = our_coherency[:, first, second]  # (bins, pairs)
    differences = (
        our_pairs - from_numpy[:, first, second],
        our_pairs - from_mne[:, second, first].conj(),
        np.abs(our_pairs[:, :_SCIPY_PAIRS]) - from_scipy,
    )
    return max(np.abs(difference).max() for difference in differences)


def measure(name: str) -> None:
    """Time a hop on the load of that name and the peers on its last window, and check that all agree."""
    load = LOADS[name]
    channels, rate_hz = load
    data = samples(channels, rate_hz, _RECORD_S)
    run = ours(data, rate_hz)

    window = data[round((run.stop_s - WINDOW_S) * rate_hz) : round(run.stop_s * rate_hz)].astype(float)
    pairs = list(itertools.combinations(range(channels - MUSCLES), 2))
    numpy_s, from_numpy = timed(lambda: by_numpy(window, rate_hz), repeats=5)
    mne_s, from_mne = timed(lambda: by_mne(window, rate_hz), repeats=1)
    scipy_s, from_scipy = timed(lambda: by_scipy(window, rate_hz, pairs[:_SCIPY_PAIRS]), repeats=1)
    worst = _largest_difference(pairs, run.coherency, from_numpy, from_mne, from_scipy)
    assert worst < _TOLERANCE, f"{name}: the outputs differ by {worst:.3g}"

    all_pairs = channels * (channels - 1) / 2
    peers = {
        "NumPy": numpy_s,
        "mne-connectivity": mne_s,
        f"SciPy (from {_SCIPY_PAIRS} pairs)": scipy_s / _SCIPY_PAIRS * all_pairs,
    }
    print(f"{name}: {1e3 * run.hop_s:.2f} ms a hop; outputs agree within {worst:.1g}")
    for peer, peer_s in peers.items():
        print(f"  {peer}: {1e3 * peer_s:.0f} ms, {peer_s / run.hop_s:.0f} times ours")
    if name == "cortical":
        _print_long_window(load, run.hop_s)
        _print_whole_hop(numpy_s)


def _print_long_window(load: Load, usual_hop_s: float) -> None:
    data = samples(load.channels, load.rate_hz, _LONG_RECORD_S)
    hop_s = ours(data, load.rate_hz, _LONG_WINDOW_S).hop_s
    print(f"  a {_LONG_WINDOW_S:g} s window: {1e3 * hop_s:.2f} ms, {hop_s / usual_hop_s:.2f} times a 30 s one")


def _print_whole_hop(numpy_s: float) -> None:
    hop_s, pair_count = whole_hop()
    print(
        f"  a whole hop of replay, {pair_count} pairs: {1e3 * hop_s:.1f} ms; "
        f"NumPy takes {numpy_s / hop_s:.1f} times that"
    )


if __name__ == "__main__":
    with threadpool_limits(THREADS):
        for load_name in sys.argv[1:] or LOADS:
            measure(load_name)
