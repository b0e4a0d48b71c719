import numpy as np
import pytest
from scipy import signal

from realtime.readout.coupling import PairViews, estimate_coupling, shared_segments
from tests.realtime.inputs import noise, window_of

LAGGED = np.roll(noise(0), 2) + noise(1)
COLUMNS = {"a": noise(0), "b": LAGGED, "c": noise(2), "d": noise(3)}


def pair_of(window, names):
    a, b, *given = (window.views[name] for name in names)
    return PairViews(a, b, tuple(given))


def estimate(window, pairs, frequencies_hz, alpha=0.05, **options):
    views = [pair_of(window, names) for names in pairs]
    return estimate_coupling(window, views, np.array(frequencies_hz, float), np.full(len(pairs), alpha), **options)


@pytest.fixture(scope="module")
def window():
    return window_of(COLUMNS)


def test_coherency_and_phase_equal_scipys_with_a_lag_as_a_positive_phase(window):
    a, b = (window.signal(window.views[name])[30:-30] for name in "ab")
    _, coherence = signal.coherence(a, b, 120, "hann", 240, 210)
    _, cross = signal.csd(a, b, 120, "hann", 240, 210)
    found = estimate(window, ["ab", "ab"], [5, 15])
    np.testing.assert_allclose(found.coherency**2, coherence[[10, 30]], rtol=1e-4)
    np.testing.assert_allclose(found.phase_rad, -np.angle(cross[[10, 30]]), rtol=1e-4)
    assert found.phase_rad[1] == pytest.approx(np.pi / 2, abs=0.4)
    assert (found.coherency_low < found.coherency).all()
    assert (found.coherency < found.coherency_high).all()


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
@pytest.mark.parametrize(("names", "lost_dof"), [("ab", 2), ("abc", 4), ("abcd", 6)])
def test_the_threshold_loses_two_degrees_of_freedom_for_each_given_sensor(estimator, names, lost_dof):
    found = estimate(window_of(COLUMNS, estimator=estimator), [names], [7.2], alpha=0.01)
    assert found.threshold == pytest.approx(np.sqrt(1 - 0.01 ** (2 / (found.dof - lost_dof))), rel=1e-9)


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
def test_pairs_estimated_together_get_what_they_get_alone(estimator):
    window = window_of(COLUMNS, estimator=estimator)
    pairs = ["ab", "ab", "cd", "abc", "ac"]
    frequencies_hz = [5, 7.2, 9, 11, 13]
    alone = [estimate(window, [names], [hz]) for names, hz in zip(pairs, frequencies_hz, strict=True)]
    np.testing.assert_allclose(estimate(window, pairs, frequencies_hz), np.hstack(alone), rtol=1e-5)


def test_the_classical_threshold_takes_its_degrees_of_freedom_from_the_window_alone():
    window = window_of(COLUMNS, significance="classical")
    assert estimate(window, ["ab", "cd"], [5, 9]).dof == pytest.approx([37.7, 37.7], abs=0.3)


def test_calibrated_welch_overrides_the_settings(window):
    papers = window_of(COLUMNS, significance="classical", estimator="periodogram")
    expected = estimate(window, ["ab"], [5])
    np.testing.assert_array_equal(estimate(papers, ["ab"], [5], calibrated_welch=True), expected)
    assert estimate(papers, ["ab"], [5]).coherency != expected.coherency


def test_intervals_can_be_spared(window):
    found = estimate(window, ["ab"], [5], intervals=False)
    assert np.isnan(found).ravel().tolist() == [False] * 5 + [True] * 4


def test_a_segment_counts_only_if_every_member_has_it():
    first_half_only = np.where(np.arange(2400) < 1200, noise(0), np.nan)
    window = window_of({"a": noise(0), "b": first_half_only, "c": noise(2)})
    shared = shared_segments([pair_of(window, names) for names in ("ac", "ab", "ba", "acb")])
    assert shared.sum(axis=1).tolist() == [71, 32, 32, 32]
    assert estimate(window, ["ab"], [5]).coherency == pytest.approx(1, abs=1e-5)
