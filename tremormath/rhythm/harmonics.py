"""The ratio H2/H1 of Dideriksen and others (2015): measured, and predicted for a single oscillator."""

import numpy as np

Values = np.ndarray | float
BAND_OFFSETS_HZ = np.array([-0.375, -0.125, 0.125, 0.375])
"""Where a 1 Hz band is sampled. The same for every band, so that a line's leakage cancels in the ratio."""
CUT_OFF = 0.09
CUT_OFF_UNITS = 3
CUT_OFF_TEXT = (
    "In one study of 22 patients (Dideriksen and others, 2015), a cut-off of 0.09 separated Parkinson's disease "
    "(above) from essential tremor (below) in 86%. That is the study's finding, not a diagnosis."
)


def band_centres_hz(tremor_hz: float) -> np.ndarray:
    """H1, H2, and the baseline to either side of H2."""
    return np.array([tremor_hz, 2 * tremor_hz, 2 * tremor_hz - 1.5, 2 * tremor_hz + 1.5])


def harmonic_powers(bands: np.ndarray) -> np.ndarray:
    """H1 and the baseline-corrected H2, from the power in the four bands (the last axis)."""
    return np.stack([bands[..., 0], bands[..., 1] - (bands[..., 2] + bands[..., 3]) / 2], axis=-1)


def burst_filter(at_hz: Values, tremor_hz: Values, shape: str, width_s: Values) -> np.ndarray:
    """The power response of one burst. `width_s` is its duration, or the interval in a doublet or triplet."""
    turns = np.multiply(at_hz, width_s)
    if shape == "sinusoidal":
        return np.asarray(np.sinc(turns - tremor_hz * width_s) ** 2 + np.sinc(turns + tremor_hz * width_s) ** 2)
    amplitude = {
        "single": np.ones_like(turns),
        "doublet": 2 * np.cos(np.pi * turns),
        "triplet": 1 + 2 * np.cos(2 * np.pi * turns),
        "square": np.sinc(turns),
    }
    return np.asarray(amplitude[shape] ** 2)


def predicted_h2_h1(
    tremor_hz: Values,
    interval_cv: Values = 0.0,
    shape: str = "single",
    width_s: Values = 0.0,
    *,
    continuous: bool = True,
    jitter_per_cv: float = 0.5**0.5,
) -> np.ndarray:
    """H2/H1 of bursts with Gaussian jitter about a regular beat (eqs. 5 and 8–11).

    The paper adds the `continuous` part of the spectrum to the lines. A measured ratio has that part taken out,
    so it follows the lines alone. An interval is the difference of two jittered times, hence `jitter_per_cv`;
    the minimum near 15% in the paper's figure 2 appears only if that is 1.
    """

    def power(order: int) -> np.ndarray:
        regular = np.exp(-((2 * np.pi * order * jitter_per_cv * np.asarray(interval_cv)) ** 2))
        train = np.square(tremor_hz) * regular + continuous * np.asarray(tremor_hz) * (1 - regular)
        return np.asarray(train * burst_filter(np.multiply(order, tremor_hz), tremor_hz, shape, width_s))

    return np.asarray(power(2) / power(1))


def waveform_gain(waveform: np.ndarray, rate_hz: float, tremor_hz: float) -> float:
    """The factor by which an action potential or a twitch multiplies the drive's H2/H1 (eq. 13)."""
    first, second = (
        np.abs(np.exp(-2j * np.pi * np.outer([1, 2], np.arange(len(waveform))) * tremor_hz / rate_hz) @ waveform) ** 2
    )
    return float(second / max(first, 1e-300))


def twitch(contraction_s: float, rate_hz: float) -> np.ndarray:
    """A critically damped twitch that peaks at 1 after `contraction_s`."""
    share = np.arange(round(15 * contraction_s * rate_hz)) / (contraction_s * rate_hz)
    return np.asarray(share * np.exp(1 - share))
