"""The model of a phase spectrum: a delay, a derivative, or a damped oscillator with a delay; or none of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from tremormath.confidence import NORMAL_FACTOR
from tremormath.coupling.coherence import phase_variance
from tremormath.models.fitting import MeasuredPair, Solution, thinned
from tremormath.models.oscillator import stiffness
from tremormath.models.phase_problem import (
    ANY_QUARTER_TURNS,
    DELAY,
    LARGEST_LOG,
    LOG_RESONANCE,
    OSCILLATOR,
    PhaseProblem,
    has_oscillator,
)

LEAST_FREQUENCIES = 6
"""Twice the parameters of the largest model."""
OSCILLATOR_PENALTY = 16.0
"""By how much χ² must fall before an oscillator is preferred to a delay. Two more parameters gain that much by chance
in exp(−16/2) = 0.03% of fits, which leaves room for the search over starts. A choice
(`benchmarks.constants phase_fit`)."""
WORST_MISFIT = 5.0
"""The largest χ² a degree of freedom that is accepted. A choice: it lets a slightly wrong model through with widened
intervals, and declines a plainly wrong one (`benchmarks.constants phase_fit`)."""

_MOST_CHANCE_COHERENT = 1e-3
"""The fit declines if independent signals would show as many coherent frequencies more often than this."""
_RIVAL_CHI2 = 6.0
"""Another fit is a rival if its χ² is less than this higher, so that its likelihood is over exp(−3) = 5% as high."""
_RIVAL_ERRORS = 3
"""A rival has another delay if that lies more than so many half widths of the interval away."""
_WIDEST_LOG_RESONANCE_ERROR = 0.5
"""A resonance whose interval reaches beyond a factor of exp(0.5) = 1.65 is not known."""
_LARGEST_REPORTED_LOG = 20
_MOST_TRUSTED_COHERENCY = 0.95
"""No frequency weighs more in the slope of the gain than one of this coherency."""


class Declined(Exception):
    """The data do not support a fit. The message says why."""


class Estimate(NamedTuple):
    """A fitted value, and the ends of its interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class PhaseFit:
    """The model that describes a phase spectrum best."""

    model: str
    """`delay`, `derivative` or `oscillator`."""
    quarter_turns: int
    """The constant part of the phase, 0 to 3."""
    delay_s: Estimate
    """Positive if the second signal lags."""
    resonance_hz: Estimate | None
    relaxation_s: Estimate | None
    """Both are None unless the model is an oscillator."""
    chi2: float
    frequencies: int
    """How many were fitted."""
    dof: int

    @property
    def chance(self) -> float:
        """The chance of a χ² as large, if the model is right."""
        return float(special.chdtrc(self.dof, self.chi2))

    def phase(self, at_hz: np.ndarray) -> np.ndarray:
        """The model's phase, −π to π, at these frequencies."""
        phasor = np.exp(2j * np.pi * at_hz * self.delay_s.value) * 1j**self.quarter_turns
        if self.resonance_hz and self.relaxation_s:
            phasor = phasor * stiffness(at_hz, self.resonance_hz.value, self.relaxation_s.value)
        return np.angle(phasor)


class _Candidate(NamedTuple):
    """One minimum of χ²."""

    solution: Solution
    quarter_turns: int
    dof: int


def fit_phase(
    pair: MeasuredPair, alpha: float, *, quarter_turns: tuple[int, ...] = ANY_QUARTER_TURNS, may_resonate: bool = True
) -> PhaseFit:
    """Fit the phase on the circle, at coherent and nearly independent frequencies (Timmer 1998, eqs. 20–23 and 28).

    `alpha` is the level at which the pair's bins were called coherent. An oscillator is tried only if the output
    `may_resonate`. `quarter_turns` are the constant phases that it may have: each derivative takes one off, and a
    reversed axis adds two. Raises `Declined`.
    """
    bins = coherent_bins(pair)
    _demand_enough_frequencies(len(bins), len(pair.own_bins), alpha)

    problem = PhaseProblem(pair, bins)
    candidates = _delays(problem, bins)
    if may_resonate:
        candidates += _oscillators(problem, pair, bins, quarter_turns)
    costs = _costs(candidates)
    best = candidates[int(np.argmin(costs))]

    chi2 = best.solution.chi2
    if chi2 > WORST_MISFIT * best.dof:
        raise Declined(f"none of the models fits the phase (χ² = {chi2:.0f} at {best.dof} degrees of freedom)")
    variances = np.diag(best.solution.covariance) * max(1.0, chi2 / best.dof)  # a misfit widens the intervals
    errors = NORMAL_FACTOR * np.sqrt(variances)

    for rival, cost in zip(candidates, costs, strict=True):
        apart_s = abs(rival.solution.values[DELAY] - best.solution.values[DELAY])
        if cost < min(costs) + _RIVAL_CHI2 and apart_s > _RIVAL_ERRORS * errors[DELAY]:
            raise Declined("the coherent frequencies allow more than one delay")
    if has_oscillator(best.solution.values) and errors[LOG_RESONANCE] > _WIDEST_LOG_RESONANCE_ERROR:
        raise Declined("the phase is not that of a delay, and does not pin a resonance down")
    fit = _described(best, errors, len(bins))
    _demand_resolved_resonance(fit, pair.welch.length / pair.welch.rate_hz)
    return fit


def coherent_bins(pair: MeasuredPair) -> np.ndarray:
    """The bins at which the phase is fitted: coherent, free of leakage, and no two of them neighbours."""
    own = pair.own_bins
    return thinned(own[pair.coherent[own]])


def derivative_order(pair: MeasuredPair, bins: np.ndarray, resonance_hz: float, relaxation_s: float) -> int:
    """Whether the output is the oscillator's position (0), velocity (1) or acceleration (2).

    With the oscillator divided out, the gain at `bins` rises with that power of the frequency.
    """
    at_hz = pair.frequencies_hz[bins]
    transfer = pair.cross[bins] / pair.spectrum_a[bins]
    gain = np.abs(transfer * stiffness(at_hz, resonance_hz, relaxation_s))
    # The logarithm of a gain has the same variance as its phase.
    weights = phase_variance(np.minimum(pair.coherency[bins], _MOST_TRUSTED_COHERENCY), 1.0) ** -0.5
    slope, _ = np.polyfit(np.log(at_hz), np.log(gain), 1, w=weights)
    return int(np.clip(round(slope), 0, 2))


def _demand_enough_frequencies(coherent: int, tested: int, alpha: float) -> None:
    as_many_by_chance = special.bdtrc(coherent - 1, max(coherent, tested), alpha)
    if coherent < LEAST_FREQUENCIES or as_many_by_chance > _MOST_CHANCE_COHERENT:
        raise Declined(
            f"too few frequencies are coherent ({coherent}); the phase at a tremor's frequency alone is no delay"
        )


def _demand_resolved_resonance(fit: PhaseFit, segment_s: float) -> None:
    """A swing that outlasts a segment turns the phase within one bin, and any such step in the phase fits as well."""
    if fit.relaxation_s and fit.relaxation_s.value > segment_s:
        raise Declined("the phase jumps within one bin, which is no resonance that these segments can resolve")


def _delays(problem: PhaseProblem, bins: np.ndarray) -> list[_Candidate]:
    return [
        _Candidate(problem.fit(start), start.quarter_turns, dof=len(bins) - len(start.values))
        for start in problem.delay_starts()
    ]


def _oscillators(
    problem: PhaseProblem, pair: MeasuredPair, bins: np.ndarray, quarter_turns: tuple[int, ...]
) -> list[_Candidate]:
    """The fits of an oscillator whose resonance stays among the fitted frequencies."""
    lowest_hz, highest_hz = pair.frequencies_hz[bins[[0, -1]]]
    candidates = []
    for start in problem.oscillator_starts(quarter_turns):
        derivatives = derivative_order(pair, bins, *np.exp(start.values[OSCILLATOR]))
        solution = problem.fit(start, derivatives)
        resonance_hz = np.exp(min(solution.values[LOG_RESONANCE], LARGEST_LOG))
        if lowest_hz < resonance_hz < highest_hz:
            candidates.append(_Candidate(solution, start.quarter_turns, dof=len(bins) - len(start.values)))
    return candidates


def _costs(candidates: list[_Candidate]) -> list[float]:
    """Each χ², with the penalty for an oscillator. If no model fits well, differences count for that much less."""
    least_misfit = max(1.0, min(candidate.solution.chi2 / candidate.dof for candidate in candidates))
    costs = []
    for candidate in candidates:
        penalty = OSCILLATOR_PENALTY if has_oscillator(candidate.solution.values) else 0.0
        costs.append(candidate.solution.chi2 / least_misfit + penalty)
    return costs


def _described(best: _Candidate, errors: np.ndarray, frequencies: int) -> PhaseFit:
    """`errors` is half the width of each parameter's interval."""
    values = best.solution.values
    estimates = np.column_stack([values, values - errors, values + errors])  # (parameters, 3)
    resonance_hz = relaxation_s = None
    if has_oscillator(values):
        model = "oscillator"
        resonance_hz, relaxation_s = (_from_logarithms(row) for row in estimates[OSCILLATOR])
    elif best.quarter_turns % 2 == 0:
        model = "delay"
    else:
        model = "derivative"
    return PhaseFit(
        model=model,
        quarter_turns=best.quarter_turns,
        delay_s=Estimate(*estimates[DELAY]),
        resonance_hz=resonance_hz,
        relaxation_s=relaxation_s,
        chi2=best.solution.chi2,
        frequencies=frequencies,
        dof=best.dof,
    )


def _from_logarithms(logs: np.ndarray) -> Estimate:
    return Estimate(*np.exp(np.minimum(logs, _LARGEST_REPORTED_LOG)).tolist())
