"""Zero-phase filters for whole stretches that may have holes. Signals are (samples, axes), and NaN where missing."""

import numpy as np
from scipy import fft

_STEEPNESS = 8
"""The gain falls as that of a fourth-order Butterworth filter does when it is run forwards and backwards."""


def bridged(samples: np.ndarray) -> np.ndarray:
    """The samples with each hole replaced by a straight line. There must be a sample that is not missing."""
    present = np.flatnonzero(np.isfinite(samples).all(axis=1))
    everywhere = np.arange(len(samples))
    return np.column_stack([np.interp(everywhere, present, axis[present]) for axis in samples.T])


def low_passed(samples: np.ndarray, rate_hz: float, edge_hz: float) -> np.ndarray:
    """What lies below the edge, of samples without holes."""
    return _around(samples, rate_hz, 0.0, edge_hz).real


def analytic_band(samples: np.ndarray, rate_hz: float, centre_hz: float, reach_hz: float) -> np.ndarray:
    """The analytic signal of the band within this reach of the centre. Its modulus is the envelope."""
    return 2 * _around(samples - samples.mean(axis=0), rate_hz, centre_hz, reach_hz)


def _around(samples: np.ndarray, rate_hz: float, centre_hz: float, reach_hz: float) -> np.ndarray:
    mirrored = np.concatenate([samples, samples[::-1]])  # so that the two ends meet without a step
    from_centre_hz = fft.fftfreq(len(mirrored), 1 / rate_hz) - centre_hz
    gain = 1 / (1 + (from_centre_hz / reach_hz) ** _STEEPNESS)
    return np.asarray(fft.ifft(fft.fft(mirrored, axis=0) * gain[:, None], axis=0)[: len(samples)])
