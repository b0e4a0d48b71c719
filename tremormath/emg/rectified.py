"""Tells raw EMG from EMG that was rectified before it was saved."""

import numpy as np
from scipy import fft

from tremormath.filters import NOTCH_S
from tremormath.numerics import Values, squared_modulus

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
_QUANTILES = (0.01, 0.15, 0.5, 0.85, 0.99)
_HARD_FLOOR_RATIO = 0.8
"""The lowest 15% of rectified noise span 0.36 of what its next 35% do. For raw noise it is 1.24."""
_LOPSIDED_RATIO = 0.5
_MOST_FLOOR_SHARE = 0.25
_EVEN_PIECE_S = 0.04
_LEAST_EVEN_RATIO = 0.6
"""From the median down to the lowest values, over the same upwards. Rectified noise has 0.4, and raw noise 1."""
_LEAST_PEAK_RATIO = 5.0
_LEAST_ROUGH_STEP = 0.04
"""The second difference, over a quiet piece's span. A smoothed envelope has less."""
_SHORT_PIECE_S = 0.2
_FEWEST_SHORT_PIECE_SAMPLES = 16
_SMOOTH_PIECE_RATIO = 1.0
_TREMOR_BAND_HZ = (2.0, 14.0)
_EMG_BAND_HZ = (40.0, 95.0)
_MOST_SLOW_DENSITY = 0.15
"""White noise has a ratio of 1, and in two seconds falls below this less than once in a million."""
_LEAST_MEDIAN_PER_MEAN = 0.1
"""Noise has 0.69. The hum of the mains, or another line, has next to nothing."""
_SLOW_BAND_HZ = (2, 20)
_FAST_FROM_HZ = 60.0
_MOST_MEAN_OVER_SPREAD = 6
"""A signal whose mean is more standard deviations than this above zero is positive only through an offset."""


def looks_rectified(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether about two seconds of each channel, (..., samples), are an envelope, with or without its mean.

    Raw EMG swings evenly to both sides and is broadband. Rectified EMG rests on a hard floor, and smoothing
    leaves it next to nothing at high frequencies.
    """
    seems_so = _rests_on_floor(samples, rate_hz) | _is_smooth(samples, rate_hz)
    if seems_so.any() and rate_hz >= RAW_EMG_MIN_HZ:
        return np.asarray(seems_so & ~_is_even_between_peaks(samples, rate_hz))
    return seems_so


def looks_raw(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether they are raw EMG: broad noise above 40 Hz, with far less where a tremor or an envelope has its power."""
    power, frequencies_hz = _periodogram(samples, rate_hz)

    def median_in(band_hz: tuple[float, float]) -> np.ndarray:
        return np.median(power[..., (frequencies_hz >= band_hz[0]) & (frequencies_hz <= band_hz[1])], axis=-1)

    is_emg_band = (frequencies_hz >= _EMG_BAND_HZ[0]) & (frequencies_hz <= _EMG_BAND_HZ[1])
    is_broad = median_in(_EMG_BAND_HZ) > _LEAST_MEDIAN_PER_MEAN * power[..., is_emg_band].mean(axis=-1)
    lacks_slow_power = median_in(_TREMOR_BAND_HZ) < _MOST_SLOW_DENSITY * median_in(_EMG_BAND_HZ)
    return is_broad & lacks_slow_power & ~_is_smooth(samples, rate_hz)


def _pieces(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """(..., pieces, samples of a piece)."""
    length = samples.shape[-1]
    count = max(1, min(length // _FEWEST_PIECE_SAMPLES, round(length / rate_hz / NOTCH_S)))
    return samples[..., : length // count * count].reshape(*samples.shape[:-1], count, -1)


def _rests_on_floor(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """Judged on short pieces, both in sum and in most of them, so that neither drift nor one artefact decides."""
    ordered = np.sort(_pieces(samples, rate_hz))
    ranks = np.rint(np.array(_QUANTILES) * (ordered.shape[-1] - 1)).astype(int)
    lowest, low, middle, high, highest = np.moveaxis(ordered[..., ranks], -1, 0)  # (..., pieces) each
    lower_tails = low - lowest
    upper_tails = highest - high
    in_sum = lower_tails.sum(axis=-1) < FLOOR_TAIL_RATIO * upper_tails.sum(axis=-1)
    in_most = np.median(lower_tails - FLOOR_TAIL_RATIO * upper_tails, axis=-1) < 0

    # Upward pulses on raw EMG lengthen its upper tail too, but leave its lower half as soft as it was.
    is_hard = lower_tails.sum(axis=-1) <= _HARD_FLOOR_RATIO * (middle - low).sum(axis=-1)
    is_lopsided = (middle - low < _LOPSIDED_RATIO * (high - middle)).all(axis=-1)
    rests_at_zero = (samples.min(axis=-1) >= 0) & (lowest.mean(axis=-1) < _MOST_FLOOR_SHARE * highest.mean(axis=-1))
    return np.asarray(in_sum & in_most & (is_hard | is_lopsided | rests_at_zero | (rate_hz < RAW_EMG_MIN_HZ)))


def _is_even_between_peaks(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether a signal of both signs is lopsided only through rare, high peaks, as under a large heartbeat."""
    length = max(_FEWEST_SHORT_PIECE_SAMPLES, round(_EVEN_PIECE_S * rate_hz))
    pieces = samples[..., : samples.shape[-1] // length * length].reshape(*samples.shape[:-1], -1, length)
    lowest, middle, highest = np.quantile(pieces, (0.02, 0.5, 0.98), axis=-1)  # (..., pieces) each
    is_even = np.mean(middle - lowest > _LEAST_EVEN_RATIO * (highest - middle), axis=-1) > 0.5
    quiet_span = np.quantile(highest - lowest, 0.25, axis=-1)
    has_peaks = np.ptp(samples, axis=-1) > _LEAST_PEAK_RATIO * quiet_span
    is_rough = np.median(np.abs(np.diff(samples, 2)), axis=-1) > _LEAST_ROUGH_STEP * quiet_span
    return np.asarray(is_even & has_peaks & is_rough & (samples.min(axis=-1) < 0))


def _is_smooth(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    never_negative = (samples.min(axis=-1) >= 0) & (
        samples.mean(axis=-1) < _MOST_MEAN_OVER_SPREAD * samples.std(axis=-1)
    )
    envelope_is_likely = never_negative | (rate_hz < RAW_EMG_MIN_HZ)
    limit = np.where(envelope_is_likely, SMOOTH_POWER_RATIO, VERY_SMOOTH_POWER_RATIO)
    is_smooth = _is_mostly_slow(samples, rate_hz, limit)
    if not is_smooth.any():
        return is_smooth

    # A heartbeat makes raw EMG mostly slow too, but not between the beats.
    piece_length = max(_FEWEST_SHORT_PIECE_SAMPLES, round(_SHORT_PIECE_S * rate_hz))
    count = samples.shape[-1] // piece_length
    if not count or rate_hz < RAW_EMG_MIN_HZ:
        return is_smooth
    pieces = samples[..., : count * piece_length].reshape(*samples.shape[:-1], count, -1)
    return np.asarray(is_smooth & (_is_mostly_slow(pieces, rate_hz, _SMOOTH_PIECE_RATIO).mean(axis=-1) > 0.7))


def _is_mostly_slow(samples: np.ndarray, rate_hz: float, limit: Values) -> np.ndarray:
    power, frequencies_hz = _periodogram(samples, rate_hz)
    slow_from_hz, slow_to_hz = _SLOW_BAND_HZ
    slow_power = power[..., (frequencies_hz >= slow_from_hz) & (frequencies_hz < slow_to_hz)].sum(axis=-1)
    fast_power = power[..., frequencies_hz >= min(_FAST_FROM_HZ, rate_hz / 4)].sum(axis=-1)
    return np.asarray(fast_power < slow_power * limit)


def _periodogram(samples: np.ndarray, rate_hz: float) -> tuple[np.ndarray, np.ndarray]:
    """The power (..., bins), and the frequencies (bins,)."""
    length = samples.shape[-1]
    tapered = (samples - samples.mean(axis=-1, keepdims=True)) * np.hanning(length)
    return squared_modulus(fft.rfft(tapered)), fft.rfftfreq(length, 1 / rate_hz)
