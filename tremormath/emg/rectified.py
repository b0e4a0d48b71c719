"""Tells raw EMG from EMG that was rectified before it was saved."""

import numpy as np

from tremormath.filters import NOTCH_S

RAW_EMG_MIN_HZ = 200.0
"""The lowest sampling rate at which EMG is expected to be raw."""
FLOOR_TAIL_RATIO = 0.3
"""Values rest on a floor if their lower tail is shorter than this share of their upper one. The ratio is 1 for raw
Gaussian noise and 0.16 for the rectified; this limit between them is a choice (`benchmarks.constants rectified`)."""
SMOOTH_POWER_RATIO = 0.3
"""A signal that is never negative, or slowly sampled, is an envelope if its fast power is below this share of its
slow power. A choice (`benchmarks.constants rectified`)."""
VERY_SMOOTH_POWER_RATIO = 1e-3
"""The same for any other signal. It is stricter, since raw EMG under a large movement artefact is mostly slow too.
A choice (`benchmarks.constants rectified`)."""

_FEWEST_PIECE_SAMPLES = 50
_TAIL_QUANTILES = (0.01, 0.15, 0.85, 0.99)
_SLOW_BAND_HZ = (2, 20)
_FAST_FROM_HZ = 60.0
_MOST_MEAN_OVER_SPREAD = 6
"""A signal whose mean is more standard deviations than this above zero is positive only through an offset."""


def looks_rectified(samples: np.ndarray, rate_hz: float) -> bool:
    """Whether about two seconds of one channel are an envelope, with or without its mean.

    Raw EMG swings evenly to both sides and is broadband. Rectified EMG rests on a hard floor, and smoothing
    leaves it next to nothing at high frequencies.
    """
    return _rests_on_floor(samples, rate_hz) or _is_smooth(samples, rate_hz)


def _rests_on_floor(samples: np.ndarray, rate_hz: float) -> bool:
    """Judged on short pieces, both in sum and in most of them, so that neither drift nor one artefact decides."""
    wanted_pieces = round(len(samples) / rate_hz / NOTCH_S)
    possible_pieces = len(samples) // _FEWEST_PIECE_SAMPLES
    pieces = np.array_split(samples, max(1, min(possible_pieces, wanted_pieces)))
    lowest, low, high, highest = np.array([np.quantile(piece, _TAIL_QUANTILES) for piece in pieces]).T
    lower_tails = low - lowest
    upper_tails = highest - high
    in_sum = np.sum(lower_tails) < FLOOR_TAIL_RATIO * np.sum(upper_tails)
    return bool(in_sum and np.median(lower_tails - FLOOR_TAIL_RATIO * upper_tails) < 0)


def _is_smooth(samples: np.ndarray, rate_hz: float) -> bool:
    tapered = (samples - samples.mean()) * np.hanning(len(samples))
    power = np.abs(np.fft.rfft(tapered)) ** 2
    frequencies_hz = np.fft.rfftfreq(len(samples), 1 / rate_hz)
    slow_from_hz, slow_to_hz = _SLOW_BAND_HZ
    slow_power = power[(frequencies_hz >= slow_from_hz) & (frequencies_hz < slow_to_hz)].sum()
    fast_power = power[frequencies_hz >= min(_FAST_FROM_HZ, rate_hz / 4)].sum()

    never_negative = samples.min() >= 0 and samples.mean() < _MOST_MEAN_OVER_SPREAD * samples.std()
    envelope_is_likely = never_negative or rate_hz < RAW_EMG_MIN_HZ
    limit = SMOOTH_POWER_RATIO if envelope_is_likely else VERY_SMOOTH_POWER_RATIO
    return bool(fast_power < slow_power * limit)
