"""High-density EMG to motor units, by convolutive blind source separation.

The channels are extended with their own past and whitened. From moments of high activity, a fixed-point
iteration finds filters with sparse outputs; each is then refined as the mean of the whitened data at its own
discharges, which is convolution kernel compensation. Many starts run at once, as products of matrices.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg, ndimage

from tremormath.emg.discharges import (
    detect_discharges,
    local_peaks,
    pulse_to_noise_db,
)
from tremormath.emg.spike_trains import agreement, triggered_average
from tremormath.emg.whitening import (
    whiten,
)
from tremormath.numerics import TINY_FLOAT32, unit_length

LEAST_CHANNELS = 16
LEAST_RATE_HZ = 1000.0
LEAST_S = 5.0
GOOD_PNR_DB = 26.0
"""The pulse-to-noise ratio that Dideriksen and others (2015) demand of a motor unit."""
LEAST_PNR_DB = 20.0
"""A source with a lower ratio is not reported at all. A choice, to which the simulated grid of `benchmarks.constants
decomposition` is indifferent."""
LEAST_SILHOUETTE = 0.85
"""A source whose peaks split less clearly is no motor unit. A choice, to which that grid is indifferent too."""
DUPLICATE_AGREEMENT = 0.18
"""Trains that agree more are one motor unit, or a mixture that holds it. A choice: in short bursts chance alone reaches
0.1, so less discards true motor units, and more keeps mixtures (`benchmarks.constants decomposition`)."""
OUTPUT_CAP = 12
"""The fixed-point iteration caps outputs at this many standard deviations, which keeps one artefact from winning.
A choice (`benchmarks.constants decomposition`)."""
EXPLAINED_WEIGHT = 0.3
"""When starts are chosen, activity near a known discharge counts for this much. A choice; on the simulated grid 1 does
as well (`benchmarks.constants decomposition`)."""

# The effort of the search. Its time grows in proportion to each of these.
_EXTENDED_CHANNELS = 1000
_ROUNDS = 4
_STARTS = 32
_FIXED_POINT_STEPS = 12
_REFINING_STEPS = 6
_WHITENING_SHARE = 0.2
"""The share of the work that is reported as done when the search begins."""

_FEWEST_TAPS = 4
_LONGEST_FILTER_S = 0.012
_FEWEST_DISCHARGES = 15
"""And no fewer than one a second."""
_MOTOR_UNITS_PER_LAG_STEP = 16
"""For each so many known motor units, their lags are taken one sample further apart, to leave room for new ones."""
_SAME_DISCHARGE_S = 0.0005
_LONGEST_DUPLICATE_LAG_S = 0.03
_ACTION_POTENTIAL_REACH_S = 0.02
_ENERGY_SMOOTHING_S = 0.004


@dataclass(frozen=True, eq=False)
class MotorUnit:
    """A motor unit: the filter that picks it out of the EMG, and its discharges in the calibration."""

    weights: np.ndarray
    """(channels, taps) over the good channels, oldest sample first."""
    threshold: float
    """A peak of the filter's output above this is a discharge."""
    lag: int
    """Samples from the middle of its action potential to the peak of its filter's output."""
    discharges: np.ndarray
    """Rising sample numbers."""
    pnr_db: float
    """The pulse-to-noise ratio."""


def find_motor_units(
    emg: np.ndarray, rate_hz: float, progress: Callable[[float], None] = lambda share: None
) -> list[MotorUnit]:
    """The motor units in band-passed good channels, (samples, channels), the clearest first.

    `progress` is called with the share of the work that is done. The same EMG always gives the same result.
    """
    search = _Search(emg, rate_hz, progress)
    found: list[MotorUnit] = []
    for _ in range(_ROUNDS):
        found = _distinct(found + search.find_more(found), rate_hz)
    return [search.aligned(motor_unit) for motor_unit in found if motor_unit.pnr_db >= LEAST_PNR_DB]


class _Search:
    """The whitened EMG, and the steps of a search in it.

    Filters are (starts, components) and their outputs (starts, rows). Until a motor unit is `aligned`, its
    discharges count rows of the whitened data.
    """

    def __init__(self, emg: np.ndarray, rate_hz: float, progress: Callable[[float], None]) -> None:
        samples, channels = emg.shape
        self._rate_hz = rate_hz
        self._taps = int(np.clip(_EXTENDED_CHANNELS // channels, _FEWEST_TAPS, round(_LONGEST_FILTER_S * rate_hz)))
        self._fewest_discharges = max(_FEWEST_DISCHARGES, round(samples / rate_hz))

        self._scale = float(emg.std())
        self._emg = (emg / self._scale).astype(np.float32)
        self._white, self._whitening = whiten(self._emg, self._taps)
        self._activity = np.einsum("tc,tc->t", self._white, self._white)  # each row's squared length

        self._rng = np.random.default_rng(0)
        self._progress = progress
        steps = _ROUNDS * (_FIXED_POINT_STEPS + _REFINING_STEPS)
        self._shares_done = iter(np.linspace(_WHITENING_SHARE, 1, steps))

    def find_more(self, known: list[MotorUnit]) -> list[MotorUnit]:
        """One round of the search, which keeps away from the `known` motor units but may still repeat them."""
        filters = self._white[self._starting_rows(known)]
        filters = self._made_sparse(filters, self._subspace_of(known))
        filters = self._refined(filters)

        found = []
        for weights, output in zip(filters, filters @ self._white.T, strict=True):
            discharges, threshold, silhouette = detect_discharges(output, self._rate_hz, self._fewest_discharges)
            if len(discharges) >= self._fewest_discharges and silhouette >= LEAST_SILHOUETTE:
                on_channels = (self._whitening @ weights).reshape(-1, self._taps) / self._scale
                pnr_db = pulse_to_noise_db(output, discharges)
                found.append(MotorUnit(on_channels, threshold, lag=0, discharges=discharges, pnr_db=pnr_db))
        return found

    def _starting_rows(self, known: list[MotorUnit]) -> np.ndarray:
        """(starts,): rows drawn from the more active half of the peaks of activity."""
        explained = np.zeros(len(self._white), bool)
        for motor_unit in known:
            around_discharges = motor_unit.discharges[:, None] + np.arange(-self._taps, self._taps)
            explained[self._within_record(around_discharges)] = True

        peaks = np.flatnonzero(local_peaks(self._activity, self._rate_hz))
        promise = self._activity[peaks] * np.where(explained[peaks], EXPLAINED_WEIGHT, 1)
        best_first = peaks[np.argsort(-promise)]
        return self._rng.choice(best_first[: max(_STARTS, len(peaks) // 2)], _STARTS)

    def _subspace_of(self, known: list[MotorUnit]) -> np.ndarray:
        """(vectors, components): an orthonormal basis of the known motor units, at the lags at which they show best.

        It takes up half of the components at most.
        """
        components = self._white.shape[1]
        if not known:
            return np.zeros((0, components), np.float32)
        lag_step = 1 + len(known) // _MOTOR_UNITS_PER_LAG_STEP
        filters = []
        for motor_unit in known:
            for lag in range(-self._taps // 2, self._taps // 2 + 1, lag_step):
                filters.append(self._filter_for(self._within_record(motor_unit.discharges + lag)))
        return linalg.orth(np.array(filters[: components // 2]).T).T

    def _made_sparse(self, filters: np.ndarray, avoided: np.ndarray) -> np.ndarray:
        """The fixed-point iteration w ← Σ z·g(wᵀz) − Σ g′(wᵀz)·w, outside the subspace `avoided`.

        g is the square of the positive part, which rewards outputs with a few high peaks.
        """
        for _ in range(_FIXED_POINT_STEPS):
            outside = filters - filters @ avoided.T @ avoided
            outputs = _normalised(outside) @ self._white.T
            towards_peaks = np.clip(outputs, 0, OUTPUT_CAP) ** 2 @ self._white
            summed_slopes = 2 * np.maximum(outputs, 0).sum(axis=1, keepdims=True)
            filters = towards_peaks - summed_slopes * _normalised(filters)
            self._report_step()
        return filters

    def _refined(self, filters: np.ndarray) -> np.ndarray:
        """Each filter made anew from its own discharges, again and again."""
        for _ in range(_REFINING_STEPS):
            outputs = _normalised(filters) @ self._white.T
            detections = [detect_discharges(output, self._rate_hz, self._fewest_discharges) for output in outputs]
            filters = np.array([self._filter_for(detection.discharges) for detection in detections])
            self._report_step()
        return _normalised(filters)

    def aligned(self, motor_unit: MotorUnit) -> MotorUnit:
        """The motor unit with its discharges moved to the sample in the middle of its action potential.

        A filter may answer to any part of the action potential.
        """
        output_peaks = motor_unit.discharges + self._taps - 1  # the newest sample of each row
        reach = round(_ACTION_POTENTIAL_REACH_S * self._rate_hz)
        action_potential = triggered_average(self._emg, output_peaks, reach)
        odd_width = round(_ENERGY_SMOOTHING_S * self._rate_hz) | 1
        energy = ndimage.uniform_filter1d(np.sum(action_potential**2, axis=1), odd_width)

        lag = reach - int(np.argmax(energy))
        discharges = output_peaks - lag
        inside = (discharges >= 0) & (discharges < len(self._emg))
        return replace(motor_unit, lag=lag, discharges=discharges[inside])

    def _filter_for(self, rows: np.ndarray) -> np.ndarray:
        """(components,): in whitened data, the best filter for some discharges is the sum of their rows."""
        return self._white[rows].sum(axis=0)

    def _within_record(self, rows: np.ndarray) -> np.ndarray:
        return np.clip(rows, 0, len(self._white) - 1)

    def _report_step(self) -> None:
        self._progress(next(self._shares_done))


def _normalised(filters: np.ndarray) -> np.ndarray:
    return unit_length(filters, TINY_FLOAT32)


def _distinct(found: list[MotorUnit], rate_hz: float) -> list[MotorUnit]:
    """The motor units, clearest first, without those that repeat a clearer one."""
    tolerance = max(1, round(_SAME_DISCHARGE_S * rate_hz))
    most_lag = round(_LONGEST_DUPLICATE_LAG_S * rate_hz)
    kept: list[MotorUnit] = []
    for candidate in sorted(found, key=lambda motor_unit: -motor_unit.pnr_db):
        agreements = (agreement(candidate.discharges, other.discharges, tolerance, most_lag) for other in kept)
        if all(share < DUPLICATE_AGREEMENT for share in agreements):
            kept.append(candidate)
    return kept
