"""A narrow band of a signal as a complex series of four values a second: complex demodulation."""

from functools import lru_cache

import numpy as np

STEP_S = 0.25
"""From one value to the next."""
HALF_WIDTH_HZ = 1 / (2 * STEP_S)
"""The band reaches this far to either side of its centre, which is all that such a series can hold."""
FILTER_STEPS = 5
"""Each value is made from the signal of this many steps."""

_CENTRE_SPACING_HZ = 0.5
_LOWEST_CENTRE_HZ = 2.5
"""Keeps 0 Hz, and with it gravity and drift, out of the band."""
_KAISER_BETA = 4.0
"""The filter has fallen by about 45 dB at 1 Hz beyond the band's edge."""


def band_centre_hz(frequency_hz: float, top_hz: float) -> float:
    """The centre of the band in which a frequency is tested, for signals that reach up to `top_hz`.

    Centres lie on a fixed scale, so that a frequency which wavers a little stays in its band.
    """
    return on_scale_hz(max(_LOWEST_CENTRE_HZ, min(frequency_hz, top_hz - HALF_WIDTH_HZ)))


def on_scale_hz(frequency_hz: float) -> float:
    """The nearest frequency on the scale of the centres."""
    return _CENTRE_SPACING_HZ * round(frequency_hz / _CENTRE_SPACING_HZ)


def baseband(signals: np.ndarray, centres_hz: np.ndarray, rate_hz: float) -> np.ndarray:
    """Each of `signals`, (signals, samples), around its own centre, and shifted down by that to 0 Hz.

    The samples must make whole steps. The result is (signals, steps − `FILTER_STEPS` + 1), and NaN wherever the
    filter covers a NaN.
    """
    step_samples = round(STEP_S * rate_hz)
    by_step = signals.reshape(len(signals), -1, step_samples)
    taps = np.array([_taps(centre_hz, rate_hz) for centre_hz in centres_hz.tolist()])
    # What each step adds to each of the values that cover it: (signals, steps, FILTER_STEPS).
    parts = (by_step @ taps).view(complex)

    count = by_step.shape[1] - FILTER_STEPS + 1
    values = sum(parts[:, place : place + count, place] for place in range(FILTER_STEPS))
    distinct_hz, which = np.unique(centres_hz, return_inverse=True)
    shifts = np.exp(-2j * np.pi * np.outer(distinct_hz, STEP_S * np.arange(count)))
    return values * shifts[which]


@lru_cache(maxsize=128)
def _taps(centre_hz: float, rate_hz: float) -> np.ndarray:
    """The band-pass as (samples of a step, 2·`FILTER_STEPS`), with real and imaginary parts side by side."""
    length = FILTER_STEPS * round(STEP_S * rate_hz)
    times_s = (np.arange(length) - (length - 1) / 2) / rate_hz
    taper = np.kaiser(length, _KAISER_BETA)
    low_pass = taper * np.sinc(2 * HALF_WIDTH_HZ * times_s)
    band_pass = low_pass / low_pass.sum() * np.exp(-2j * np.pi * centre_hz * times_s)
    blind_to_offsets = band_pass - taper * band_pass.sum() / taper.sum()
    return np.ascontiguousarray(blind_to_offsets.reshape(FILTER_STEPS, -1).T).view(float)
