"""The ratio H2/H1 of Dideriksen and others (2015): measured, and predicted for a single oscillator.

H1 is the power at the tremor frequency, and H2 that at twice the frequency.
"""

import numpy as np

from tremormath.numerics import TINY, Values

BAND_OFFSETS_HZ = np.array([-0.375, -0.125, 0.125, 0.375])
"""Where a 1 Hz band is sampled. The same for every band, so that a spectral line's leakage cancels in the ratio."""
CUT_OFF = 0.09
"""The paper's cut-off for H2/H1 of the neural drive."""
CUT_OFF_MOTOR_UNITS = 3
"""The fewest good motor units for which the cut-off holds."""
CUT_OFF_TEXT = (
    "In one study of 22 patients (Dideriksen and others, 2015), a cut-off of 0.09 separated Parkinson's disease "
    "(above) from essential tremor (below) in 86%. That is the study's finding, not a diagnosis."
)

_BASELINE_OFFSET_HZ = 1.5
_TWITCH_CONTRACTION_TIMES = 15
"""After so many contraction times, a twitch has fallen to 1e-5 of its peak."""


def band_centres_hz(tremor_hz: float) -> np.ndarray:
    """(4,): the middles of the bands of H1, of H2, and of the baseline below and above H2."""
    harmonic_hz = 2 * tremor_hz
    return np.array([tremor_hz, harmonic_hz, harmonic_hz - _BASELINE_OFFSET_HZ, harmonic_hz + _BASELINE_OFFSET_HZ])


def harmonic_powers(bands: np.ndarray) -> np.ndarray:
    """From the power in those bands, (..., 4), to H1 and H2, (..., 2). H2 is less its baseline, and can be negative."""
    baseline = (bands[..., 2] + bands[..., 3]) / 2
    return np.stack([bands[..., 0], bands[..., 1] - baseline], axis=-1)


def burst_filter(at_hz: Values, tremor_hz: Values, shape: str, width_s: Values) -> np.ndarray:
    """The power response of one burst (eqs. 7–11), on a scale that depends on its `shape`.

    `shape` and `width_s` are those of `predicted_h2_h1`.
    """
    cycles = np.multiply(at_hz, width_s)
    if shape == "sinusoidal":
        tremor_cycles = tremor_hz * width_s
        return np.asarray(np.sinc(cycles - tremor_cycles) ** 2 + np.sinc(cycles + tremor_cycles) ** 2)
    amplitudes = {
        "single": np.ones_like(cycles),
        "doublet": 2 * np.cos(np.pi * cycles),
        "triplet": 1 + 2 * np.cos(2 * np.pi * cycles),
        "square": np.sinc(cycles),
    }
    return np.asarray(amplitudes[shape] ** 2)


def predicted_h2_h1(
    tremor_hz: Values,
    interval_cv: Values = 0.0,
    shape: str = "single",
    width_s: Values = 0.0,
    *,
    continuous: bool = True,
    jitter_per_cv: float = 0.5**0.5,
) -> np.ndarray:
    """The ratio H2/H1 that one oscillator gives: bursts with Gaussian jitter about a regular beat.

    This is the analytic spectrum of Dideriksen and others (2015), eqs. 5 and 7–11.

    Parameters
    ----------
    tremor_hz : float or array
        The bursts' mean rate, in Hz.
    interval_cv : float or array, default 0.0
        The standard deviation of the intervals between bursts over their mean: 0.1 for 10%.
    shape : str, default "single"
        What a burst is: a "single" discharge, a "doublet" or "triplet" of discharges, a "square" pulse, or a
        "sinusoidal" pulse, which is a stretch of a cosine at the tremor frequency.
    width_s : float or array, default 0.0
        In seconds: the duration of a pulse, or the interval within a doublet or triplet. No effect on "single".
    continuous : bool, default True
        Whether the continuous part of the spectrum is added to the spectral lines, as in the paper. A measured
        ratio has that part taken out, so compare it with False.
    jitter_per_cv : float, default 1/√2
        The standard deviation of a burst's time, in periods, over `interval_cv`. An interval is the difference of
        two jittered times, hence the default. The minimum near 15% in the paper's figure 2 appears only with 1.

    Returns
    -------
    array
        The ratio of powers, 0 or more, in the shape to which `tremor_hz`, `interval_cv` and `width_s` broadcast.
        It is 1 for regular single discharges.
    """

    def power(order: int) -> np.ndarray:
        jitter_rad = 2 * np.pi * order * jitter_per_cv * np.asarray(interval_cv)
        regular_share = np.exp(-(jitter_rad**2))
        spectral_line = np.square(tremor_hz) * regular_share
        continuous_part = continuous * np.asarray(tremor_hz) * (1 - regular_share)
        one_burst = burst_filter(np.multiply(order, tremor_hz), tremor_hz, shape, width_s)
        return np.asarray((spectral_line + continuous_part) * one_burst)

    return np.asarray(power(2) / power(1))


def waveform_gain(waveform: np.ndarray, rate_hz: float, tremor_hz: float) -> float:
    """The factor, 0 or more, by which an action potential or a twitch, (samples,), multiplies H2/H1 (eq. 13)."""
    order_times_sample = np.outer([1, 2], np.arange(len(waveform)))
    waves = np.exp(-2j * np.pi * order_times_sample * tremor_hz / rate_hz)  # (2, samples)
    at_h1, at_h2 = np.abs(waves @ waveform) ** 2
    return float(at_h2 / max(at_h1, TINY))


def twitch(contraction_s: float, rate_hz: float) -> np.ndarray:
    """(samples,): a critically damped twitch that peaks at 1 after `contraction_s`."""
    length = round(_TWITCH_CONTRACTION_TIMES * contraction_s * rate_hz)
    contraction_times = np.arange(length) / (contraction_s * rate_hz)
    return contraction_times * np.exp(1 - contraction_times)
