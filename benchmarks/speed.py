"""The cost of a hop beside its peers, in one run: `python -m benchmarks.speed [LOAD...]`.

All get the same samples, 2 s Hann segments 0.25 s apart, a 30 s window, the band 2-20 Hz and two threads.
The peers start from a window of raw samples; we start from the newest raw chunk, and condition it.
"""

import itertools
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from mne_connectivity import spectral_connectivity_epochs
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal
from threadpoolctl import threadpool_limits

import tremorscope
from acquire.channels.labels import describe
from acquire.events import Chunk, Opened, Stream
from benchmarks.loads import LOADS, MUSCLES, cortical_patient, labels, samples
from drivers.export import write_recording
from realtime.engine import Engine

BINS = slice(4, 41)


def normalised(cross):
    scale = 1 / np.sqrt(np.einsum("fcc->fc", cross).real)
    return cross * (scale[:, :, None] * scale[:, None, :])


def segments(window, rate_hz):
    return sliding_window_view(window, 2 * rate_hz, axis=0)[:: rate_hz // 4]


def by_numpy(window, rate_hz):
    cut = segments(np.asfortranarray(window), rate_hz)
    tapered = (cut - cut.mean(axis=-1, keepdims=True)) * signal.get_window("hann", 2 * rate_hz)
    spectra = np.ascontiguousarray(fft.rfft(tapered, workers=2)[..., BINS].transpose(2, 1, 0))
    return normalised(spectra @ spectra.conj().transpose(0, 2, 1))


def by_mne(window, rate_hz):
    found = spectral_connectivity_epochs(
        segments(window, rate_hz), method="cohy", mode="fourier", sfreq=rate_hz, fmin=2, fmax=20, verbose="error"
    )
    return found.get_data("dense").transpose(2, 0, 1)


def by_scipy(window, rate_hz, pairs):
    options = {"fs": rate_hz, "nperseg": 2 * rate_hz, "noverlap": 7 * rate_hz // 4}
    return np.sqrt([signal.coherence(window[:, a], window[:, b], **options)[1][BINS] for a, b in pairs]).T


def timed(work, repeats):
    taken = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        taken.append(time.perf_counter() - start)
    return float(np.median(taken)), result


def ours(data, rate_hz, window_s=30.0):
    """The mean time of a hop once the window is full, the last coherency, and where its window ends."""
    stream = Stream("load", rate_hz, tuple(map(describe, labels(data.shape[1]))))
    engine = Engine(tremorscope.Settings(window_s=window_s, reference="original"), origin_s=0.0)
    list(engine.feed(Opened(stream)))
    step, taken = rate_hz // 4, []
    for first in range(0, len(data), step):
        chunk = Chunk(stream, np.arange(first, first + step) / rate_hz, data[first : first + step])
        start = time.perf_counter()
        for _ in engine.feed(chunk):
            if first > (window_s - 2) * rate_hz:
                coherency = normalised(engine.window().spectra.sums()[BINS])
        taken += [time.perf_counter() - start] * (first > (window_s + 2) * rate_hz)
    return float(np.mean(taken)), coherency, engine.time_s


def whole_hop():
    """A hop of `replay --speed max --jsonl` on the simulated cortical patient, and its number of pairs."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "out.jsonl").open("w") as out:
        write_recording(cortical_patient(70), path := Path(folder, "cortical.xdf"))
        moments = []
        for result in tremorscope.replay(path):
            print(result.to_json(), file=out, flush=True)
            moments += [time.perf_counter()] * (result.stop_s > 32)
    return float(np.mean(np.diff(moments))), len(result.pairs)


def measure(name):
    count, rate_hz = LOADS[name]
    our_s, coherency, stop_s = ours(data := samples(count, rate_hz, 70), rate_hz)
    window = data[round((stop_s - 30) * rate_hz) : round(stop_s * rate_hz)].astype(float)
    pairs = list(itertools.combinations(range(count - MUSCLES), 2))
    first, second = np.array(pairs).T
    numpy_s, theirs = timed(lambda: by_numpy(window, rate_hz), 5)
    mne_s, lower = timed(lambda: by_mne(window, rate_hz), 1)
    scipy_s, moduli = timed(lambda: by_scipy(window, rate_hz, pairs[:15]), 1)
    found = coherency[:, first, second]
    differences = (
        found - theirs[:, first, second],
        found - lower[:, second, first].conj(),
        np.abs(found[:, :15]) - moduli,
    )
    worst = max(np.abs(difference).max() for difference in differences)
    assert worst < 0.005, f"{name}: the outputs differ by {worst:.3g}"
    peers = {
        "NumPy": numpy_s,
        "mne-connectivity": mne_s,
        "SciPy (from 15 pairs)": scipy_s / 15 * count * (count - 1) / 2,
    }
    print(f"{name}: {1e3 * our_s:.2f} ms a hop; outputs agree within {worst:.1g}")
    for peer, peer_s in peers.items():
        print(f"  {peer}: {1e3 * peer_s:.0f} ms, {peer_s / our_s:.0f} times ours")
    if name == "cortical":
        long_s = ours(samples(count, rate_hz, 620), rate_hz, 300.0)[0]
        print(f"  a 300 s window: {1e3 * long_s:.2f} ms, {long_s / our_s:.2f} times a 30 s one")
        hop_s, pair_count = whole_hop()
        print(
            f"  a whole hop of replay, {pair_count} pairs: {1e3 * hop_s:.1f} ms; "
            f"NumPy takes {numpy_s / hop_s:.1f} times that"
        )


if __name__ == "__main__":
    with threadpool_limits(2):
        for load in sys.argv[1:] or LOADS:
            measure(load)
