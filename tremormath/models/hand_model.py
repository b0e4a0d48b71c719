"""Muscle drives a resonant hand: the fit of the six-parameter model (Timmer 1998), and the test for a reflex.

A reflex leaves the phase alone but moves the resonance that the spectra show (Timmer 2000, section 3.1). A
central rhythm moves the spectra's peak too, so the test fits the spectra with such a rhythm allowed, once with
the resonance that the phase gives and once with a free one, and compares the two fits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.models.fitting import MeasuredPair, Solution, solve, thinned
from tremormath.models.hand_spectra import (
    CENTRAL_FREQUENCY,
    CENTRAL_HEIGHT,
    CENTRAL_RELAXATION,
    DELAY,
    DRIVE,
    GAIN,
    NOISE_A,
    NOISE_B,
    PARAMETER_COUNT,
    RELAXATION,
    RELAXATION_SHIFT,
    RESONANCE,
    RESONANCE_SHIFT,
    TILT,
    HandSpectra,
    Spectra,
    exponentiated,
)
from tremormath.models.phase_fit import PhaseFit, coherent_bins, derivative_order

MOST_EXCESS = 0.5
"""The reflex test applies if χ² exceeds its degrees of freedom by less than this share of them. A choice: less
withholds the test from hands that the model describes, and more trusts it where the model fails
(`benchmarks.constants reflex`)."""
GAIN_OVER_EXCESS = 4
"""It also applies if the shift removed this many times the excess that is left. A choice
(`benchmarks.constants reflex`)."""
SMALLEST_TRANSFER_ERROR = 0.005
"""This share of the transfer function is added to its error, for what the smoothed model misses even without noise.
A choice (`benchmarks.constants reflex`)."""

_PRIOR_WIDTHS = {
    DELAY: 1.0,
    RESONANCE: 9.0,
    RELAXATION: 9.0,
    GAIN: 9.0,
    DRIVE: 9.0,
    NOISE_A: 3.0,
    NOISE_B: 4.0,
    TILT: 0.3,
    CENTRAL_HEIGHT: 3.0,
    CENTRAL_FREQUENCY: 1.0,
    CENTRAL_RELAXATION: 1.0,
    RESONANCE_SHIFT: 1.0,
    RELAXATION_SHIFT: 2.0,
}
"""Standard deviations of weak pulls towards the start, which keep parameters that the data leave open from running
away. They are orders of magnitude, not fits."""

_LEVELS = [GAIN, DRIVE, NOISE_A, NOISE_B]
_SHIFTS = [RESONANCE_SHIFT, RELAXATION_SHIFT]
_ALL = list(range(PARAMETER_COUNT))
_ALL_BUT_SHIFTS = [place for place in _ALL if place not in _SHIFTS]

_RESIDUALS_PER_BIN = 4
_FEWEST_DOF = 4
_MOST_STEPS = 40
_FIRST_CENTRAL_RELAXATION_S = 0.3
_USUAL_CENTRAL_HZ = 10.0


@dataclass(frozen=True, eq=False)
class HandModel:
    """The fitted six-parameter model. Densities are in the squared unit of their signal per Hz."""

    drive_density: float
    noise_densities: tuple[float, float]
    """Of the input and of the output."""
    gain: float
    """The output's unit per the input's, at the resonance."""
    chi2: float
    spectra: Spectra
    """The model's, at every bin of the band."""


class ReflexTest(NamedTuple):
    """The comparison of the fits with and without a reflex. All but `chance` describes the fit with one."""

    chance: float | None
    """The p-value. None if the model does not describe the spectra, as with the harmonics of a large tremor."""
    apparent_resonance_hz: float
    """The resonance that the spectra show."""
    chi2: float
    noise_densities: tuple[float, float]
    """Better than the six-parameter model's when the drive is not flat."""


class _Measured:
    """What the model is fitted to, at nearly independent bins. Every array is (bins,).

    The input's spectrum, the transfer function and the output's unexplained spectrum are estimated independently of
    one another, so their squared errors add up to a χ².
    """

    def __init__(self, pair: MeasuredPair) -> None:
        self.bins = bins = thinned(pair.own_bins)
        self.input = pair.spectrum_a[bins]
        self.input_dof = np.maximum(pair.dof[bins], _FEWEST_DOF)

        # Fitting the transfer function takes two degrees of freedom, and their share of the power, from the rest.
        self.unexplained_dof = np.maximum(pair.phase_dof[bins] - 2, _FEWEST_DOF)
        left_by_fit = pair.spectrum_b[bins] * (1 - pair.coherency[bins] ** 2)
        self.unexplained = left_by_fit * (1 + 2 / self.unexplained_dof)

        self.transfer = pair.cross[bins] / self.input
        sampling_error = np.sqrt(self.unexplained / self.input / self.unexplained_dof)
        self.transfer_error = sampling_error + SMALLEST_TRANSFER_ERROR * np.abs(self.transfer)

    def residuals(self, model: Spectra) -> list[np.ndarray]:
        """Four arrays (trials, bins), in standard errors."""
        transfer_miss = (self.transfer - model.cross / model.a) / self.transfer_error
        explained = np.abs(model.cross) ** 2 / model.a
        unexplained = np.maximum(model.b - explained, 1e-9 * model.b)
        return [
            _normal_deviate(self.input / model.a, self.input_dof),
            transfer_miss.real,
            transfer_miss.imag,
            _normal_deviate(self.unexplained / unexplained, self.unexplained_dof),
        ]


def _normal_deviate(ratio: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """A spectrum over its expected value, as a standard normal number, by Wilson and Hilferty's cube root."""
    variance = 2 / (9 * dof)
    return (np.cbrt(ratio) - 1 + variance) / np.sqrt(variance)


class HandProblem:
    """Fits the hand model (Timmer 1998, eqs. 31–34) to a pair whose phase was fitted as an oscillator's."""

    def __init__(self, pair: MeasuredPair, phase: PhaseFit) -> None:
        assert phase.resonance_hz and phase.relaxation_s
        self._pair = pair
        self._resonance_hz = phase.resonance_hz.value
        relaxation_s = phase.relaxation_s.value
        derivatives = derivative_order(pair, coherent_bins(pair), self._resonance_hz, relaxation_s)
        self._model = HandSpectra(pair.fine_hz, self._resonance_hz, derivatives, phase.quarter_turns)
        self._measured = _Measured(pair)
        self._smoothing = pair.smoothing(self._measured.bins)
        self._start = self._first_guess(phase.delay_s.value, relaxation_s)

    def six_parameters(self) -> HandModel:
        """The paper's model. The phase gave three parameters; this adds the drive, both noises, and a gain."""
        values, chi2, _ = self._fit(self._start, free=_LEVELS, prior=self._start)
        gain, drive_density, noise_a, noise_b = np.exp(values[_LEVELS]).tolist()
        resonance_hz, relaxation_s = np.exp(values[[RESONANCE, RELAXATION]])
        at_resonance = self._model.response(np.array(self._resonance_hz), resonance_hz, relaxation_s)
        spectra = self._model.smoothed(values[None], self._pair.smoothing(self._pair.band_bins))
        return HandModel(
            drive_density=drive_density,
            noise_densities=(noise_a, noise_b),
            gain=gain * float(np.abs(at_resonance)),
            chi2=chi2,
            spectra=Spectra(*(only_trial for (only_trial,) in spectra)),
        )

    def reflex_test(self) -> ReflexTest:
        """An F-test of whether the spectra show another resonance than the phase does."""
        at_input_peak, at_output_peak, faint = self._central_rhythm_starts()
        prior = at_input_peak
        unshifted = self._best_fit([at_input_peak, at_output_peak, faint], _ALL_BUT_SHIFTS, prior)

        shifted_starts = [unshifted.values, self._shifted_to_peak(at_input_peak), self._shifted_to_peak(faint)]
        shifted = self._best_fit(shifted_starts, _ALL, prior)

        # The shifted fit may have come upon a better central rhythm, which must not count in favour of the shift.
        without_shift = shifted.values.copy()
        without_shift[_SHIFTS] = 0.0
        unshifted_again = self._fit(without_shift, _ALL_BUT_SHIFTS, prior)
        gained = min(unshifted.chi2, unshifted_again.chi2) - shifted.chi2

        sizes = exponentiated(shifted.values)
        return ReflexTest(
            chance=self._chance_of_gain(gained, shifted.chi2),
            apparent_resonance_hz=_apparent_resonance_hz(sizes),
            chi2=shifted.chi2,
            noise_densities=(float(sizes[NOISE_A]), float(sizes[NOISE_B])),
        )

    def _chance_of_gain(self, gained: float, chi2: float) -> float | None:
        """The chance that the shifts lower χ² by `gained`, to `chi2`, with no reflex. None if the model fails."""
        dof = _RESIDUALS_PER_BIN * len(self._measured.bins) - PARAMETER_COUNT
        # Where the model misses something else, such as harmonics, it takes so much more to count.
        misfit = max(1.0, chi2 / dof)
        f_ratio = max(gained, 0.0) / len(_SHIFTS) / misfit
        if chi2 - dof < max(MOST_EXCESS * dof, gained / GAIN_OVER_EXCESS):
            return float(special.fdtrc(len(_SHIFTS), dof, f_ratio))
        return None

    def _first_guess(self, delay_s: float, relaxation_s: float) -> np.ndarray:
        """Parameters with the phase's hand, rough levels, and no tilt, central rhythm or reflex."""
        measured = self._measured
        input_level = np.median(measured.input)
        # Where the pair is most coherent, the input's own noise is what keeps the coherence below 1.
        high_coherency = np.quantile(self._pair.coherency[measured.bins], 0.8)
        drive_share = np.clip(high_coherency**2, 0.1, 0.9)

        at_hz = self._pair.frequencies_hz[measured.bins]
        response = np.abs(self._model.response(at_hz, self._resonance_hz, relaxation_s))
        weights = (response / measured.transfer_error) ** 2
        measured_gain = np.average(np.abs(measured.transfer) / response, weights=weights)

        sizes = {
            RESONANCE: self._resonance_hz,
            RELAXATION: relaxation_s,
            GAIN: measured_gain / drive_share,  # the input's noise lowers the measured gain
            DRIVE: drive_share * input_level,
            NOISE_A: (1 - drive_share) * input_level,
            NOISE_B: measured.unexplained.min() / 2,
        }
        values = np.zeros(PARAMETER_COUNT)
        values[DELAY] = delay_s
        values[CENTRAL_HEIGHT] = -np.inf
        values[list(sizes)] = np.log(list(sizes.values()))
        return values

    def _central_rhythm_starts(self) -> list[np.ndarray]:
        """Starts with a central rhythm at the input's peak, at the output's peak, and a faint one at 10 Hz."""
        pair = self._pair
        peak_over_median = pair.spectrum_a[pair.band].max() / np.median(self._measured.input)

        def start(log_height: float, frequency_hz: float) -> np.ndarray:
            values = self._start.copy()
            values[CENTRAL_HEIGHT] = log_height
            values[CENTRAL_FREQUENCY] = np.log(frequency_hz)
            values[CENTRAL_RELAXATION] = np.log(_FIRST_CENTRAL_RELAXATION_S)
            return values

        return [
            start(np.log(peak_over_median), self._peak_hz(pair.spectrum_a)),
            start(0.0, self._peak_hz(pair.spectrum_b)),
            start(-1.0, _USUAL_CENTRAL_HZ),
        ]

    def _shifted_to_peak(self, values: np.ndarray) -> np.ndarray:
        """A copy of the parameters, with a reflex that moves the resonance to the output's peak."""
        shifted = values.copy()
        shifted[RESONANCE_SHIFT] = np.log(self._peak_hz(self._pair.spectrum_b) / self._resonance_hz)
        return shifted

    def _peak_hz(self, spectrum: np.ndarray) -> float:
        band = self._pair.band
        return self._pair.frequencies_hz[band][np.argmax(spectrum[band])]

    def _best_fit(self, starts: list[np.ndarray], free: list[int], prior: np.ndarray) -> Solution:
        return min((self._fit(start, free, prior) for start in starts), key=lambda solution: solution.chi2)

    def _fit(self, start: np.ndarray, free: list[int], prior: np.ndarray) -> Solution:
        """Fit the parameters at the places `free`, pulled weakly towards `prior`. The others keep their start."""
        prior_values = prior[free]
        prior_widths = np.array([_PRIOR_WIDTHS[place] for place in free])

        def residuals(free_trials: np.ndarray) -> np.ndarray:
            trials = np.tile(start, (len(free_trials), 1))
            trials[:, free] = free_trials
            from_data = self._measured.residuals(self._model.smoothed(trials, self._smoothing))
            from_prior = (free_trials - prior_values) / prior_widths
            return np.hstack([*from_data, from_prior])

        solution = solve(residuals, start[free], _MOST_STEPS)
        values = start.copy()
        values[free] = solution.values
        return solution._replace(values=values)


def _apparent_resonance_hz(sizes: np.ndarray) -> float:
    """The shifted resonance and a central rhythm can trade places in a fit. The hand's is the nearer to its own."""
    peaks_hz = [sizes[RESONANCE] * sizes[RESONANCE_SHIFT]]
    if sizes[CENTRAL_HEIGHT] > 1:
        peaks_hz.append(sizes[CENTRAL_FREQUENCY])
    return float(min(peaks_hz, key=lambda peak_hz: abs(peak_hz - sizes[RESONANCE])))
