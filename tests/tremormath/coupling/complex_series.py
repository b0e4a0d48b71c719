"""Complex series of four values a second, as (records, steps)."""

import numpy as np
from scipy import signal


def kicks(seed, records=1, steps=120):
    return np.random.default_rng(seed).standard_normal((records, steps, 2)) @ [1, 1j]


def rhythm(driving_kicks, pole=0.9):
    return signal.lfilter([1], [1, -pole], driving_kicks)


def members(*series):
    return np.stack(series, axis=1)
