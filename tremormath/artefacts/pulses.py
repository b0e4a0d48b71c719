"""Strictly periodic interference, such as the pulses of a brain stimulator: finding its rate, and taking it out.

Pulses are far shorter than a sample, so their harmonics fold to anywhere. But whatever their shape, each sample of them
depends only on its phase within their period. That function is fitted, and subtracted.

`position` is (samples,), in sample periods, and may skip lost samples. Signals have lost their `baseline`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy  # its larger modules load when a stimulator is first met, which keeps the start quick
from scipy import fft, ndimage

from tremormath.artefacts.folding import MAINS_DRIFT_HZ, MAINS_HZ, folded_hz
from tremormath.filters import NOTCH_REACH_HZ
from tremormath.numerics import TINY, squared_modulus

_BASELINE_S = 0.03
_LOWEST_LINE_HZ = 45.0
_LOWEST_RATE_HZ = 49.0
_HIGHEST_RATE_HZ = 260.0
"""Stimulators pulse at 60 to 250 Hz. The range begins below 50 Hz, so that the mains is recognised as such."""
_PROMINENCE = 40.0
"""A spectral line has this many times the median power around it. Noise has that in one bin of 1e12."""
_LEAST_NOISE_SHARE = 1e-3
_AROUND_HZ = 30.0
_LOBE = np.arange(-2, 3)
_SAME_LINE_HZ = 0.5
_STRONGEST_LINES = 3
_ORDERS = np.arange(1, 25)
_MAINS_LINES_WORTH = 0.5
_FOLDS = np.arange(3)
_NEAR_MAINS_HZ = 2.5
"""Hum that swells and fades has lines this far from the mains frequency."""
_LEAST_SECOND_HARMONIC = 0.02
_MOST_FIRST_HARMONIC = 0.6
_SIDEBAND_HZ = (1.5, 25.0)
_SIDEBAND_SHARE = 0.01

_KNOTS_PER_SAMPLE = 8
_MOST_KNOTS = 256
_LEAST_SAMPLES_PER_KNOT = 16
_STIFFNESS = 1e-3
"""Ties neighbouring knots together, so that one which no sample is near follows the others."""
_SHRINKAGE = 1e-3
"""Towards zero. Without it, two trains could trade any constant between them."""
_MISFIT_RATIO = 3.0
"""Where the fit leaves this many times the usual power, as on a pulse's edge, what it leaves is scaled down."""


class Lines(NamedTuple):
    """The spectral lines of one channel, strongest first. Both are (lines,)."""

    frequency_hz: np.ndarray
    share: np.ndarray
    """Of the signal's power."""

    @property
    def over_noise(self) -> np.ndarray:
        """Each one's power over that of all which is no line, so that a strong hum does not hide the others."""
        return self.share / max(1 - self.share.sum(), _LEAST_NOISE_SHARE)


def baseline(samples: np.ndarray, rate_hz: float) -> np.ndarray:
    """The slow part of `samples`, (samples, channels), which have no NaN: offset, drift and movement."""
    odd_width = round(_BASELINE_S * rate_hz) | 1
    smooth = samples
    for _ in range(3):  # three running means make nearly a Gaussian, which lets no pulses through
        smooth = ndimage.uniform_filter1d(smooth, odd_width, axis=0)
    return smooth


def spectral_lines(signals: np.ndarray, rate_hz: float) -> list[Lines]:
    """The lines of each of `signals`, (samples, channels), which are evenly spaced."""
    power = squared_modulus(fft.rfft(signals.T * np.hanning(len(signals))))  # (channels, bins)
    power = np.pad(power, ((0, 0), (0, 2)), "reflect")  # so that a line at half the rate has both its flanks
    bin_hz = rate_hz / len(signals)
    width = max(1, min(round(_AROUND_HZ / bin_hz), power.shape[1]))
    padded = np.pad(power, ((0, 0), (0, -power.shape[1] % width)), "symmetric")
    medians = np.sort(padded.reshape(len(power), -1, width))[..., width // 2]  # (channels, stretches)
    medians = ndimage.maximum_filter1d(medians, 3)  # the edge of a filter is no line
    around = np.repeat(medians, width, axis=1)[:, : power.shape[1]]

    inner = power[:, 2:-2]
    is_line = (inner > _PROMINENCE * around[:, 2:-2]) & (inner > power[:, 1:-3]) & (inner >= power[:, 3:-1])
    is_line[:, : round(_LOWEST_LINE_HZ / bin_hz)] = False
    none = Lines(np.empty(0), np.empty(0))
    return [
        _lines_at(own, 2 + np.flatnonzero(found), bin_hz) if found.any() else none
        for own, found in zip(power, is_line, strict=True)
    ]


def _lines_at(power: np.ndarray, bins: np.ndarray, bin_hz: float) -> Lines:
    below, top, above = np.sqrt([power[bins - 1], power[bins], power[bins + 1]])
    between_bins = 2 * (above - below) / (below + 2 * top + above)  # exact for a sine under the Hann taper
    shares = power[bins[:, None] + _LOBE].sum(axis=1) / power.sum()
    order = np.argsort(-shares)
    return Lines(((bins + between_bins) * bin_hz)[order], shares[order])


def is_mains(frequencies_hz: np.ndarray, rate_hz: float) -> np.ndarray:
    """Whether each lies at a harmonic of 50 or 60 Hz that is left to the notches, which end short of half the rate."""
    orders = np.arange(1, rate_hz / 2 / min(MAINS_HZ) + 1)
    harmonics_hz = np.outer(MAINS_HZ, orders)  # (2, orders)
    tolerances_hz = np.minimum(MAINS_DRIFT_HZ * (1 + 2 * orders), _NEAR_MAINS_HZ / 2)
    tolerances_hz[0] = _NEAR_MAINS_HZ
    is_near = np.abs(frequencies_hz[:, None, None] - harmonics_hz) < tolerances_hz
    return np.asarray((is_near & (harmonics_hz < rate_hz / 2 - NOTCH_REACH_HZ)).any(axis=(1, 2)))


def pulse_rate_hz(lines: Lines, rate_hz: float, least_share: float) -> float | None:
    """Roughly, the rate whose harmonics best explain the lines. None if they are too weak, or the hum of the mains."""
    if lines.over_noise.sum() < least_share:
        return None
    is_foreign = ~is_mains(lines.frequency_hz, rate_hz)
    has_foreign = lines.over_noise[is_foreign].sum() >= least_share
    weights = lines.share * is_foreign if has_foreign else lines.share

    strongest_hz = lines.frequency_hz[np.argsort(-weights)[: min(_STRONGEST_LINES, np.count_nonzero(weights))]]
    unfolded_hz = np.abs(np.add.outer(_FOLDS * rate_hz, np.concatenate([strongest_hz, -strongest_hz])))
    candidates_hz = np.divide.outer(unfolded_hz.ravel(), _ORDERS[:12]).ravel()
    in_range = (candidates_hz > _LOWEST_RATE_HZ) & (candidates_hz < _HIGHEST_RATE_HZ)
    candidates_hz = np.append(candidates_hz[in_range], strongest_hz[0])

    harmonics_hz = folded_hz(np.outer(candidates_hz, _ORDERS), rate_hz)  # (candidates, orders)
    explains = np.abs(harmonics_hz[..., None] - lines.frequency_hz) < _SAME_LINE_HZ  # (candidates, orders, lines)
    # Half a rate explains all that the rate does, so a line counts for a little more at a lower order.
    worth = (explains * _ORDERS[:, None] ** -0.1).max(axis=1)  # (candidates, lines)
    scores = worth @ weights / weights.sum()
    if has_foreign:  # pulses at a multiple of the mains have their strongest lines there
        scores += _MAINS_LINES_WORTH * (worth @ lines.share) / lines.share.sum()
    best = int(np.argmax(scores))
    best_hz = float(candidates_hz[best])
    is_at_mains = min(abs(best_hz - mains_hz) for mains_hz in MAINS_HZ) < _NEAR_MAINS_HZ
    explained_share = explains[best].any(axis=0) @ lines.share  # each line once, though several orders fold onto it
    if (has_foreign and not is_at_mains) or _is_pulsed(best_hz, explains[best] @ lines.share / explained_share):
        return best_hz
    return None


def _is_pulsed(fundamental_hz: float, shares: np.ndarray) -> bool:
    """Whether harmonics with these `shares`, (orders,), at a multiple of the mains are too rich to be its hum."""
    first, second = shares[:2]
    if fundamental_hz < min(MAINS_HZ) + _NEAR_MAINS_HZ or second < _LEAST_SECOND_HARMONIC:  # hum has mostly odd ones
        return False
    return bool(fundamental_hz > max(MAINS_HZ) + _NEAR_MAINS_HZ or first < _MOST_FIRST_HARMONIC)


def harmonics_over_noise(lines: Lines, pulse_hz: float, rate_hz: float) -> float:
    """The power of those lines that are harmonics of this rate, over that of all which is no line."""
    distances_hz = np.abs(folded_hz(pulse_hz * _ORDERS, rate_hz)[:, None] - lines.frequency_hz)
    return float(lines.over_noise @ (distances_hz < _SAME_LINE_HZ).any(axis=0))


def has_sidebands(carrier_hz: float, carrier_share: float, lines: Lines) -> bool:
    """Whether lines lie evenly on both sides of another: it is then part of a rhythm's bursts, and no pulse."""
    offsets_hz = lines.frequency_hz[lines.share > _SIDEBAND_SHARE * carrier_share] - carrier_hz
    nearest_hz, farthest_hz = _SIDEBAND_HZ
    offsets_hz = offsets_hz[(np.abs(offsets_hz) > nearest_hz) & (np.abs(offsets_hz) < farthest_hz)]
    return bool((np.abs(np.add.outer(offsets_hz, offsets_hz)) < _SAME_LINE_HZ).any())


def refined_hz(position: np.ndarray, signal: np.ndarray, rough_hz: float, rate_hz: float) -> float:
    """The rate near `rough_hz` at which the fit leaves least of one `signal`, (samples,)."""

    def left_over(offset_hz: float) -> float:
        basis = _basis(position, (rough_hz + offset_hz) / rate_hz)
        return float(np.sum((signal - basis @ _fitted_knots(basis, _ties(basis.shape[1]), signal)) ** 2))

    reach_hz = 0.1 * rate_hz / np.ptp(position)  # a tenth of a period over the signal's length
    offsets_hz = np.linspace(-reach_hz, reach_hz, 7)
    start_hz = min(offsets_hz, key=left_over)
    bounds = (start_hz - reach_hz / 3, start_hz + reach_hz / 3)
    best = scipy.optimize.minimize_scalar(left_over, bounds=bounds, options={"xatol": reach_hz / 1000})
    return rough_hz + float(best.x)


def without_pulses(
    position: np.ndarray, signals: np.ndarray, cycles_per_sample: Sequence[float], wanted: slice
) -> np.ndarray:
    """The `wanted` rows of `signals`, (samples, channels), less the pulses that all of the rows show.

    `cycles_per_sample` has the rate of each train. They are fitted together, since each disturbs the fit of another.
    """
    bases = [_basis(position, cycles) for cycles in cycles_per_sample]
    basis = scipy.sparse.hstack(bases, format="csr") if len(bases) > 1 else bases[0]
    ties = scipy.linalg.block_diag(*(_ties(each.shape[1]) for each in bases))
    pulses = basis @ _fitted_knots(basis, ties, signals)
    power_by_knot = (basis.T @ (signals - pulses) ** 2) / (basis.sum(axis=0)[:, None] + TINY)  # (knots, channels)
    usual_power = np.median(basis @ power_by_knot, axis=0)
    power = basis[wanted] @ power_by_knot
    gains = np.sqrt(np.where(power > _MISFIT_RATIO * usual_power, usual_power / (power + TINY), 1))

    # The stimulator may just have been switched, so the size of its pulses is taken from the wanted rows.
    signals, pulses = signals[wanted], pulses[wanted]
    sizes = np.vecdot(signals.T, pulses.T) / (np.vecdot(pulses.T, pulses.T) + TINY)
    return np.asarray((signals - sizes * pulses) * gains)


def _basis(position: np.ndarray, cycles_per_sample: float) -> "scipy.sparse.csr_array":
    """(samples, knots): each sample's weights on the two knots that its phase lies between."""
    wanted = min(
        _KNOTS_PER_SAMPLE / min(cycles_per_sample, 1 / 8), _MOST_KNOTS, len(position) / _LEAST_SAMPLES_PER_KNOT
    )
    knots = max(8, 8 * round(wanted / 8))
    place = (position - position[-1]) * cycles_per_sample % 1 * knots
    before = place.astype(int)
    weights = np.column_stack([before + 1 - place, place - before])
    columns = np.column_stack([before, before + 1]) % knots
    row_starts = 2 * np.arange(len(place) + 1)
    return scipy.sparse.csr_array((weights.ravel(), columns.ravel(), row_starts), (len(place), knots))


def _ties(knots: int) -> np.ndarray:
    """(knots, knots): the penalty on the steps between neighbouring knots, which lie on a circle."""
    identity = np.eye(knots)
    return (2 + _SHRINKAGE) * identity - np.roll(identity, 1, axis=0) - np.roll(identity, -1, axis=0)


def _fitted_knots(basis: "scipy.sparse.csr_array", ties: np.ndarray, signals: np.ndarray) -> np.ndarray:
    return np.linalg.solve((basis.T @ basis).toarray() + _STIFFNESS * ties, basis.T @ signals)
