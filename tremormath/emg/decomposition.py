"""High-density EMG to motor units, by convolutive blind source separation.

The channels are extended with their own past and whitened. From moments of high activity, a fixed-point
iteration finds filters with sparse outputs; each is then refined as the mean of the whitened data at its own
discharges, which is convolution kernel compensation. Many starts run at once, as products of matrices.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg, ndimage, signal

from tremormath.emg.spike_trains import agreement, triggered_average

LEAST_CHANNELS = 16
LEAST_RATE_HZ = 1000.0
LEAST_S = 5.0
GOOD_PNR_DB = 26.0
_LEAST_PNR_DB = 20.0
_LEAST_SILHOUETTE = 0.85
_EXTENDED_SIZE = 1000
_ROUNDS, _STARTS = 4, 32
_FIXED_POINT_STEPS, _REFINING_STEPS = 12, 6
_REFRACTORY_S = 0.008
_DUPLICATE = 0.18
"""Trains that agree more are one unit, or a mixture that holds it. In short bursts chance alone reaches 0.1."""
_BLOCK = 8192


@dataclass(frozen=True, eq=False)
class Unit:
    """`weights` is (channels, taps) over the good channels, oldest sample first."""

    weights: np.ndarray
    threshold: float
    lag: int
    """Samples from the middle of its action potential to the peak of its filter's output."""
    discharges: np.ndarray
    pnr_db: float


def band_pass(rate_hz: float) -> np.ndarray:
    """Causal, so that a live stream is filtered just as the calibration was."""
    return np.asarray(signal.butter(2, (20.0, min(500.0, 0.45 * rate_hz)), "bandpass", fs=rate_hz, output="sos"))


def good_channels(emg: np.ndarray) -> np.ndarray:
    """The columns of filtered EMG that are neither dead, far too loud, nor a copy of another."""
    level = emg.std(axis=0)
    usual = np.median(level[level > 0]) if level.any() else np.inf
    columns = np.flatnonzero((level > usual / 10) & (level < 4 * usual))
    alike = (
        np.triu(np.abs(np.atleast_2d(np.corrcoef(emg[:, columns].T))) > 1 - 1e-6, 1)
        if len(columns)
        else np.zeros((0, 0), bool)
    )
    return columns[~alike.any(axis=0)]


def _extended(emg: np.ndarray, taps: int, start: int, stop: int) -> np.ndarray:
    """Row t holds samples t … t + taps − 1 of every channel."""
    return sliding_window_view(emg[start : stop + taps - 1], taps, axis=0).reshape(-1, emg.shape[1] * taps)


def _whiten(emg: np.ndarray, taps: int) -> tuple[np.ndarray, np.ndarray]:
    """The whitened extended data as (samples, components), and the matrix that makes them."""
    starts = range(0, len(emg) - taps + 1, _BLOCK)
    blocks = (_extended(emg, taps, start, start + _BLOCK).astype(float) for start in starts)
    values, vectors = linalg.eigh(sum(block.T @ block for block in blocks) / len(emg))
    kept = values > max(np.mean(values[: len(values) // 2]), 1e-10 * values[-1])  # the lower half is noise
    matrix = (vectors[:, kept] / np.sqrt(values[kept])).astype(np.float32)
    white = np.empty((len(emg) - taps + 1, matrix.shape[1]), np.float32)
    for start in starts:
        np.matmul(_extended(emg, taps, start, start + _BLOCK), matrix, out=white[start : start + _BLOCK])
    return white, matrix


def local_peaks(output: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each sample (the last axis) is the highest within the refractory time."""
    return np.asarray((output == ndimage.maximum_filter1d(output, 2 * refractory(rate_hz) + 1)) & (output > 0))


def refractory(rate_hz: float) -> int:
    return round(_REFRACTORY_S * rate_hz)


def _discharges(output: np.ndarray, rate_hz: float, least: int) -> tuple[np.ndarray, float, float]:
    """Split the peaks in two by their squared height: the discharges, the threshold, and the silhouette."""
    peaks = np.flatnonzero(local_peaks(output, rate_hz))
    heights = output[peaks] ** 2
    if len(peaks) <= 2 * least:
        return peaks[:0], np.inf, 0.0
    heights = np.minimum(heights, np.partition(heights, -least)[-least])  # a few artefacts make no class
    low, high = np.median(heights), heights.max()
    for _ in range(10):
        above = heights > (low + high) / 2
        if above.all() or not above.any():
            return peaks[:0], np.inf, 0.0
        low, high = heights[~above].mean(), heights[above].mean()
    within, between = np.sum((heights[above] - high) ** 2), np.sum((heights[above] - low) ** 2)
    return peaks[above], float(np.sqrt((low + high) / 2)), float(1 - within / between)


def pulse_to_noise_db(output: np.ndarray, discharges: np.ndarray) -> float:
    """On the pulse train, the squared positive output, leaving out three samples around each discharge."""
    pulses, noise = np.maximum(output.astype(float), 0) ** 2, output >= 0
    noise[np.clip(discharges[:, None] + np.arange(-3, 4), 0, len(output) - 1)] = False
    return float(10 * np.log10(np.mean(pulses[discharges] ** 2) / np.mean(pulses[noise] ** 2)))


def _normalised(filters: np.ndarray) -> np.ndarray:
    return np.asarray(filters / np.maximum(np.linalg.norm(filters, axis=1, keepdims=True), 1e-30))


def _separate(
    white: np.ndarray, filters: np.ndarray, known: np.ndarray, rate_hz: float, least: int, step: Callable[[], None]
) -> np.ndarray:
    """`known` spans the units found before, which the search keeps away from."""
    for _ in range(_FIXED_POINT_STEPS):
        outputs = _normalised(filters - filters @ known.T @ known) @ white.T
        # The square rewards sparse outputs; the cap keeps one artefact from winning.
        filters = np.clip(outputs, 0, 12) ** 2 @ white - 2 * np.maximum(outputs, 0).sum(
            axis=1, keepdims=True
        ) * _normalised(filters)
        step()
    for _ in range(_REFINING_STEPS):
        outputs = _normalised(filters) @ white.T
        filters = np.array([white[_discharges(output, rate_hz, least)[0]].sum(axis=0) for output in outputs])
        step()
    return _normalised(filters)


def find_units(emg: np.ndarray, rate_hz: float, progress: Callable[[float], None] = lambda share: None) -> list[Unit]:
    """From band-passed good channels as (samples, channels). The clearest unit comes first."""
    taps = int(np.clip(_EXTENDED_SIZE // emg.shape[1], 4, round(0.012 * rate_hz)))
    scale = float(emg.std())
    emg = (emg / scale).astype(np.float32)
    white, matrix = _whiten(emg, taps)
    activity, least = np.einsum("tc,tc->t", white, white), max(15, round(len(emg) / rate_hz))
    rng, steps = np.random.default_rng(0), iter(np.linspace(0.2, 1, _ROUNDS * (_FIXED_POINT_STEPS + _REFINING_STEPS)))
    found: list[Unit] = []
    for _ in range(_ROUNDS):
        explained = np.zeros(len(white), bool)
        for unit in found:
            explained[np.clip(unit.discharges[:, None] + np.arange(-taps, taps), 0, len(white) - 1)] = True
        moments = np.flatnonzero(local_peaks(activity, rate_hz))
        moments = moments[np.argsort(-activity[moments] * np.where(explained[moments], 0.3, 1))][
            : max(_STARTS, len(moments) // 2)
        ]
        known = _shifted_span(white, [unit.discharges for unit in found], taps)
        filters = _separate(
            white, white[rng.choice(moments, _STARTS)], known, rate_hz, least, lambda: progress(next(steps))
        )
        for weights, output in zip(filters, filters @ white.T, strict=True):
            discharges, threshold, silhouette = _discharges(output, rate_hz, least)
            if len(discharges) >= least and silhouette >= _LEAST_SILHOUETTE:
                in_channels = (matrix @ weights).reshape(-1, taps) / scale
                found.append(Unit(in_channels, threshold, 0, discharges, pulse_to_noise_db(output, discharges)))
        found = _distinct(found, rate_hz)
    return [_aligned(unit, emg, taps, rate_hz) for unit in found if unit.pnr_db >= _LEAST_PNR_DB]


def _shifted_span(white: np.ndarray, trains: list[np.ndarray], taps: int) -> np.ndarray:
    """An orthonormal basis of the known units at the lags at which they show best."""
    lags = range(-taps // 2, taps // 2 + 1, 1 + len(trains) // 16)
    rows = [white[np.clip(train + lag, 0, len(white) - 1)].sum(axis=0) for train in trains for lag in lags]
    return (
        np.asarray(linalg.orth(np.array(rows[: white.shape[1] // 2]).T).T)
        if rows
        else np.zeros((0, white.shape[1]), np.float32)
    )


def _distinct(found: list[Unit], rate_hz: float) -> list[Unit]:
    kept: list[Unit] = []
    tolerance, most_lag = max(1, round(0.0005 * rate_hz)), round(0.03 * rate_hz)
    for unit in sorted(found, key=lambda unit: -unit.pnr_db):
        if all(agreement(unit.discharges, other.discharges, tolerance, most_lag) < _DUPLICATE for other in kept):
            kept.append(unit)
    return kept


def _aligned(unit: Unit, emg: np.ndarray, taps: int, rate_hz: float) -> Unit:
    """A filter may answer to any part of the action potential; move the discharges to its middle."""
    peaks, half = unit.discharges + taps - 1, round(0.02 * rate_hz)
    energy = ndimage.uniform_filter1d(
        np.sum(triggered_average(emg, peaks, half) ** 2, axis=1), round(0.004 * rate_hz) | 1
    )
    lag = half - int(np.argmax(energy))
    discharges = peaks - lag
    return replace(unit, lag=lag, discharges=discharges[(discharges >= 0) & (discharges < len(emg))])
