"""The spectra of a muscle that drives a resonant hand (Timmer 1998, eqs. 31–34), from a vector of parameters.

The paper's drive is white. Here it may also have a tilt and a central rhythm, and a reflex may shift the resonance
that the spectra show.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tremormath.models.oscillator import stiffness
from tremormath.numerics import Values

# Places in the vector of parameters. All but the delay and the tilt are natural logarithms.
DELAY = 0  # in seconds
RESONANCE = 1  # of the hand, in Hz
RELAXATION = 2  # of the hand, in seconds
GAIN = 3  # from the input's unit to the output's
DRIVE = 4  # its density
NOISE_A = 5  # the density of the input's observational noise
NOISE_B = 6  # the same of the output
TILT = 7  # the power of the frequency with which the drive rises
CENTRAL_HEIGHT = 8  # of the central rhythm's peak, over the drive's density
CENTRAL_FREQUENCY = 9  # in Hz
CENTRAL_RELAXATION = 10  # in seconds
RESONANCE_SHIFT = 11  # the resonance in the spectra over that in the phase
RELAXATION_SHIFT = 12  # the same for the relaxation time
PARAMETER_COUNT = 13

_TILT_PIVOT_HZ = 10
_STEEPEST_TILT = 3
_LONGEST_CENTRAL_RELAXATION_S = 1.5
"""A narrower rhythm looks no narrower to the estimator, and would fall between the frequencies of the model."""
_LARGEST_LOG = 60


class Spectra(NamedTuple):
    """The densities of the input and the output, and their cross-spectrum A·conj(B), each (..., bins)."""

    a: np.ndarray
    b: np.ndarray
    cross: np.ndarray


def exponentiated(logs: np.ndarray) -> np.ndarray:
    """The sizes that logarithms stand for, capped so that a fit that runs away does not overflow."""
    return np.exp(np.minimum(logs, _LARGEST_LOG))


@dataclass(frozen=True, eq=False)
class HandSpectra:
    """The part of the model that no fit changes."""

    fine_hz: np.ndarray
    """The frequencies at which the model is evaluated before it is smoothed."""
    reference_hz: float
    """The resonance that the phase gave. It scales the response to no unit."""
    derivatives: int
    """Whether the output is the hand's position (0), velocity (1) or acceleration (2)."""
    quarter_turns: int
    """The constant part of the phase."""

    def response(self, at_hz: np.ndarray, resonance_hz: Values, relaxation_s: Values) -> np.ndarray:
        """The hand's complex response, whose angle is the oscillator's lag."""
        differentiation = (at_hz / self.reference_hz) ** self.derivatives
        return differentiation * self.reference_hz**2 / stiffness(at_hz, resonance_hz, relaxation_s).conj()

    def smoothed(self, trials: np.ndarray, smoothing: np.ndarray) -> Spectra:
        """Spectra (trials, bins), from `trials` (trials, parameters) and `smoothing` (fine frequencies, bins)."""
        values = trials.T[..., None]  # (parameters, trials, 1), to broadcast over the frequencies
        sizes = exponentiated(values)
        hand = self.response(self.fine_hz, sizes[RESONANCE], sizes[RELAXATION])

        # A reflex feeds the movement back into the muscle, which makes the hand seem to have another resonance.
        apparent_hand = self.response(
            self.fine_hz, sizes[RESONANCE] * sizes[RESONANCE_SHIFT], sizes[RELAXATION] * sizes[RELAXATION_SHIFT]
        )
        reflex_gain = np.abs(apparent_hand / hand) ** 2

        background = (self.fine_hz / _TILT_PIVOT_HZ) ** np.clip(values[TILT], -_STEEPEST_TILT, _STEEPEST_TILT)
        rhythm = sizes[CENTRAL_HEIGHT] * self._central_peak(sizes[CENTRAL_FREQUENCY], sizes[CENTRAL_RELAXATION])
        drive = sizes[DRIVE] * (background + rhythm) * reflex_gain

        delay = np.exp(2j * np.pi * self.fine_hz * values[DELAY])
        transfer = sizes[GAIN] * hand * 1j**self.quarter_turns * delay
        return Spectra(
            a=drive @ smoothing + sizes[NOISE_A],
            b=(drive * np.abs(transfer) ** 2) @ smoothing + sizes[NOISE_B],
            cross=(drive * transfer) @ smoothing,
        )

    def _central_peak(self, frequency_hz: np.ndarray, relaxation_s: np.ndarray) -> np.ndarray:
        """The spectrum of a damped oscillator, scaled to a height of about 1."""
        relaxation_s = np.minimum(relaxation_s, _LONGEST_CENTRAL_RELAXATION_S)
        stiffness_at_peak = frequency_hz / (np.pi * relaxation_s)
        return np.abs(stiffness_at_peak / stiffness(self.fine_hz, frequency_hz, relaxation_s)) ** 2
