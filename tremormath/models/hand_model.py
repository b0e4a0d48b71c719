"""Muscle drives a resonant hand: the six-parameter model (Timmer 1998, eqs. 31–34) and the test for a reflex.

A reflex leaves the phase alone but moves the resonance that the spectra show (Timmer 2000, section 3.1). A
central rhythm moves the spectra's peak too, so the test fits the spectra with such a rhythm allowed, once with
the resonance that the phase gives and once with a free one, and compares the two fits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.models.fitting import MeasuredPair, Solution, solve, thinned
from tremormath.models.oscillator import stiffness
from tremormath.models.phase_fit import PhaseFit, coherent_bins, gain_power

# Places in the vector of parameters. All but the delay and the tilt are logarithms.
DELAY, RESONANCE, RELAXATION, GAIN, DRIVE, NOISE_A, NOISE_B, TILT, CENTRAL, CENTRAL_HZ, CENTRAL_S, SHIFT_HZ, SHIFT_S = (
    range(13)
)
_PRIOR_WIDTHS = np.array([1, 9, 9, 9, 9, 3, 4, 0.3, 3, 1, 1, 1, 2])
"""Weak pulls towards the start, which keep parameters that the data leave open from running away."""


_MOST_EXCESS = 0.5
"""Of χ² over its degrees of freedom; more is allowed only if the shift explains nearly all of the misfit."""


class Spectra(NamedTuple):
    a: np.ndarray
    b: np.ndarray
    cross: np.ndarray


@dataclass(frozen=True, eq=False)
class HandModel:
    """Densities are in the squared unit of their signal per Hz. `gain` is the model's at its resonance."""

    drive_density: float
    noise_densities: tuple[float, float]
    gain: float
    chi2: float
    spectra: Spectra
    """The model's, at every bin of the band."""


class ReflexTest(NamedTuple):
    chance: float | None
    """None if the model does not describe the spectra, as with the harmonics of a large tremor."""
    apparent_resonance_hz: float
    chi2: float
    noise_densities: tuple[float, float]
    """Better than the six-parameter model's when the drive is not flat."""


class HandProblem:
    """Fits the input's spectrum, the transfer function and the output's unexplained spectrum together.

    Those three estimates are independent of one another, so their squared errors add up to a χ².
    """

    def __init__(self, pair: MeasuredPair, phase: PhaseFit) -> None:
        assert phase.resonance_hz and phase.relaxation_s
        self._pair, self._turn, self._resonance_hz = pair, 1j**phase.quarter_turns, phase.resonance_hz[0]
        self._power = gain_power(pair, coherent_bins(pair), phase.resonance_hz[0], phase.relaxation_s[0])
        self._bins = bins = thinned(pair.own_bins)
        self._smoothing = pair.smoothing(bins)
        self._dof, self._rest_dof = np.maximum(pair.dof[bins], 4), np.maximum(pair.phase_dof[bins] - 2, 4)
        self._input, self._transfer = pair.spectrum_a[bins], pair.cross[bins] / pair.spectrum_a[bins]
        self._rest = pair.spectrum_b[bins] * (1 - pair.coherency[bins] ** 2) * (1 + 2 / self._rest_dof)
        self._transfer_error = np.sqrt(self._rest / self._input / self._rest_dof) + 0.005 * np.abs(self._transfer)
        shape = np.abs(self._response(pair.frequencies_hz[bins], phase.resonance_hz[0], phase.relaxation_s[0]))
        level, share = np.median(self._input), np.clip(np.quantile(pair.coherency[bins], 0.8) ** 2, 0.1, 0.9)
        gain = np.average(np.abs(self._transfer) / shape, weights=(shape / self._transfer_error) ** 2) / share
        sizes = [
            phase.resonance_hz[0],
            phase.relaxation_s[0],
            gain,
            share * level,
            (1 - share) * level,
            self._rest.min() / 2,
        ]
        self._start = np.concatenate([[phase.delay_s[0]], np.log(sizes), [0, -np.inf, 0, 0, 0, 0]])

    def _response(
        self, at_hz: np.ndarray, resonance_hz: np.ndarray | float, relaxation_s: np.ndarray | float
    ) -> np.ndarray:
        return (
            (at_hz / self._resonance_hz) ** self._power
            * self._resonance_hz**2
            / stiffness(at_hz, resonance_hz, relaxation_s).conj()
        )

    def _spectra(self, values: np.ndarray, smoothing: np.ndarray) -> Spectra:
        hz, raw = self._pair.fine_hz, values.T[..., None]
        size = np.exp(np.minimum(raw, 60))
        hand = self._response(hz, size[RESONANCE], size[RELAXATION])
        apparent = self._response(hz, size[RESONANCE] * size[SHIFT_HZ], size[RELAXATION] * size[SHIFT_S])
        central_s = np.minimum(size[CENTRAL_S], 1.5)  # a narrower rhythm looks no narrower, and the grid would miss it
        central = np.abs(size[CENTRAL_HZ] / (np.pi * central_s) / stiffness(hz, size[CENTRAL_HZ], central_s)) ** 2
        drive = (
            size[DRIVE]
            * ((hz / 10) ** np.clip(raw[TILT], -3, 3) + size[CENTRAL] * central)
            * np.abs(apparent / hand) ** 2
        )
        transfer = size[GAIN] * hand * self._turn * np.exp(2j * np.pi * hz * raw[DELAY])
        return Spectra(
            drive @ smoothing + size[NOISE_A],
            (drive * np.abs(transfer) ** 2) @ smoothing + size[NOISE_B],
            (drive * transfer) @ smoothing,
        )

    def _fit(self, start: np.ndarray, free: list[int], centre: np.ndarray | None = None) -> Solution:
        pulled_to = (start if centre is None else centre)[free]

        def residuals(trials: np.ndarray) -> np.ndarray:
            values = np.tile(start, (len(trials), 1))
            values[:, free] = trials
            a, b, cross = self._spectra(values, self._smoothing)
            miss = (self._transfer - cross / a) / self._transfer_error
            rest = np.maximum(b - np.abs(cross) ** 2 / a, 1e-9 * b)
            parts = [
                _deviation(self._input / a, self._dof),
                miss.real,
                miss.imag,
                _deviation(self._rest / rest, self._rest_dof),
            ]
            return np.hstack([*parts, (trials - pulled_to) / _PRIOR_WIDTHS[free]])

        solution, values = solve(residuals, start[free], 40), start.copy()
        values[free] = solution.values
        return solution._replace(values=values)

    def six_parameters(self) -> HandModel:
        """The phase gives three of them; this adds the drive, both noises, and the gain between the units."""
        values, chi2, _ = self._fit(self._start, [GAIN, DRIVE, NOISE_A, NOISE_B])
        gain, drive, noise_a, noise_b = np.exp(values[[GAIN, DRIVE, NOISE_A, NOISE_B]]).tolist()
        gain *= float(np.abs(self._response(np.array(self._resonance_hz), *np.exp(values[[RESONANCE, RELAXATION]]))))
        curves = self._spectra(
            values[None], self._pair.smoothing(np.arange(self._pair.band.start, self._pair.band.stop))
        )
        return HandModel(drive, (noise_a, noise_b), gain, chi2, Spectra(*(curve[0] for curve in curves)))

    def reflex_test(self) -> ReflexTest:
        pair, band = self._pair, self._pair.band
        start, free = self._start.copy(), list(range(SHIFT_HZ))
        peaks_hz = [pair.frequencies_hz[band][np.argmax(s[band])] for s in (pair.spectrum_a, pair.spectrum_b)]
        start[[CENTRAL, CENTRAL_HZ, CENTRAL_S]] = np.log(
            [pair.spectrum_a[band].max() / np.median(self._input), peaks_hz[0], 0.3]
        )
        others = [start.copy() for _ in range(2)]
        others[0][[CENTRAL, CENTRAL_HZ]] = 0.0, np.log(peaks_hz[1])
        others[1][[CENTRAL, CENTRAL_HZ]] = -1.0, np.log(10.0)
        without = min((self._fit(each, free, start) for each in (start, *others)), key=lambda s: s.chi2)
        starts = [without.values, start.copy(), others[1]]
        for each in starts[1:]:
            each[SHIFT_HZ] = np.log(peaks_hz[1] / self._resonance_hz)
        shifted = min((self._fit(each, [*free, SHIFT_HZ, SHIFT_S], start) for each in starts), key=lambda s: s.chi2)
        again = shifted.values.copy()
        again[[SHIFT_HZ, SHIFT_S]] = 0.0
        gained = min(without.chi2, self._fit(again, free, start).chi2) - shifted.chi2
        # Where the model misses something else, such as harmonics, it takes so much more to count.
        dof = 4 * len(self._bins) - len(start)
        chance = special.fdtrc(2, dof, max(gained, 0.0) / 2 / max(1.0, shifted.chi2 / dof))
        applies = shifted.chi2 - dof < max(_MOST_EXCESS * dof, gained / 4)
        size = np.exp(np.minimum(shifted.values, 60))
        # The two peaks can trade places in the fit. The hand's is the one nearer to its own resonance.
        peaks_hz = [size[RESONANCE] * size[SHIFT_HZ], *([size[CENTRAL_HZ]] if size[CENTRAL] > 1 else [])]
        apparent_hz = min(peaks_hz, key=lambda hz: abs(hz - size[RESONANCE]))
        return ReflexTest(
            float(chance) if applies else None,
            float(apparent_hz),
            shifted.chi2,
            (float(size[NOISE_A]), float(size[NOISE_B])),
        )


def _deviation(ratio: np.ndarray, dof: np.ndarray) -> np.ndarray:
    """A spectrum over its expected value, as a standard normal number (Wilson and Hilferty)."""
    return np.asarray((np.cbrt(ratio) - 1 + 2 / (9 * dof)) / np.sqrt(2 / (9 * dof)))
