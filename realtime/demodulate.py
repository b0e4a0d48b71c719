"""Raw EMG to its envelope: high-pass and mains notches, then rectification. The resampler is the low-pass."""

import numpy as np
from scipy import fft

from tremormath.filters import emg_filter

MAINS_HZ = (50.0, 60.0)
_NOTCHES_HZ = tuple(sorted({mains * order for mains in MAINS_HZ for order in range(1, 6)}))


def high_pass_for(rate_hz: float) -> float:
    """The papers' 80 Hz where the rate leaves enough of the EMG above it, and less at lower rates."""
    return min(80.0, max(30.0, 0.08 * rate_hz))


class Demodulator:
    """Demodulates some columns of one unbroken run; the others are only held back to stay in step."""

    def __init__(self, rate_hz: float, high_pass_hz: float) -> None:
        self._taps = emg_filter(rate_hz, high_pass_hz, _NOTCHES_HZ)
        self._held: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None

    def push(
        self, position: np.ndarray, times: np.ndarray, data: np.ndarray, raw: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each output keeps the time of the sample at the filter's centre, which takes the delay out."""
        if self._held:
            position, times, data = (np.concatenate(p) for p in zip(self._held, (position, times, data), strict=True))
        span = len(self._taps) - 1
        self._held = position[-span:], times[-span:], data[-span:]
        centre = slice(span // 2, max(span // 2, len(times) - span // 2))
        rows = data[centre].copy()
        if len(rows) and raw.any():
            rows[:, raw] = np.abs(self._filter(data[:, raw].T)).T
        return position[centre], times[centre], rows

    def _filter(self, signals: np.ndarray) -> np.ndarray:
        span, count = len(self._taps) - 1, signals.shape[1]
        size = fft.next_fast_len(count, real=True)
        missing = np.isnan(signals)
        spectra = fft.rfft(np.where(missing, 0.0, signals), size) * fft.rfft(self._taps, size)
        filtered = fft.irfft(spectra, size)[:, span:count]
        if missing.any():
            seen = np.pad(np.cumsum(missing, axis=1), ((0, 0), (1, 0)))
            filtered[seen[:, span + 1 :] > seen[:, : -span - 1]] = np.nan
        return filtered
