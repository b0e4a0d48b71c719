"""The weighted fit of a phase spectrum: a delay, a derivative, or a damped oscillator with a delay."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from tremormath.coupling.coherence import CONFIDENCE, phase_variance
from tremormath.models.fitting import MeasuredPair, Solution, solve, thinned
from tremormath.models.oscillator import stiffness

LEAST_FREQUENCIES = 6
LONGEST_DELAY_S = 0.25
_SMALLEST_ERROR_RAD = 0.005
_OSCILLATOR_GAIN = 16.0
"""By how much χ² must fall before two more parameters, and the search for them, count as earned."""
_WORST_MISFIT = 5.0
_RIVAL_CHI2 = 6.0


class Declined(Exception):
    """The data do not support a fit. The message says why."""


@dataclass(frozen=True)
class PhaseFit:
    """Each estimate is (value, low, high). `quarter_turns` is the constant part of the phase."""

    model: str
    quarter_turns: int
    delay_s: tuple[float, float, float]
    resonance_hz: tuple[float, float, float] | None
    relaxation_s: tuple[float, float, float] | None
    chi2: float
    frequencies: int
    dof: int

    @property
    def chance(self) -> float:
        """Of a χ² as large, if the model is right."""
        return float(special.chdtrc(self.dof, self.chi2))

    def phase(self, at_hz: np.ndarray) -> np.ndarray:
        turn = np.exp(2j * np.pi * at_hz * self.delay_s[0]) * 1j**self.quarter_turns
        if self.resonance_hz and self.relaxation_s:
            turn = turn * stiffness(at_hz, self.resonance_hz[0], self.relaxation_s[0])
        return np.angle(turn)


class _Problem:
    """Parameters are the delay in s, and for an oscillator the logarithms of resonance and relaxation time."""

    def __init__(self, pair: MeasuredPair, bins: np.ndarray) -> None:
        self._fine_hz, self._at_hz = pair.fine_hz, pair.frequencies_hz[bins]
        self._measured = pair.cross[bins] / np.abs(pair.cross[bins])
        self._errors = np.sqrt(
            phase_variance(pair.coherency[bins], np.maximum(pair.phase_dof[bins] - 4, 2)) + _SMALLEST_ERROR_RAD**2
        )
        self._smoothing = np.interp(pair.fine_hz, pair.frequencies_hz, pair.spectrum_a)[:, None] * pair.smoothing(bins)
        self._delays_s = np.arange(-LONGEST_DELAY_S, LONGEST_DELAY_S, 0.002)

    def fit(self, start: np.ndarray, quarter_turns: int, power: int) -> Solution:
        def residuals(values: np.ndarray) -> np.ndarray:
            model = np.exp(2j * np.pi * self._fine_hz * values[:, :1]) * 1j**quarter_turns
            if values.shape[1] > 1:
                resonance_hz, relaxation_s = np.exp(np.clip(values[:, 1:], -8, 8)).T[..., None]
                model = model * self._fine_hz**power / stiffness(self._fine_hz, resonance_hz, relaxation_s).conj()
            return np.asarray(np.angle(self._measured * (model @ self._smoothing).conj()) / self._errors)

        return solve(residuals, start)

    def starts(self, shapes: np.ndarray, turns: tuple[int, ...], count: int) -> list[tuple[np.ndarray, int]]:
        """The best distinct points of a coarse grid, since phases wrap and χ² has many minima."""
        curves = stiffness(self._at_hz, *np.exp(shapes).T[..., None]) if shapes.size else np.ones((1, 1))
        weighted = self._measured * np.exp(-1j * np.angle(curves)) / np.maximum(self._errors, 0.1) ** 2
        agreement = weighted @ np.exp(-2j * np.pi * np.outer(self._at_hz, self._delays_s))
        scores = np.array([(agreement * 1j**-turn).real for turn in turns])
        best, found = scores.max(axis=1), []
        for _ in range(count):
            turn, delay = np.unravel_index(np.argmax(best), best.shape)
            shape = shapes[np.argmax(scores[turn, :, delay])]
            found.append((np.append(self._delays_s[delay], shape), turns[turn]))
            best[turn, np.abs(self._delays_s - self._delays_s[delay]) < 0.5 / self._at_hz[-1]] = -np.inf
        return found


def gain_power(pair: MeasuredPair, bins: np.ndarray, resonance_hz: float, relaxation_s: float) -> int:
    """Whether the output is the oscillator's position (0), velocity (1) or acceleration (2), from the gain."""
    at_hz = pair.frequencies_hz[bins]
    gain = np.abs(pair.cross[bins] / pair.spectrum_a[bins] * stiffness(at_hz, resonance_hz, relaxation_s))
    weights = phase_variance(np.minimum(pair.coherency[bins], 0.95), 1.0) ** -0.5
    return int(np.clip(round(np.polyfit(np.log(at_hz), np.log(gain), 1, w=weights)[0]), 0, 2))


def coherent_bins(pair: MeasuredPair) -> np.ndarray:
    return thinned(pair.own_bins[pair.coherent[pair.own_bins]])


def fit_phase(
    pair: MeasuredPair, alpha: float, *, quarter_turns: tuple[int, ...] = (0, 1, 2, 3), may_resonate: bool = True
) -> PhaseFit:
    """Fit on the circle, at coherent and nearly independent frequencies (Timmer 1998, eqs. 20–23 and 28).

    `quarter_turns` are the constant phases that an oscillator may have: each derivative takes one off, and a
    reversed axis adds two. Raises `Declined`.
    """
    bins = coherent_bins(pair)
    by_chance = special.bdtrc(len(bins) - 1, max(len(bins), len(pair.own_bins)), alpha)
    if len(bins) < LEAST_FREQUENCIES or by_chance > 1e-3:
        raise Declined(
            f"too few frequencies are coherent ({len(bins)}); the phase at a tremor's frequency alone is no delay"
        )
    problem, at_hz = _Problem(pair, bins), pair.frequencies_hz[bins]
    fits = [(problem.fit(start, turn, 0), turn) for start, turn in problem.starts(np.empty((1, 0)), (0, 1, 2, 3), 4)]
    if may_resonate:
        grid = np.meshgrid(np.log(np.geomspace(at_hz[0], at_hz[-1], 30)), np.log([0.04, 0.08, 0.16, 0.35]))
        for start, turn in problem.starts(np.reshape(grid, (2, -1)).T, quarter_turns, 3):
            solution = problem.fit(start, turn, gain_power(pair, bins, *np.exp(start[1:])))
            if at_hz[0] < np.exp(min(solution.values[1], 8)) < at_hz[-1]:
                fits.append((solution, turn))
    scale = max(1.0, min(solution.chi2 / (len(bins) - len(solution.values)) for solution, _ in fits))
    costs = [solution.chi2 / scale + _OSCILLATOR_GAIN * (len(solution.values) > 1) for solution, _ in fits]
    best, turn = fits[int(np.argmin(costs))]
    dof = len(bins) - len(best.values)
    if best.chi2 > _WORST_MISFIT * dof:
        raise Declined(f"none of the models fits the phase (χ² = {best.chi2:.0f} at {dof} degrees of freedom)")
    errors = special.ndtri((1 + CONFIDENCE) / 2) * np.sqrt(np.diag(best.covariance) * max(1.0, best.chi2 / dof))
    for (rival, _), cost in zip(fits, costs, strict=True):
        if cost < min(costs) + _RIVAL_CHI2 and abs(rival.values[0] - best.values[0]) > 3 * errors[0]:
            raise Declined("the coherent frequencies allow more than one delay")
    delay, *shape = (tuple(row) for row in best.values[:, None] + errors[:, None] * [0, -1, 1])
    if shape and errors[1] > 0.5:
        raise Declined("the phase is not that of a delay, and does not pin a resonance down")
    resonance, relaxation = (tuple(np.exp(np.minimum(row, 20)).tolist()) for row in shape) if shape else (None, None)
    model = "oscillator" if shape else "delay" if turn % 2 == 0 else "derivative"
    return PhaseFit(model, turn, delay, resonance, relaxation, best.chi2, len(bins), dof)
