"""The least-squares problem of a phase spectrum: where to start, and the fit from each start.

The vector of parameters is the delay in seconds, and for an oscillator then the logarithms of its resonance in Hz and
of its relaxation time in seconds. Beside them, a model has a constant phase of a whole number of quarter turns.
"""

from typing import NamedTuple

import numpy as np

from tremormath.coupling.coherence import phase_variance
from tremormath.models.fitting import MeasuredPair, Solution, solve
from tremormath.models.oscillator import stiffness

DELAY = 0
LOG_RESONANCE = 1
OSCILLATOR = slice(1, 3)
"""Places in the vector of parameters."""
LARGEST_LOG = 8
"""Logarithms are held within ± this, so that a fit that runs away does not overflow."""
LONGEST_DELAY_S = 0.25
ANY_QUARTER_TURNS = (0, 1, 2, 3)

SMALLEST_ERROR_RAD = 0.005
"""Added in quadrature to each phase's error, for what the smoothed model misses even without noise. A choice
(`benchmarks.constants phase_fit`)."""
DOF_DISCOUNT = 4
"""Taken from a phase's degrees of freedom, since eq. 28 understates the variance when the coherency in it is itself
estimated. `benchmarks.constants phase_fit` finds that 4.3 gives χ² its expected size in 10 s."""
_FEWEST_DOF = 2

_DELAY_STEP_S = 0.002
_DELAY_STARTS = 4
_OSCILLATOR_STARTS = 3
_TRIED_RESONANCES = 30
_TRIED_RELAXATIONS_S = (0.04, 0.08, 0.16, 0.35)
_COARSE_ERROR_RAD = 0.1
"""The coarse search misses phases by about this much, so no frequency counts there as more precise."""


class Start(NamedTuple):
    """Where a fit begins."""

    values: np.ndarray
    quarter_turns: int


class PhaseProblem:
    """The measured phases of a pair at some bins, with their errors."""

    def __init__(self, pair: MeasuredPair, bins: np.ndarray) -> None:
        self._fine_hz = pair.fine_hz
        self._at_hz = pair.frequencies_hz[bins]
        self._phasors = pair.cross[bins] / np.abs(pair.cross[bins])

        dof = np.maximum(pair.phase_dof[bins] - DOF_DISCOUNT, _FEWEST_DOF)
        self._errors_rad = np.sqrt(phase_variance(pair.coherency[bins], dof) + SMALLEST_ERROR_RAD**2)

        # The cross-spectrum is the input's spectrum times the transfer function, and it is that which was smoothed.
        input_spectrum = np.interp(pair.fine_hz, pair.frequencies_hz, pair.spectrum_a)
        self._smoothing = input_spectrum[:, None] * pair.smoothing(bins)  # (fine frequencies, bins)

    def fit(self, start: Start, derivatives: int = 0) -> Solution:
        """The nearest minimum of χ². An oscillator's output is its position, differentiated `derivatives` times."""
        fine_hz = self._fine_hz

        def residuals(trials: np.ndarray) -> np.ndarray:
            delay_s = trials[:, DELAY, None]
            transfer = np.exp(2j * np.pi * fine_hz * delay_s) * 1j**start.quarter_turns  # (trials, fine frequencies)
            if has_oscillator(start.values):
                logs = np.clip(trials[:, OSCILLATOR], -LARGEST_LOG, LARGEST_LOG)
                resonance_hz, relaxation_s = np.exp(logs).T[..., None]
                transfer = transfer * fine_hz**derivatives / stiffness(fine_hz, resonance_hz, relaxation_s).conj()
            miss_rad = np.angle(self._phasors * (transfer @ self._smoothing).conj())
            return miss_rad / self._errors_rad

        return solve(residuals, start.values)

    def delay_starts(self) -> list[Start]:
        """Starts for a delay with any constant phase."""
        return self._best_starts(np.empty((1, 0)), np.zeros((1, 1)), ANY_QUARTER_TURNS, _DELAY_STARTS)

    def oscillator_starts(self, quarter_turns: tuple[int, ...]) -> list[Start]:
        """Starts for an oscillator whose resonance lies among the fitted frequencies."""
        resonances_hz = np.geomspace(self._at_hz[0], self._at_hz[-1], _TRIED_RESONANCES)
        combinations = np.meshgrid(np.log(resonances_hz), np.log(_TRIED_RELAXATIONS_S))
        oscillators = np.reshape(combinations, (2, -1)).T  # (oscillators, 2)
        resonance_hz, relaxation_s = np.exp(oscillators).T[..., None]
        phases_rad = np.angle(stiffness(self._at_hz, resonance_hz, relaxation_s))
        return self._best_starts(oscillators, phases_rad, quarter_turns, _OSCILLATOR_STARTS)

    def _best_starts(
        self, oscillators: np.ndarray, phases_rad: np.ndarray, quarter_turns: tuple[int, ...], count: int
    ) -> list[Start]:
        """The best distinct points of a coarse search, which is needed since phases wrap and χ² has many minima.

        `oscillators` holds each one's parameters in a row, and `phases_rad` its phase at each bin. The score is the
        weighted sum of the cosines of what is left of the measured phases.
        """
        delays_s = np.arange(-LONGEST_DELAY_S, LONGEST_DELAY_S, _DELAY_STEP_S)
        variances = np.maximum(self._errors_rad, _COARSE_ERROR_RAD) ** 2
        less_oscillator = self._phasors * np.exp(-1j * phases_rad) / variances  # (oscillators, bins)
        less_delay = less_oscillator @ np.exp(-2j * np.pi * np.outer(self._at_hz, delays_s))
        scores = np.array([(less_delay * 1j**-turns).real for turns in quarter_turns])  # (turns, oscillators, delays)

        remaining = scores.max(axis=1)  # (turns, delays)
        same_minimum_s = 0.5 / self._at_hz[-1]  # half a cycle of the highest frequency
        starts = []
        for _ in range(count):
            turn, delay = np.unravel_index(np.argmax(remaining), remaining.shape)
            oscillator = oscillators[np.argmax(scores[turn, :, delay])]
            starts.append(Start(np.append(delays_s[delay], oscillator), quarter_turns[turn]))
            remaining[turn, np.abs(delays_s - delays_s[delay]) < same_minimum_s] = -np.inf
        return starts


def has_oscillator(values: np.ndarray) -> bool:
    """Whether a vector of parameters holds more than a delay."""
    return len(values) > 1
