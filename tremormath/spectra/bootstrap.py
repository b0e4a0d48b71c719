"""A block bootstrap of means over Welch's segments.

The segments are not drawn anew but weighted at random, with weights that vary slowly from one segment to the next.
That keeps the dependence between overlapping segments, and takes one product of matrices.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tremormath.confidence import RESAMPLES, student_factor

BLOCK_SPANS = 3
"""The length of a block, in lengths of a segment. A choice: shorter blocks miss dependence between segments, and
longer ones are too few to show a variance (`benchmarks.constants peak_frequency`)."""
UNDERSTATED = 1.05
"""The true spread over the bootstrap's, since blocks of finite length miss some of the dependence between segments. A
compromise, for no one value suits all records. To cover 95% of peaks, `benchmarks.constants peak_frequency` needs 0.88
for a steady rhythm and 1.29 for a broad one in 30 s, 1.13 in 10 s, and 4.4 in 5 s, where this value covers only 71%."""
MOST_HIDDEN_VARIANCE = 0.7
"""Taking the mean out of n blocks hides 1/n of the variance. The correction for that stops at this share, or it would
be infinite for a window of one block. A choice (`benchmarks.constants peak_frequency`)."""
FEWEST_BLOCKS = 3.0
"""Student's factor is taken for no fewer degrees of freedom. A choice (`benchmarks.constants peak_frequency`)."""


class Resampled(NamedTuple):
    """The outcome of a bootstrap."""

    means: np.ndarray
    """(resamples, quantities)"""
    factor: float
    """Takes a standard deviation over the resamples to half the width of an interval."""


def bootstrap_means(values: np.ndarray, weights: np.ndarray, span: int, capacity: int) -> Resampled:
    """Bootstrap the mean of `values`, (segments, quantities), under `weights`, (segments,).

    `span` is the number of hops that a segment covers, and `capacity` the most segments that there can be.
    """
    block = BLOCK_SPANS * span
    shares = weights / weights.sum()
    mean = shares @ values
    deviations = shares[:, None] * (values - mean)
    multipliers = _multipliers(capacity, block)[:, : len(shares)]
    return Resampled(mean + multipliers @ deviations, _interval_factor(weights, block))


def _interval_factor(weights: np.ndarray, block: int) -> float:
    """Taking the mean out of few blocks hides some variance, and leaves the rest uncertain."""
    effective_segments = max(1.0, weights.sum() ** 2 / np.sum(weights**2))
    hidden_variance = min(block / effective_segments, MOST_HIDDEN_VARIANCE)
    seen_spread = np.sqrt(1 - hidden_variance) / UNDERSTATED
    blocks = max(FEWEST_BLOCKS, effective_segments / block)
    return float(student_factor(blocks) / seen_spread)


@lru_cache(maxsize=4)
def _multipliers(segments: int, block: int) -> np.ndarray:
    """(resamples, segments): moving sums of white noise over a block, scaled to a variance of 1.

    The seed is fixed, so that the same data give the same interval.
    """
    noise = np.random.default_rng(0).standard_normal((segments + block, RESAMPLES))
    running = np.cumsum(noise, axis=0)
    moving_sums = running[block:] - running[:-block]
    return (moving_sums / np.sqrt(block)).T.astype(np.float32)
