"""The simulated EEG: cortical sources seen through the skull, or the chain of a forced movement."""

import numpy as np

from drivers.simulate.filters import MODEL_HZ, Filter, butterworth, unit_noise
from drivers.simulate.scenarios import Scenario
from tremormath.electrodes import standard_position

EEG_HZ = 250.0
_EEG_UV = 10.0
_SPREAD_RAD = 0.33
_BACKGROUND_SOURCES = 120
_STEP_S = 0.02


def _place(name: str) -> np.ndarray:
    place = standard_position(name)
    assert place is not None, name
    return place


class Head:
    def __init__(self, scenario: Scenario, rng: np.random.Generator) -> None:
        self._scenario, self._rng = scenario, rng
        self._background = unit_noise(butterworth(1, 6.0, EEG_HZ))
        self._later = [Filter(np.tile([0.0, 1, 0, 1, 0, 0], (round(_STEP_S * EEG_HZ), 1))) for _ in scenario.chain]
        self._places = np.array([_place(name) for name in scenario.electrodes])
        scattered = rng.standard_normal((_BACKGROUND_SOURCES, 3))
        scattered[:, 2] = np.abs(scattered[:, 2]) - 0.2
        spread = self._seen_from(scattered / np.linalg.norm(scattered, axis=1, keepdims=True))
        self._spread = spread / np.linalg.norm(spread, axis=0)
        self._motor = self._seen_from(np.array([_place(name) for name in scenario.motor_cortex]))

    def _seen_from(self, sources: np.ndarray) -> np.ndarray:
        """(sources, electrodes): volume conduction, as a bell over the scalp."""
        return np.asarray(np.exp(-0.5 * (np.arccos(np.clip(sources @ self._places.T, -1, 1)) / _SPREAD_RAD) ** 2))

    def step(self, left: np.ndarray, right: np.ndarray) -> np.ndarray:
        """EEG in µV, from the central oscillators of the two hands at the model's rate."""
        scenario, rng = self._scenario, self._rng
        central = np.column_stack([left, right])[:: round(MODEL_HZ / EEG_HZ)]
        # The areas of extensor and flexor lie side by side, so alternating bursts add up to twice the frequency.
        bursts = np.maximum(central, 0) + 0.55 * np.maximum(
            central * [-1 if h.alternating else 1 for h in scenario.hands], 0
        )
        sources = scenario.cortical * bursts * [bool(hand.depth) for hand in scenario.hands]
        if scenario.chain:
            eeg, passed = self._background(rng.standard_normal((len(central), len(self._places)))), 4 * sources[:, 0]
            for name, later in zip(scenario.chain, self._later, strict=True):
                eeg[:, scenario.electrodes.index(name)] += later(passed)
                passed = 0.8 * eeg[:, scenario.electrodes.index(name)]
            return _EEG_UV * eeg
        noise = self._background(rng.standard_normal((len(central), _BACKGROUND_SOURCES + 1)))
        eeg = noise[:, 1:] @ self._spread + 0.5 * noise[:, :1] + sources @ self._motor  # the first is the reference's
        return _EEG_UV * (eeg + 0.15 * rng.standard_normal(eeg.shape))
