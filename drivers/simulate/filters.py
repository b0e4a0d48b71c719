"""Filters and noises that keep their state from one block to the next."""

import numpy as np
from scipy import signal

MODEL_HZ = 2000.0


class Filter:
    """Second-order sections along the first axis. `sections` may be replaced by as many others."""

    def __init__(self, sections: np.ndarray) -> None:
        self.sections = sections
        self._state: np.ndarray | None = None

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        if self._state is None:
            self._state = np.zeros((len(self.sections), 2, *samples.shape[1:]))
        filtered, self._state = signal.sosfilt(self.sections, samples, axis=0, zi=self._state)
        return np.asarray(filtered)


def butterworth(order: int, edges_hz: float | tuple[float, float], rate_hz: float = MODEL_HZ) -> Filter:
    return Filter(
        signal.butter(
            order,
            edges_hz,
            "bandpass" if isinstance(edges_hz, tuple) else "lowpass",
            fs=rate_hz,
            output="sos",
        )
    )


def unit_noise(shape: Filter) -> Filter:
    """The filter, scaled so that it keeps the variance of white noise at 1."""
    sections = shape.sections.copy()
    sections[0, :3] /= np.sqrt(np.mean(np.abs(signal.sosfreqz(sections, 8192)[1]) ** 2))
    return Filter(sections)


class Oscillator:
    """A damped oscillator driven by white noise, of variance 1 from the first sample on."""

    def __init__(self, start: np.ndarray) -> None:
        """`start` is two standard normal numbers."""
        self._state = np.array([complex(*start)])

    def __call__(self, noise: np.ndarray, frequency_hz: float, relaxation_s: float) -> np.ndarray:
        """`noise` is standard normal, shape (samples, 2)."""
        pole = np.exp((2j * np.pi * frequency_hz - 1 / relaxation_s) / MODEL_HZ)
        values, self._state = signal.lfilter([np.sqrt(1 - abs(pole) ** 2)], [1, -pole], noise @ [1, 1j], zi=self._state)
        return np.asarray(values.real)


def resonator(frequency_hz: float, relaxation_s: float, *, position: bool = False) -> np.ndarray:
    """The section that takes force to the acceleration of a damped mass on a spring, or to the spring's force."""
    stiffness = (2 * np.pi * frequency_hz) ** 2 + relaxation_s**-2
    numerator = [stiffness] if position else [1, 0, 0]
    return np.concatenate(signal.bilinear(numerator, [1, 2 / relaxation_s, stiffness], MODEL_HZ))[None]


def integrator() -> Filter:
    """Trapezoidal, so that it adds no delay, and slightly leaky, so that rounding cannot pile up."""
    return Filter(np.array([[0.5 / MODEL_HZ, 0.5 / MODEL_HZ, 0, 1, -(1 - 0.05 / MODEL_HZ), 0]]))
