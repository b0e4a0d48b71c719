"""Tells raw EMG from EMG that was rectified before it was saved."""

import numpy as np

from tremormath.filters import NOTCH_S

RAW_EMG_MIN_HZ = 200.0


def looks_rectified(samples: np.ndarray, rate_hz: float) -> bool:
    """Whether about two seconds of one channel are an envelope, with or without its mean.

    Raw EMG swings evenly to both sides and is broadband. Rectified EMG rests on a hard floor, and smoothing
    leaves it next to nothing at high frequencies.
    """
    pieces = np.array_split(samples, max(1, min(len(samples) // 50, round(len(samples) / rate_hz / NOTCH_S))))
    low, near_low, near_high, high = np.array([np.quantile(p, [0.01, 0.15, 0.85, 0.99]) for p in pieces]).T
    if (
        np.sum(near_low - low) < 0.3 * np.sum(high - near_high)
        and np.median((near_low - low) - 0.3 * (high - near_high)) < 0
    ):
        return True
    power = np.abs(np.fft.rfft((samples - samples.mean()) * np.hanning(len(samples)))) ** 2
    frequencies_hz = np.fft.rfftfreq(len(samples), 1 / rate_hz)
    slow = power[(frequencies_hz >= 2) & (frequencies_hz < 20)].sum()
    fast = power[frequencies_hz >= min(60.0, rate_hz / 4)].sum()
    never_negative = samples.min() >= 0 and samples.mean() < 6 * samples.std()
    return bool(fast < slow * (0.3 if never_negative or rate_hz < RAW_EMG_MIN_HZ else 1e-3))
