"""Raw EMG to its envelope: high-pass and mains notches, then rectification. The resampler is the low-pass."""

from functools import partial

import numpy as np
from scipy import fft

from tremormath.filters import emg_filter

MAINS_HZ = (50.0, 60.0)
_HARMONICS_HZ = tuple(sorted({mains * order for mains in MAINS_HZ for order in range(2, 8)}))
_LOUD_SHARE = 0.25


def line_shares(samples: np.ndarray, rate_hz: float, lines_hz: tuple[float, ...], above_hz: float) -> np.ndarray:
    """(lines, channels): the share of the power above `above_hz` that lies in each line."""
    centred = np.nan_to_num(samples - samples.mean(axis=0))
    power = np.abs(fft.rfft(centred.T * np.hanning(len(samples)))) ** 2
    frequencies_hz = fft.rfftfreq(len(samples), 1 / rate_hz)
    lines = np.abs(np.subtract.outer(lines_hz, frequencies_hz)) <= 1.6
    return lines @ power.T / np.maximum(power[:, frequencies_hz > above_hz].sum(axis=1), 1e-300)


def loud_harmonics(samples: np.ndarray, rate_hz: float) -> set[float]:
    """The mains harmonics that need a notch in any of these channels.

    They are notched only once they are seen: a comb of notches puts ripples into the envelope's spectrum.
    """
    shares = line_shares(samples, rate_hz, _HARMONICS_HZ, MAINS_HZ[1] + 5)
    return {line for line, share in zip(_HARMONICS_HZ, shares.max(axis=1), strict=True) if share > _LOUD_SHARE}


def high_pass_for(rate_hz: float) -> float:
    """The papers' 80 Hz where the rate leaves enough of the EMG above it, and less at lower rates."""
    return min(80.0, max(30.0, 0.08 * rate_hz))


class Demodulator:
    """Demodulates some columns of one unbroken run; the others are only held back to stay in step."""

    def __init__(self, rate_hz: float, band_hz: tuple[float, float] | None) -> None:
        high_pass_hz, low_pass_hz = band_hz or (high_pass_for(rate_hz), 0.0)
        self._design = partial(emg_filter, rate_hz, min(high_pass_hz, rate_hz / 4), low_pass_hz)
        self._held: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None

    def push(
        self,
        position: np.ndarray,
        times: np.ndarray,
        data: np.ndarray,
        raw: np.ndarray,
        harmonics_hz: tuple[float, ...],
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each output keeps the time of the sample at the filter's centre, which takes the delay out."""
        if self._held:
            position, times, data = (np.concatenate(p) for p in zip(self._held, (position, times, data), strict=True))
        taps = self._design(MAINS_HZ + harmonics_hz)
        span = len(taps) - 1
        self._held = position[-span:], times[-span:], data[-span:]
        centre = slice(span // 2, max(span // 2, len(times) - span // 2))
        rows = data[centre].copy()
        if len(rows) and raw.any():
            rows[:, raw] = np.abs(_convolve(data[:, raw].T, taps)).T
        return position[centre], times[centre], rows


def _convolve(signals: np.ndarray, taps: np.ndarray) -> np.ndarray:
    span, count = len(taps) - 1, signals.shape[1]
    size = fft.next_fast_len(count, real=True)
    missing = np.isnan(signals)
    spectra = fft.rfft(np.where(missing, 0.0, signals), size) * fft.rfft(taps, size)
    filtered = fft.irfft(spectra, size)[:, span:count]
    if missing.any():
        seen = np.pad(np.cumsum(missing, axis=1), ((0, 0), (1, 0)))
        filtered[seen[:, span + 1 :] > seen[:, : -span - 1]] = np.nan
    return filtered
