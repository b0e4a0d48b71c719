import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from realtime.engine import Engine
from tests.realtime.inputs import layout_of, noise
from tests.realtime.spectra.against_scipy import SETTINGS, assert_equals_scipy, new_spectra, slide
from tests.support import interleave, stream


@settings(max_examples=3)
@given(st.lists(st.floats(0, 16), max_size=80).map(sorted))
def test_incremental_spectra_equal_scipy_for_any_chunking(cuts):
    rng = np.random.default_rng(0)
    tracks = [
        (stream(name, rate_hz, name), np.arange(16 * rate_hz) / rate_hz, rng.standard_normal(16 * rate_hz))
        for name, rate_hz in (("a", 100), ("b", 512))
    ]
    engine = Engine(SETTINGS, origin_s=0.0)
    checked_s = []
    for event in interleave(tracks, cuts):
        for _ in engine.feed(event):
            window = engine.window()
            matrix = window.spectra.cross_spectra([0, 1])
            if window.stop_s in (11, 14.25):
                assert_equals_scipy(matrix, np.column_stack([window.signal(view) for view in window.views.values()]))
                checked_s.append(window.stop_s)
    assert checked_s == [11, 14.25]


def test_an_artefact_a_million_times_the_signal_leaves_no_trace():
    samples = noise(2, (1800, 3))
    samples[100:400, 0] *= 1e6
    samples[300:400, 1] *= 1e9
    slide(samples, {1620, 1650, 1800})


@pytest.mark.parametrize("hops", [5, 20, 50])
def test_hops_that_were_not_read_are_caught_up(hops):
    samples = noise(0, (1200 + 30 * hops, 2))
    spectra = new_spectra(2)
    spectra.push(samples[:1200])
    spectra.sums()
    spectra.push(samples[990:])
    assert spectra.count == 33
    assert_equals_scipy(spectra.cross_spectra([0, 1]), samples[-1200:])


def test_a_nan_costs_only_its_own_channel_the_segments():
    samples = noise(3, (1200, 3))
    samples[600, 2] = np.nan
    spectra = new_spectra(3)
    spectra.push(samples)
    assert spectra.valid.sum(axis=1).tolist() == [33, 33, 25]
    assert_equals_scipy(spectra.cross_spectra([0, 1]), samples[:, :2])


def test_channels_are_compared_over_the_segments_that_all_of_them_have():
    samples = noise(3, (1200, 2))
    samples[900:, 1] = np.nan
    spectra = new_spectra(2)
    spectra.push(samples)
    assert_equals_scipy(spectra.cross_spectra([1, 0]), samples[:900, ::-1])


def test_a_late_channel_has_no_past_and_clearing_drops_everything():
    spectra = new_spectra(1)
    spectra.push(noise(0, (270, 1)))
    spectra.sums()
    spectra.add_channels(1)
    spectra.push(noise(1, (240, 2)))
    assert spectra.valid.tolist() == [[True, True, True], [False, False, True]]
    assert spectra.sums().shape == (91, 2, 2)
    spectra.clear()
    spectra.push(noise(2, (300, 2)))
    assert_equals_scipy(spectra.cross_spectra([0, 1]), noise(2, (300, 2)))


def test_the_level_is_the_geometric_mean_of_the_power_from_2_to_20_hz():
    samples = noise(0, 240)
    spectra = new_spectra(1)
    spectra.push(samples[:, None])
    _, power = signal.periodogram(samples, 120, "hann")
    assert spectra.level.item() == pytest.approx(np.exp(np.log(power[4:41]).mean()), rel=1e-4)


def test_eeg_is_referenced_to_its_good_electrodes_and_needs_two_of_them():
    montage = layout_of(stream("s", 120, "C3", "C4", "Cz", "Pz"), reference="average").montage
    samples = noise(0, (1200, 4)) * [1, 1, 1, 100]
    spectra = new_spectra(4)
    spectra.push(samples, montage)
    assert spectra.good.sum(axis=1).tolist() == [33, 33, 33, 0]
    assert_equals_scipy(spectra.cross_spectra([0, 1]), samples[:, :2] - samples[:, :3].mean(axis=1, keepdims=True))

    spectra.push(samples[:240] * [1, 1, np.nan, np.nan], montage)
    spectra.push(samples[:240] * [1, np.nan, np.nan, np.nan], montage)
    assert spectra.valid[0, -2:].tolist() == [True, False]
