"""Sessions that replay made-up arrays at full speed."""

import math

import numpy as np

from acquire.recordings.player import Player
from drivers.arrays import from_arrays
from tests.support import sine
from tremorscope import Settings
from tremorscope.live.session import Session


def tremor(seconds, rate_hz=100):
    """A tremor of 5.3 Hz and amplitude 1, with a little noise."""
    times = np.arange(seconds * rate_hz) / rate_hz
    return sine(times) + np.random.default_rng(0).normal(0, 0.02, len(times))


def replaying(arrays, settings=None, rate_hz=100, **options):
    player = Player(from_arrays(arrays, rate_hz), speed=math.inf)
    return Session([player], settings or Settings(), **options)
