"""The simulated EEG: cortical sources seen through the skull, or the chain of a forced movement.

The head is a sphere of radius 1. Until the last step, sizes are in standard deviations of the background.
"""

from collections.abc import Sequence

import numpy as np

from drivers.simulate.filters import MODEL_HZ, delay, keeping_variance, low_pass
from drivers.simulate.parameters import Scenario
from tremormath.electrodes import standard_position

EEG_HZ = 250.0
_EEG_STRIDE = round(MODEL_HZ / EEG_HZ)

_BACKGROUND_UV = 10.0
_BACKGROUND_EDGE_HZ = 6.0
"""The background's power falls above this frequency."""
_BACKGROUND_SOURCES = 120
_BACKGROUND_LOWERING = 0.2
"""Moves the background's sources down from the upper half of the head, so that some lie below the ears."""
_SPREAD_RAD = 0.33
"""The standard deviation of the bell with which a source spreads over the scalp."""
_REFERENCE_SIZE = 0.5
"""Of the activity under the reference electrode, which is in every channel."""
_ELECTRODE_NOISE = 0.15
_FLEXOR_SOURCE = 0.55
"""The size of the flexor's cortical source, as a share of the extensor's."""

_CHAIN_INPUT_GAIN = 4
_CHAIN_LINK_GAIN = 0.8
_CHAIN_LINK_DELAY_S = 0.02


class Head:
    """The state of the EEG, which is advanced a block at a time."""

    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        """Draws the places of the background's sources."""
        self._scenario = scenario
        self._rng = rng
        self._background_filter = keeping_variance(low_pass(1, _BACKGROUND_EDGE_HZ, EEG_HZ))
        self._chain_delays = [delay(round(_CHAIN_LINK_DELAY_S * EEG_HZ)) for _ in scenario.chain]

        electrodes = _positions(scenario.electrodes)
        background_gains = _volume_conduction(_scattered_positions(rng), electrodes)
        self._background_gains = background_gains / np.linalg.norm(background_gains, axis=0)
        """Shape (sources, electrodes), scaled so that the background has a variance of 1 at each electrode."""
        self._motor_gains = _volume_conduction(_positions(scenario.motor_cortex), electrodes)

    def step(self, left: np.ndarray, right: np.ndarray, beta: np.ndarray | None = None) -> np.ndarray:
        """The next EEG in µV, (samples, electrodes), from the central oscillators' samples at `MODEL_HZ`.

        The `beta` rhythm is that of the right hand's area.
        """
        central = np.column_stack([left, right])[::_EEG_STRIDE]
        sources = self._motor_sources(central)
        if beta is not None:
            sources[:, 1] += self._scenario.beta_cortical * beta[::_EEG_STRIDE]
        if self._scenario.chain:
            return _BACKGROUND_UV * self._through_chain(sources[:, 0])
        return _BACKGROUND_UV * self._through_skull(sources)

    def _motor_sources(self, central: np.ndarray) -> np.ndarray:
        """The cortical activity of the left and the right hand, (samples, 2).

        The areas of extensor and flexor lie side by side, so alternating bursts add up to twice the frequency.
        """
        hands = self._scenario.hands
        flexor_signs = [-1 if hand.alternating else 1 for hand in hands]
        bursts = np.maximum(central, 0) + _FLEXOR_SOURCE * np.maximum(central * flexor_signs, 0)
        trembles = [hand.burst_depth != 0 for hand in hands]
        return self._scenario.cortical * bursts * trembles

    def _through_skull(self, sources: np.ndarray) -> np.ndarray:
        """Every electrode sees every source, the nearer the more."""
        noise = self._background_filter(self._rng.standard_normal((len(sources), 1 + _BACKGROUND_SOURCES)))
        reference = _REFERENCE_SIZE * noise[:, :1]
        background = noise[:, 1:] @ self._background_gains
        eeg = background + reference + sources @ self._motor_gains
        return eeg + _ELECTRODE_NOISE * self._rng.standard_normal(eeg.shape)

    def _through_chain(self, source: np.ndarray) -> np.ndarray:
        """The electrodes are independent, but each one of the chain passes its whole signal on to the next."""
        electrodes = self._scenario.electrodes
        eeg = self._background_filter(self._rng.standard_normal((len(source), len(electrodes))))
        passed_on = _CHAIN_INPUT_GAIN * source
        for name, delayed in zip(self._scenario.chain, self._chain_delays, strict=True):
            column = electrodes.index(name)
            eeg[:, column] += delayed(passed_on)
            passed_on = _CHAIN_LINK_GAIN * eeg[:, column]
        return eeg


def _positions(names: Sequence[str]) -> np.ndarray:
    """Where standard electrodes lie, as (electrodes, 3)."""
    positions = []
    for name in names:
        position = standard_position(name)
        assert position is not None, name
        positions.append(position)
    return np.array(positions)


def _scattered_positions(rng: np.random.Generator) -> np.ndarray:
    """Random places on the upper part of the head, as (sources, 3)."""
    directions = rng.standard_normal((_BACKGROUND_SOURCES, 3))
    directions[:, 2] = np.abs(directions[:, 2]) - _BACKGROUND_LOWERING
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _volume_conduction(sources: np.ndarray, electrodes: np.ndarray) -> np.ndarray:
    """The gain from each source to each electrode, (sources, electrodes): a Gaussian of the angle between them."""
    angles_rad = np.arccos(np.clip(sources @ electrodes.T, -1, 1))
    return np.asarray(np.exp(-0.5 * (angles_rad / _SPREAD_RAD) ** 2))
