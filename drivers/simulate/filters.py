"""The filters and the oscillator of the simulations, which keep their state from one block to the next."""

import numpy as np
from scipy import signal

MODEL_HZ = 2000.0
"""The rate at which the models run, and at which their raw EMG is sampled."""

_RESPONSE_POINTS = 8192
"""The number of frequencies over which a filter's power gain is averaged."""
_LEAK_PER_S = 0.05
"""The share of its sum that the integrator forgets in a second."""


class Filter:
    """A recursive filter along the first axis, which starts at rest and continues from call to call."""

    def __init__(self, sections: np.ndarray) -> None:
        self.sections = sections
        """SciPy's second-order sections, (sections, 6). They may be replaced by as many others between calls."""
        self._state: np.ndarray | None = None

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """Filter the next samples, of shape (samples,) or (samples, channels)."""
        if self._state is None:
            self._state = np.zeros((len(self.sections), 2, *samples.shape[1:]))
        filtered, self._state = signal.sosfilt(self.sections, samples, axis=0, zi=self._state)
        return np.asarray(filtered)


def low_pass(order: int, edge_hz: float, rate_hz: float = MODEL_HZ) -> Filter:
    """A Butterworth low-pass."""
    return Filter(signal.butter(order, edge_hz, "lowpass", fs=rate_hz, output="sos"))


def band_pass(order: int, edges_hz: tuple[float, float], rate_hz: float = MODEL_HZ) -> Filter:
    """A Butterworth band-pass, with this order at each edge."""
    return Filter(signal.butter(order, edges_hz, "bandpass", fs=rate_hz, output="sos"))


def keeping_variance(shape: Filter) -> Filter:
    """A filter of the same shape, scaled so that white noise leaves it with the variance that it came with."""
    sections = shape.sections.copy()
    _, response = signal.sosfreqz(sections, _RESPONSE_POINTS)
    power_gain = np.mean(np.abs(response) ** 2)
    sections[0, :3] /= np.sqrt(power_gain)  # the first section's numerator
    return Filter(sections)


def delay(sample_count: int) -> Filter:
    """A filter that only delays."""
    one_sample = [0.0, 1, 0, 1, 0, 0]
    return Filter(np.tile(one_sample, (sample_count, 1)))


def integrator() -> Filter:
    """The integral over time: trapezoidal, so that it adds no delay, and leaky, so that rounding cannot pile up."""
    half_step_s = 0.5 / MODEL_HZ
    kept_share = 1 - _LEAK_PER_S / MODEL_HZ
    return Filter(np.array([[half_step_s, half_step_s, 0, 1, -kept_share, 0]]))


def resonator(frequency_hz: float, relaxation_s: float, *, position: bool = False) -> np.ndarray:
    """A damped mass on a spring, as one second-order section of shape (1, 6).

    It rings at `frequency_hz`, and the ringing falls by a factor of e in `relaxation_s`. Its input is a force. Its
    output is the acceleration of a mass of 1, which equals a fast input; or with `position` the spring's force, which
    equals a slow one.
    """
    return _mass_on_spring(
        [_stiffness(frequency_hz, relaxation_s)] if position else [1, 0, 0], frequency_hz, relaxation_s
    )


def resonator_velocity(frequency_hz: float, relaxation_s: float) -> np.ndarray:
    """The same with the velocity as its output. Unlike an integral of the acceleration, it settles when retuned."""
    return _mass_on_spring([1, 0], frequency_hz, relaxation_s)


def _stiffness(frequency_hz: float, relaxation_s: float) -> float:
    return (2 * np.pi * frequency_hz) ** 2 + relaxation_s**-2


def _mass_on_spring(numerator: list[float], frequency_hz: float, relaxation_s: float) -> np.ndarray:
    """The numerator is a polynomial in the Laplace variable, highest power first."""
    denominator = [1, 2 / relaxation_s, _stiffness(frequency_hz, relaxation_s)]
    section = np.concatenate(signal.bilinear(numerator, denominator, MODEL_HZ))
    return section[np.newaxis]


class Oscillator:
    """A damped oscillator excited by white noise, with a variance of 1 from the first sample on.

    It is the real part of a complex first-order autoregressive process.
    """

    def __init__(self, start: np.ndarray) -> None:
        """`start` is two standard normal numbers: the real and the imaginary part of the first state."""
        self._state = np.array([complex(*start)])

    def __call__(self, noise: np.ndarray, frequency_hz: float, relaxation_s: float) -> np.ndarray:
        """The next samples, (samples,), from standard normal noise of shape (samples, 2)."""
        pole = np.exp((2j * np.pi * frequency_hz - 1 / relaxation_s) / MODEL_HZ)
        noise_gain = np.sqrt(1 - abs(pole) ** 2)  # makes up for the variance that the damping takes
        complex_noise = noise @ [1, 1j]
        values, self._state = signal.lfilter([noise_gain], [1, -pole], complex_noise, zi=self._state)
        return np.asarray(values.real)
