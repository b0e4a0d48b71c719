"""Runs the experiments of `benchmarks.validation` with a fixed seed.

Each test holds the share that it measures to the bound in its name, with no allowance for chance. A test with few
records therefore names a wide bound: it finds a verdict that is broken, and the benchmark gives the exact rate.
"""

import numpy as np


def run(experiment, records, **options):
    return experiment(np.random.default_rng(0), records, **options)


def percent(outcomes):
    return 100 * np.count_nonzero(outcomes) / len(outcomes)
