"""Coherency and phase from series of transforms: their intervals, and the threshold that chance reaches.

Coherency is the papers' quantity. Its square, the coherence, is what `scipy.signal.coherence` gives.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from tremormath.confidence import (
    NORMAL_FACTOR,
    student_factor,
)
from tremormath.coupling.partial import residuals
from tremormath.numerics import TINY, TINY_FLOAT32, Values, squared_modulus

LEAST_DOF = 10.0
"""With fewer degrees of freedom in the window, coherence is withheld. A choice: at 10 the threshold for α = 5% is
already a coherency of 0.73, and Welch's default segments need about 6 s to reach it."""
LAG_DIVISOR = 3
"""Bartlett's sum ends at the number of steps divided by this. A choice: fewer lags miss the memory of steady rhythms,
and more make the test stricter than its level (`benchmarks.constants coherence`)."""
FULL_WEIGHT_SPANS = 0.7
"""Lags up to this share of the estimator's span count in full, since there its steps overlap. A choice: with none,
steady rhythms in short windows pass far too often (`benchmarks.constants coherence`)."""
LOUDNESS_FROM_COUPLING = 0.25
"""Coupling alone multiplies the mean product of two loudnesses by 1 + this · coherency². For Gaussian signals that is
one over the number of independent bins in the loudness, of which Welch's eight are worth 4.4. `benchmarks.constants
coherence` fits 0.21 for Welch's method and 0.23 for the periodogram."""
PHASE_INTERVAL_DISCOUNT = 5.0
"""Taken off the degrees of freedom of the phase's interval. Those come from a residual that the regression has made
look less steady than it is. Without this, the interval covers 90 to 93% for steady rhythms (`benchmarks.validation
coherency`)."""

_LEAST_DOF_LEFT = 1e-3
_SINGLE_STEP_DOF = 2.0
"""One complex number has two degrees of freedom."""


def coherency(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The complex coherency (...) of two series of transforms (..., steps), as in Timmer 1998.

    Its modulus is from 0 to 1. Its angle is the phase, which is positive if `b` lags.
    """
    cross = np.vecdot(b, a)  # Σ a·conj(b): vecdot conjugates its first argument
    return cross / np.sqrt(np.maximum(_energy(a) * _energy(b), TINY))


def critical_coherency(dof: Values, alpha: Values, given: np.ndarray | int = 0) -> np.ndarray:
    """The threshold, 0 to 1, that independent signals exceed with chance `alpha` (Timmer 2000, eqs. 13 and 16).

    `given` is the number of sensors taken out in partial coherence. With no degree of freedom left it is 1.
    """
    left = np.maximum(_dof_left(np.asarray(dof), given), _LEAST_DOF_LEFT)
    return np.sqrt(1 - alpha ** (2 / left))


def chance_of_coherency(modulus: np.ndarray, dof: np.ndarray, given: np.ndarray) -> np.ndarray:
    """The formula of `critical_coherency`, solved for the chance."""
    left = np.maximum(_dof_left(dof, given), _LEAST_DOF_LEFT)
    return np.maximum((1 - modulus**2) ** (left / 2), TINY)


def dof_for_chance(modulus: np.ndarray, chance: np.ndarray, given: np.ndarray) -> np.ndarray:
    """The same, solved for the degrees of freedom at which a coherency of this modulus has this chance."""
    left = 2 * np.log(chance) / np.minimum(np.log1p(-(modulus**2)), -TINY)
    return left + 2 * given + 2


def phase_variance(modulus: Values, dof: Values) -> np.ndarray:
    """The variance, in rad², of the phase estimated at a coherency of this modulus (Timmer 1998, eq. 28)."""
    coherence = np.clip(modulus, 1e-9, 1.0) ** 2
    return (1 / coherence - 1) / dof


def noise_limit(signal_to_noise_a: Values, signal_to_noise_b: Values) -> np.ndarray:
    """The coherency, 0 to 1, of perfectly related signals under observational noise (Timmer 1998, eqs. 26 and 27).

    The ratios are of power, and infinite for a signal without noise.
    """
    total_over_signal_a = 1 + 1 / np.maximum(signal_to_noise_a, 1e-12)
    total_over_signal_b = 1 + 1 / np.maximum(signal_to_noise_b, 1e-12)
    return 1 / np.sqrt(total_over_signal_a * total_over_signal_b)


def loudness(nearby: np.ndarray) -> np.ndarray:
    """Each step's power in neighbouring bins, each bin against its own mean: (..., bins, steps) to (..., steps)."""
    power = squared_modulus(nearby)
    usual_power = np.maximum(power.mean(axis=-1, keepdims=True), TINY_FLOAT32)
    return np.mean(power / usual_power, axis=-2)


def _energy(series: np.ndarray) -> np.ndarray:
    """Σ|x|² over the last axis."""
    return np.vecdot(series, series).real


def _dof_left(dof: np.ndarray, given: np.ndarray | int) -> np.ndarray:
    """Each given sensor takes one complex coefficient, two degrees of freedom, and so does the pair's own gain."""
    return dof - 2 * given - 2


class Intervals(NamedTuple):
    """Confidence intervals of a coherency and its phase."""

    coherency_low: np.ndarray
    coherency_high: np.ndarray
    phase_error_rad: np.ndarray
    """Half the width of the phase's interval; π if the phase could be anything."""


class _RegressionDofs(NamedTuple):
    """The degrees of freedom of the three sums in the regression b = gain·a + residual."""

    gain: np.ndarray
    power_of_a: np.ndarray
    power_of_residual: np.ndarray


@dataclass(frozen=True, eq=False)
class Series:
    """Two signals' transforms at one frequency as time goes by, and the coherency that they give.

    The four series are (..., steps), zero where a step is left out; with Welch's method a step is a segment. The
    leading axes count pairs or frequencies, and every estimate has their shape.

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
        """The series from transforms (..., signals, steps) at the frequency and (..., bins, signals, steps) around it.

        Any signals after the first two are given: their linear effect is taken out of those two.
        """
        pair = residuals(centre)  # (..., 2, steps)
        pair_nearby = np.swapaxes(residuals(nearby), -2, -3)  # (..., 2, bins, steps)
        loud = loudness(pair_nearby)
        return cls(pair[..., 0, :], pair[..., 1, :], loud[..., 0, :], loud[..., 1, :], window_dof, span)

    @cached_property
    def coherency(self) -> np.ndarray:
        """The complex coherency, whose angle is positive if `b` lags."""
        return coherency(self.a, self.b)

    @cached_property
    def modulus(self) -> np.ndarray:
        """The size of the coherency, from 0 to just under 1, so that Fisher's z stays finite."""
        return np.minimum(np.abs(self.coherency), 1 - 1e-12)

    @cached_property
    def dof(self) -> np.ndarray:
        """The coherency's degrees of freedom if the two signals are independent, from 2 to `window_dof`."""
        slow_product = self._mean_product(self._smoothed_power(self.a), self._smoothed_power(self.b))
        envelope_product = np.maximum(slow_product, self._loudness_product)
        return self._effective_dof(self._autocorrelation_a, self._autocorrelation(self.b), envelope_product)

    @property
    def phase_dof(self) -> np.ndarray:
        """The degrees of freedom of the phase, for `phase_variance`."""
        return self._regression_dofs.gain

    def intervals(self, given: int = 0) -> Intervals:
        """The intervals of coherency and phase, if so many sensors were given.

        What matters for these is not how narrow both signals are, but how narrow the part of `b` is that `a`
        does not explain: a steady rhythm under white noise has a very precise phase.
        """
        dofs = _RegressionDofs(*(np.maximum(_dof_left(dof, given), 1.0) for dof in self._regression_dofs))
        modulus = self.modulus

        # Fisher's z is nearly normal, and too high on average by about its variance.
        from_gain = (1 - modulus**2) / (dofs.gain + 1)
        from_powers = modulus**2 * (1 / (dofs.power_of_a + 1) + 1 / (dofs.power_of_residual + 1)) / 2
        z_variance = from_gain + from_powers
        z = np.arctanh(modulus) - z_variance
        z_error = NORMAL_FACTOR * np.sqrt(z_variance)

        # The gain's interval is a disc in the complex plane. If it holds the origin, any phase is possible.
        phase_dof = np.maximum(dofs.gain - PHASE_INTERVAL_DISCOUNT, 1.0)
        sine = student_factor(phase_dof) * np.sqrt(phase_variance(modulus, phase_dof))
        return Intervals(
            coherency_low=np.tanh(np.maximum(z - z_error, 0.0)),
            coherency_high=np.maximum(np.tanh(z + z_error), modulus),
            phase_error_rad=np.where(sine < 1, np.arcsin(np.minimum(sine, 1)), np.pi),
        )

    @cached_property
    def _regression_dofs(self) -> _RegressionDofs:
        gain = np.vecdot(self.a, self.b) / np.maximum(_energy(self.a), TINY)
        of_a = self._autocorrelation_a
        of_residual = self._autocorrelation(self.b - gain[..., None] * self.a)
        from_coupling = 1 + LOUDNESS_FROM_COUPLING * self.modulus**2
        from_transients = np.maximum(self._loudness_product / from_coupling, 1)
        return _RegressionDofs(
            gain=self._effective_dof(of_a, of_residual, from_transients),
            power_of_a=self._effective_dof(of_a, of_a, from_transients),
            power_of_residual=self._effective_dof(of_residual, of_residual, from_transients),
        )

    def _effective_dof(self, first: np.ndarray, second: np.ndarray, envelope_product: np.ndarray) -> np.ndarray:
        """2K / (B·E), from two autocorrelations (..., lags) and E. Neither B nor E counts for less than 1."""
        bartlett_sum = 1 + 2 * np.vecdot((first * second.conj()).real, self._lag_taper)
        inflation = np.maximum(bartlett_sum, 1) * np.maximum(envelope_product, 1)
        dof = 2 * self._step_count / inflation
        return np.clip(dof, _SINGLE_STEP_DOF, np.maximum(self.window_dof, _SINGLE_STEP_DOF))

    @cached_property
    def _present(self) -> np.ndarray:
        """(..., steps): which steps are not left out."""
        return (self.a != 0) | (self.b != 0)

    @cached_property
    def _step_count(self) -> np.ndarray:
        return np.maximum(self._present.sum(axis=-1), 1)

    @cached_property
    def _lag_taper(self) -> np.ndarray:
        """(..., lags): the weights of the lags from 1 on in Bartlett's sum. They are 1 at first, then fall to 0."""
        last_lag = np.maximum(self._step_count / LAG_DIVISOR, 1.0)[..., None]
        last_full_lag = np.minimum(last_lag / 2, FULL_WEIGHT_SPANS * self.span)
        lags = np.arange(1, int(last_lag.max()) + 1)
        return np.clip((last_lag - lags) / (last_lag - last_full_lag), 0.0, 1.0)

    @cached_property
    def _autocorrelation_a(self) -> np.ndarray:
        return self._autocorrelation(self.a)

    def _autocorrelation(self, series: np.ndarray) -> np.ndarray:
        """(..., lags): the complex autocorrelation from lag 1 on."""
        lags = self._lag_taper.shape[-1]
        # Padded so that no lag wraps around, and so that the half which `ihfft` returns holds every lag.
        padded = fft.next_fast_len(max(series.shape[-1] + lags, 2 * lags + 2))
        lagged_sums = fft.ihfft(squared_modulus(fft.fft(series, padded, axis=-1)), axis=-1)
        return lagged_sums[..., 1 : lags + 1] / np.maximum(lagged_sums[..., :1].real, TINY)

    def _smoothed_power(self, series: np.ndarray) -> np.ndarray:
        """(..., steps): the power, averaged over the estimator's span."""
        odd_span = self.span | 1
        return ndimage.uniform_filter1d(np.abs(series) ** 2, odd_span, axis=-1) * self._present

    @cached_property
    def _loudness_product(self) -> np.ndarray:
        return self._mean_product(self.loud_a, self.loud_b)

    def _mean_product(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The mean product of two envelopes, each scaled to a mean of 1. It is near 1 if they are unrelated."""
        product_of_sums = first.sum(axis=-1) * second.sum(axis=-1)
        return self._step_count * np.vecdot(first, second) / np.maximum(product_of_sums, TINY)
