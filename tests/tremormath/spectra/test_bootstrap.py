import numpy as np
import pytest
from scipy import stats

from tremormath.spectra.bootstrap import bootstrap_means


@pytest.mark.parametrize(
    ("segments", "blocks", "hidden"),
    [(120, 5, 0.2), (48, 3, 0.5), (24, 3, 0.7)],
    ids=["five blocks", "at least three blocks", "at most 70% hidden"],
)
def test_the_factor_is_students_widened_for_what_few_blocks_hide(segments, blocks, hidden):
    weights = np.repeat([0.5, 0.0], [segments, 10])
    factor = bootstrap_means(np.ones((len(weights), 1)), weights, span=8, capacity=200).factor
    assert factor == pytest.approx(1.05 * stats.t.ppf(0.975, blocks) / np.sqrt(1 - hidden))


def test_resampled_means_scatter_by_the_standard_error():
    values = np.random.default_rng(1).normal(7, 2, (1600, 5))
    means = bootstrap_means(values, np.ones(1600), span=1, capacity=1600).means
    assert means.shape == (200, 5)
    assert means.mean(axis=0) == pytest.approx(values.mean(axis=0), abs=0.015)
    assert means.std(axis=0).mean() == pytest.approx(2 / 40, rel=0.06)


def test_a_segment_without_weight_has_no_effect():
    values = np.array([[3.0], [1e6], [3.0]])
    np.testing.assert_allclose(bootstrap_means(values, np.array([1.0, 0, 1]), span=1, capacity=8).means, 3)
