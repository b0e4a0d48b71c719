import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from realtime.engine import Engine
from realtime.spectra.sliding import SlidingSpectra
from tests.support import interleave, stream
from tremorscope import Settings

SETTINGS = Settings(window_s=10)


def assert_equals_scipy(matrix, window):
    _, reference = signal.csd(window.T[:, None], window.T[None], 120, "hann", 240, 210)
    np.testing.assert_allclose(matrix, reference.conj().transpose(2, 0, 1)[:91], rtol=1e-4)


def slide(samples, check_at):
    spectra = SlidingSpectra(SETTINGS.welch, SETTINGS.segments_in(10), SETTINGS.band_bins)
    spectra.add_channels(samples.shape[1])
    for stop in range(240, len(samples) + 1, 30):
        spectra.push(samples[stop - 240 : stop])
        matrix = spectra.cross_spectra(range(samples.shape[1]))
        if stop in check_at:
            assert_equals_scipy(matrix, samples[stop - 1200 : stop])


@given(st.lists(st.floats(0, 16), max_size=80).map(sorted))
def test_incremental_spectra_equal_scipy_for_any_chunking(cuts):
    rng = np.random.default_rng(0)
    tracks = [
        (stream(name, rate, name), np.arange(16 * rate) / rate, rng.standard_normal(16 * rate))
        for name, rate in (("a", 100), ("b", 512))
    ]
    engine, checked = Engine(SETTINGS, origin_s=0.0), 0
    for event in interleave(tracks, cuts):
        for _ in engine.feed(event):
            window = engine.window()
            matrix = window.spectra.cross_spectra([0, 1])
            if window.stop_s in (11, 14.25):
                assert_equals_scipy(matrix, np.column_stack([window.signal(view) for view in window.views.values()]))
                checked += 1
    assert checked == 2


def test_incremental_spectra_equal_scipy_after_an_hour():
    samples = np.random.default_rng(1).standard_normal((3600 * 120, 2))
    slide(samples, {len(samples)})


def test_an_artefact_a_million_times_the_signal_leaves_no_trace():
    samples = np.random.default_rng(2).standard_normal((6000, 3))
    samples[1500:1800, 0] *= 1e6
    samples[1700:1800, 1] *= 1e9
    slide(samples, set(range(3000, 6000, 30)))


def test_a_nan_costs_only_its_own_channel_the_segments():
    samples = np.random.default_rng(3).standard_normal((1200, 3))
    samples[600, 2] = np.nan
    spectra = SlidingSpectra(SETTINGS.welch, 33, SETTINGS.band_bins)
    spectra.add_channels(3)
    spectra.push(samples)
    assert spectra.valid.sum(axis=1).tolist() == [33, 33, 25]
    assert_equals_scipy(spectra.cross_spectra([0, 1]), samples[:, :2])
