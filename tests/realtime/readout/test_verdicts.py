import numpy as np
import pytest

from benchmarks.validation.signals import steady_oscillator
from realtime.readout.pairs import read_pairs
from realtime.readout.result import read_result
from tests.realtime.inputs import TIMES, noise, window_of
from tests.support import sine


def tremors(count, relaxation_s):
    return steady_oscillator(np.random.default_rng(0), count, 24, relaxation_s)


def pair_of(first, second, **options):
    window = window_of({"envelope": first, "acc": second}, **options)
    (pair,) = read_pairs(window, window.layout.pairs)
    return pair


@pytest.fixture(scope="module")
def assorted():
    """Steady and broad rhythms, noise, and mixtures of them, each with every other."""
    steady, broad = tremors(5, 30), tremors(3, 0.3)
    signals = [*steady, *broad, broad[0] + 2 * broad[1], steady[0] + 2 * steady[1], noise(0), noise(1)]
    window = window_of({f"s{index}": samples for index, samples in enumerate(signals)})
    sensors = window.layout.sensors
    return read_pairs(window, [(a, b) for index, a in enumerate(sensors) for b in sensors[:index]])


def test_the_p_value_and_the_threshold_always_give_the_same_verdict(assorted):
    for pair in assorted:
        assert bool(pair.significant) == (pair.p_value < 0.05) == (pair.coherency > pair.threshold)
        assert 0 < pair.p_value <= 1
        assert pair.confirmed == pair.significant


def test_the_threshold_is_the_papers_unless_that_would_give_the_other_verdict(assorted):
    at_tremor = [pair for pair in assorted if pair.at_tremor]
    classical = pair_of(*tremors(2, 30), significance="classical").threshold
    overruled = [pair for pair in at_tremor if bool(pair.significant) != (pair.coherency > classical)]
    assert len(overruled) >= 3
    for pair in at_tremor:
        assert (pair.threshold == pytest.approx(classical)) == (pair not in overruled)


def test_a_high_coherency_of_two_steady_rhythms_whose_kicks_differ_is_no_coupling(assorted):
    locked = [pair for pair in assorted if pair.coherency > 0.7 and pair.significant is False]
    assert locked


def test_two_sines_are_too_steady_to_tell_but_keep_their_numbers():
    pair = pair_of(sine(TIMES, 5.3) + 0.1 * noise(0), sine(TIMES, 5.3) + 0.1 * noise(1))
    assert (pair.significant, pair.confirmed, pair.withheld) == (None, None, "too steady to tell")
    assert (pair.coherency, pair.phase_rad) == pytest.approx((1, 0), abs=0.02)


def test_two_sines_that_drift_apart_are_not_coherent():
    pair = pair_of(sine(TIMES, 5.3) + 0.1 * noise(0), sine(TIMES, 5.0) + 0.1 * noise(1))
    assert (pair.significant, pair.withheld) == (False, None)


def test_the_classical_p_value_is_the_papers_formula():
    pair = pair_of(*tremors(2, 2), significance="classical")
    assert pair.p_value == pytest.approx((1 - pair.coherence) ** (pair.dof / 2 - 1))


def test_live_a_pair_is_confirmed_at_a_600th_of_alpha():
    shared, own = tremors(2, 0.5)
    pairs = [pair_of(shared, share * shared + own, slides=True) for share in np.arange(0.3, 0.9, 0.05)]
    assert [pair.confirmed for pair in pairs] == [pair.p_value < 0.05 / 600 for pair in pairs]
    assert {(pair.significant, pair.confirmed) for pair in pairs} >= {(True, False), (True, True)}


def test_a_steady_episode_in_both_sensors_is_never_called_not_coherent():
    episode = sine(TIMES, 5.3) * ((TIMES > 6) & (TIMES < 14))
    pair = pair_of(episode + 0.1 * noise(0), episode + 0.1 * noise(1))
    assert pair.coherency > 0.9
    assert pair.significant is not False


def test_a_window_too_short_for_its_given_sensors_says_so():
    window = window_of({name: noise(seed, 960) for seed, name in enumerate("abcdef")}, segment_s=1)
    a, b, *given = window.layout.sensors
    (pair,) = read_pairs(window, [(a, b)], given)
    assert pair.withheld.startswith("each given sensor needs 1.25 s more")


@pytest.mark.parametrize(("shared_hz", "warns"), [(16.0, True), (20.0, False)])
def test_a_searched_pair_that_peaks_at_a_harmonic_of_the_tremor_draws_a_warning(shared_hz, warns):
    shared = steady_oscillator(np.random.default_rng(0), 1, 24, 0.5, shared_hz / 1.2)[0]
    columns = {name: 3 * sine(TIMES, 8) + shared + noise(seed) for seed, name in enumerate(["envelope", "acc"])}
    result = read_result(window_of(columns, coherence_band_hz=(13, 35)))
    assert result.pairs[0].significant
    assert any("perhaps by a harmonic" in warning for warning in result.warnings) == warns
