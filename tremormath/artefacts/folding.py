"""Where sampling folds a frequency to, and whether a rhythm there is the mains."""

import numpy as np

from tremormath.numerics import TINY, Values

MAINS_HZ = (50.0, 60.0)
"""Both are always looked for, since a recording does not say where it was made."""
MAINS_DRIFT_HZ = 0.1
"""How far the mains frequency strays from its nominal value, but for rare minutes."""

_ESTIMATE_ERROR_HZ = 0.05
_KEPT_CORRELATION = 0.7
"""The mains keeps more than this of its autocorrelation from one segment's length to two. In the default segments a
tremor does so only if its relaxation time is over 5 s."""


def folded_hz(frequency_hz: Values, rate_hz: float) -> np.ndarray:
    """The frequency at which a sine appears when it is sampled at this rate."""
    return np.abs((np.asarray(frequency_hz) + rate_hz / 2) % rate_hz - rate_hz / 2)


def mains_folded_to(frequency_hz: float, rate_hz: float, orders: tuple[int, ...]) -> float | None:
    """The multiple of 50 or 60 Hz, among those of these `orders`, that folds to this frequency; else None."""
    for order in orders:
        for mains_hz in MAINS_HZ:
            distance_hz = abs(folded_hz(order * mains_hz, rate_hz) - frequency_hz)
            if distance_hz < order * MAINS_DRIFT_HZ + _ESTIMATE_ERROR_HZ:
                return order * mains_hz
    return None


def keeps_phase(transforms: np.ndarray, span: int) -> bool:
    """Whether a rhythm is as steady as the mains, from its `transforms`, (axes, segments).

    Segments `span` apart do not overlap, so their noise is unrelated. A window too short to tell gives True.
    """
    if transforms.shape[-1] <= 3 * span:
        return True
    is_present = np.asarray(transforms.any(axis=0))

    def correlation(lag: int) -> float:
        count = np.count_nonzero(is_present[lag:] & is_present[:-lag])
        return abs(np.vdot(transforms[:, :-lag], transforms[:, lag:])) / max(count, 1)

    return correlation(2 * span) + TINY > _KEPT_CORRELATION * correlation(span)
