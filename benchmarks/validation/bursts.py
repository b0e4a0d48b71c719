"""The duration of EMG bursts, on noise that is switched on for a known time. Each record draws its own rate."""

import numpy as np
from scipy import signal

import tremorscope
from benchmarks.validation.artefacts import muscle
from benchmarks.validation.figures import Figures

SECONDS = 12
_RATES_HZ = (500, 1000, 1024, 2000, 5000)
_WITHIN_MS = 10
_SHORTEST_PAUSE_S = 0.04


def _burst_ms(emg, rate_hz):
    return tremorscope.analyze({"emg (uV)": emg}, rate_hz=rate_hz).sensors["emg"].burst_ms


def gated(rng, duration_s, rate_hz, taper=0.0, contrast=None):
    """Raw EMG with bursts of 5 to 100 times its resting size. `taper` is the share of a burst that rises or falls."""
    period_s = rng.uniform(max(duration_s + _SHORTEST_PAUSE_S + 0.01, 0.08), 0.4)
    onsets_s = np.arange(0.1, SECONDS - 0.5, period_s)
    onsets_s += rng.uniform(-0.005, 0.005, len(onsets_s))
    shape = signal.windows.tukey(round(duration_s * rate_hz), taper)
    contrast = contrast or 10 ** rng.uniform(0.7, 2)
    size = np.ones(round(SECONDS * rate_hz))
    for onset in np.rint(onsets_s * rate_hz).astype(int):
        size[onset : onset + len(shape)] += (contrast * rng.uniform(0.8, 1.25) - 1) * shape
    return size * muscle(rng, np.zeros(len(size)), rate_hz)


def durations(rng, records, duration_ms, taper=0.0, rates_hz=_RATES_HZ) -> Figures:
    """The error of `burst_ms`."""
    errors_ms = []
    for rate_hz in rng.choice(rates_hz, records).tolist():
        read_ms = _burst_ms(gated(rng, duration_ms / 1000, rate_hz, taper), rate_hz)
        errors_ms.append(np.nan if read_ms is None else read_ms - duration_ms)
    errors_ms = np.array(errors_ms)
    is_given = np.isfinite(errors_ms)
    return {
        "given": is_given.tolist(),
        "error (ms) ±": errors_ms[is_given].tolist(),
        "within 10 ms": (np.abs(errors_ms) <= _WITHIN_MS).tolist(),
    }


def without_bursts(rng, records) -> Figures:
    """How often a duration is given for a steady contraction whose size drifts threefold."""
    given = []
    for rate_hz in rng.choice((250, *_RATES_HZ), records).tolist():
        times_s = np.arange(SECONDS * rate_hz) / rate_hz
        drift = 0.6 * np.sin(2 * np.pi * rng.uniform(0.05, 0.4) * times_s)
        given.append(_burst_ms(muscle(rng, drift, rate_hz), rate_hz) is not None)
    return {"given": given}
