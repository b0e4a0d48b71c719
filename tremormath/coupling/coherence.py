"""Coherency and phase from series of transforms: their intervals, and the level that chance reaches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft, ndimage, special

from tremormath.coupling.partial import residuals

LEAST_DOF = 10.0
"""With fewer degrees of freedom in the window, coherence is withheld."""
CONFIDENCE = 0.95


def coherency(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Complex coherency of two series of transforms (the last axis). Its angle is positive if `b` lags."""
    return np.vecdot(b, a) / np.sqrt(np.maximum(np.vecdot(a, a).real * np.vecdot(b, b).real, 1e-300))


def critical_coherency(dof: np.ndarray | float, alpha: np.ndarray | float, given: int = 0) -> np.ndarray:
    """The coherency that independent signals exceed with chance `alpha` (Timmer 2000, eqs. 13 and 16)."""
    return np.sqrt(1 - alpha ** (2 / np.maximum(np.asarray(dof) - 2 * given - 2, 1e-3)))


def simultaneous_level(alpha: float, tests: float) -> float:
    """The level for each of several tests, so that any of them passes with chance `alpha` at most (Šidák)."""
    return 1 - (1 - alpha) ** (1 / max(tests, 1.0))


def phase_variance(modulus: np.ndarray | float, dof: np.ndarray | float) -> np.ndarray:
    """Variance of the estimated phase at this coherency (Timmer 1998, eq. 28)."""
    return (1 / np.clip(modulus, 1e-9, 1.0) ** 2 - 1) / dof


def noise_limit(signal_to_noise_a: np.ndarray | float, signal_to_noise_b: np.ndarray | float) -> np.ndarray:
    """The coherency of perfectly related signals under observational noise (Timmer 1998, eqs. 26 and 27)."""
    return 1 / np.sqrt((1 + 1 / np.maximum(signal_to_noise_a, 1e-12)) * (1 + 1 / np.maximum(signal_to_noise_b, 1e-12)))


def spectrum_interval(dof: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The factors that take an estimated spectrum to the ends of its interval."""
    return dof / special.chdtri(dof, (1 - CONFIDENCE) / 2), dof / special.chdtri(dof, (1 + CONFIDENCE) / 2)


def loudness(nearby: np.ndarray) -> np.ndarray:
    """Each segment's power in neighbouring bins, each bin against its own mean: (..., bins, segments)."""
    power = nearby.real**2 + nearby.imag**2
    return np.mean(power / np.maximum(power.mean(axis=-1, keepdims=True), 1e-30), axis=-2)


@dataclass(frozen=True, eq=False)
class Series:
    """Two signals' transforms at one frequency as time goes by: (..., steps), zero where a step is left out.

    The degrees of freedom follow the data: 2K / (B·E) for K steps. B is Bartlett's sum over the product of two
    autocorrelations (Timmer 1998, eq. 29, carried over to transforms), since a narrow rhythm repeats itself
    from step to step. E is the mean product of the two power envelopes, since few steps decide when both
    signals are loud at once.
    """

    a: np.ndarray
    b: np.ndarray
    loud_a: np.ndarray
    loud_b: np.ndarray
    """The `loudness` around the frequency. It shows knocks that are too short for the slow envelopes."""
    window_dof: np.ndarray
    """The degrees of freedom if both spectra were smooth and steady."""
    span: int
    """Over how many steps the estimator itself smears a moment."""

    @classmethod
    def of(cls, centre: np.ndarray, nearby: np.ndarray, window_dof: np.ndarray, span: int) -> "Series":
        """From (..., signals, steps) at the frequency and (..., bins, signals, steps) around it.

        Any signals after the first two are given: their linear effect is taken out of those two.
        """
        centre, loud = residuals(centre), loudness(np.swapaxes(residuals(nearby), -2, -3))
        return cls(centre[..., 0, :], centre[..., 1, :], loud[..., 0, :], loud[..., 1, :], window_dof, span)

    @cached_property
    def coherency(self) -> np.ndarray:
        return coherency(self.a, self.b)

    @cached_property
    def modulus(self) -> np.ndarray:
        return np.minimum(np.abs(self.coherency), 1 - 1e-12)

    @cached_property
    def dof(self) -> np.ndarray:
        """Of the coherency, if the two signals are independent."""
        slow = [
            ndimage.uniform_filter1d(np.abs(x) ** 2, self.span | 1, axis=-1) * self._present for x in (self.a, self.b)
        ]
        shared = np.maximum(self._mean_product(slow[0], slow[1]), self._bursts)
        return self._dof(self._memory_a, self._memory(self.b), shared)

    def intervals(self, given: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The ends of the coherency's interval, and half the width of the phase's.

        What matters for these is not how narrow both signals are, but how narrow the part of `b` is that `a`
        does not explain: a steady rhythm under white noise has a very precise phase.
        """
        modulus, (along, own, rest) = (
            self.modulus,
            (np.maximum(dof - 2 * given - 2, 1.0) for dof in self._residual_dofs),
        )
        quantile = special.stdtrit(along, (1 + CONFIDENCE) / 2)
        sine = quantile * np.sqrt(phase_variance(modulus, along))
        variance = (1 - modulus**2) / (along + 1) + modulus**2 * (1 / (own + 1) + 1 / (rest + 1)) / 2
        centre, half = np.arctanh(modulus) - variance, special.ndtri((1 + CONFIDENCE) / 2) * np.sqrt(variance)
        low, high = np.tanh(np.maximum(centre - half, 0.0)), np.maximum(np.tanh(centre + half), modulus)
        return low, high, np.where(sine < 1, np.arcsin(np.minimum(sine, 1)), np.pi)

    @property
    def phase_dof(self) -> np.ndarray:
        return self._residual_dofs[0]

    @cached_property
    def _residual_dofs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        gain = np.vecdot(self.a, self.b) / np.maximum(np.vecdot(self.a, self.a).real, 1e-300)
        own, rest = self._memory_a, self._memory(self.b - gain[..., None] * self.a)
        bursts = np.maximum(self._bursts / (1 + 0.25 * self.modulus**2), 1)  # less what coupling itself shares
        return self._dof(own, rest, bursts), self._dof(own, own, bursts), self._dof(rest, rest, bursts)

    @cached_property
    def _present(self) -> np.ndarray:
        return (self.a != 0) | (self.b != 0)

    @cached_property
    def _count(self) -> np.ndarray:
        return np.maximum(self._present.sum(axis=-1), 1)

    @cached_property
    def _bursts(self) -> np.ndarray:
        return self._mean_product(self.loud_a, self.loud_b)

    @cached_property
    def _memory_a(self) -> np.ndarray:
        return self._memory(self.a)

    @cached_property
    def _taper(self) -> np.ndarray:
        """Weights of the lags from 1 on. They end at a third of the steps, beyond which estimates are noise."""
        end = np.maximum(self._count / 3, 1.0)[..., None]
        flat = np.minimum(end / 2, 0.7 * self.span)
        return np.clip((end - np.arange(1, int(end.max()) + 1)) / (end - flat), 0.0, 1.0)

    def _memory(self, series: np.ndarray) -> np.ndarray:
        """The autocorrelation from lag 1 on."""
        lags = self._taper.shape[-1]
        spectrum = fft.fft(series, fft.next_fast_len(max(series.shape[-1] + lags, 2 * lags + 2)), axis=-1)
        sums = fft.ihfft(spectrum.real**2 + spectrum.imag**2, axis=-1)
        return sums[..., 1 : lags + 1] / np.maximum(sums[..., :1].real, 1e-300)

    def _dof(self, first: np.ndarray, second: np.ndarray, shared: np.ndarray) -> np.ndarray:
        bartlett = 1 + 2 * np.vecdot((first * second.conj()).real, self._taper)
        dof = 2 * self._count / (np.maximum(bartlett, 1) * np.maximum(shared, 1))
        return np.clip(dof, 2.0, np.maximum(self.window_dof, 2.0))

    def _mean_product(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return self._count * np.vecdot(a, b) / np.maximum(a.sum(axis=-1) * b.sum(axis=-1), 1e-300)
