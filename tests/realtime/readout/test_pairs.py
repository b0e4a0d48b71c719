from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from realtime.readout.pair_frequency import tremor_frequency
from realtime.readout.pairs import pair_curves, read_pairs
from tests.realtime.inputs import TIMES, conditioned_window_of, noise, track, window_of, window_of_tracks
from tests.support import sine
from tremormath.coupling.partial import partial_spectra


def pair_in(window, a, b, given=(), **options):
    sensor = {name: view.sensor for name, view in window.views.items()}
    (pair,) = read_pairs(window, [(sensor[a], sensor[b])], [sensor[name] for name in given], **options)
    return pair


def rhythm(frequency_hz, size, seed):
    return size * sine(TIMES, frequency_hz) + noise(seed)


def level_of(pair):
    """The alpha that the pair's threshold stands for."""
    return (1 - pair.threshold**2) ** (pair.dof / 2 - 1 - len(pair.given))


@pytest.fixture(scope="module")
def noises():
    return window_of({name: noise(seed) for seed, name in enumerate("abcd")})


def test_a_pair_is_read_at_its_tremor_with_every_field():
    tremor = 3 * signal.lfilter(*signal.iirpeak(6, 6, fs=120), noise(0, 2403))
    window = window_of({"envelope": tremor[3:] + 0.3 * noise(1), "acc": tremor[:-3] + 0.3 * noise(2)})
    pair = pair_in(window, "envelope", "acc")
    assert (pair.a, pair.b, pair.given, pair.segments, pair.withheld) == ("envelope", "acc", (), 71, None)
    assert (pair.at_tremor, pair.significant) == (True, True)
    assert pair.frequency_hz == window.views["acc"].rhythm.frequency_hz
    assert 0.95 < pair.coherency_ci[0] < pair.coherency < pair.coherency_ci[1]
    assert pair.coherence == pair.coherency**2
    assert pair.phase_ci_rad[0] < 2 * np.pi * pair.frequency_hz * 0.025 < pair.phase_ci_rad[1]
    assert np.mean(pair.phase_ci_rad) == pytest.approx(pair.phase_rad)
    assert level_of(pair) == pytest.approx(0.05)


def test_without_a_tremor_the_threshold_has_a_sidak_correction_over_the_37_bins(noises):
    pair = pair_in(noises, "a", "b")
    assert (pair.at_tremor, pair.significant) == (False, False)
    assert level_of(pair) == pytest.approx(1 - 0.95 ** (1 / 37))


def test_the_classical_threshold_and_a_stated_frequency_have_no_such_correction(noises):
    classical = window_of({"a": noise(0), "b": noise(1)}, significance="classical", alpha=0.01)
    assert level_of(pair_in(classical, "a", "b")) == pytest.approx(0.01)
    stated = pair_in(noises, "a", "b", frequency_hz=7.7)
    assert (stated.frequency_hz, level_of(stated)) == (7.7, pytest.approx(0.05))


def test_the_threshold_of_partial_coherence_counts_the_given_sensors_but_not_its_own(noises):
    pair = pair_in(noises, "a", "b", given="abcd", frequency_hz=7.7)
    assert pair.given == ("c", "d")
    assert pair.threshold == pytest.approx(np.sqrt(1 - 0.05 ** (2 / (pair.dof - 6))), rel=1e-9)


@pytest.mark.parametrize("estimator", ["welch", "periodogram"])
@pytest.mark.parametrize("given", ["", "c"])
def test_without_a_tremor_a_pair_is_read_where_it_is_most_coherent(estimator, given):
    window = window_of({"a": noise(0), "b": noise(1) + noise(2), "c": noise(2) + noise(0)}, estimator=estimator)
    pair = pair_in(window, "a", "b", given)
    curves = pair_curves(window, pair, 20)
    in_band = curves.frequency_hz >= 2
    assert pair.frequency_hz == curves.frequency_hz[in_band][np.argmax(curves.coherency[in_band])]


def test_partial_coherence_equals_a_regression_on_scipys_segment_transforms():
    samples = noise(0, (3600, 4)) @ noise(1, (4, 4))
    samples[:, 1] = np.roll(samples[:, 1], 3)
    window = window_of(dict(zip("abcd", samples.T, strict=True)))
    pair = pair_in(window, "a", "b", given="cd")

    index = round(2 * pair.frequency_hz)
    _, _, spectrogram = signal.spectrogram(samples.T, 120, "hann", 240, 210, mode="complex")
    transforms = spectrogram[:, index, 1:-1].T
    own, given = transforms[:, :2], transforms[:, 2:]
    a, b = (own - given @ np.linalg.lstsq(given, own)[0]).T
    expected = np.vdot(b, a) / np.linalg.norm(a) / np.linalg.norm(b)

    assert pair.given == ("c", "d")
    assert pair.coherency * np.exp(1j * pair.phase_rad) == pytest.approx(expected, abs=1e-4)
    matrix = partial_spectra(window.spectra.cross_spectra(range(4)))[index]
    assert matrix[0, 1] / np.sqrt(matrix[0, 0] * matrix[1, 1]) == pytest.approx(expected, abs=1e-4)


@pytest.fixture(scope="module")
def rhythms():
    fast = {"acc": rhythm(5, 1, 0), "clear": rhythm(7, 9, 1), "faint": rhythm(14, 1, 2), "C3": rhythm(10, 20, 3)}
    quiet = {"a": noise(4), "b": noise(5)}
    return window_of_tracks([track("fast", 120, fast | quiet), track("slow", 20, {"slow": noise(6, 400)})])


@pytest.mark.parametrize(
    ("names", "expected_hz"),
    [
        (["clear", "acc"], 5),
        (["faint", "clear"], 7),
        (["C3", "faint"], 14),
        (["C3", "a"], None),
        (["faint", "slow"], None),
    ],
    ids=["movement first", "then the clearer", "never EEG", "EEG alone", "out of reach"],
)
def test_which_rhythm_is_the_tremor(rhythms, names, expected_hz):
    found_hz = tremor_frequency(rhythms, [rhythms.views[name] for name in names])
    assert found_hz == pytest.approx(expected_hz, abs=0.05)


def test_a_given_sensors_tremor_counts_only_if_the_pair_has_none(rhythms):
    assert pair_in(rhythms, "a", "b", ["acc"]).frequency_hz == pytest.approx(5, abs=0.05)
    assert pair_in(rhythms, "a", "faint", ["acc"]).frequency_hz == pytest.approx(14, abs=0.05)


def test_the_search_ends_where_the_slower_sensor_does(rhythms):
    pair = pair_in(rhythms, "a", "slow")
    assert level_of(pair) == pytest.approx(1 - 0.95 ** (1 / 15))
    assert pair_curves(rhythms, pair, 20).frequency_hz[-1] == 9


def test_a_withheld_sensor_withholds_its_pairs_and_the_others_keep_their_places():
    window = conditioned_window_of({"a": noise(0), "flat": np.zeros(2400), "c": noise(1)})
    a, flat, c = window.layout.sensors
    first, second, third = read_pairs(window, [(c, a), (a, flat), (a, c)])
    assert (second.b, second.significant, second.withheld) == ("flat", None, "flat: the signal is flat")
    assert (first.a, third.a, first.phase_rad) == ("c", "a", pytest.approx(-third.phase_rad))
    assert pair_curves(window, second, 20) is None


@pytest.mark.parametrize(
    ("length_s", "segments", "withheld"),
    [(3, 3, "not enough clean segments yet"), (6.5, 17, "not enough clean segments yet"), (6.75, 18, None)],
)
def test_a_pair_needs_ten_degrees_of_freedom(length_s, segments, withheld):
    count = round(120 * length_s)
    pair = pair_in(window_of({"a": noise(0, count), "b": noise(1, count)}), "a", "b")
    assert (pair.segments, pair.withheld) == (segments, withheld)


@pytest.mark.parametrize(
    ("given", "slides", "withheld"),
    [
        ("cd", False, None),
        ("cde", False, "too many sensors are given (3): this window allows 2; give fewer, or take a longer window"),
        ("cde", True, "not enough clean segments yet"),
    ],
)
def test_each_given_sensor_needs_two_more_degrees_of_freedom(given, slides, withheld):
    window = window_of({name: noise(seed, 1140) for seed, name in enumerate("abcde")}, slides=slides)
    assert pair_in(window, "a", "b", given).withheld == withheld


@pytest.mark.parametrize("copied", "abc")
def test_a_given_sensor_that_is_a_copy_of_another_member_is_refused(copied):
    columns = {"a": noise(0), "b": noise(1), "c": noise(2)}
    window = window_of(columns | {"d": -2 * columns[copied]})
    assert pair_in(window, "a", "b", "cd").withheld == (
        "the given sensors (c, d) are collinear, with each other or with the pair; leave one out"
    )


def test_the_two_of_a_pair_may_be_copies_of_each_other():
    assert pair_in(window_of({"a": noise(0), "b": noise(0), "c": noise(1)}), "a", "b", "c").significant


def test_the_curves_pass_through_the_verdict_and_have_its_threshold_across_the_peak(noises):
    pair = pair_in(noises, "a", "b", "c", frequency_hz=1.2)
    curves = pair_curves(noises, pair, 2)
    assert curves.frequency_hz.tolist() == [0.5, 1, 1.2, 1.5, 2]
    assert (curves.coherency[2], curves.threshold[2]) == pytest.approx((pair.coherency, pair.threshold), rel=1e-5)
    is_deciding = pair_curves(noises, replace(pair, threshold=0.99), 4).threshold == 0.99
    assert is_deciding.tolist() == [True] * 5 + [False] * 4


def test_a_band_for_coherence_is_searched_whatever_the_tremor():
    beta = signal.lfilter(*signal.iirpeak(24, 6, fs=120), noise(0))
    columns = {"envelope": rhythm(5, 3, 1) + 6 * beta, "acc": rhythm(5, 3, 2) + 6 * beta}
    window = window_of(columns, coherence_band_hz=(13, 35))
    pair = pair_in(window, "envelope", "acc")
    assert (pair.at_tremor, pair.significant) == (False, True)
    assert pair.frequency_hz == pytest.approx(24, abs=1.5)
    assert level_of(pair) == pytest.approx(1 - 0.95 ** (1 / 45))
    assert window.views["acc"].rhythm.frequency_hz == pytest.approx(5, abs=0.05)


def test_a_band_for_coherence_beyond_a_sensors_reach_withholds_its_pairs():
    tracks = [track("fast", 120, {"a": noise(0)}), track("slow", 20, {"slow": noise(1, 400)})]
    pair = pair_in(window_of_tracks(tracks, coherence_band_hz=(13, 35)), "a", "slow")
    assert pair.withheld == "the coherence band lies above the 9 Hz that these sensors reach"
